import type { Slice } from "../routes/route.js";

export const countOf = ([start, stride, stop]: Slice): number => Math.floor((stop - start) / stride) + 1;

export const all = (length: number): Slice => [0, 1, length - 1];
export const first = (): Slice => [0, 1, 0];
export const last = (length: number): Slice => [length - 1, 1, length - 1];
export const ends = (length: number): Slice => [0, Math.max(length - 1, 1), length - 1];

/** At most `most` evenly spaced indices from the first on. The last may be missed. */
export function spread(length: number, most: number): Slice {
  const stride = Math.max(1, Math.ceil((length - 1) / Math.max(most - 1, 1)));
  return [0, stride, length - 1 - ((length - 1) % stride)];
}

/** Of a dimension of `length`, every so many records from the first on, and the last. */
export interface Thinning {
  dimension: string;
  length: number;
  stride: number;
}

export const thinnedLength = ({ length, stride }: Thinning): number => Math.ceil((length - 1) / stride) + 1;

/** The stored records that a slice of the thinned ones stands for. */
export function storedSlices([start, step, stop]: Slice, { length, stride }: Thinning): Slice[] {
  if (stop * stride < length) return [[start * stride, step * stride, stop * stride]];
  return start === stop ? [last(length)] : [[start * stride, step * stride, (stop - step) * stride], last(length)];
}

/** A hyperslab of values that are at hand. */
export function hyperslab(values: ArrayLike<number>, shape: readonly number[], slices: readonly Slice[]): number[] {
  let offsets = [0];
  slices.forEach((slice, dimension) => {
    const indices = Array.from({ length: countOf(slice) }, (_, step) => slice[0] + step * slice[1]);
    offsets = offsets.flatMap((outer) => indices.map((index) => outer * (shape[dimension] ?? 0) + index));
  });
  return offsets.map((offset) => values[offset] ?? NaN);
}
