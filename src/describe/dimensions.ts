import { isCoordinateVariable, textOf, type Variable } from "../cf/variable.js";
import { compact } from "../common/json.js";
import type { Dimension } from "./description.js";
import type { Period } from "./finding.js";
import type { Header } from "./header.js";

/** The mean step, if it is round enough for the axis to be regular. The mean of an irregular one hardly ever is. */
function regularStep([min, max]: [number, number], length: number): number | undefined {
  const mean = (max - min) / (length - 1);
  const step = [3600, 10_000]
    .map((parts) => Math.round(mean * parts) / parts)
    .find((round) => Math.abs(round - mean) * (length - 1) < 5e-5);
  return step ? Number(step.toPrecision(8)) : undefined;
}

function kindOf(axis: Variable | undefined, { axes, layout }: Header): Pick<Dimension, "kind" | "projected"> {
  if (!axis) return { kind: "other" };
  if (layout === "grid" && (axis === axes.lon || axis === axes.lat)) return { kind: axis === axes.lon ? "x" : "y" };
  if (axis === axes.x || axis === axes.y) return { kind: axis === axes.x ? "x" : "y", projected: true };
  return { kind: axes.times.includes(axis) && !axes.period ? "time" : axes.verticals.includes(axis) ? "z" : "other" };
}

/** The dimensions that a dataset's variables use, with the ranges that are known of their axes. */
export function dimensionsOf(
  header: Header,
  extents: Map<string, [number, number]>,
  period: Period | undefined,
): Dimension[] {
  const coordinates = new Map(header.variables.filter(isCoordinateVariable).map((axis) => [axis.dimensions[0], axis]));
  const lengths = new Map<string, number | undefined>();
  for (const variable of header.variables) {
    if (header.axes.support.has(variable)) continue;
    variable.dimensions.forEach((name, index) => lengths.set(name, lengths.get(name) ?? variable.shape?.[index]));
  }
  return [...lengths].map(([name, length]) => {
    const axis = coordinates.get(name);
    const text = (key: string): string | undefined => axis && textOf(axis.attributes, key);
    const { kind, projected } = kindOf(axis, header);
    const extent = axis && extents.get(axis.name);
    return compact({
      name,
      kind,
      length,
      extent,
      time: axis && period?.axes?.get(axis.name),
      step: extent && kind !== "z" && length && length > 1 ? regularStep(extent, length) : undefined,
      unit: text("units"),
      description: text("long_name") ?? text("standard_name"),
      projected,
    });
  });
}
