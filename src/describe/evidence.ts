import { attributeFindings } from "./attributes.js";
import type { Provenance, Source } from "./description.js";
import { best, TRUST, type Finding, type Findings, type Period, type Place } from "./finding.js";
import { headerOf, isProjected, type Header } from "./header.js";
import { measure } from "./measure.js";
import { ncisoFindings } from "./nciso.js";
import { EDGE_SLACK, statedPeriod, statedPlace } from "./plausible.js";
import type { Reading } from "./reading.js";
import { listedSampler } from "./sampler.js";

export type Sourced<T> = Finding<T> & { source: Source };

/** All that the sources have said about one dataset so far. */
export interface Evidence {
  readings: { source: Source; reading: Reading; header: Header }[];
  footprint: Sourced<Place>[];
  time: Sourced<Period>[];
  verticals: Map<string, [number, number]>;
  asked: Provenance["asked"];
}

export const noEvidence = (): Evidence => ({ readings: [], footprint: [], time: [], verticals: new Map(), asked: [] });

/** These sources give the file's whole header, so what one of them lacks the others lack too. */
const givesHeader = (source: Source): boolean => source === "ncml" || source === "dap2" || source === "dap4";

export const fileHeader = ({ readings }: Evidence): Header | undefined =>
  readings.find(({ source }) => givesHeader(source))?.header;

export function addFindings(
  evidence: Evidence,
  source: Source,
  { footprint, time, verticals = new Map() }: Findings,
): void {
  evidence.footprint.push(...footprint.map((finding) => ({ ...finding, source })));
  evidence.time.push(...time.map((finding) => ({ ...finding, source })));
  for (const [name, range] of verticals) evidence.verticals.set(name, range);
}

export const trustIn = (findings: Finding<unknown>[]): number => best(findings)?.trust ?? -1;

/** What a document's own extent is worth, which depends on who computed it and for what kind of data. */
function extentFindings(
  source: Source,
  { extent }: Reading,
  header: Header,
  file: Header | undefined,
  bounds: boolean,
): Findings {
  if (!extent) return { footprint: [], time: [] };
  if (file && (source === "ncml" || source === "iso")) return ncisoFindings(extent, file, bounds);
  const trust = source === "catalog" ? TRUST.catalog : TRUST.computed;
  // ncWMS widens a grid across 180° to the whole globe, and NCSS boxes a projected grid by its corners.
  const rough =
    source === "wms" ? extent.box?.[0] === -180 && extent.box[2] === 180 : source === "ncss" && isProjected(header);
  return {
    footprint: statedPlace(
      extent,
      rough ? TRUST.doubtful : trust,
      source === "ncss" ? header : undefined,
      source === "iso" ? undefined : EDGE_SLACK,
    ),
    time: statedPeriod(extent, trust),
  };
}

export async function addReading(evidence: Evidence, source: Source, reading: Reading, bounds: boolean): Promise<void> {
  const header = headerOf(reading);
  evidence.readings.push({ source, reading, header });
  if (reading.values) {
    addFindings(
      evidence,
      source,
      await measure(listedSampler(reading.values), header, { footprint: true, time: true, bounds: false }),
    );
  }
  const computed = extentFindings(source, reading, header, fileHeader(evidence), bounds);
  addFindings(evidence, source, computed);
  if (givesHeader(source) && Math.min(trustIn(evidence.footprint), trustIn(evidence.time)) <= TRUST.stated) {
    addFindings(evidence, source, {
      ...attributeFindings(header),
      ...(computed.verticals && { verticals: undefined }),
    });
  }
}
