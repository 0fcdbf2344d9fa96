// A variable of either format as byte ranges, which any reader that knows their type and filters can decode.
import { damaged, FormatError, unsupportedFeature } from "../bytes.js";
import type { ClassicVariable } from "../classic/header.js";
import type { ChunkFilter } from "../hdf5/dataset.js";
import type { Hdf5File } from "../hdf5/file.js";
import type { Hdf5Variable } from "../hdf5/netcdf4.js";
import type { NetcdfFile } from "../netcdf.js";
import { bytesPerValue, product } from "../values.js";
import { listChunks, unravel, type Chunk } from "./index.js";

const MOST_CHUNKS = 1_000_000;

export interface StoredArray {
  /** Of one chunk, in values. */
  shape: number[];
  /** The bytes that one value takes. */
  width: number;
  littleEndian: boolean;
  filters: ChunkFilter[];
  /** Those that were written. */
  chunks: Omit<Chunk, "filterMask">[];
  /** What the others read as: one value, as it is stored. */
  fill: Buffer;
}

/** How many chunks an array has along each dimension. */
export const chunkCounts = (lengths: number[], shape: number[]): number[] =>
  lengths.map((length, at) => Math.ceil(length / (shape[at] ?? 1)));

/** The place of an element in an array of these lengths, the last index varying fastest. */
export const ravel = (indices: number[], lengths: number[]): number =>
  indices.reduce((number, index, at) => number * (lengths[at] ?? 1) + index, 0);

function expectFew(lengths: number[], shape: number[]): void {
  if (product(chunkCounts(lengths, shape)) > MOST_CHUNKS) throw new FormatError("TOO_LARGE", "has too many chunks");
}

/** Other variables and padding may lie between the records, so each record is a chunk. */
function classicArray({ type, dimensions, begin, steps }: ClassicVariable, fileSize: number): StoredArray {
  const lengths = dimensions.map(({ length }) => length);
  const [records = 1, width, step = 0] = [lengths[0], bytesPerValue(type), steps[0]];
  const isUnbroken = lengths.length === 0 || step === width * product(lengths.slice(1));
  const shape = isUnbroken ? lengths : lengths.with(0, 1);
  expectFew(lengths, shape);
  const size = width * product(shape);
  const chunks = Array.from({ length: isUnbroken ? 1 : records }, (_, record) => ({
    corner: lengths.map((_length, at) => (at === 0 ? record : 0)),
    start: begin + record * step,
    size,
  }));
  if (chunks.some(({ start }) => start + size > fileSize)) throw damaged("it ends before its values");
  return { shape, width, littleEndian: false, filters: [], chunks, fill: Buffer.alloc(width) };
}

async function hdf5Array(file: Hdf5File, variable: Hdf5Variable): Promise<StoredArray> {
  const { storage, extents, width, littleEndian, filters } = variable;
  const lengths = variable.dimensions.map(({ length }) => length);
  const common = { width, littleEndian, fill: variable.fill?.length === width ? variable.fill : Buffer.alloc(width) };
  if (variable.fromBits) throw unsupportedFeature("numbers of an unusual size");
  if (storage.kind === "compact" || storage.kind === "elsewhere")
    throw unsupportedFeature("values with no bytes of their own");
  if (storage.kind === "contiguous") {
    if (String(extents) !== String(lengths))
      throw unsupportedFeature("a variable of another length than its dimension");
    const [start, size] = [file.base + (storage.address ?? 0), width * product(extents)];
    if (storage.address === undefined) return { ...common, shape: extents, filters: [], chunks: [] };
    if (start + size > file.bytes.size) throw damaged("it ends before its values");
    return { ...common, shape: extents, filters: [], chunks: [{ corner: extents.map(() => 0), start, size }] };
  }
  const { shape } = storage;
  expectFew(lengths, shape);
  // Past the end of a variable netCDF makes up fills, whatever the rest of its last chunk holds.
  const isShort = extents.some((extent, at) => extent !== lengths[at]);
  const endsInChunk = extents.some((extent, at) => extent !== lengths[at] && extent % (shape[at] ?? 1) !== 0);
  if (endsInChunk || (isShort && !variable.fill))
    throw unsupportedFeature("a variable of another length than its dimension");
  const chunks = await listChunks(file, { ...variable, storage });
  if (filters.length > 0 && chunks.some(({ filterMask }) => filterMask !== 0)) {
    throw unsupportedFeature("chunks that skipped a filter");
  }
  return { ...common, shape, filters, chunks };
}

/** @param size of the whole file */
export async function storedArray(file: NetcdfFile, name: string, size: number): Promise<StoredArray> {
  const isIt = (variable: { name: string }): boolean => variable.name === name;
  const classic = file.format === "classic" && file.variables.find(isIt);
  if (classic) return classicArray(classic, size);
  const hdf5 = file.format === "hdf5" && file.variables.find(isIt);
  if (hdf5) return hdf5Array(file.hdf5, hdf5);
  throw new Error(`There is no variable ${name}.`);
}

/** Cuts chunks that have no filters into ones of length 1 along the first `rank` dimensions, which are unbroken too. */
export function splitChunks(array: StoredArray, lengths: number[], rank: number): StoredArray {
  if (array.filters.length > 0) return array;
  const shape = array.shape.map((length, at) => (at < rank ? 1 : length));
  expectFew(lengths, shape);
  const size = array.width * product(shape);
  const chunks = array.chunks.flatMap(({ corner, start }) => {
    const inside = corner.slice(0, rank).map((from, at) => Math.min(array.shape[at] ?? 0, (lengths[at] ?? 0) - from));
    return Array.from({ length: product(inside) }, (_, number) => {
      const offsets = unravel(number, inside);
      return {
        corner: corner.map((from, at) => from + (offsets[at] ?? 0)),
        start: start + size * ravel(offsets, array.shape),
        size,
      };
    });
  });
  return { ...array, shape, chunks };
}
