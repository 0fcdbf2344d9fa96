// The messages that say what a dataset holds, and where.
import { damaged, unsupportedFeature } from "../bytes.js";
import type { Datatype } from "./datatype.js";
import type { FieldReader } from "./file.js";

export interface Dataspace {
  /** The lengths that were written, which along an unlimited dimension may fall short of the dimension's. */
  extents: number[];
  /** Infinity along an unlimited dimension. */
  maxExtents: number[];
}

export interface ChunkFilter {
  /** Its registered number: 1 is deflate, 2 shuffle and 3 the Fletcher checksum. */
  id: number;
  values: number[];
}

/** By their number in the layout message. */
const INDEXES = ["btree1", "single", "implicit", "fixed array", "extensible array", "btree2"] as const;

export interface ChunkedStorage {
  kind: "chunked";
  /** Of one chunk, in values. */
  shape: number[];
  index: (typeof INDEXES)[number];
  /** Of the index; nothing if no chunk was written. */
  address?: number;
  /** For a single chunk that is filtered. */
  single?: { size: number; filterMask: number };
  /** Chunks that overhang the extents have passed through no filter. */
  hasPlainEdges?: boolean;
}

export type Storage =
  | ChunkedStorage
  | { kind: "compact"; bytes: Buffer }
  | { kind: "contiguous"; address?: number }
  /** The values are in other files. */
  | { kind: "elsewhere" };

export interface Hdf5Dataset extends Datatype, Dataspace {
  storage: Storage;
  /** In the order in which they were applied. */
  filters: ChunkFilter[];
  /** One value as it is stored, for those that were never written. Without it they are zeros. */
  fill?: Buffer;
}

/** Nothing for the null dataspace, which has no values at all. */
export function readDataspace(message: FieldReader): Dataspace | undefined {
  const [version, rank, flags] = [message.uint(1), message.uint(1), message.uint(1)];
  if (version === 1) message.skip(5);
  else if (message.uint(1) === 2) return undefined;
  const extents = Array.from({ length: rank }, () => message.length());
  if (!extents.every(Number.isSafeInteger)) throw damaged("a dimension has no true length");
  return { extents, maxExtents: flags & 1 ? extents.map(() => message.limit()) : extents };
}

export function readFilters(message: FieldReader): ChunkFilter[] {
  const [version, length] = [message.uint(1), message.uint(1)];
  if (version === 1) message.skip(6);
  return Array.from({ length }, () => {
    const id = message.uint(2);
    const nameLength = version === 1 || id >= 256 ? message.uint(2) : 0;
    const count = message.skip(2).uint(2);
    message.skip(nameLength);
    const values = Array.from({ length: count }, () => message.uint(4));
    if (version === 1 && count % 2 === 1) message.skip(4);
    return { id, values };
  });
}

export function readFill(message: FieldReader): Buffer | undefined {
  const version = message.uint(1);
  const isDefined = version < 3 ? message.skip(2).uint(1) : message.uint(1) & 0x20;
  // Old files give a value that is not defined the size -1.
  return isDefined ? message.take(Math.min(message.uint(4), message.left)) : undefined;
}

/** The message lists the width of a value as one more dimension. */
function chunkShape(message: FieldReader, rank: number, width: number): number[] {
  const shape = Array.from({ length: rank }, () => message.uint(width)).slice(0, -1);
  if (shape.includes(0)) throw damaged("a chunk has no size");
  return shape;
}

function readIndexedChunks(message: FieldReader): ChunkedStorage {
  const flags = message.uint(1);
  const shape = chunkShape(message, message.uint(1), message.uint(1));
  const number = message.uint(1);
  const index = INDEXES[number];
  if (!index) throw unsupportedFeature(`a chunk index of type ${number}`);
  const single = index === "single" && flags & 2 ? { size: message.length(), filterMask: message.uint(4) } : undefined;
  // Each index repeats its parameters in its own header.
  message.skip([0, 0, 0, 1, 5, 6][number] ?? 0);
  return { kind: "chunked", shape, index, single, address: message.address(), hasPlainEdges: (flags & 1) === 1 };
}

const [COMPACT, CONTIGUOUS, CHUNKED] = [0, 1, 2];

/** Versions 1 and 2, from before HDF5 1.6.3. */
function readOldLayout(message: FieldReader): Storage {
  const [rank, kind] = [message.uint(1), message.uint(1)];
  message.skip(5);
  if (kind === COMPACT) return { kind: "compact", bytes: message.take(message.skip(4 * rank).uint(4)) };
  const address = message.address();
  if (kind === CONTIGUOUS) return { kind: "contiguous", address };
  return { kind: "chunked", index: "btree1", address, shape: chunkShape(message, rank, 4) };
}

export function readLayout(message: FieldReader): Storage {
  const version = message.uint(1);
  if (version < 3) return readOldLayout(message);
  if (version > 5) throw unsupportedFeature(`an HDF5 layout of version ${version}`);
  const kind = message.uint(1);
  if (kind === COMPACT) return { kind: "compact", bytes: message.take(message.uint(2)) };
  if (kind === CONTIGUOUS) return { kind: "contiguous", address: message.address() };
  if (kind !== CHUNKED) return { kind: "elsewhere" };
  if (version > 3) return readIndexedChunks(message);
  const rank = message.uint(1);
  return { kind: "chunked", index: "btree1", address: message.address(), shape: chunkShape(message, rank, 4) };
}
