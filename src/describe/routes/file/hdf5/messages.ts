// What passes between the main thread and a thread that runs HDF5.
import type { MessagePort } from "node:worker_threads";
import type { Attribute, Declared } from "../../../../formats/declared.js";
import type { Slice } from "../../route.js";
import type { Values } from "../../../../formats/values.js";

export interface Hdf5Variable extends Declared {
  path: string;
  /** The lengths that were written, which along an unlimited dimension may fall short of the dimension's. */
  extents: number[];
  chunks?: number[];
}

export interface Hdf5Header {
  attributes: Attribute[];
  variables: Hdf5Variable[];
}

/** Part of a file. */
export interface ByteRange {
  start: number;
  bytes: Uint8Array;
}

/** A job opens the file anew and closes it, so that a thread keeps nothing of it and any thread can take the next. */
export interface Hdf5Task {
  size: number;
  head: Uint8Array;
  /** Without this, the header is read. */
  values?: { path: string; slices: Slice[] };
}

export interface Hdf5Result {
  header?: Hdf5Header;
  values?: Values;
  /** How far into the job's `head` the library read. */
  reach: number;
}

export type WorkerMessage =
  | { kind: "needs"; start: number; end: number }
  /** `heap` is the size in bytes of the library's memory, which never shrinks. */
  | { kind: "done"; result: Hdf5Result; heap: number }
  | { kind: "failed"; reason: string }
  | { kind: "ready" };

/** How a thread that waits for bytes gets them: on `port`, once `signal` is 1. */
export interface Supply {
  port: MessagePort;
  signal: Int32Array;
}
