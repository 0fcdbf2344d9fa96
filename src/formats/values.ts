// The types of netCDF, and their values as bytes.
import { endianness } from "node:os";
import { decodeText } from "../common/decode.js";

const ARRAYS = {
  byte: Int8Array,
  ubyte: Uint8Array,
  short: Int16Array,
  ushort: Uint16Array,
  int: Int32Array,
  uint: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float: Float32Array,
  double: Float64Array,
};

export type NumberType = keyof typeof ARRAYS;
export type Numbers = InstanceType<(typeof ARRAYS)[Exclude<NumberType, "int64" | "uint64">]>;
export type Values = Numbers | string[];

/** A type as a file has it. Arrays of `char` are shown as strings. Compound, ragged and such types are `opaque`. */
export type StoredType = NumberType | "char" | "string" | "opaque";

/** The first index, the stride and the last index along one dimension. */
export type Slice = [start: number, stride: number, stop: number];

export const isNumberType = (type: string): type is NumberType => Object.hasOwn(ARRAYS, type);

export const bytesPerValue = (type: NumberType | "char"): number =>
  type === "char" ? 1 : ARRAYS[type].BYTES_PER_ELEMENT;

export const product = (lengths: readonly number[]): number => lengths.reduce((size, length) => size * length, 1);

/** How many indices each slice takes. */
export const countsOf = (slices: readonly Slice[]): number[] =>
  slices.map(([start, stride, stop]) => Math.floor((stop - start) / stride) + 1);

/** Turns values, in place, between the byte order of a file and that of this machine. */
function reorder(buffer: ArrayBuffer, type: NumberType, littleEndian: boolean): void {
  if (littleEndian === (endianness() === "LE")) return;
  const width = bytesPerValue(type);
  if (width === 2) Buffer.from(buffer).swap16();
  if (width === 4) Buffer.from(buffer).swap32();
  if (width === 8) Buffer.from(buffer).swap64();
}

export function encodeNumbers(values: ArrayLike<number>, type: NumberType, littleEndian: boolean): Buffer {
  const whole = (value: number): bigint => (Number.isInteger(value) ? BigInt(value) : 0n);
  const { buffer } =
    type === "int64" || type === "uint64" ? new ARRAYS[type](Array.from(values, whole)) : new ARRAYS[type](values);
  reorder(buffer, type, littleEndian);
  return Buffer.from(buffer);
}

export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Numbers {
  // A copy, because a typed array must be aligned, and a view would keep the whole reply in memory.
  const { buffer } = new Uint8Array(bytes);
  reorder(buffer, type, littleEndian);
  if (type === "int64" || type === "uint64") return Float64Array.from(new ARRAYS[type](buffer), Number);
  return new ARRAYS[type](buffer);
}

/** Gives integers the sign and the width of `type`, keeping their low bits. */
export function castValues(values: Values, type: StoredType): Values {
  if (Array.isArray(values) || !isNumberType(type) || type === "int64") return values;
  if (type === "uint64") return Float64Array.from(values, (value) => (value < 0 ? value + 2 ** 64 : value));
  if (values.constructor === ARRAYS[type]) return values;
  const cast = new ARRAYS[type](values.length);
  cast.set(values);
  return cast;
}

export function decodeString(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeText(Buffer.from(bytes.buffer, bytes.byteOffset, end < 0 ? bytes.length : end));
}

/** The strings in an array of characters, whose last dimension is the length that they are padded to. */
export function decodeStrings(bytes: Uint8Array, lengths: readonly number[]): string[] {
  const letters = lengths.at(-1) ?? 1;
  return Array.from({ length: letters && bytes.length / letters }, (_, index) =>
    decodeString(bytes.subarray(index * letters, (index + 1) * letters)),
  );
}
