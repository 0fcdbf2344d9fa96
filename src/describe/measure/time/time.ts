import { readCalendar, toCount, type Calendar } from "../../../cf/calendar.js";
import type { CfFile } from "../../../cf/coordinates/coordinates.js";
import type { Coordinate } from "../../../cf/coordinates/types.js";
import { spanning } from "../../../cf/time-range.js";
import { readTimeStep, readTimeUnits, valueAfter, type TimeStep } from "../../../cf/time-units.js";
import { longDimensions, sizeOf, textOf, unitsOf } from "../../../cf/variable.js";
import { compact } from "../../../common/json.js";
import { rangeOf } from "../../../geo/longitude.js";
import { guess, rejected, type Candidate, type Period } from "../../reading.js";
import { decodePeriod } from "./period.js";
import { all, ends } from "../slices.js";
import { ascends, boundsFault, dropUnsetTimes } from "./faults.js";
import type { AxisValues, ValueReader } from "../values.js";

const unitOf = (axis: Coordinate): TimeStep | undefined =>
  readTimeUnits(unitsOf(axis))?.step ?? readTimeStep(unitsOf(axis) ?? "");
const unitMsOf = (axis: Coordinate): number => unitOf(axis)?.ms ?? NaN;

const calendarOf = (axis: Coordinate): Calendar => readCalendar(textOf(axis.attributes, "calendar")) ?? "standard";

/** Bounds that have units of their own, in those of their axis. */
function inUnitsOf(axis: Coordinate, bounds: Coordinate, edges: Float64Array): Float64Array {
  const [to, from] = [readTimeUnits(unitsOf(axis)), readTimeUnits(unitsOf(bounds))];
  if (!to || !from || to === from) return edges;
  const calendar = calendarOf(axis);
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

async function readCells(values: ValueReader, axis: Coordinate): Promise<Cells> {
  const { bounds } = axis;
  const isClimatology = "climatology" in axis.attributes;
  // A file spreads its bounds among its records. Of an axis that is in order, the outermost cells will do.
  const triesEnds = sizeOf(axis) > 2 && axis.dimensions.length === 1 && !isClimatology;
  const [centres, first] = await Promise.all([
    values.series(axis),
    bounds && values.attempt(values.slab(bounds, triesEnds ? ends : all)),
  ]);
  const dropped = dropUnsetTimes(centres.values, unitMsOf(axis));
  if (!bounds || !first) return { centres, dropped };
  const endsWillDo = triesEnds && (!centres.isWhole || (ascends(centres.values) && !first.some(Number.isNaN)));
  const stored = triesEnds && !endsWillDo ? await values.attempt(values.numbers(bounds)) : first;
  if (!stored) return { centres, dropped };
  const edges = inUnitsOf(axis, bounds, stored);
  const [earliest, latest] = rangeOf(edges);
  // The nominal time of a climatology may be in any year.
  if (isClimatology && earliest < latest) return { centres, edges };
  const held = endsWillDo ? Float64Array.of(centres.values[0] ?? NaN, centres.values.at(-1) ?? NaN) : centres.values;
  const fault = boundsFault(held, edges, unitMsOf(axis));
  if (fault) return { centres, fault, dropped };
  const kept = edges.map((edge, index) => (Number.isNaN(held[index >> 1]) ? NaN : edge));
  const droppedEdges = dropUnsetTimes(kept, unitMsOf(axis));
  return { centres, edges: kept, dropped: dropped ?? droppedEdges };
}

/** A period that runs to the bounds of its cells, with the spacing of their centres. */
function spacedLike(centres: Candidate<Period>, wide: Candidate<Period>): Candidate<Period> {
  const { step, usualStep } = centres.value?.range ?? {};
  return wide.value ? { ...wide, value: { range: compact({ ...wide.value.range, step, usualStep }) } } : wide;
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
  return [{ ...spacedLike(found, wide), caveat: wide.caveat ?? found.caveat }];
}

/** A start and a duration after it: a forecast's run and lead time, or a reference time and each pixel's offset. */
async function measureSum(values: ValueReader, axis: Coordinate, offset: Coordinate): Promise<Candidate<Period>[]> {
  const [starts, { centres, edges, dropped }] = await Promise.all([values.series(axis), readCells(values, offset)]);
  const [units, step] = [readTimeUnits(unitsOf(axis)), unitOf(offset)];
  const basis = `coordinates ${axis.name} + ${offset.name}`;
  if (!units || !step) return [rejected(basis, `"${unitsOf(offset)}" is not a unit of time`)];
  const calendar = calendarOf(axis);
  const sum = (start: number, duration: number): number => valueAfter(start, units, duration, step, calendar);
  const paired = (durations: Float64Array): Float64Array => {
    const perStart = durations.length / starts.values.length;
    return durations.map((duration, index) => sum(starts.values[Math.floor(index / perStart)] ?? NaN, duration));
  };
  const arePaired =
    starts.isWhole && centres.isWhole && axis.dimensions.every((name, index) => offset.dimensions[index] === name);
  const [first, last] = rangeOf(starts.values);
  const [shortest, longest] = rangeOf(edges ?? centres.values);
  const hasAllEdges = edges?.length === 2 * centres.values.length;
  // Runs that differ along the same dimension as their lead times must be added one by one.
  const sums =
    arePaired && first !== last
      ? paired(edges && hasAllEdges ? edges : centres.values)
      : [sum(first, shortest), sum(last, longest)];
  const found = decodePeriod(basis, "measured", axis, sums);
  found.caveat ??= guess(dropped);
  const isOneSeries = starts.values.length === 1 && centres.isWhole && longDimensions(offset).length === 1;
  return [isOneSeries ? spacedLike(decodePeriod(basis, "measured", axis, paired(centres.values), true), found) : found];
}

/** The time that a dataset's time axes cover together, and then whatever was passed over. */
export async function measureTime(values: ValueReader, { times }: CfFile): Promise<Candidate<Period>[]> {
  const axes = times.valid.filter(({ shape }) => shape);
  const { offset } = times;
  const measureOne = async (axis: Coordinate): Promise<Candidate<Period>[]> =>
    (await values.attempt(offset?.shape ? measureSum(values, axis, offset) : measureAxis(values, axis))) ?? [];
  const measured = await Promise.all(axes.map(measureOne));
  const found = measured.flat().filter(({ value }) => value);
  const passedOver = measured.flat().filter(({ value }) => !value);
  for (const finding of found) finding.caveat = guess(times.doubt) ?? finding.caveat;
  if (found.length <= 1) return [...found, ...passedOver];

  const ranges = new Map(
    axes.flatMap(({ name }, index) => {
      const range = measured[index]?.[0]?.value?.range;
      return range ? [[name, range] as const] : [];
    }),
  );
  const range = spanning([...ranges.values()]);
  const caveat = found.find((finding) => finding.caveat)?.caveat;
  const basis = `coordinates ${[...ranges.keys()].join(", ")}`;
  return [{ basis, trust: "measured", value: range && { range, axes: ranges }, caveat }, ...passedOver];
}

/** When the forecasts were started. */
export async function measureRun(values: ValueReader, run: Coordinate): Promise<Period | undefined> {
  const { values: starts, isWhole } = await values.series(run);
  return decodePeriod(run.name, "measured", run, starts, isWhole).value;
}
