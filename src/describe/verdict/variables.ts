import type { CfFile } from "../../cf/coordinates/coordinates.js";
import { isGrid } from "../../cf/coordinates/projected.js";
import { baseName, isCoordinateVariable, sizeOf, textOf, unitsOf, type Variable } from "../../cf/variable.js";
import { compact } from "../../common/json.js";
import type { DescribedVariable, FeatureType } from "../description.js";
import type { AxisSummary } from "../reading.js";

/** What describes a grid, by the names that models give it. */
const GEOMETRY = /^(crs$|(lon|lat|mask)_)|_(bnds|bounds)$/;

const isFlag = ({ name, attributes }: Variable): boolean =>
  ["flag_values", "flag_masks", "flag_meanings"].some((mark) => mark in attributes) ||
  /(status|quality)_flag$/.test(textOf(attributes, "standard_name") ?? "") ||
  /(^|[_/])(qc|flags?)(_|$)/i.test(name);

const isSubject = (variable: Variable): boolean =>
  isFlag(variable) ? variable.dimensions.length > 1 : "standard_name" in variable.attributes;

/** Whether a variable only labels, checks, measures or joins up the cells of others. */
function servesOthers(
  { structure, times }: CfFile,
  featureType: FeatureType | undefined,
): (variable: Variable) => boolean {
  const referenced = (attribute: string): Variable[] =>
    structure.variables.flatMap((variable) => structure.referenced(variable, attribute));
  const terms = referenced("formula_terms").filter(({ dimensions }) => dimensions.length < 2);
  const helpers = new Set([...referenced("cell_measures"), ...referenced("grid_mapping"), ...terms]);
  const records = times.valid.flatMap(({ dimensions }) => dimensions);
  return (variable) => {
    const { type, dimensions, attributes } = variable;
    const isSteady = !dimensions.some((name) => records.includes(name) || /^time$/i.test(name));
    const isConnectivity =
      featureType === "mesh" && type.includes("int") && isSteady && (unitsOf(variable) ?? "-").length <= 1;
    const isIndex = "sample_dimension" in attributes || "instance_dimension" in attributes;
    const isOffGrid = featureType === "grid" && isSteady && dimensions.length < 2;
    // A service that shows only a list of variables gives them no shape.
    const isConstant = variable.shape !== undefined && (dimensions.length === 0 || isOffGrid);
    const isGeometry =
      isSteady && (GEOMETRY.test(baseName(variable.name)) || attributes["standard_name"] === "cell_area");
    const isText = type === "string" || type === "char";
    return helpers.has(variable) || isConnectivity || isIndex || isConstant || isGeometry || isText || isFlag(variable);
  };
}

/** @param summaries what was measured of the coordinates, by name */
export function variablesOf(
  file: CfFile,
  summaries: Map<string, AxisSummary>,
  featureType: FeatureType | undefined,
): DescribedVariable[] {
  const { structure, positions, times, projected, vertical } = file;
  const pairs = positions.flatMap(({ lon, lat }) => [lon, lat]);
  const placing = new Set([...pairs, ...times.valid, projected?.x, projected?.y].map((coordinate) => coordinate?.name));
  const roleOf = (variable: Variable): DescribedVariable["role"] => {
    if (structure.support.has(variable)) return "support";
    if (isCoordinateVariable(variable)) return "dimension";
    // A field in degrees north or in days since some date can be data: the latitude of a maximum, the day of ice break-up.
    const isAxis = structure.kindOf(variable) !== undefined && variable.dimensions.length <= 1;
    const isNamed = structure.auxiliary.has(variable) || "cf_role" in variable.attributes;
    return isAxis || isNamed || placing.has(variable.name) ? "auxiliary" : "data";
  };
  const candidates = structure.variables.filter((variable) => roleOf(variable) === "data");
  const lesser = new Set(candidates.filter(servesOthers(file, featureType)));
  // A map of land cover is a flag, and a mean over the globe a constant, but they are what their files are for.
  if (lesser.size === candidates.length)
    for (const variable of lesser) if (isSubject(variable)) lesser.delete(variable);
  return structure.variables.map((variable) => {
    const role = lesser.has(variable) ? "auxiliary" : roleOf(variable);
    const { extent, values } = (role === "dimension" ? undefined : summaries.get(variable.name)) ?? {};
    return compact({ ...variable, role, extent, values, vertical: variable === vertical || undefined });
  });
}

function horizontalAxes({ positions, projected }: CfFile): Variable[] {
  const [main] = positions;
  if (main?.layout === "grid" || main?.layout === "curvilinear") return [main.lon, main.lat];
  return projected && isGrid(projected) ? [projected.x, projected.y] : [];
}

/** The data variables that lie on the horizontal grid, which a TDS serves as WMS layers of the same name. */
export function drawable(variables: DescribedVariable[], file: CfFile): string[] {
  const axes = horizontalAxes(file);
  const plane = new Set(axes.flatMap((axis) => axis.dimensions.slice(-2)));
  if (plane.size < 2 || axes.some((axis) => axis.shape && sizeOf(axis) <= 1)) return [];
  return variables
    .filter(({ role, dimensions }) => role === "data" && [...plane].every((name) => dimensions.includes(name)))
    .sort((a, b) => Math.min(b.dimensions.length, 3) - Math.min(a.dimensions.length, 3))
    .map(({ name }) => name);
}
