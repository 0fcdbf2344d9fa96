// One thread that runs HDF5, as the main thread sees it. A damaged file can hang the library or spoil its memory.
import { MessageChannel, Worker } from "node:worker_threads";
import type { ByteRange, Hdf5Task, WorkerMessage, Hdf5Result, Supply } from "./messages.js";

/** The library leaks a little with each file, and never gives memory back. */
const MOST_JOBS = 5000;
const MOST_HEAP = 128 * 2 ** 20;

/** What the library made of a file, as opposed to a failure to get its bytes. */
export class LibraryError extends Error {}

export type Provide = (start: number, end: number) => Promise<ByteRange>;

/** The demo and the tests run from source, where a thread needs a loader for TypeScript. */
function entry(): URL {
  if (!import.meta.url.endsWith(".ts")) return new URL("./worker.js", import.meta.url);
  const from = JSON.stringify(import.meta.url);
  const loader = `import { createRequire } from "node:module";
    await createRequire(${from})("jiti").createJiti(${from}).import("./worker.ts");`;
  return new URL(`data:text/javascript,${encodeURIComponent(loader)}`);
}

export class Thread {
  jobs = 0;
  /** Whether it may take another job. */
  fit = true;
  readonly #worker: Worker;
  readonly #supply: Supply;
  readonly #started: Promise<WorkerMessage>;
  #listener: (report: WorkerMessage) => void = () => undefined;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    this.#supply = { port: port1, signal };
    this.#worker = new Worker(entry(), {
      workerData: { port: port2, signal } satisfies Supply,
      transferList: [port2],
      resourceLimits: { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 8 },
      execArgv: [],
      // Emscripten prints as it aborts.
      stderr: true,
    });
    this.#worker.on("message", (report: WorkerMessage) => this.#listener(report));
    this.#worker.on("error", ({ message }) => this.#listener({ kind: "failed", reason: message }));
    this.#started = new Promise((resolve) => (this.#listener = resolve));
  }

  /** @param patience milliseconds that the library may work, not counting its waits for bytes */
  async run(job: Hdf5Task, provide: Provide, patience: number): Promise<Hdf5Result> {
    this.jobs += 1;
    this.fit = false;
    this.#worker.ref();
    const started = await this.#started;
    if (started.kind === "failed") throw new Error(`The HDF5 library did not start: ${started.reason}`);
    this.#worker.postMessage(job);
    for (let left = patience; ;) {
      const began = performance.now();
      const report = await this.#next(left);
      left -= performance.now() - began;
      if (report.kind === "done") {
        this.fit = this.jobs < MOST_JOBS && report.heap <= MOST_HEAP;
        this.#worker.unref();
        return report.result;
      }
      if (report.kind !== "needs") throw new LibraryError(report.kind === "failed" ? report.reason : report.kind);
      this.#supply.port.postMessage(await provide(report.start, report.end));
      Atomics.store(this.#supply.signal, 0, 1);
      Atomics.notify(this.#supply.signal, 0);
    }
  }

  #next(ms: number): Promise<WorkerMessage> {
    return new Promise((resolve) => {
      // A report may be waiting behind the timer, if it was the main thread that was held up.
      const giveUp = (): unknown => setImmediate(resolve, { kind: "failed", reason: "reading it takes too long" });
      const timer = setTimeout(giveUp, Math.max(ms, 1));
      this.#listener = (report) => {
        clearTimeout(timer);
        resolve(report);
      };
    });
  }

  end(): void {
    this.#supply.port.close();
    void this.#worker.terminate();
  }
}
