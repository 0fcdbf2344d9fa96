// What servers and catalogs merely state of a dataset: the fall-back for its own values, and their cross-check.
import { interpret, type CfFile } from "../../cf/coordinates/coordinates.js";
import { uniqueBy } from "../../common/lists.js";
import type { Dataset } from "../../thredds/dataset.js";
import { measure } from "../measure/measure.js";
import { rankOf } from "../provenance.js";
import {
  guess,
  rejected,
  wholeHeaderIn,
  type Candidate,
  type Candidates,
  type Period,
  type Reading,
} from "../reading.js";
import { attributeCandidates } from "./attributes.js";
import { readIso } from "./iso.js";
import { ncisoCandidates } from "./nciso.js";
import { readNcml } from "./ncml.js";
import { readNcss } from "./ncss.js";
import { EDGE_SLACK, statedPeriod, statedArea } from "./plausible.js";
import { filledIn, type StatedExtent, type Statement } from "./statement.js";
import { readWms } from "./wms.js";

export const SERVICES = { ncml: readNcml, ncss: readNcss, iso: readIso, wms: readWms };
export type Service = keyof typeof SERVICES;

export const isService = (source: string): source is Service => Object.hasOwn(SERVICES, source);

/** What the catalog entry itself says, at no request. */
export function readEntry({ metadata }: Dataset): Statement {
  const variables = (metadata.variables ?? []).map(({ name, description, units, standardName }) => ({
    name,
    type: "",
    dimensions: [],
    attributes: filledIn({ long_name: description, units, standard_name: standardName }),
  }));
  return {
    attributes: {},
    variables: uniqueBy(variables, ({ name }) => name),
    extent: { basis: "the catalog's coverage", box: metadata.box, step: metadata.resolution, ...metadata.timeCoverage },
  };
}

/**
 * What a document's own extent is worth, which depends on who computed it and for what kind of data.
 *
 * @param whole the file's whole header, if some source has given it
 */
function weigh(source: Service | "catalog", extent: StatedExtent, own: CfFile, whole: CfFile | undefined): Candidates {
  if (source === "ncml") return ncisoCandidates(extent, own);
  if (source === "iso" && whole) return ncisoCandidates(extent, whole);
  const trust = source === "catalog" ? "catalog" : "computed";
  // ncWMS widens a grid across 180° to the whole globe, and NCSS boxes a projected grid by its corners.
  const isWidened = source === "wms" && extent.box?.[0] === -180 && extent.box[2] === 180;
  const isRough = isWidened || (source === "ncss" && own.projected !== undefined);
  return {
    footprint: statedArea(
      extent,
      isRough ? "rough" : trust,
      own.positions[0],
      source === "iso" ? undefined : EDGE_SLACK,
    ),
    time: statedPeriod(extent, trust),
  };
}

const EPOCH = "1970-01-01T00:00:00Z";
const SYNTHESIZED = "synthesized time coordinate from Times(time)";

const hasSynthesizedTime = (file: CfFile | undefined): boolean =>
  file?.structure.variables.some(({ attributes }) => attributes["long_name"] === SYNTHESIZED) ?? false;

/** netCDF-Java makes a time axis of the dates in a WRF file, and a date that it cannot read becomes the start of 1970. */
function unlessUndated(time: Candidate<Period>, own: CfFile, earlier: readonly Reading[]): Candidate<Period> {
  if (rankOf(time.trust) <= rankOf("stated") || time.value?.range.start !== EPOCH || time.value.range.end !== EPOCH)
    return time;
  const reason = "a server gives the start of 1970 to a file that has no date";
  const isUndated = hasSynthesizedTime(own) || earlier.some((one) => one.isComplete || hasSynthesizedTime(one.file));
  if (isUndated) return rejected(time.basis, reason);
  return own.times.valid.length > 0 ? time : { ...time, caveat: guess(`its time may be none, since ${reason}`) };
}

/** @param earlier the readings so far, of which one may have the header that the service's extent goes with */
export async function readingOf(
  source: Service | "catalog",
  statement: Statement,
  earlier: readonly Reading[] = [],
): Promise<Reading> {
  const { extent, sampler, layers } = statement;
  const file = interpret(statement);
  const measured = sampler && (await measure(file, sampler, { footprint: true, time: true, bounds: false }));
  const all = [
    measured,
    extent && weigh(source, extent, file, wholeHeaderIn(earlier)),
    source === "ncml" ? attributeCandidates(file) : undefined,
  ];
  return {
    source,
    file,
    layers,
    axes: measured?.axes,
    run: measured?.run,
    footprint: all.flatMap((candidates) => candidates?.footprint ?? []),
    time: all.flatMap((candidates) => candidates?.time ?? []).map((time) => unlessUndated(time, file, earlier)),
  };
}
