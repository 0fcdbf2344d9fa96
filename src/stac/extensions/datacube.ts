import type { TimeRange } from "../../cf/time-range.js";
import { textOf } from "../../cf/variable.js";
import { compact, recordOf, type JsonObject } from "../../common/json.js";
import { oneLine, shorten } from "../../common/text.js";
import type { DescribedVariable, Description, Dimension } from "../../describe/description.js";
import { round } from "../../geo/longitude.js";
import type { Bbox } from "../../geo/types.js";
import { hasField, type Extension } from "./extension.js";

const prose = (text: string | undefined): string | undefined => shorten(oneLine(text ?? ""), 300) || undefined;

/** A box as an x or y dimension. Across the antimeridian x runs on past 180, since an extent must ascend. */
export function boxDimension(axis: "x" | "y", [west, south, east, north]: Bbox): JsonObject {
  return {
    type: "spatial",
    axis,
    extent: axis === "y" ? [south, north] : [west, west > east ? round(east + 360) : east],
  };
}

const timeDimension = ({ start, end, step }: TimeRange): JsonObject =>
  compact({ type: "temporal", extent: [start, end], step });

function cubeDimension(dimension: Dimension, { footprint, time, crs }: Description): JsonObject | undefined {
  const { kind, extent, step, length, projected } = dimension;
  const [unit, description] = [prose(dimension.unit), prose(dimension.description)];
  const range = dimension.time ?? time;
  if (kind === "time" && range) return compact({ ...timeDimension(range), description });
  if (kind === "z" && extent) return compact({ type: "spatial", axis: "z", description, extent, unit });
  if ((kind === "x" || kind === "y") && !projected && footprint) {
    return compact({ ...boxDimension(kind, footprint.bbox), ...(extent && { extent }), step, description });
  }
  if ((kind === "x" || kind === "y") && extent && crs?.wkt2) {
    return compact({ type: "spatial", axis: kind, description, extent, step, unit, reference_system: crs.wkt2 });
  }
  if (extent) return compact({ type: "other", description, extent, step, unit });
  // The extension has no field for a length alone.
  return length
    ? { type: "other", description: `${description ?? dimension.name} (index)`.trim(), extent: [0, length - 1] }
    : undefined;
}

/** The dataset's own dimensions, and x, y and time from its extent where no axis stands for them. */
function cubeDimensions(description: Description, taken: Set<string>): [string, JsonObject][] {
  const cube = new Map(
    description.dimensions.flatMap((dimension) => {
      const entry = cubeDimension(dimension, description);
      return entry ? [[oneLine(dimension.name), entry] as const] : [];
    }),
  );
  const supply = (role: string, names: string[], entry: JsonObject): void => {
    if ([...cube.values()].some(({ axis, type }) => (axis ?? type) === role)) return;
    // An index dimension that is called time is the time dimension, whatever else is known of it.
    const name =
      role === "temporal" && cube.has("time") ? "time" : names.find((free) => !cube.has(free) && !taken.has(free));
    if (name) cube.set(name, entry);
  };
  const { footprint, time } = description;
  if (footprint) supply("x", ["x", "longitude", "lon", "x_extent"], boxDimension("x", footprint.bbox));
  if (footprint) supply("y", ["y", "latitude", "lat", "y_extent"], boxDimension("y", footprint.bbox));
  if (time) supply("temporal", ["time", "t", "time_extent"], timeDimension(time));
  return [...cube];
}

function cubeVariable({ role, dimensions, attributes }: DescribedVariable): JsonObject {
  const description = prose(textOf(attributes, "long_name") ?? textOf(attributes, "standard_name"));
  return compact({
    type: role,
    dimensions: dimensions.map(oneLine),
    description,
    unit: prose(textOf(attributes, "units")),
  });
}

export const datacube: Extension = {
  name: "datacube",
  version: "v2.3.0",
  isUsed: hasField("cube:dimensions"),
  item({ properties }, { description }) {
    const variables = description.variables
      .filter(({ role }) => role === "data" || role === "auxiliary")
      .map((variable) => [oneLine(variable.name), cubeVariable(variable)] as const);
    const dimensions = cubeDimensions(description, new Set(variables.map(([name]) => name)));
    if (dimensions.length + variables.length > 0) properties["cube:dimensions"] = recordOf(dimensions);
    if (variables.length > 0) properties["cube:variables"] = recordOf(variables);
  },
};
