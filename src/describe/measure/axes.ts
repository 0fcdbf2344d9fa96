import type { CfFile } from "../../cf/coordinates/coordinates.js";
import type { Structure } from "../../cf/coordinates/structure.js";
import type { NativeCrs } from "../../cf/crs/projection.js";
import { isCoordinateVariable, isFloat32, sizeOf, type Variable } from "../../cf/variable.js";
import { compact } from "../../common/json.js";
import { isDefined } from "../../common/lists.js";
import { rangeOf, round } from "../../geo/longitude.js";
import type { AxisSummary } from "../reading.js";
import type { AxisValues, ValueReader } from "./values.js";

const MOST_LISTED = 100;

/** The shortest number that a stored one can mean: a 32-bit 281.1 comes as 281.100006. */
function shortest(value: number, axis: Variable): number {
  if (isFloat32(axis)) {
    for (let digits = 1; digits < 9; digits++) {
      const short = Number(value.toPrecision(digits));
      if (Math.fround(short) === Math.fround(value)) return short + 0;
    }
  }
  // A packed value has the 7 digits of its scale.
  return Number(value.toPrecision("scale_factor" in axis.attributes ? 7 : 15)) + 0;
}

/** A longitude or latitude to five decimals, the same whether a route gave it or ncISO rounded it. */
export const denoise = (degrees: number, axis: Variable): number =>
  round(isFloat32(axis) ? shortest(Math.fround(round(degrees)), axis) : degrees);

/** The distance between values, if it is the same all along but for rounding. */
export function regularStep({ values, isWhole }: AxisValues): number | undefined {
  const [start = NaN, end = NaN] = [values[0], values.at(-1)];
  const mean = (end - start) / (values.length - 1);
  // Many axes were once 32-bit, whatever their type is now.
  const noise = Math.max(Math.abs(start), Math.abs(end)) * 2e-7 + Math.abs(mean) * 1e-3;
  const isEven = values.every((value, index) => Math.abs(value - start - index * mean) <= noise);
  if (!isWhole || !isEven || !mean) return undefined;
  const size = Math.abs(mean);
  const rounded = [3600, 10_000].map((parts) => Math.round(size * parts) / parts);
  const meant = rounded.find((step) => step > 0 && Math.abs(step - size) * (values.length - 1) <= noise) ?? size;
  return Number(meant.toPrecision(8));
}

/** An axis of a grid with its values. */
export interface GridAxis extends AxisValues {
  axis: Variable;
}

/**
 * The shape of a grid and, if it is regular, its affine transform, both in the order in which the data is stored.
 *
 * @param scale the CRS's units in one of the axes'
 */
export function gridOf(
  { data }: Structure,
  x: GridAxis,
  y: GridAxis,
  scale = 1,
): Pick<NativeCrs, "shape" | "transform"> {
  const [[xName = ""], [yName = ""]] = [x.axis.dimensions, y.axis.dimensions];
  if (x.axis.dimensions.length !== 1 || y.axis.dimensions.length !== 1 || xName === yName) return {};
  const field = data.find(({ dimensions }) => dimensions.includes(xName) && dimensions.includes(yName));
  const rowsRunAlongY = field !== undefined && field.dimensions.indexOf(xName) < field.dimensions.indexOf(yName);
  const [width, height] = [sizeOf(x.axis), sizeOf(y.axis)];
  const shape: [number, number] = rowsRunAlongY ? [width, height] : [height, width];
  const edgeAndStep = (one: GridAxis): number[] => {
    const [first = NaN, second = NaN] = one.values;
    const step = (regularStep(one) ?? NaN) * Math.sign(second - first);
    return [shortest(first, one.axis) - step / 2, step].map((value) => Number((value * scale).toPrecision(12)) + 0);
  };
  const [[left = NaN, dx = NaN], [top = NaN, dy = NaN]] = [edgeAndStep(x), edgeAndStep(y)];
  if (Number.isNaN(left + top)) return { shape };
  return { shape, transform: rowsRunAlongY ? [0, dx, left, dy, 0, top] : [dx, 0, left, 0, dy, top] };
}

export function summaryOf(axis: Variable, series: AxisValues): AxisSummary {
  const known = series.values.filter(Number.isFinite);
  if (known.length === 0) return {};
  const [min, max] = rangeOf(known);
  return compact({ extent: [shortest(min, axis), shortest(max, axis)], step: regularStep(series) });
}

async function measureAxis(values: ValueReader, axis: Variable): Promise<AxisSummary> {
  const isShort = sizeOf(axis) <= MOST_LISTED;
  if (axis.type === "string") return isShort ? { values: await values.strings(axis) } : {};
  const series = await values.series(axis);
  const isListed = isShort && series.isWhole && series.values.every(Number.isFinite);
  const listed = isListed ? Array.from(series.values, (value) => shortest(value, axis)) : undefined;
  return compact({ ...summaryOf(axis, series), values: listed });
}

/** The coordinate variables that give neither the footprint nor the time: levels, members, bands and the like. */
function otherAxes({ structure, positions, projected, times, run }: CfFile): Variable[] {
  const grid = positions.slice(0, 1).flatMap(({ lon, lat }) => [lon, lat]);
  const placing = new Set([...grid, projected?.x, projected?.y, run, ...times.valid].map((axis) => axis?.name));
  return structure.variables.filter(
    (variable) =>
      isCoordinateVariable(variable) &&
      sizeOf(variable) > 0 &&
      !placing.has(variable.name) &&
      !structure.support.has(variable),
  );
}

/** The scalar coordinates that say neither where nor when: a member, a height, a station's name. */
function scalarsOf({ structure }: CfFile): Variable[] {
  return [...structure.auxiliary].filter(
    (one) => one.shape?.length === 0 && (structure.kindOf(one) ?? "z") === "z" && !structure.support.has(one),
  );
}

export async function measureOtherAxes(values: ValueReader, file: CfFile): Promise<[string, AxisSummary][]> {
  const axes = [...otherAxes(file), ...scalarsOf(file), file.vertical].filter(isDefined);
  const summaries = axes.map(async (axis): Promise<[string, AxisSummary] | undefined> => {
    const summary = await values.attempt(measureAxis(values, axis));
    return summary && [axis.name, summary];
  });
  return (await Promise.all(summaries)).filter(isDefined);
}
