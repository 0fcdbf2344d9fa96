// netCDF-4 gives a variable the length of its unlimited dimension, with fills where less of it was written.
import type { Slice } from "../../route.js";
import { countsOf, product, type NumberType, type Values } from "../../../../formats/values.js";
import type { Hdf5Variable } from "./messages.js";

const DEFAULT_FILLS: Record<NumberType, number> = {
  byte: -127,
  ubyte: 255,
  short: -32_767,
  ushort: 65_535,
  int: -2_147_483_647,
  uint: 4_294_967_295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float: 9.969_209_968_386_869e36,
  double: 9.969_209_968_386_869e36,
};

/** The part of a hyperslab that was written; nothing if none of it was. */
export function writtenPart({ extents }: Hdf5Variable, slices: Slice[]): Slice[] | undefined {
  const part = slices.map(([start, stride, stop], at): Slice => [
    start,
    stride,
    Math.min(stop, (extents[at] ?? 0) - 1),
  ]);
  return part.every(([start, , stop]) => start <= stop) ? part : undefined;
}

/** Where the value at `index` of a corner of an array lies in the whole array. */
function placeOf(index: number, corner: number[], whole: number[]): number {
  let [place, step, rest] = [0, 1, index];
  for (let at = whole.length - 1; at >= 0; at--) {
    const length = corner[at] ?? 1;
    place += (rest % length) * step;
    rest = Math.floor(rest / length);
    step *= whole[at] ?? 1;
  }
  return place;
}

/** The whole of a hyperslab, from the values of its written part. */
export function withFills(variable: Hdf5Variable, slices: Slice[], written: Values): Values {
  const { type, attributes } = variable;
  const whole = countsOf(type === "char" ? slices.slice(0, -1) : slices);
  const length = product(whole);
  if (written.length === length) return written;
  const corner = countsOf(writtenPart(variable, slices) ?? []);
  if (type === "char" || type === "string") {
    const strings = Array.from({ length }, () => "");
    written.forEach((value, index) => (strings[placeOf(index, corner, whole)] = String(value)));
    return strings;
  }
  const stated = attributes.find(([name]) => name === "_FillValue")?.[1];
  const numbers = new Float64Array(length).fill(stated === undefined ? DEFAULT_FILLS[type] : Number(stated));
  written.forEach((value, index) => (numbers[placeOf(index, corner, whole)] = Number(value)));
  return numbers;
}
