// Undoes the filters of a chunk: here the three that nearly all files use, and any others by the HDF5 library.
import { promisify } from "node:util";
import { inflate, inflateSync } from "node:zlib";
import { damaged, unsupportedFeature } from "../bytes.js";
import { forBloscPlugin } from "./blosc.js";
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
const KNOWN = [DEFLATE, SHUFFLE, FLETCHER32, SZIP, N_BIT, SCALE_OFFSET, ...Object.keys(FILTER_PLUGINS).map(Number)];
/** Below this, handing a chunk to another thread takes longer than inflating it. */
const SMALL_CHUNK = 256 * 1024;

async function inflated(bytes: Buffer, size: number): Promise<Buffer> {
  // An earlier filter may have added to it.
  const options = { maxOutputLength: 2 * size + 1024, chunkSize: size + 64 };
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

/** Undoes the last filter first. From the first rare one on, the library does the rest. */
async function undo(bytes: Buffer, filters: ChunkFilter[], size: number): Promise<Buffer> {
  const [last, earlier] = [filters.at(-1), filters.slice(0, -1)];
  if (!last) return bytes;
  if (last.id === DEFLATE) return undo(await inflated(bytes, size), earlier, size);
  if (last.id === SHUFFLE) return undo(unshuffled(bytes, last.values[0] ?? 1), earlier, size);
  if (last.id === FLETCHER32) return undo(withoutChecksum(bytes), earlier, size);
  const { undoByLibrary } = await import("./library.js");
  return undoByLibrary(last.id === BLOSC ? forBloscPlugin(bytes, size) : bytes, filters, size);
}

/**
 * @param size of the chunk once it is decoded
 * @param skipped a bit for each filter that the chunk did not pass through
 */
export async function decodeChunk(stored: Buffer, all: ChunkFilter[], size: number, skipped = 0): Promise<Buffer> {
  const filters = all.filter((_, index) => !((skipped >> index) & 1));
  const unknown = filters.find(({ id }) => !KNOWN.includes(id));
  if (unknown) throw unsupportedFeature(`values with the compression of HDF5 filter ${unknown.id}`);
  const bytes = await undo(stored, filters, size);
  if (bytes.length !== size) throw damaged("a chunk is not of its stated size");
  return bytes;
}
