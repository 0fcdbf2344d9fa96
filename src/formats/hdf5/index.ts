// Opens a netCDF-4 or other HDF5 file, and reads hyperslabs of its variables.
import { bytesOf, damaged, FormatError, unsupportedFeature } from "../bytes.js";
import { listChunks } from "../chunks/index.js";
import type { FileContents } from "../declared.js";
import { eachStretch, packed, readHyperslab, tooScattered } from "../hyperslab.js";
import {
  bytesPerValue,
  countsOf,
  decodeNumbers,
  decodeString,
  decodeStrings,
  encodeNumbers,
  isNumberType,
  product,
} from "../values.js";
import type { NumberType, Slice, Values } from "../values.js";
import type { ChunkedStorage } from "./dataset.js";
import { standardBytes } from "./datatype.js";
import type { Hdf5File } from "./file.js";
import { decodeChunk } from "./filters.js";
import { globalHeap } from "./heaps.js";
import { netcdfVariables, type Hdf5Variable } from "./netcdf4.js";
import { inHeap, walkHdf5 } from "./walk.js";

const MOST_CHUNKS = 1_000_000;
/** A small file can claim chunks of any size. These limit the memory for one, and the work for one read. */
const [LARGEST_CHUNK, MOST_DECODED] = [256e6, 2e9];

const DEFAULT_FILLS: Record<NumberType, number> = {
  byte: -127,
  ubyte: 255,
  short: -32_767,
  ushort: 65_535,
  int: -2_147_483_647,
  uint: 4_294_967_295,
  int64: -(2 ** 63),
  uint64: -2,
  float: 9.969_209_968_386_869e36,
  double: 9.969_209_968_386_869e36,
};

/** netCDF-4 gives a variable the length of its unlimited dimension, with fills where less of it was written. */
function fillOf(variable: Hdf5Variable, isShort: boolean): Buffer | 0 {
  const { type, fill, attributes, littleEndian } = variable;
  if (!isNumberType(type) || !isShort) return fill ? standardBytes(variable, fill) : 0;
  const stated = attributes.find(([name]) => name === "_FillValue")?.[1];
  return encodeNumbers([Number(stated ?? DEFAULT_FILLS[type])], type, littleEndian);
}

/** The part of a hyperslab that one block of values holds. */
interface Overlap {
  inBlock: Slice[];
  inResult: Slice[];
}

function overlapOf(slices: Slice[], corner: number[], shape: number[], extents: number[]): Overlap | undefined {
  const overlap: Overlap = { inBlock: [], inResult: [] };
  for (const [at, [start, stride, stop]] of slices.entries()) {
    const from = corner[at] ?? 0;
    const to = Math.min(from + (shape[at] ?? 0), extents[at] ?? 0, stop + 1) - 1;
    const [first, last] = [Math.max(0, Math.ceil((from - start) / stride)), Math.floor((to - start) / stride)];
    if (first > last) return undefined;
    overlap.inBlock.push([start + first * stride - from, stride, start + last * stride - from]);
    overlap.inResult.push([first, 1, last]);
  }
  return overlap;
}

/** Takes the bytes of one overlap into the result. */
type Put = (overlap: Overlap, values: Buffer) => void;

async function readChunked(
  file: Hdf5File,
  variable: Hdf5Variable,
  storage: ChunkedStorage,
  slices: Slice[],
  put: Put,
): Promise<void> {
  const { shape } = storage;
  const { width, extents } = variable;
  const size = product(shape) * width;
  const wants = (first: number, last: number): boolean =>
    overlapOf(slices.slice(0, 1), [first], [last - first + 1], extents) !== undefined;
  const needed = (await listChunks(file, { ...variable, storage }, wants)).flatMap((chunk) => {
    const overlap = overlapOf(slices, chunk.corner, shape, extents);
    return overlap ? [{ ...chunk, overlap }] : [];
  });
  if (needed.length > MOST_CHUNKS) throw tooScattered();
  if (!needed.every((chunk) => chunk.start + chunk.size <= file.bytes.size)) throw damaged("a chunk lies outside it");
  if (variable.filters.length === 0) {
    const read = async ({ start, overlap }: (typeof needed)[number]): Promise<void> =>
      put(overlap, await readHyperslab(file.bytes, packed(start, shape, width), overlap.inBlock));
    await Promise.all(needed.map(read));
    return;
  }
  if (needed.length > 0 && (size > LARGEST_CHUNK || needed.length * size > MOST_DECODED)) {
    throw new FormatError("TOO_LARGE", "has a variable whose chunks are too large to unpack");
  }
  const fetched = await Promise.all(
    needed.map(async (chunk) => ({ chunk, stored: await file.bytes.slice(chunk.start, chunk.start + chunk.size) })),
  );
  for (const { chunk, stored } of fetched) {
    const decoded = await decodeChunk(stored, variable.filters, size, chunk.filterMask);
    put(chunk.overlap, await readHyperslab(bytesOf(decoded), packed(0, shape, width), chunk.overlap.inBlock));
  }
}

async function readStored(file: Hdf5File, variable: Hdf5Variable, slices: Slice[]): Promise<Buffer> {
  const { type, storage, extents, width } = variable;
  if (storage.kind === "elsewhere") throw unsupportedFeature("values that lie in other files");
  const counts = countsOf(slices);
  if (product(counts) * width > LARGEST_CHUNK) throw new FormatError("TOO_LARGE", "has values that are too long");
  const isShort = slices.some(([, , stop], at) => stop >= (extents[at] ?? 0));
  const inResult = packed(0, counts, isNumberType(type) ? bytesPerValue(type) : width);
  const result = Buffer.alloc(product(counts) * inResult.width, fillOf(variable, isShort));
  const put: Put = (overlap, stored) => {
    const values = standardBytes(variable, stored);
    let used = 0;
    eachStretch(inResult, overlap.inResult, (at, length) => (used += values.copy(result, at, used, used + length)));
  };

  const whole = overlapOf(slices, [], extents, extents);
  if (!whole) return result;
  if (storage.kind === "chunked") {
    await readChunked(file, variable, storage, slices, put);
  } else if (storage.kind === "compact") {
    put(whole, await readHyperslab(bytesOf(storage.bytes), packed(0, extents, width), whole.inBlock));
  } else if (storage.address !== undefined) {
    put(whole, await readHyperslab(file.bytes, packed(file.base + storage.address, extents, width), whole.inBlock));
  }
  return result;
}

async function readValues(file: Hdf5File, variable: Hdf5Variable, slices: Slice[]): Promise<Values> {
  const { type, width } = variable;
  const bytes = await readStored(file, variable, slices);
  if (isNumberType(type)) return decodeNumbers(bytes, type, variable.littleEndian);
  if (variable.isInHeap) return (await inHeap(file, globalHeap(file), bytes)).map((text) => decodeString(text.bytes));
  return decodeStrings(bytes, type === "char" ? countsOf(slices) : [width]);
}

export async function openHdf5(file: Hdf5File): Promise<FileContents<Hdf5Variable>> {
  const { attributes, datasets } = await walkHdf5(file);
  return {
    attributes,
    variables: netcdfVariables(datasets),
    read: (variable, slices) => readValues(file, variable, slices),
  };
}
