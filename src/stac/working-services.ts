/** A TDS lists every service for every dataset. What a dataset is tells which of them can serve it. */
import { unitsOf } from "../cf/variable.js";
import type { Description } from "../describe/description.js";
import type { Access, Dataset } from "../thredds/dataset.js";
import { accessTo, serviceKind } from "../thredds/services.js";
import { fileType, mediaType } from "./media-types.js";

export const isPointSubset = (url: string): boolean => url.includes("/ncss/point/");

/** A TDS takes a swath for a grid only if all of it has one time. */
const hasTimePerLine = ({ variables }: Description): boolean =>
  variables.some((one) => one.role === "auxiliary" && one.dimensions.length > 0 && unitsOf(one)?.includes(" since "));

/** What the subset service makes of a dataset; nothing if neither its header nor its catalog tells. */
function dataTypeOf({ metadata, path }: Dataset, description: Description): "grid" | "points" | "other" | undefined {
  const { featureType, variables, sources } = description;
  if (path.endsWith(".cdmr")) return "points";
  if (featureType === "grid") return "grid";
  if (featureType === "swath") return hasTimePerLine(description) ? "other" : "grid";
  // Of CF's other types, a TDS subsets none.
  if (featureType) return featureType === "point" || featureType === "timeSeries" ? "points" : "other";
  // The server knows conventions for grids that we do not.
  if (sources.footprint?.source === "wms" || description.layers.length > 0) return "grid";
  const isShownWhole = variables.length > 0 && sources.variables !== "catalog" && sources.variables !== "ncss";
  if (isShownWhole && sources.footprint?.source !== "ncss") return "other";
  if (description.crs) return "grid";
  if (metadata.dataType === undefined) return undefined;
  return /grid|fmrc|swath|image/i.test(metadata.dataType) ? "grid" : "points";
}

/** Neither we nor the server could open it. A TDS lists no size for an empty file, so only this shows one. */
export function isUnreadable({ sources }: { sources: Partial<Description["sources"]> }): boolean {
  // A plugin may return a Description without it.
  const { asked = [] } = sources;
  const refusers = asked.filter(({ outcome }) => outcome === "refused").map(({ source }) => source);
  return refusers.includes("file") && refusers.includes("dap2") && asked.every(({ problem }) => problem);
}

/** An empty or damaged file, a document, a picture or an archive, which can only be downloaded. */
function isPlainFile(dataset: Dataset, description: Description): boolean {
  const { variables } = description.sources;
  if (variables !== undefined && variables !== "catalog") return false;
  return (
    dataset.size?.bytes === 0 ||
    isUnreadable(description) ||
    /^image|\/(plain|html|pdf|json|zip|x-tar)$/.test(fileType(dataset))
  );
}

/** A dataset that its catalog puts together from files. It has no size and no date, and is not named as a file is. */
function isAggregation(dataset: Dataset, { sources }: Description): boolean {
  const { size, undated, path, name, id = "" } = dataset;
  const isCalledOne = /aggregat|(?<![a-z])(agg|joined|virtual)/i.test(`${path} ${name} ${id}`);
  const looksLikeFile = path.includes("?") || (mediaType(path.slice(path.lastIndexOf("/") + 1)) && !isCalledOne);
  const hasDap = accessTo(dataset, "opendap").length + accessTo(dataset, "dap4").length > 0;
  return !size && undated === true && hasDap && !looksLikeFile && sources.variables !== "file";
}

/** Other servers than a TDS speak DAP4 at the address of DAP2. */
export const isTdsDap2 = (url: string): boolean => url.includes("/dodsC/");

/** DAP2 has no such type. */
export const hasInt64 = ({ variables }: Description): boolean => variables.some(({ type }) => type.endsWith("int64"));

/** A TDS also gives no values of a file that has an empty dimension. */
export const isBeyondDap2 = (description: Description): boolean =>
  hasInt64(description) || description.variables.some(({ shape }) => shape?.includes(0));

export function canServe(access: Access, dataset: Dataset, description: Description): boolean {
  const kind = serviceKind(access);
  if (kind === "http") return !isAggregation(dataset, description);
  if (kind === undefined && access.type.toLowerCase() !== "cdmremote") return true;
  if (isPlainFile(dataset, description)) return false;
  if (kind === "opendap") {
    const hasOtherWay = accessTo(dataset, "http").length + accessTo(dataset, "dap4").length > 0;
    return !(isTdsDap2(access.url) && isBeyondDap2(description) && hasOtherWay);
  }
  if (kind !== "wms" && kind !== "wcs" && kind !== "ncss") return true;
  const type = dataTypeOf(dataset, description);
  if (type === undefined) return true;
  if (isPointSubset(access.url)) return type === "points";
  // A TDS 4 has one subset service for both.
  return kind === "ncss" && !access.url.includes("/ncss/grid/") ? type !== "other" : type === "grid";
}
