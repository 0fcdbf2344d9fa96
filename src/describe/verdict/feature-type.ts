import type { CfFile } from "../../cf/coordinates/coordinates.js";
import { isGrid } from "../../cf/coordinates/projected.js";
import { longDimensions, sizeOf, textOf, type Attributes, type Variable } from "../../cf/variable.js";
import type { FeatureType } from "../description.js";

const CF_TYPES = ["point", "timeSeries", "trajectory", "profile", "timeSeriesProfile", "trajectoryProfile"] as const;

/** What netCDF-Java and ACDD's `cdm_data_type` call CF's types. */
const OLDER_NAMES = new Map([
  ["station", "timeseries"],
  ["stationtimeseries", "timeseries"],
  ["stationprofile", "timeseriesprofile"],
  ["section", "trajectoryprofile"],
]);

function cfType(attributes: Attributes, name: string): FeatureType | undefined {
  const written = textOf(attributes, name)?.toLowerCase().replace(/[\s_]/g, "") ?? "";
  return CF_TYPES.find((type) => type.toLowerCase() === (OLDER_NAMES.get(written) ?? written));
}

/** Unlike a model's grid, a swath is seen line by line. */
function isSwath({ structure, times }: CfFile, lon: Variable): boolean {
  const text = (name: string): string => textOf(structure.attributes, name) ?? "";
  if (/swath/i.test(text("cdm_data_type") + text("featureType"))) return true;
  if (/^(l|level[ -]?)[12]/i.test(text("processing_level"))) return true;
  const plane = longDimensions(lon).slice(-2);
  const clocks = [...times.valid, ...(times.offset ? [times.offset] : [])];
  return (
    plane.some((name) => /scan|along_?track|number_of_lines/i.test(name)) ||
    clocks.some(({ dimensions }) => dimensions.some((name) => plane.includes(name)))
  );
}

function typeOfCoordinates(file: CfFile): FeatureType | undefined {
  const { structure, positions, projected } = file;
  const [main] = positions;
  if (structure.variables.some(({ attributes }) => attributes["cf_role"] === "mesh_topology")) return "mesh";
  if (projected && isGrid(projected) && sizeOf(projected.x) * sizeOf(projected.y) > 1) return "grid";
  if (main?.layout === "mesh") return "mesh";
  if (main?.layout === "curvilinear") return isSwath(file, main.lon) ? "swath" : "grid";
  const isOnePlace = main?.lon.shape !== undefined && sizeOf(main.lon) * sizeOf(main.lat) <= 1;
  return main?.layout === "grid" && !isOnePlace ? "grid" : undefined;
}

/** CF's `featureType`, else what the coordinates show, else the type that an older attribute names. */
export function featureTypeOf(file: CfFile): FeatureType | undefined {
  const { attributes } = file.structure;
  return (
    cfType(attributes, "featureType") ??
    cfType(attributes, "CF:featureType") ??
    typeOfCoordinates(file) ??
    cfType(attributes, "cdm_data_type")
  );
}
