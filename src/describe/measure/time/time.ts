import { DAY, readCalendar, toCount } from "../../../cf/calendar.js";
import type { CfFile } from "../../../cf/coordinates/coordinates.js";
import type { Coordinate } from "../../../cf/coordinates/types.js";
import { spanning } from "../../../cf/time-range.js";
import { readTimeStep, readTimeUnits } from "../../../cf/time-units.js";
import { longDimensions, sizeOf, textOf, unitsOf } from "../../../cf/variable.js";
import { compact } from "../../../common/json.js";
import { rangeOf } from "../../../geo/longitude.js";
import { guess, rejected, type Candidate, type Period } from "../../reading.js";
import { decodePeriod } from "./period.js";
import { all, ends } from "../slices.js";
import { boundsFault } from "./time-bounds.js";
import type { AxisValues, ValueReader } from "../values.js";

const unitMsOf = (axis: Coordinate): number =>
  (readTimeUnits(unitsOf(axis))?.step ?? readTimeStep(unitsOf(axis) ?? ""))?.ms ?? NaN;

/** Makes holes of values such as 0 and -9999 that lie far from all the others: records that were never written. */
function dropPlaceholders(values: Float64Array, unitMs: number): string | undefined {
  const isPlaceholder = (value: number): boolean =>
    value === 0 || value === -999 || value === -9999 || value === -99_999;
  const placeholder = values.find(isPlaceholder);
  if (placeholder === undefined) return undefined;
  const [least, greatest] = rangeOf(values.filter((value) => value !== placeholder));
  const gap = least - placeholder;
  const onlyStarts = values[0] === placeholder && least === greatest;
  const isFar = gap > 20 * (greatest - least) && (placeholder < 0 || gap * unitMs > 5 * 365 * DAY);
  if (least > greatest || least < 0 || onlyStarts || !isFar) return undefined;
  values.forEach((value, index) => (values[index] = value === placeholder ? NaN : value));
  return `times of exactly ${placeholder} were left out as never set`;
}

/** Bounds that have units of their own, in those of their axis. */
function inUnitsOf(axis: Coordinate, bounds: Coordinate, edges: Float64Array): Float64Array {
  const [to, from] = [readTimeUnits(unitsOf(axis)), readTimeUnits(unitsOf(bounds))];
  if (!to || !from || to === from) return edges;
  const calendar = readCalendar(textOf(axis.attributes, "calendar")) ?? "standard";
  const shift = toCount(from.origin, calendar) - toCount(to.origin, calendar);
  return edges.map((edge) => (edge * from.step.ms + shift) / to.step.ms);
}

interface Cells {
  centres: AxisValues;
  /** The bounds of each, or of the first and last, unless there are none or `fault` says why they were not used. */
  edges?: Float64Array;
  fault?: string;
  dropped?: string;
}

const ascends = (values: Float64Array): boolean =>
  values.every((value, index) => index === 0 || value > (values[index - 1] ?? NaN));

async function readCells(values: ValueReader, axis: Coordinate): Promise<Cells> {
  const { bounds } = axis;
  const isClimatology = "climatology" in axis.attributes;
  // A file spreads its bounds among its records. Of an axis that is in order, the outermost cells will do.
  const triesEnds = sizeOf(axis) > 2 && axis.dimensions.length === 1 && !isClimatology;
  const [centres, first] = await Promise.all([
    values.series(axis),
    bounds && values.attempt(values.slab(bounds, triesEnds ? ends : all)),
  ]);
  const dropped = dropPlaceholders(centres.values, unitMsOf(axis));
  if (!bounds || !first) return { centres, dropped };
  const endsWillDo = triesEnds && (!centres.isWhole || (ascends(centres.values) && !first.some(Number.isNaN)));
  const stored = triesEnds && !endsWillDo ? await values.numbers(bounds) : first;
  const edges = inUnitsOf(axis, bounds, stored);
  const [earliest, latest] = rangeOf(edges);
  // The nominal time of a climatology may be in any year.
  if (isClimatology && earliest < latest) return { centres, edges };
  const held = endsWillDo ? Float64Array.of(centres.values[0] ?? NaN, centres.values.at(-1) ?? NaN) : centres.values;
  const fault = boundsFault(held, edges, unitMsOf(axis));
  if (fault) return { centres, fault, dropped };
  return { centres, edges: edges.map((edge, index) => (Number.isNaN(held[index >> 1]) ? NaN : edge)), dropped };
}

async function measureAxis(values: ValueReader, axis: Coordinate): Promise<Candidate<Period>[]> {
  const { centres, edges, fault, dropped } = await readCells(values, axis);
  const isAxis = centres.isWhole && longDimensions(axis).length <= 1;
  const found = decodePeriod(`coordinate ${axis.name}`, "measured", axis, centres.values, isAxis);
  found.caveat ??= guess(dropped);
  const boundsBasis = `coordinate ${axis.name} and its bounds`;
  if (fault) return [found, rejected(boundsBasis, fault)];
  if (!edges) return [found];
  // A cell whose bounds are missing still has its centre.
  const missesSome = !("climatology" in axis.attributes) && edges.some(Number.isNaN);
  const wide = decodePeriod(
    boundsBasis,
    "measured",
    axis,
    missesSome ? [...rangeOf(edges), ...rangeOf(centres.values)] : edges,
  );
  if (!wide.value) return [found, wide];
  const range = compact({ ...wide.value.range, step: found.value?.range.step });
  return [{ ...wide, value: { range }, caveat: wide.caveat ?? found.caveat }];
}

/** A start and a duration after it: a forecast's run and lead time, or a reference time and each pixel's offset. */
async function measureSum(values: ValueReader, axis: Coordinate, offset: Coordinate): Promise<Candidate<Period>[]> {
  const [starts, { centres, edges }] = await Promise.all([values.series(axis), readCells(values, offset)]);
  const scale = unitMsOf(offset) / unitMsOf(axis);
  const basis = `coordinates ${axis.name} + ${offset.name}`;
  if (Number.isNaN(scale)) return [rejected(basis, `"${unitsOf(offset)}" is not a unit of time`)];
  const arePaired =
    starts.isWhole && centres.isWhole && axis.dimensions.every((name, index) => offset.dimensions[index] === name);
  const [first, last] = rangeOf(starts.values);
  const [shortest, longest] = rangeOf(edges ?? centres.values);
  const paired = (durations: Float64Array): Float64Array => {
    const perStart = durations.length / starts.values.length;
    return durations.map((duration, index) => (starts.values[Math.floor(index / perStart)] ?? NaN) + duration * scale);
  };
  const hasAllEdges = edges?.length === 2 * centres.values.length;
  // Runs that differ along the same dimension as their lead times must be added one by one.
  const sums =
    arePaired && first !== last
      ? paired(edges && hasAllEdges ? edges : centres.values)
      : [first + shortest * scale, last + longest * scale];
  return [decodePeriod(basis, "measured", axis, sums)];
}

/** The time that a dataset's time axes cover together, and then whatever was passed over. */
export async function measureTime(values: ValueReader, { times }: CfFile): Promise<Candidate<Period>[]> {
  const axes = times.valid.filter(({ shape }) => shape);
  const { offset } = times;
  const measured = await Promise.all(
    axes.map((axis) => (offset?.shape ? measureSum(values, axis, offset) : measureAxis(values, axis))),
  );
  const found = measured.flat().filter(({ value }) => value);
  const passedOver = measured.flat().filter(({ value }) => !value);
  if (found.length <= 1) return [...found, ...passedOver];

  const ranges = new Map(
    axes.flatMap(({ name }, index) => {
      const range = measured[index]?.[0]?.value?.range;
      return range ? [[name, range] as const] : [];
    }),
  );
  const range = spanning([...ranges.values()]);
  const caveat = guess(times.doubt) ?? found.find((finding) => finding.caveat)?.caveat;
  const basis = `coordinates ${[...ranges.keys()].join(", ")}`;
  return [{ basis, trust: "measured", value: range && { range, axes: ranges }, caveat }, ...passedOver];
}

/** When the forecasts were started. */
export async function measureRun(values: ValueReader, run: Coordinate): Promise<Period | undefined> {
  const { values: starts, isWhole } = await values.series(run);
  return decodePeriod(run.name, "measured", run, starts, isWhole).value;
}
