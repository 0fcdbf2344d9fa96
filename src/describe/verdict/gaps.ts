// Which of the sources that gave nothing may have cost a description something, and what the user must hear of it.
// Whether an Item is made, kept or asked about again all follows from these gaps.
import { warning, type Problem } from "../../common/errors.js";
import { isData, isLacking, isMeasured } from "../gather.js";
import { isRoute } from "../provenance.js";
import type { DatasetReader, Miss } from "../reader.js";
import type { Reading } from "../reading.js";

export function gapsOf(readings: readonly Reading[], reader: DatasetReader): Miss[] {
  const complete = readings.filter(({ isComplete }) => isComplete);
  // NCSS is asked for grids and for points, and one answer is all that it has.
  const misses = reader.misses.filter(
    ({ source }) => isRoute(source) || readings.every((one) => one.source !== source),
  );
  if (complete.length === 0) return misses;
  const isOnlyDownload = complete.every(({ source }) => source === "file");
  return misses.filter(({ source, outcome }) => {
    // Of a file that DAP2 refuses, only a service can show a calendar that the server has corrected.
    if (!isRoute(source)) return isLacking(complete, reader) || (isOnlyDownload && outcome === "failed");
    if (outcome === "refused") return false;
    // DAP may show other values than the download, and the download may have an extent that DAP hides.
    return source === "file" ? !isMeasured(complete, reader) : isOnlyDownload;
  });
}

/** Says why a dataset has less than its own values to go by. */
export function shortfallOf(readings: readonly Reading[], reader: DatasetReader): Problem | undefined {
  const { dataset, misses, sources } = reader;
  const warn = (code: Problem["code"], message: string): Problem =>
    warning(code, dataset.catalog, `${dataset.path} ${message}`);
  const answers = misses.map(({ problem }) => problem.message).join(" ");
  if (dataset.access.length === 0) return warn("NO_SERVICE", "names no service that its catalog defines.");
  if (readings.every(({ source }) => source === "catalog")) {
    // Whoever puts the catalog first has asked for this.
    if (sources[0] === "catalog") return undefined;
    const why = isData(dataset) ? `no service describes it. ${answers}` : "it is not netCDF.";
    return warn("NO_METADATA", `has only the catalog's metadata: ${why}`.trim());
  }
  const wasReadInPart = readings.some(({ isComplete }) => isComplete === false);
  const isUnread = answers !== "" && reader.state !== "read" && (wasReadInPart || isLacking(readings, reader));
  return isUnread ? warn("UNREAD_VALUES", `has coordinates that could not be read. ${answers}`) : undefined;
}
