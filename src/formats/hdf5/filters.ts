// Undoes the filters of a chunk: here the three that nearly all files use, and any others by the HDF5 library.
import { promisify } from "node:util";
import { inflate, inflateSync } from "node:zlib";
import { damaged, unsupportedFeature } from "../bytes.js";
import { withZlibUndone } from "./blosc.js";
import { fletcher32 } from "./checksum.js";
import type { ChunkFilter } from "./dataset.js";

export const [DEFLATE, SHUFFLE, FLETCHER32] = [1, 2, 3];
const [SZIP, N_BIT, SCALE_OFFSET, BLOSC] = [4, 5, 6, 32_001];
/** The filters for which the library needs a plugin, by their registered numbers. */
export const FILTER_PLUGINS: Record<number, string> = {
  307: "bz2",
  32_000: "lzf",
  [BLOSC]: "blosc",
  32_004: "lz4",
  32_015: "zstd",
};
const COMMON = [DEFLATE, SHUFFLE, FLETCHER32];
const KNOWN = [...COMMON, SZIP, N_BIT, SCALE_OFFSET, ...Object.keys(FILTER_PLUGINS).map(Number)];
/** Below this, handing a chunk to another thread takes longer than inflating it. */
const SMALL_CHUNK = 256 * 1024;

async function inflated(bytes: Buffer, size: number): Promise<Buffer> {
  // A checksum may have been added first.
  const options = { maxOutputLength: size + 64, chunkSize: size + 64 };
  try {
    return size < SMALL_CHUNK ? inflateSync(bytes, options) : await promisify(inflate)(bytes, options);
  } catch {
    throw damaged("a chunk cannot be inflated");
  }
}

/** Shuffling stores the first byte of every value, then the second of every value, and so on. */
function unshuffled(bytes: Buffer, width: number): Buffer {
  const count = Math.floor(bytes.length / width);
  const values = Buffer.from(bytes);
  for (let byte = 0; count > 0 && byte < width; byte++) {
    for (let index = 0; index < count; index++) values[index * width + byte] = bytes[byte * count + index] ?? 0;
  }
  return values;
}

function withoutChecksum(bytes: Buffer): Buffer {
  const [body, stored] = [bytes.subarray(0, -4), bytes.subarray(-4)];
  const sum = fletcher32(body);
  // Before version 1.6.3, the library swapped the bytes of each half.
  if (!sum.equals(stored) && !sum.swap16().equals(stored)) throw damaged("a chunk has a wrong checksum");
  return body;
}

async function undoCommon(stored: Buffer, filters: ChunkFilter[], size: number): Promise<Buffer> {
  let bytes = stored;
  for (const { id, values } of filters.toReversed()) {
    if (id === DEFLATE) bytes = await inflated(bytes, size);
    else bytes = id === SHUFFLE ? unshuffled(bytes, values[0] ?? 1) : withoutChecksum(bytes);
  }
  return bytes;
}

/** @param size of the chunk once it is decoded */
export async function decodeChunk(stored: Buffer, filters: ChunkFilter[], size: number): Promise<Buffer> {
  const unknown = filters.find(({ id }) => !KNOWN.includes(id));
  if (unknown) throw unsupportedFeature(`values with the compression of HDF5 filter ${unknown.id}`);
  const isCommon = filters.every(({ id }) => COMMON.includes(id));
  const undo = isCommon ? undoCommon : (await import("./library.js")).undoByLibrary;
  const bytes = await undo(filters.at(-1)?.id === BLOSC ? withZlibUndone(stored, size) : stored, filters, size);
  if (bytes.length !== size) throw damaged("a chunk is not of its stated size");
  return bytes;
}
