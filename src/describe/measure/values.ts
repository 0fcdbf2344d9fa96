import type { Coordinate, StoredValues } from "../../cf/coordinates/types.js";
import { unpack } from "../../cf/unpack.js";
import { isCoordinateVariable, sizeOf, type Variable } from "../../cf/variable.js";
import { isTooLarge, type Sampler, type Slice } from "../routes/route.js";
import { all, ends, last, hyperslab, spread } from "./slices.js";

/** A coordinate with at most this many values is read whole. */
export const MOST_VALUES = 2_000_000;
const SAMPLE = 100_000;

export type Slicing = (length: number, dimension: number) => Slice;

/** The values of a coordinate, or if they are too many a sample of them. */
export interface AxisValues {
  values: Float64Array;
  isWhole: boolean;
}

export function concatValues(parts: Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The true values of one open dataset: unpacked or computed, with NaN for those that are missing. */
export class ValueReader implements StoredValues {
  /** Why something could not be read, or not in full. */
  readonly errors: unknown[] = [];
  readonly #sampler: Sampler;

  constructor(sampler: Sampler) {
    this.#sampler = sampler;
  }

  /** An empty variable has no values, and costs no request. */
  async slab(coordinate: Coordinate, slicing: Slicing, period?: number): Promise<Float64Array> {
    const { shape, compute } = coordinate;
    if (!shape || sizeOf(coordinate) === 0) return new Float64Array();
    const slices = shape.map(slicing);
    if (compute) return Float64Array.from(hyperslab(await compute(this), shape, slices));
    return unpack(await this.#sampler.numbers(coordinate, slices), coordinate, period);
  }

  numbers(coordinate: Coordinate): Promise<Float64Array> {
    return this.slab(coordinate, all);
  }

  async strings(variable: Variable): Promise<string[]> {
    return variable.shape && sizeOf(variable) > 0 ? this.#sampler.strings(variable, variable.shape.map(all)) : [];
  }

  /** @param isOrdered whether its ends would do, should the route be unable to give it all */
  async series(
    coordinate: Coordinate,
    period?: number,
    isOrdered = isCoordinateVariable(coordinate),
  ): Promise<AxisValues> {
    if (sizeOf(coordinate) > MOST_VALUES) return { values: await this.#sample(coordinate, period), isWhole: false };
    try {
      return { values: await this.slab(coordinate, all, period), isWhole: true };
    } catch (error) {
      if (!isTooLarge(error) || !isOrdered) throw error;
      this.errors.push(error);
      return { values: await this.slab(coordinate, ends, period), isWhole: false };
    }
  }

  async #sample(coordinate: Coordinate, period?: number): Promise<Float64Array> {
    const rank = coordinate.shape?.filter((length) => length > 2).length ?? 1;
    const share = Math.floor(SAMPLE ** (1 / rank));
    const even = this.slab(coordinate, (length) => spread(length, share), period);
    return concatValues(await Promise.all([even, this.slab(coordinate, last, period)]));
  }

  /** Lets one part of a measurement fail without costing the others. */
  async attempt<T>(work: Promise<T>): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      this.errors.push(error);
      return undefined;
    }
  }
}
