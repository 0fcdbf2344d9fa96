import type { Coordinate, StoredValues } from "../../cf/coordinates/types.js";
import { unpack } from "../../cf/unpack.js";
import { sizeOf, type Variable } from "../../cf/variable.js";
import type { HarvestError } from "../../common/errors.js";
import { plural, printable } from "../../common/text.js";
import { Refusal } from "../../net/refusal.js";
import { isTooLarge, type Sampler, type Slice } from "../routes/route.js";
import { all, last, hyperslab, spread, storedSlices, thinnedLength, type Thinning } from "./slices.js";

/** A coordinate with at most this many values is read whole. */
export const MOST_VALUES = 2_000_000;
const SAMPLE = 100_000;
/** Of records that lie far apart in a download, each takes a request. */
const SAMPLE_STEPS = 16;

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

/** A coordinate as if it had only some of its records. */
interface Thinned extends Coordinate {
  thinning?: Thinning;
}

function thinned(coordinate: Coordinate, thinning: Thinning | undefined): Thinned {
  const { dimensions, shape, bounds } = coordinate;
  if (!thinning || !shape || dimensions[0] !== thinning.dimension) return coordinate;
  return {
    ...coordinate,
    thinning,
    shape: shape.with(0, thinnedLength(thinning)),
    bounds: bounds && thinned(bounds, thinning),
  };
}

/** The hyperslabs of the stored variable that together make one of a thinned variable. */
function storedSlabs({ thinning }: Thinned, slices: Slice[]): Slice[][] {
  const [records, ...others] = slices;
  return thinning && records ? storedSlices(records, thinning).map((slice) => [slice, ...others]) : [slices];
}

/** What to try if a whole coordinate is too much: a sample of its records, and then the first and the last. */
function thinningsOf({ dimensions: [dimension = ""], shape: [length = 0] = [] }: Coordinate): Thinning[] {
  const strides = [Math.ceil((length - 1) / SAMPLE_STEPS), length - 1];
  return strides.filter((stride) => stride > 1).map((stride) => ({ dimension, length, stride }));
}

function readInPart({ name }: Coordinate, thinning: Thinning, why: HarvestError): Refusal {
  const count = thinnedLength(thinning);
  const part = count === 2 ? "the first and the last" : `a sample of ${count}`;
  const message = `Only ${part} of the ${plural(thinning.length, "record")} of ${printable(name)} were read.`;
  return new Refusal(why.code, why.url, `${message} ${why.message}`);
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
  async slab(coordinate: Thinned, slicing: Slicing, period?: number): Promise<Float64Array> {
    const { shape, compute, thinning } = coordinate;
    if (!shape || sizeOf(coordinate) === 0) return new Float64Array();
    const slices = shape.map(slicing);
    if (!compute) {
      const parts = await Promise.all(
        storedSlabs(coordinate, slices).map((slab) => this.#sampler.numbers(coordinate, slab)),
      );
      const values = parts.map((part) => unpack(part, coordinate, period));
      return values.length === 1 && values[0] ? values[0] : concatValues(values);
    }
    const computed = await compute({
      numbers: (variable) => this.numbers(thinned(variable, thinning)),
      strings: (variable) => this.strings(thinned(variable, thinning)),
    });
    if (!thinning || computed.length === sizeOf(coordinate))
      return Float64Array.from(hyperslab(computed, shape, slices));
    // It is not made from records, so all of it came.
    const wholeShape = shape.with(0, thinning.length);
    return Float64Array.from(storedSlabs(coordinate, slices).flatMap((slab) => hyperslab(computed, wholeShape, slab)));
  }

  numbers(coordinate: Coordinate): Promise<Float64Array> {
    return this.slab(coordinate, all);
  }

  async strings(variable: Variable): Promise<string[]> {
    if (!variable.shape || sizeOf(variable) === 0) return [];
    const slabs = storedSlabs(variable, variable.shape.map(all));
    return (await Promise.all(slabs.map((slab) => this.#sampler.strings(variable, slab)))).flat();
  }

  /**
   * Does some work on a coordinate, and if the route finds that too much, on ever fewer of its records.
   *
   * @param work gets a function that gives the same records of any coordinate along that dimension
   */
  async stepDown<T>(coordinate: Coordinate, work: (thin: (one: Coordinate) => Coordinate) => Promise<T>): Promise<T> {
    let refusal: HarvestError | undefined;
    for (const thinning of [undefined, ...thinningsOf(coordinate)]) {
      try {
        const result = await work((one) => thinned(one, thinning));
        if (thinning && refusal) this.errors.push(readInPart(coordinate, thinning, refusal));
        return result;
      } catch (error) {
        if (!isTooLarge(error)) throw error;
        refusal ??= error;
      }
    }
    throw refusal;
  }

  /** @param stepsDown false for one of a pair, which must step down together */
  series(coordinate: Coordinate, period?: number, stepsDown = true): Promise<AxisValues> {
    const read = async (part: Coordinate): Promise<AxisValues> =>
      sizeOf(part) > MOST_VALUES
        ? { values: await this.#sample(part, period), isWhole: false }
        : { values: await this.slab(part, all, period), isWhole: part === coordinate };
    return stepsDown ? this.stepDown(coordinate, (thin) => read(thin(coordinate))) : read(coordinate);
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
