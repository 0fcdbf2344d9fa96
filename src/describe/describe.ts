// Describes one dataset: measures it by the first route that opens it, and asks other sources only for what is lacking.
import { warning, type Problem } from "../common/errors.js";
import type { Dataset } from "../thredds/dataset.js";
import type { Description } from "./description.js";
import type { DatasetClient } from "./documents.js";
import { gather } from "./gather.js";
import { isRoute, type Source } from "./provenance.js";
import { DatasetReader, type Miss } from "./reader.js";
import { gapsOf, shortfallOf } from "./verdict/gaps.js";
import { verdictOn } from "./verdict/verdict.js";

export interface DescribeOptions {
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
  gaps: Miss[];
  /** A failure that may pass, of a source that could have told where and when the dataset is. */
  failure?: Problem;
  warnings: Problem[];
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
  const gaps = gapsOf(readings, reader);
  const couldHelp = (source: Source): boolean => state === "unknown" || (state === "refused" && isRoute(source));
  const failure = gaps.find(({ source, outcome }) => outcome === "failed" && couldHelp(source))?.problem;
  const shortfall = failure ? undefined : shortfallOf(readings, reader);
  const barred = reader.misses.filter(({ problem }) => problem.code === "HOST_NOT_ALLOWED");
  const warnings = [
    ...barred.map(({ problem }) => warning(problem.code, problem.url, problem.message)),
    ...caveats.map(({ code, message }) => warning(code, dataset.catalog, `${dataset.path}: ${message}.`)),
    ...(shortfall ? [shortfall] : []),
  ];
  return { description, state, gaps, failure, warnings };
}
