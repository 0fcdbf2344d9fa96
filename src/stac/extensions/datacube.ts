import type { NativeCrs } from "../../cf/crs/projection.js";
import type { TimeRange } from "../../cf/time-range.js";
import { numberOf, numbersIn, textOf, unitsOf } from "../../cf/variable.js";
import { compact, recordOf, type JsonObject } from "../../common/json.js";
import { oneLine, shorten, tidy } from "../../common/text.js";
import type { DescribedVariable, Description, Dimension } from "../../describe/description.js";
import { rangeOf, round } from "../../geo/longitude.js";
import type { Bbox } from "../../geo/types.js";
import { standardNameOf } from "./cf.js";
import { hasField, type Extension } from "./extension.js";

const prose = (text: string | undefined): string | undefined => shorten(oneLine(text ?? ""), 300) || undefined;

const cleaned = (value: number | string): number | string => (typeof value === "string" ? oneLine(value) : value);

const labelOf = ({ attributes }: DescribedVariable): string | undefined =>
  prose(textOf(attributes, "long_name") ?? textOf(attributes, "standard_name"));

/** The extent of an axis whose values could not be read. */
const UNKNOWN = [null, null];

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

/** A projected axis in the units of its CRS. Only a CRS that has a shape was checked against the axes. */
function projectedAxis({ extent, step, unit }: Dimension, crs: NativeCrs): JsonObject | undefined {
  const { code, wkt2, shape, scale } = crs;
  const system = code?.startsWith("EPSG:") ? Number(code.slice("EPSG:".length)) : wkt2 && tidy(wkt2);
  if (!extent || !shape || !system) return undefined;
  const scaled = (value: number): number => (scale ? Number((value * scale).toPrecision(12)) : value);
  return {
    extent: rangeOf(extent.map(scaled)),
    step: step && Math.abs(scaled(step)),
    unit: scale ? undefined : prose(unit),
    reference_system: system,
  };
}

function cubeDimension(dimension: Dimension, { footprint, time, crs }: Description): JsonObject {
  const { kind, extent, step, length, projected } = dimension;
  const values = dimension.values?.map(cleaned);
  const [unit, description] = [prose(dimension.unit), prose(dimension.description)];
  const range = dimension.time ?? (kind === "time" ? time : undefined);
  if (range) return compact({ ...timeDimension(range), description });
  if (kind === "z")
    return compact({ type: "spatial", axis: "z", description, extent: extent ?? UNKNOWN, values, step, unit });
  if ((kind === "x" || kind === "y") && !projected && footprint) {
    return compact({ ...boxDimension(kind, footprint.bbox), ...(extent && { extent }), step, description });
  }
  const native = projected && crs && projectedAxis(dimension, crs);
  if (native) return compact({ type: "spatial", axis: kind, description, ...native });
  if (extent ?? values) return compact({ type: "other", description, extent, values, step, unit });
  if (unit ?? !length) return compact({ type: "other", description, extent: UNKNOWN, unit });
  // A dimension with no axis only counts, and the extension has no field for a length alone.
  return {
    type: "other",
    description: `${description ?? dimension.name} (index)`.trim(),
    extent: [0, (length ?? 1) - 1],
  };
}

/** The dataset's own dimensions, and x, y, z and time from its extent where no axis stands for them. */
function cubeDimensions(description: Description, taken: Set<string>): [string, JsonObject][] {
  const cube = new Map(
    description.dimensions.map((dimension) => [oneLine(dimension.name), cubeDimension(dimension, description)]),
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
  const vertical = description.variables.find((variable) => variable.vertical);
  if (vertical?.extent) {
    const [unit, label] = [prose(unitsOf(vertical)), labelOf(vertical)];
    const axis = compact({ type: "spatial", axis: "z", description: label, extent: vertical.extent, unit });
    supply("z", ["z", "vertical", "z_extent"], axis);
  }
  if (time) supply("temporal", ["time", "t", "time_extent"], timeDimension(time));
  return [...cube];
}

const DATA_TYPES = new Map(
  Object.entries({
    byte: "int8",
    ubyte: "uint8",
    short: "int16",
    ushort: "uint16",
    int: "int32",
    uint: "uint32",
    int64: "int64",
    uint64: "uint64",
    float: "float32",
    double: "float64",
  }),
);

function nodataOf({ attributes, type }: DescribedVariable): number | string | undefined {
  const name = "_FillValue" in attributes ? "_FillValue" : "missing_value";
  const special = /^(nan|-?inf)/.exec(textOf(attributes, name)?.toLowerCase() ?? "")?.[0];
  return DATA_TYPES.has(type) ? (special ?? numberOf(attributes, name)) : undefined;
}

/** CF has it in true values. Some files have stored ones, which shows where they lie beyond all that can be stored. */
function actualRange({ attributes, type }: DescribedVariable, scale: number, offset: number): number[] | undefined {
  const range = numbersIn(attributes["actual_range"]);
  if (range.length !== 2 || !range.every((end) => Math.abs(end) < 1e30)) return undefined;
  const most = /byte|short/.test(type) ? 2 ** 16 * Math.abs(scale) : Infinity;
  const isStored = range.every(Number.isInteger) && range.some((end) => Math.abs(end - offset) > most);
  return rangeOf(isStored ? range.map((end) => Number((end * scale + offset).toPrecision(7))) : range);
}

function cubeVariable(variable: DescribedVariable): JsonObject {
  const { role, dimensions, attributes } = variable;
  const [scale, offset] = [numberOf(attributes, "scale_factor"), numberOf(attributes, "add_offset")];
  const isPacked = (scale ?? 1) !== 1 || (offset ?? 0) !== 0;
  return compact({
    type: role,
    dimensions: dimensions.map(oneLine),
    description: labelOf(variable),
    extent: variable.extent ?? actualRange(variable, scale ?? 1, offset ?? 0),
    values: dimensions.length === 0 ? variable.values?.map(cleaned) : undefined,
    unit: prose(unitsOf(variable)),
    data_type: DATA_TYPES.get(variable.type),
    nodata: nodataOf(variable),
    ...(isPacked && { scale: scale ?? 1, offset: offset ?? 0 }),
    "cf:standard_name": standardNameOf(attributes),
    "cf:cell_methods": prose(textOf(attributes, "cell_methods")),
  });
}

export const datacube: Extension = {
  name: "datacube",
  version: "v2.3.0",
  isUsed: hasField("cube:dimensions"),
  item({ properties }, { description }) {
    // No name may be both: a variable that is called after a dimension, as GRIB's 2-D times are, is left to that.
    const dimensionNames = new Set(description.dimensions.map(({ name }) => name));
    const variables = description.variables
      .filter(({ role, name }) => (role === "data" || role === "auxiliary") && !dimensionNames.has(name))
      .map((variable) => [oneLine(variable.name), cubeVariable(variable)] as const);
    const dimensions = cubeDimensions(description, new Set(variables.map(([name]) => name)));
    if (dimensions.length + variables.length > 0) properties["cube:dimensions"] = recordOf(dimensions);
    if (variables.length > 0) properties["cube:variables"] = recordOf(variables);
  },
};
