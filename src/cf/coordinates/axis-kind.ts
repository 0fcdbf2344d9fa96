import { readTimeStep, readTimeUnits } from "../time-units.js";
import { baseName, isCoordinateVariable, textOf, unitsOf, type Variable } from "../variable.js";

/** What a coordinate measures. `x` and `y` are projected or rotated; `run` and `lead` are a forecast's two times. */
export type AxisKind = "lon" | "lat" | "x" | "y" | "z" | "time" | "run" | "lead";

const BY_STANDARD_NAME = new Map<string | undefined, AxisKind>([
  ["longitude", "lon"],
  ["latitude", "lat"],
  ["grid_longitude", "x"],
  ["grid_latitude", "y"],
  ["projection_x_coordinate", "x"],
  ["projection_y_coordinate", "y"],
  ["projection_x_angular_coordinate", "x"],
  ["projection_y_angular_coordinate", "y"],
  ["forecast_period", "lead"],
]);

/** netCDF-Java's verdict, which NcML and NCSS pass on as `_CoordinateAxisType`. */
const BY_AXIS_TYPE = new Map<string | undefined, AxisKind>([
  ["Lon", "lon"],
  ["Lat", "lat"],
  ["GeoX", "x"],
  ["GeoY", "y"],
  ["TimeOffset", "lead"],
  ["GeoZ", "z"],
  ["Height", "z"],
  ["Pressure", "z"],
]);

const LON_UNITS = /^deg(rees?)?[_ .]*(east|e|west|w|lon\w*)$/i;
const LAT_UNITS = /^deg(rees?)?[_ .]*(north|n|south|(?<=[_ s])s|lat\w*)$/i;
const ANGLE_UNITS = /^(deg(rees?|s)?|decimal[_ ]degrees?|arc_?deg\w*|°)$/i;
const VERTICAL_NAME = /^(z|depth\w?|height\w*|alt(itude)?|[pz]?lev(el)?s?\d*|isobaric\w*|pressure|sigma)$/;
const VERTICAL_STANDARD_NAME =
  /^(depth|height|altitude|air_pressure|model_level_number|(ocean|atmosphere)_\w+_coordinate)/;
const PRESSURE_UNITS = /^([hk]?pa|mb(ar)?|millibars?|d(eci)?bars?)$/i;

/** The words of a name such as `staLat` or `nav_lon`, in lower case. */
const nameWordsOf = ({ name }: Variable): string[] =>
  baseName(name)
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-z]+/);

const LON_WORD = /^[a-z]?(lons?|longitudes?|lng|long)$/;
const LAT_WORD = /^[a-z]?(lats?|latitudes?)$/;

/** Whether a variable's name calls it a longitude or a latitude. */
export function namedKind(variable: Variable): "lon" | "lat" | undefined {
  const words = nameWordsOf(variable);
  if (words.some((word) => LAT_WORD.test(word))) return "lat";
  return words.some((word) => LON_WORD.test(word)) ? "lon" : undefined;
}

/** A name that says nothing but longitude or latitude. */
export const isPlainlyNamed = ({ name }: Variable): boolean =>
  /^(nav_|x|geo)?(lon|long|longitude|lat|latitude)s?(_?2d|_0)?$/i.test(baseName(name));

/** Whether a longitude is in degrees north, or a latitude in degrees east. */
export const hasUnitsOfOther = (variable: Variable): boolean =>
  isPlainlyNamed(variable) && (namedKind(variable) === "lon" ? LAT_UNITS : LON_UNITS).test(unitsOf(variable) ?? "");

/** Whether a variable says that it is a height or a depth. Data may be one too, so a standard name is only a hint. */
export function verticality({ attributes }: Variable): "declared" | "hinted" | undefined {
  const isAxis = /^z$/i.test(textOf(attributes, "axis") ?? "") || "positive" in attributes;
  if (isAxis || BY_AXIS_TYPE.get(textOf(attributes, "_CoordinateAxisType")) === "z") return "declared";
  return /^(depth|height|altitude|(air|sea_water)_pressure)$/.test(textOf(attributes, "standard_name") ?? "")
    ? "hinted"
    : undefined;
}

function horizontalKind(variable: Variable, units: string): AxisKind | undefined {
  const isRotated =
    /\brotated\b/i.test(textOf(variable.attributes, "long_name") ?? "") && isCoordinateVariable(variable);
  const isAngle = ANGLE_UNITS.test(units);
  let kind: "lon" | "lat" | undefined;
  if (LON_UNITS.test(units)) kind = "lon";
  else if (LAT_UNITS.test(units)) kind = "lat";
  else if (isAngle || (units === "" && isPlainlyNamed(variable))) kind = namedKind(variable);
  if (
    kind &&
    (isRotated || (/^rl(on|at)$/i.test(baseName(variable.name)) && isAngle && isCoordinateVariable(variable)))
  )
    return kind === "lon" ? "x" : "y";
  return kind;
}

function dimensionKind(variable: Variable, units: string): AxisKind | undefined {
  const text = (name: string): string => textOf(variable.attributes, name)?.toLowerCase() ?? "";
  const name = baseName(variable.name).toLowerCase();
  const axis = text("axis") || text("cartesian_axis") || name;
  if (/^(x|rlon|xc|eastings?)$/.test(axis)) return "x";
  if (/^(y|rlat|yc|northings?)$/.test(axis)) return "y";
  const isVertical =
    text("positive") !== "" ||
    PRESSURE_UNITS.test(units) ||
    VERTICAL_NAME.test(axis) ||
    VERTICAL_STANDARD_NAME.test(text("standard_name"));
  return isVertical ? "z" : undefined;
}

/** What a variable would measure if it were a coordinate, by the rules of CF chapter 4 and then by its name. */
export function axisKind(variable: Variable): AxisKind | undefined {
  const units = unitsOf(variable) ?? "";
  const standardName = textOf(variable.attributes, "standard_name")?.toLowerCase();
  const axisType = textOf(variable.attributes, "_CoordinateAxisType");
  const name = baseName(variable.name);
  if (variable.type === "string") return undefined;
  // An FMRC gives its lead times the units of its runs, "hours since" and all.
  if (readTimeUnits(units) && axisType !== "TimeOffset") {
    const isNamedRun =
      standardName === undefined && /^(reftime|(forecast_)?reference_time|init\w*_time\w*)\d*$/i.test(name);
    return standardName === "forecast_reference_time" || axisType === "RunTime" || isNamedRun ? "run" : "time";
  }
  if (/^(step|lead_?time|forecast_(time|hour|period))\d*$/i.test(name) && readTimeStep(units)) return "lead";
  if (hasUnitsOfOther(variable)) return namedKind(variable);
  return (
    BY_STANDARD_NAME.get(standardName) ??
    horizontalKind(variable, units) ??
    BY_AXIS_TYPE.get(axisType) ??
    (isCoordinateVariable(variable) ? dimensionKind(variable, units) : undefined)
  );
}
