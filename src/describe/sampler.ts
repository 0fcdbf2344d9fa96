import { sizeOf, unpack, type Variable } from "../cf/variable.js";
import type { AxisValues } from "./reading.js";

/** Indices along one dimension, as DAP2 has them: the stop is included. */
export type Slice = [start: number, stride: number, stop: number];

/** Gives the stored values of a hyperslab, the last dimension varying fastest. */
export type Sampler = (variable: Variable, slices: Slice[]) => Promise<number[]>;

export const countOf = ([start, stride, stop]: Slice): number => Math.floor((stop - start) / stride) + 1;

export const ends = (length: number): Slice => [0, Math.max(length - 1, 1), length - 1];

/** At most `most` evenly spaced indices from the first on. The last may be missed. */
export function spread(length: number, most: number): Slice {
  const stride = Math.max(1, Math.ceil((length - 1) / Math.max(most - 1, 1)));
  return [0, stride, length - 1 - ((length - 1) % stride)];
}

/** The fewest evenly spaced indices, at least `least`, that include the first and the last. */
export function exactSpread(length: number, least: number): Slice {
  let stride = Math.max(1, Math.floor((length - 1) / (least - 1)));
  if (stride > 1e6) return ends(length);
  while ((length - 1) % stride !== 0) stride -= 1;
  return [0, stride, length - 1];
}

/** The true values of a slab, with NaN for missing ones. An empty variable has none, and costs no request. */
export async function read(
  sampler: Sampler,
  variable: Variable,
  slice: (length: number, index: number) => Slice,
): Promise<number[]> {
  if (!variable.shape || sizeOf(variable) === 0) return [];
  return unpack(await sampler(variable, variable.shape.map(slice)), variable);
}

/** All values of a variable if it has at most `most`, else an even sample and the last one. */
export async function readSeries(sampler: Sampler, variable: Variable, most: number): Promise<number[]> {
  const { shape = [] } = variable;
  const share = sizeOf(variable) <= most ? most : Math.floor(most ** (1 / shape.filter((length) => length > 1).length));
  const reachesEnd = shape.every((length) => spread(length, share)[2] === length - 1);
  const parts = await Promise.all([
    read(sampler, variable, (length) => spread(length, share)),
    reachesEnd ? [] : read(sampler, variable, (length) => [length - 1, 1, length - 1]),
  ]);
  return parts.flat();
}

/** Samples the 1-D axes whose values a document holds itself, as NCSS's does. */
export function listedSampler(values: Map<string, AxisValues>): Sampler {
  return (variable, slices) => {
    const axis = values.get(variable.name) ?? [];
    const last = Math.max(sizeOf(variable) - 1, 1);
    const at = (index: number): number =>
      Array.isArray(axis) ? (axis[index] ?? NaN) : axis.start + ((axis.end - axis.start) * index) / last;
    // A block of more dimensions is listed whole, and only its range is of use.
    if (slices.length > 1) return Promise.resolve(Array.isArray(axis) ? axis : []);
    const [slice = ends(1)] = slices;
    return Promise.resolve(Array.from({ length: countOf(slice) }, (_, index) => at(slice[0] + index * slice[1])));
  };
}
