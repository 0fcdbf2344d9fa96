import type { Axes } from "../cf/axes.js";
import { spanning } from "../cf/time-range.js";
import { readTimeStep, readTimeUnits } from "../cf/time-units.js";
import { isCoordinateVariable, sizeOf, textOf, type Variable } from "../cf/variable.js";
import { rangeOf } from "../geo/longitude.js";
import { decodePeriod } from "./decode-time.js";
import { TRUST, type Finding, type Period } from "./finding.js";
import { ends, read, readSeries, type Sampler } from "./sampler.js";

const MOST_TIMES = 5000;

/** The values that bound an axis: its ends if it is monotonic, else a sample of all of it. */
async function extremes(sampler: Sampler, variable: Variable, monotonic: boolean): Promise<number[]> {
  const values = monotonic ? await read(sampler, variable, ends) : [NaN];
  // A record that was begun and never written ends the axis in a fill value.
  return values.every(Number.isFinite)
    ? values
    : (await readSeries(sampler, variable, MOST_TIMES)).filter(Number.isFinite);
}

async function measureAxis(sampler: Sampler, axis: Variable, axes: Axes, useBounds: boolean): Promise<Finding<Period>> {
  const monotonic = isCoordinateVariable(axis) || sizeOf(axis) === 1;
  const bounds = useBounds || "climatology" in axis.attributes ? axes.bounds.get(axis) : undefined;
  const { period } = axes;
  const [centres, edges, leads] = await Promise.all([
    extremes(sampler, axis, monotonic),
    bounds ? extremes(sampler, bounds, monotonic && !("climatology" in axis.attributes)) : [],
    period ? extremes(sampler, period, isCoordinateVariable(period)) : [],
  ]);
  if (bounds && edges.length > 0) return decodePeriod(`coordinate ${bounds.name}`, TRUST.exact, axis, edges);
  const [lead, unit] = [
    readTimeStep(textOf(period?.attributes ?? {}, "units") ?? ""),
    readTimeUnits(textOf(axis.attributes, "units")),
  ];
  if (period && lead && unit && leads.length > 0) {
    const valid = rangeOf(centres).map((value, end) => value + ((rangeOf(leads)[end] ?? 0) * lead.ms) / unit.step.ms);
    return decodePeriod(`coordinates ${axis.name} + ${period.name}`, TRUST.exact, axis, valid);
  }
  return decodePeriod(
    `coordinate ${axis.name}`,
    TRUST.exact,
    axis,
    centres,
    monotonic && centres.length === 2 ? sizeOf(axis) : 0,
  );
}

/** The time that a dataset's time axes cover together. */
export async function measureTime(sampler: Sampler, axes: Axes, useBounds: boolean): Promise<Finding<Period>[]> {
  const times = axes.times.filter(({ shape }) => shape);
  const found = await Promise.all(times.map((axis) => measureAxis(sampler, axis, axes, useBounds)));
  const ranges = new Map(
    times.flatMap(({ name }, index) => (found[index]?.value ? [[name, found[index].value.range] as const] : [])),
  );
  const range = spanning([...ranges.values()]);
  if (!range || found.length === 1) return found;
  return [
    { basis: `coordinates ${[...ranges.keys()].join(", ")}`, trust: TRUST.exact, value: { range, axes: ranges } },
  ];
}
