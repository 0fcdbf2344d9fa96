// Has the HDF5 library undo the rarer filters. A damaged chunk can hang it or spoil its memory, so it runs in a thread.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { damaged } from "../bytes.js";
import type { ChunkFilter } from "./dataset.js";
import { wrapChunk } from "./wrap-chunk.js";

const PATIENCE_MS = 30_000;
/** The library never gives memory back, so an idle thread is ended. */
const IDLE_MS = 10_000;

let thread: Worker | undefined;
let idle: NodeJS.Timeout | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** The demo and the tests run from source, where a thread needs a loader for TypeScript. */
function entry(): URL {
  if (!import.meta.url.endsWith(".ts")) return new URL("./worker.js", import.meta.url);
  const from = JSON.stringify(import.meta.url);
  const loader = `import { createRequire } from "node:module";
    await createRequire(${from})("jiti").createJiti(${from}).import("./worker.ts");`;
  return new URL(`data:text/javascript,${encodeURIComponent(loader)}`);
}

async function startThread(): Promise<Worker> {
  // Emscripten prints as it aborts.
  const worker = new Worker(entry(), { execArgv: [], stdout: true, stderr: true });
  await once(worker, "message");
  return worker;
}

function endThread(): void {
  void thread?.terminate();
  thread = undefined;
}

async function decode(file: Buffer): Promise<Buffer> {
  clearTimeout(idle);
  const worker = (thread ??= await startThread());
  worker.ref();
  worker.postMessage(file);
  const answer: unknown[] = await once(worker, "message", { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => []);
  const [bytes] = answer;
  if (!(bytes instanceof Uint8Array)) {
    endThread();
    throw damaged("a chunk cannot be unpacked");
  }
  worker.unref();
  idle = setTimeout(endThread, IDLE_MS).unref();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function undoByLibrary(stored: Buffer, filters: ChunkFilter[], size: number): Promise<Buffer> {
  const decoded = queue.then(() => decode(wrapChunk(stored, filters, size)));
  queue = decoded.catch(() => undefined);
  return decoded;
}
