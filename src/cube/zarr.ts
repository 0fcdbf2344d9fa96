// netCDF's types, filters and fill values in the terms of Zarr 2.
import { deflateSync } from "node:zlib";
import type { Variable } from "../cf/variable.js";
import { isObject, type JsonObject } from "../common/json.js";
import type { StoredArray } from "../formats/chunks/stored.js";
import { fletcher32 } from "../formats/hdf5/checksum.js";
import { DEFLATE, FLETCHER32, FILTER_PLUGINS, SHUFFLE } from "../formats/hdf5/filters.js";
import {
  bytesPerValue,
  decodeNumbers,
  encodeNumbers,
  isNumberType,
  product,
  type NumberType,
} from "../formats/values.js";
import { Unfit, type ArrayLayout } from "./layout.js";

const [BZIP2, ZSTD] = [307, 32_015];
const FILTER_NAMES: Partial<Record<number, string>> = { ...FILTER_PLUGINS, 4: "szip", 5: "nbit", 6: "scaleoffset" };

/** A chunk that stands for those never written is repeated for each of them. */
const [MOST_UNWRITTEN_BYTES, LARGEST_UNWRITTEN] = [2e6, 256e6];

export function dtypeOf(type: NumberType, littleEndian: boolean): string {
  const width = bytesPerValue(type);
  const kind = type === "float" || type === "double" ? "f" : type.startsWith("u") ? "u" : "i";
  return `${width === 1 ? "|" : littleEndian ? "<" : ">"}${kind}${width}`;
}

/** In the order in which they were applied. A level of compression plays no part in decoding, and so is always 1. */
export function filtersOf({ filters, width }: StoredArray): JsonObject[] {
  return filters.map(({ id, values: [elementsize = width] }, at) => {
    if (id === DEFLATE) return { id: "zlib", level: 1 };
    if (id === BZIP2) return { id: "bz2", level: 1 };
    if (id === ZSTD) return { id: "zstd", level: 1 };
    if (id === FLETCHER32) return { id: "fletcher32" };
    if (id !== SHUFFLE) throw new Unfit(`has the filter ${FILTER_NAMES[id] ?? id}, which Zarr readers cannot undo`);
    const isWhole = filters.slice(0, at).every((earlier) => earlier.id === FLETCHER32 && 4 % elementsize === 0);
    if (!isWhole) throw new Unfit("is shuffled after a filter that changes its length, which Zarr readers cannot undo");
    return { id: "shuffle", elementsize };
  });
}

/** Zarr's fill value is both what readers mask and what they give for a missing chunk. */
export function fillOf({ type, attributes }: Variable): ArrayLayout["fill"] {
  if (attributes["_FillValue"] === undefined || !isNumberType(type)) return null;
  const stated = Number(attributes["_FillValue"]);
  const [stored = NaN] = decodeNumbers(encodeNumbers([stated], type, true), type, true);
  if (type === "float" || type === "double") return Number.isFinite(stored) ? stored : String(stored);
  if (Number.isSafeInteger(stated) && stored === stated) return stored;
  throw new Unfit("has a _FillValue that cannot be written exactly");
}

function shuffled(bytes: Buffer, width: number): Buffer {
  const count = bytes.length / width;
  const result = Buffer.alloc(bytes.length);
  for (let at = 0; at < bytes.length; at++) result[(at % width) * count + Math.floor(at / width)] = bytes[at] ?? 0;
  return result;
}

/** What HDF5 reads where no chunk was written, as a chunk in base64. Nothing if Zarr's fill value gives the same. */
export function unwrittenChunk(
  array: StoredArray,
  type: NumberType,
  fill: ArrayLayout["fill"],
  count: number,
): string | undefined {
  if (count === 0) return undefined;
  const [value] = decodeNumbers(array.fill, type, array.littleEndian);
  if (fill !== null && String(value) === String(fill)) return undefined;
  const unfit = new Unfit("has chunks that were never written, and no _FillValue that stands for them");
  const size = product(array.shape) * array.width;
  if (size > LARGEST_UNWRITTEN) throw unfit;
  let bytes: Buffer = Buffer.alloc(size, array.fill);
  for (const { id, values } of array.filters) {
    if (id === DEFLATE) bytes = deflateSync(bytes);
    else if (id === SHUFFLE) bytes = shuffled(bytes, values[0] ?? array.width);
    else if (id === FLETCHER32) bytes = Buffer.concat([bytes, fletcher32(bytes)]);
    else throw unfit;
  }
  if (count * bytes.length > MOST_UNWRITTEN_BYTES) throw unfit;
  return bytes.toString("base64");
}

/** Whole numbers beyond 2^53 have lost their last digits by the time that they are read. */
export function expectExact(values: ArrayLike<number>, type: NumberType): void {
  if (type.endsWith("int64") && !Array.from(values).every(Number.isSafeInteger)) {
    throw new Unfit("has whole numbers too large to be written exactly");
  }
}

/** The type of strings until the longest is known. */
export const TEXT = "<U";

/** Strings as NumPy has them: in UTF-32, padded to the longest. */
export function encodeStrings(values: string[]): { dtype: string; bytes: Buffer } {
  const longest = values.reduce((most, { length }) => Math.max(most, length), 1);
  if (values.length * longest > 16e6) throw new Unfit("has too much text to be written inline");
  const bytes = Buffer.alloc(4 * values.length * longest);
  for (const [index, text] of values.entries()) {
    let at = 4 * index * longest;
    for (const letter of text) at = bytes.writeUInt32LE(letter.codePointAt(0) ?? 0, at);
  }
  return { dtype: `${TEXT}${longest}`, bytes };
}

/** The one chunk of an inline array, in base64. */
export const inlineChunk = (bytes: Buffer): string => deflateSync(bytes).toString("base64");

/**
 * JSON in which Python finds a float wherever it needs one. xarray gives unpacked values the type of their
 * `scale_factor`, so a plain 1 would cut off their decimals; and NumPy has no integer as large as 1e20.
 */
export function zarrJson(value: unknown, key = ""): string {
  if (Array.isArray(value)) return `[${value.map((one) => zarrJson(one, key)).join()}]`;
  if (isObject(value)) {
    const entries = Object.entries(value).map(([name, one]) => `${JSON.stringify(name)}:${zarrJson(one, name)}`);
    return `{${entries.join()}}`;
  }
  if (typeof value !== "number" || !Number.isInteger(value)) return JSON.stringify(value);
  const isFloat = key === "scale_factor" || key === "add_offset" || !Number.isSafeInteger(value);
  return isFloat ? value.toExponential() : String(value);
}

export function zarrayOf({ dtype, fill, chunks, filters = [] }: ArrayLayout, shape: number[]): JsonObject {
  return {
    zarr_format: 2,
    shape,
    chunks: chunks ?? shape,
    dtype,
    fill_value: fill,
    order: "C",
    filters: filters.length > 0 ? filters : null,
    compressor: chunks ? null : { id: "zlib", level: 1 },
  };
}
