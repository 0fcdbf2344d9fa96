import { readTimeUnits } from "./time-units.js";
import { baseName, isCoordinateVariable, textOf, type Variable } from "./variable.js";

/** What a coordinate measures. `x` and `y` are projected or rotated, never geographic. */
export type AxisKind = "lon" | "lat" | "x" | "y" | "z" | "time" | "reference" | "period";

const BY_STANDARD_NAME = new Map<string | undefined, AxisKind>([
  ["longitude", "lon"],
  ["latitude", "lat"],
  ["grid_longitude", "x"],
  ["grid_latitude", "y"],
  ["projection_x_coordinate", "x"],
  ["projection_y_coordinate", "y"],
  ["projection_x_angular_coordinate", "x"],
  ["projection_y_angular_coordinate", "y"],
  ["forecast_period", "period"],
]);

/** netCDF-Java's verdict, which NcML and NCSS pass on as `_CoordinateAxisType`. */
const BY_AXIS_TYPE = new Map<string | undefined, AxisKind>([
  ["Lon", "lon"],
  ["Lat", "lat"],
  ["GeoX", "x"],
  ["GeoY", "y"],
  ["TimeOffset", "period"],
  ["GeoZ", "z"],
  ["Height", "z"],
  ["Pressure", "z"],
]);

function axisKind(variable: Variable): AxisKind | undefined {
  const text = (name: string): string | undefined => textOf(variable.attributes, name);
  const [units = "", standardName, axisType] = [text("units"), text("standard_name"), text("_CoordinateAxisType")];
  const name = baseName(variable.name).toLowerCase();
  if (readTimeUnits(units)) {
    return standardName === "forecast_reference_time" || axisType === "RunTime" ? "reference" : "time";
  }
  const declared = BY_STANDARD_NAME.get(standardName);
  if (declared) return declared;
  if (/^degrees?[_ ]?(east|e)$/i.test(units)) return "lon";
  if (/^degrees?[_ ]?(north|n)$/i.test(units)) return "lat";
  const java = BY_AXIS_TYPE.get(axisType);
  if (java) return java;
  if (/^(deg\w*)?$/i.test(units) && /^(lon|longitude|lat|latitude)$/.test(name)) return name[1] === "o" ? "lon" : "lat";
  if (!isCoordinateVariable(variable)) return undefined;
  const axis = text("axis")?.toLowerCase() ?? name.replace(/^rlon$/, "x").replace(/^rlat$/, "y");
  if (axis === "x" || axis === "y" || axis === "z") return axis;
  return text("positive") || /^(h?pa|mbar|millibars?)$/i.test(units) ? "z" : undefined;
}

/** The variables that place a dataset, found by the rules of CF chapters 4 and 5. */
export interface Axes {
  lon?: Variable;
  lat?: Variable;
  x?: Variable;
  y?: Variable;
  /** The variable whose attributes define the projection of `x` and `y`. */
  mapping?: Variable;
  /** The times that the data is valid for (GRIB has several such axes), else its forecast reference time. */
  times: Variable[];
  /** The lead time to add, when `times` holds only a reference time. */
  period?: Variable;
  verticals: Variable[];
  kinds: Map<Variable, AxisKind>;
  /** The cell bounds or climatological bounds of a coordinate. */
  bounds: Map<Variable, Variable>;
  /** Variables that some other variable names as a coordinate. */
  auxiliary: Set<Variable>;
  /** Bounds and grid mappings: neither data nor coordinates. */
  support: Set<Variable>;
}

const namesIn = ({ attributes }: Variable, ...keys: string[]): string[] =>
  keys.flatMap((key) => textOf(attributes, key)?.split(/[\s:,]+/) ?? []);

export function findAxes(variables: readonly Variable[]): Axes {
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  const named = (name: string, from: Variable): Variable | undefined =>
    byName.get(from.name.slice(0, from.name.lastIndexOf("/") + 1) + name) ?? byName.get(name.replace(/^\//, ""));
  const referenced = (from: Variable, ...keys: string[]): Variable[] =>
    namesIn(from, ...keys).flatMap((name) => named(name, from) ?? []);

  const bounds = new Map<Variable, Variable>();
  const auxiliary = new Set<Variable>();
  const uses = new Map<Variable | undefined, number>();
  for (const variable of variables) {
    const [edges] = referenced(variable, "climatology", "bounds");
    if (edges && edges !== variable) bounds.set(variable, edges);
    const coordinates = referenced(variable, "coordinates", "_CoordinateAxes");
    for (const coordinate of coordinates) auxiliary.add(coordinate);
    for (const used of [...coordinates, ...variable.dimensions.map((name) => named(name, variable))]) {
      if (used !== variable) uses.set(used, (uses.get(used) ?? 0) + 1);
    }
  }
  const mappings = variables.filter(
    ({ attributes }) =>
      ["grid_mapping_name", "crs_wkt", "spatial_ref"].some((key) => key in attributes) &&
      !("grid_mapping" in attributes),
  );
  const support = new Set([...bounds.values(), ...mappings]);

  const kinds = new Map<Variable, AxisKind>();
  for (const variable of variables) {
    const kind = support.has(variable) ? undefined : axisKind(variable);
    if (kind) kinds.set(variable, kind);
  }
  // Where a file has several latitudes, as a staggered grid does, the one that places the most data speaks for it.
  const ofKind = (kind: AxisKind): Variable[] =>
    variables
      .filter((variable) => kinds.get(variable) === kind)
      .sort((a, b) => (uses.get(b) ?? 0) - (uses.get(a) ?? 0));

  const [lon] = ofKind("lon");
  const lats = ofKind("lat");
  const lat = lats.find(({ dimensions }) => dimensions.join() === lon?.dimensions.join()) ?? lats[0];
  const inUse = new Set(variables.flatMap((variable) => referenced(variable, "grid_mapping")));
  const projections = mappings.filter(({ attributes }) => attributes["grid_mapping_name"] !== "latitude_longitude");
  const mapping = projections.find((variable) => inUse.has(variable)) ?? projections[0] ?? mappings[0];
  const [x, y] = [ofKind("x"), ofKind("y")].map((found) => found.find(({ dimensions }) => dimensions.length === 1));

  const valid = validTimes(ofKind("time"), auxiliary);
  // Beside a time axis that cannot be read, the reference time is only where the data starts.
  const unread = variables.some(
    ({ attributes }) => attributes["standard_name"] === "time" || attributes["_CoordinateAxisType"] === "Time",
  );
  const times = valid.length > 0 || unread ? valid : ofKind("reference").slice(0, 1);
  const period = valid.length > 0 ? undefined : ofKind("period")[0];
  const verticals = ofKind("z").filter(isCoordinateVariable);
  return { lon, lat, x, y, mapping, times, period, verticals, kinds, bounds, auxiliary, support };
}

/** Data can have time units too (the day of ice break-up, a calibration date), so coordinates come first. */
function validTimes(candidates: Variable[], auxiliary: Set<Variable>): Variable[] {
  const declared = ({ name, attributes }: Variable): boolean =>
    attributes["standard_name"] === "time" || attributes["axis"] === "T" || /^time$/i.test(baseName(name));
  const placing = (variable: Variable): boolean => isCoordinateVariable(variable) || auxiliary.has(variable);
  const tests = [
    (variable: Variable): boolean => isCoordinateVariable(variable) || (placing(variable) && declared(variable)),
    declared,
    placing,
    ({ dimensions }: Variable): boolean => dimensions.length <= 1,
  ];
  return tests.map((test) => candidates.filter(test)).find(({ length }) => length > 0) ?? [];
}
