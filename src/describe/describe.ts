// Describes one dataset: measures it by the first route that opens it, and asks other sources only for what is lacking.
import { sizeOf } from "../cf/variable.js";
import { warning, type Problem } from "../common/errors.js";
import type { Dataset } from "../thredds/dataset.js";
import { accessTo } from "../thredds/services.js";
import type { Description } from "./description.js";
import type { Source } from "./provenance.js";
import type { DatasetClient } from "./documents.js";
import { gather } from "./gather.js";
import { hasWholeHeader, Inquiry } from "./inquiry.js";
import type { Reading } from "./reading.js";
import { isOrdinaryGrid } from "./shortcuts/ordinary-grid.js";
import { failuresOf, shortfallOf } from "./verdict/shortfall.js";
import { verdictOn } from "./verdict/verdict.js";

export interface DescribeOptions {
  sources: readonly Source[];
  bounds: boolean;
  /** What the user has fixed by an option, so that no service need be asked for it. */
  given?: { footprint?: boolean; time?: boolean };
}

export interface Described {
  description: Description;
  /** Sources that should have answered and did not, so that the description may be worse than it could be. */
  failures: Problem[];
  warnings: Problem[];
}

/** An ordinary grid's Item is the same whether or not NcML answers, and NcML does not show whether time has a step. */
function dropUnseenStep(description: Description, readings: readonly Reading[], inquiry: Inquiry): void {
  const file = readings.find(hasWholeHeader)?.file;
  const [axis] = file?.times.valid ?? [];
  if (file && axis && sizeOf(axis) > 2 && isOrdinaryGrid(file, inquiry)) delete description.time?.step;
}

export async function describeDataset(
  dataset: Dataset,
  documents: DatasetClient,
  options: DescribeOptions,
): Promise<Described> {
  const { sources, bounds, given = {} } = options;
  const inquiry = new Inquiry(dataset, documents, { footprint: !given.footprint, time: !given.time, bounds });
  const readings = await gather(inquiry, sources);
  const { description, caveats } = verdictOn(readings, inquiry.asked);
  if (sources[0] === "ncml" && accessTo(dataset, "ncml").length > 0) dropUnseenStep(description, readings, inquiry);

  const failures = failuresOf(readings, inquiry);
  const shortfall = failures.length === 0 ? shortfallOf(readings, inquiry, sources) : undefined;
  const doubts = caveats.map(({ code, message }) => warning(code, dataset.catalog, `${dataset.path}: ${message}.`));
  return { description, failures, warnings: [...inquiry.warnings, ...doubts, ...(shortfall ? [shortfall] : [])] };
}
