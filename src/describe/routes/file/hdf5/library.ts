// Reads attributes and values through h5wasm's bindings. It runs in a worker thread.
import { Module, type Metadata } from "h5wasm";
import type { AttributeValue } from "../../../../cf/variable.js";
import { numberAttribute, textAttribute } from "../../../../formats/declared.js";
import type { Slice } from "../../route.js";
import {
  countsOf,
  decodeNumbers,
  decodeString,
  decodeStrings,
  product,
  type StoredType,
  type Values,
} from "../../../../formats/values.js";

const [INTEGER, FLOAT, STRING, ENUM] = [0, 1, 3, 8];
const SIGNED: Partial<Record<number, StoredType>> = { 1: "byte", 2: "short", 4: "int", 8: "int64" };
const UNSIGNED: Partial<Record<number, StoredType>> = { 1: "ubyte", 2: "ushort", 4: "uint", 8: "uint64" };
const FLOATS: Partial<Record<number, StoredType>> = { 4: "float", 8: "double" };

/** Nothing for compound, ragged and opaque types. netCDF's `char` is a string of one byte. */
export function typeOf({ type, size, signed, vlen }: Metadata): StoredType | undefined {
  if (type === INTEGER || type === ENUM) return (signed ? SIGNED : UNSIGNED)[size];
  if (type === FLOAT) return FLOATS[size];
  if (type !== STRING) return undefined;
  return size === 1 && !vlen ? "char" : "string";
}

/** Lends the library some of its memory to fill. After an error nothing is freed, since the thread is then ended. */
function borrow<T>(length: number, fill: (pointer: bigint) => void, use: (bytes: Uint8Array, pointer: bigint) => T): T {
  const pointer = length < 2 ** 30 ? Module._malloc(length || 1) : 0;
  if (pointer === 0) throw new Error(`${length} bytes do not fit in memory`);
  Module.HEAPU8.fill(0, pointer, pointer + length);
  fill(BigInt(pointer));
  const value = use(Module.HEAPU8.subarray(pointer, pointer + length), BigInt(pointer));
  Module._free(pointer);
  return value;
}

const wordsIn = (bytes: Uint8Array): number[] => Array.from(new Uint32Array(bytes.slice().buffer));

function decode(bytes: Uint8Array, metadata: Metadata, counts: number[]): Values {
  const type = typeOf(metadata) ?? "ubyte";
  if (type === "char") return decodeStrings(bytes, counts);
  if (type !== "string") return decodeNumbers(bytes, type, true);
  if (!metadata.vlen) return decodeStrings(bytes, [...counts, metadata.size]);
  return wordsIn(bytes).map((pointer) => (pointer === 0 ? "" : decodeString(Module.HEAPU8.subarray(pointer))));
}

export function readValues(file: bigint, path: string, slices: Slice[]): Values {
  const metadata = Module.get_dataset_metadata(file, path);
  const counts = countsOf(slices);
  const big = (numbers: number[]): bigint[] | null => (numbers.length === 0 ? null : numbers.map(BigInt));
  const [starts, strides] = [slices.map(([start]) => start), slices.map(([, stride]) => stride)];
  return borrow(
    product(counts) * metadata.size,
    (pointer) => Module.get_dataset_data(file, path, big(counts), big(starts), big(strides), pointer),
    (bytes, pointer) => {
      const values = decode(bytes, metadata, counts);
      if (metadata.vlen) Module.reclaim_vlen_memory_count(file, path, "", pointer, counts.map(BigInt));
      return values;
    },
  );
}

function useAttribute<T>(
  file: bigint,
  path: string,
  name: string,
  metadata: Metadata,
  use: (bytes: Uint8Array) => T,
): T {
  return borrow(
    metadata.total_size * metadata.size,
    (pointer) => Module.get_attribute_data(file, path, name, pointer),
    (bytes, pointer) => {
      const value = use(bytes);
      if (metadata.vlen || metadata.vlen_type) Module.reclaim_vlen_memory(file, path, name, pointer);
      return value;
    },
  );
}

/** Nothing for an attribute of a type that we do not read. */
export function readAttribute(file: bigint, path: string, name: string): AttributeValue | undefined {
  const metadata = Module.get_attribute_metadata(file, path, name);
  const type = typeOf(metadata);
  if (!type) return undefined;
  return useAttribute(file, path, name, metadata, (bytes) => {
    const isText = type === "char" || type === "string";
    if (!isText) return numberAttribute(type, decodeNumbers(bytes, type, true));
    if (!metadata.vlen && (type === "char" || metadata.total_size === 1)) return textAttribute(bytes);
    return decode(bytes, metadata, [metadata.total_size]).join("\n");
  });
}

/** What makes an object the same one under any of its names. */
export const referenceTo = (file: bigint, path: string): string =>
  Buffer.from(Module.create_object_reference(file, path)).toString("hex", 0, 8);

/** For each dimension of a dataset, a reference to its first scale. The library's own look-up searches the whole file. */
export function attachedScales(file: bigint, path: string): (string | undefined)[] {
  const metadata = Module.get_attribute_metadata(file, path, "DIMENSION_LIST");
  if (metadata.vlen_type?.ref_type !== "object") return [];
  return useAttribute(file, path, "DIMENSION_LIST", metadata, (bytes) => {
    const words = wordsIn(bytes);
    return Array.from({ length: metadata.total_size }, (_, index) => {
      const [length, pointer = 0] = words.slice(2 * index);
      return length ? Buffer.from(Module.HEAPU8.subarray(pointer, pointer + 8)).toString("hex") : undefined;
    });
  });
}
