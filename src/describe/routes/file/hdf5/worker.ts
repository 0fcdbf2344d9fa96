// A thread that runs HDF5 on a file whose bytes it asks of the main thread. The library's reads cannot be awaited.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { ready } from "h5wasm";
import { messageOf } from "../../../../common/errors.js";
import { readValues } from "./library.js";
import type { ByteRange, Hdf5Task, WorkerMessage, Hdf5Result, Supply } from "./messages.js";
import { readHeader } from "./netcdf4.js";

/** A damaged length must not make the library take the gigabytes that it could. */
const MOST_MEMORY = 512 * 2 ** 20;
const WASM_PAGE = 65_536;
/** The main thread keeps them all. */
const MOST_EXTENTS = 32;
const PATH = "/remote";

interface Memory {
  buffer: ArrayBuffer;
  grow: (this: Memory, pages: number) => number;
}
declare const WebAssembly: { Memory: { prototype: Memory } };

const report = (message: WorkerMessage): void => parentPort?.postMessage(message);

const isSupply = (data: unknown): data is Supply => data instanceof Object && "port" in data && "signal" in data;
const isExtent = (data: unknown): data is ByteRange => data instanceof Object && "start" in data && "bytes" in data;

function waitFor(start: number, end: number): ByteRange {
  if (!isSupply(workerData)) throw new Error("The thread was started without a supply of bytes.");
  report({ kind: "needs", start, end });
  Atomics.wait(workerData.signal, 0, 0);
  Atomics.store(workerData.signal, 0, 0);
  const extent: unknown = receiveMessageOnPort(workerData.port)?.message;
  if (!isExtent(extent)) throw new Error("The thread was woken without its bytes.");
  return extent;
}

/** The operations of an Emscripten file whose content comes as it is read. */
function lazyOperations({ size, head }: Hdf5Task, onRead: (end: number) => void): object {
  const extents: ByteRange[] = [{ start: 0, bytes: head }];
  return {
    llseek: (stream: { position: number }, offset: number, whence: number): number =>
      offset + ([0, stream.position, size][whence] ?? 0),
    read(_: unknown, target: Int8Array, offset: number, length: number, position: number): number {
      const end = Math.min(position + length, size);
      if (end <= position) return 0;
      onRead(end);
      let extent = extents.find(({ start, bytes }) => start <= position && end <= start + bytes.length);
      if (!extent) extents.splice(1, 0, (extent = waitFor(position, end)));
      extents.length = Math.min(extents.length, MOST_EXTENTS);
      target.set(extent.bytes.subarray(position - extent.start, end - extent.start), offset);
      return end - position;
    },
  };
}

/** Emscripten has no setting for this once it is built. The change holds for this thread alone. */
function limitMemory(): void {
  const { prototype } = WebAssembly.Memory;
  const { grow } = prototype;
  prototype.grow = function (pages) {
    if (this.buffer.byteLength + pages * WASM_PAGE > MOST_MEMORY) throw new RangeError("out of memory");
    return grow.call(this, pages);
  };
}

const library = await ready;
limitMemory();
library.activate_throwing_error_handler();

function run(job: Hdf5Task): Hdf5Result {
  library.FS.writeFile(PATH, "");
  const { node } = library.FS.lookupPath(PATH, {});
  let reach = 0;
  const onRead = (end: number): void => {
    if (end <= job.head.length) reach = Math.max(reach, end);
  };
  Object.assign(node, { usedBytes: job.size, stream_ops: lazyOperations(job, onRead) });
  const file = library.open(PATH, library.H5F_ACC_RDONLY, false, -1, -1);
  const result = job.values
    ? { values: readValues(file, job.values.path, job.values.slices) }
    : { header: readHeader(file) };
  library.close_file(file);
  library.FS.unlink(PATH);
  return { ...result, reach };
}

/** The innermost entry of the library's stack of errors, which for an unknown filter is only a missing folder. */
function reasonIn(message: string): string {
  if (/required filter|lib\/plugin/.test(message)) return "its values have a compression that tds2stac does not read";
  return [...message.matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1] ?? message;
}

parentPort?.on("message", (job: Hdf5Task) => {
  try {
    report({ kind: "done", result: run(job), heap: library.HEAPU8.length });
  } catch (error) {
    report({ kind: "failed", reason: reasonIn(messageOf(error)) });
  }
});
report({ kind: "ready" });
