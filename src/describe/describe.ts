// Describes one dataset: measures it by the first route that opens it, and asks other sources only for what is lacking.
import { warning, type Problem } from "../common/errors.js";
import type { Dataset } from "../thredds/dataset.js";
import type { Description } from "./description.js";
import type { DatasetClient } from "./documents.js";
import { gather, isData, isLacking, isMeasured } from "./gather.js";
import { isRoute, type Miss, type Source } from "./provenance.js";
import { DatasetReader } from "./reader.js";
import type { Reading } from "./reading.js";
import { verdictOn } from "./verdict/verdict.js";

interface DescribeOptions {
  sources: readonly Source[];
  bounds: boolean;
  /** What the user has fixed by an option, so that no service need be asked for it. */
  given?: { footprint?: boolean; time?: boolean };
}

export interface Described {
  description: Description;
  /** `read` if a route gave all the values asked of it; `refused` if none did, and one said that the fault is the dataset's. */
  state: "read" | "refused" | "unknown";
  /** The sources for want of which the description may be worse than it could be. */
  misses: Miss[];
  /** A failure that may pass, of a source that could have told where and when the dataset is. */
  failure?: Problem;
  warnings: Problem[];
}

/** The misses that may have cost the description something. Whether an Item is made, kept or retried follows from them. */
function costlyMisses(readings: readonly Reading[], reader: DatasetReader): Miss[] {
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
function shortfallOf(readings: readonly Reading[], reader: DatasetReader): Problem | undefined {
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

export async function describeDataset(
  dataset: Dataset,
  client: DatasetClient,
  options: DescribeOptions,
): Promise<Described> {
  const { sources, bounds, given = {} } = options;
  const wanted = { footprint: !given.footprint, time: !given.time, bounds };
  const reader = new DatasetReader(dataset, client, wanted, sources);
  const readings = await gather(reader);
  const { description, caveats } = verdictOn(readings, reader.asked);

  const { state } = reader;
  const misses = costlyMisses(readings, reader);
  const couldHelp = (source: string): boolean => state === "unknown" || (state === "refused" && isRoute(source));
  const failure = misses.find(({ source, outcome }) => outcome === "failed" && couldHelp(source))?.problem;
  const shortfall = failure ? undefined : shortfallOf(readings, reader);
  const barred = reader.misses.filter(({ problem }) => problem.code === "HOST_NOT_ALLOWED");
  const warnings = [
    ...barred.map(({ problem }) => warning(problem.code, problem.url, problem.message)),
    ...caveats.map(({ code, message }) => warning(code, dataset.catalog, `${dataset.path}: ${message}.`)),
    ...(shortfall ? [shortfall] : []),
  ];
  return { description, state, misses, failure, warnings };
}
