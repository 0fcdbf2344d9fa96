// The type of a dataset or an attribute, as the nearest one that netCDF has.
import { bytesPerValue, encodeNumbers, isNumberType, type NumberType, type StoredType } from "../values.js";
import type { FieldReader } from "./file.js";

export interface Datatype {
  /** netCDF's `char` is a string of one byte. */
  type: StoredType;
  /** The bytes that one value takes in the file. */
  width: number;
  littleEndian: boolean;
  /** Each value only points into the global heap, as a string of any length does. */
  isInHeap: boolean;
  /** For a number whose bits are not those of `type`, such as a float of 16 bits or an integer of 12. */
  fromBits?: (bits: bigint) => number;
}

type NumberFormat = Pick<Datatype, "type" | "fromBits">;

const [INTEGER, FLOAT, STRING, BITFIELD, ENUM, RAGGED] = [0, 1, 3, 4, 8, 9];
const [SIGNED, IMPLIED_ONE, VAX_ORDER] = [0x08, 0x20, 0x40];
const WIDEST_NUMBER = 16;
/** The width, the places of the sign and the exponent, the exponent's bits, the mantissa's place and bits, the bias. */
const IEEE = ["4,31,23,8,0,23,127", "8,63,52,11,0,52,1023"];

const bitsAt = (bits: bigint, place: number, count: number): bigint => BigInt.asUintN(count, bits >> BigInt(place));

function integerFormat(flags: number, width: number, properties: FieldReader): NumberFormat {
  const [place, count] = [properties.uint(2), properties.uint(2)];
  const types: NumberType[] =
    flags & SIGNED ? ["byte", "short", "int", "int64"] : ["ubyte", "ushort", "uint", "uint64"];
  const type = types.find((one) => bytesPerValue(one) >= width);
  if (!type || count === 8 * bytesPerValue(type)) return { type: type ?? "opaque" };
  const fromBits = (bits: bigint): number => {
    const own = bitsAt(bits, place, count);
    return Number(flags & SIGNED ? BigInt.asIntN(count, own) : own);
  };
  return { type, fromBits };
}

function floatFormat(flags: number, width: number, properties: FieldReader): NumberFormat {
  if (flags & VAX_ORDER || width > WIDEST_NUMBER) return { type: "opaque" };
  const [exponentAt = 0, exponentBits = 0, mantissaAt = 0, mantissaBits = 0] = properties.skip(4).take(4);
  const [signAt, bias, type] = [(flags >> 8) & 255, properties.uint(4), width > 4 ? "double" : "float"] as const;
  if (IEEE.includes([width, signAt, exponentAt, exponentBits, mantissaAt, mantissaBits, bias].join())) return { type };
  // Intel's long double stores the one before the point, which all others imply.
  const fractionBits = flags & IMPLIED_ONE ? mantissaBits : Math.max(mantissaBits - 1, 0);
  const fromBits = (bits: bigint): number => {
    const sign = bitsAt(bits, signAt, 1) ? -1 : 1;
    const exponent = Number(bitsAt(bits, exponentAt, exponentBits));
    const fraction = Number(bitsAt(bits, mantissaAt, fractionBits)) / 2 ** fractionBits;
    if (exponent === 2 ** exponentBits - 1) return fraction ? NaN : sign * Infinity;
    return sign * (exponent === 0 ? 2 * fraction : 1 + fraction) * 2 ** (exponent - bias);
  };
  return { type, fromBits };
}

export function readDatatype(message: FieldReader): Datatype {
  const [kind, flags, width] = [message.uint(1) & 15, message.uint(3), message.uint(4)];
  // The type of its numbers follows.
  if (kind === ENUM) return readDatatype(message.part(12));
  const opaque: Datatype = { type: "opaque", width, littleEndian: (flags & 1) === 0, isInHeap: kind === RAGGED };
  if (width === 0) return opaque;
  if (kind === INTEGER || kind === BITFIELD) return { ...opaque, ...integerFormat(flags, width, message) };
  if (kind === FLOAT) return { ...opaque, ...floatFormat(flags, width, message) };
  if (kind === STRING) return { ...opaque, type: width === 1 ? "char" : "string" };
  return kind === RAGGED && (flags & 15) === 1 ? { ...opaque, type: "string" } : opaque;
}

/** Stored values as those of their netCDF type, in the same byte order. */
export function standardBytes({ type, width, littleEndian, fromBits }: Datatype, stored: Buffer): Buffer {
  if (!fromBits || !isNumberType(type)) return stored;
  const standard = Buffer.alloc((stored.length / width) * bytesPerValue(type));
  for (let [from, to] = [0, 0]; from < stored.length; from += width) {
    const bytes = Buffer.from(stored.subarray(from, from + width));
    const bits = BigInt(`0x${(littleEndian ? bytes.reverse() : bytes).toString("hex")}`);
    to += encodeNumbers([fromBits(bits)], type, littleEndian).copy(standard, to);
  }
  return standard;
}
