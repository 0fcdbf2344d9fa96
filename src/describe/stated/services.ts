// What servers and catalogs merely state of a dataset: the fall-back for its own values, and their cross-check.
import { interpret, type CfFile } from "../../cf/coordinates/coordinates.js";
import { measure } from "../measure/measure.js";
import type { Candidates, Reading } from "../reading.js";
import { attributeCandidates } from "./attributes.js";
import { readIso } from "./iso.js";
import { ncisoFindings } from "./nciso.js";
import { readNcml } from "./ncml.js";
import { readNcss } from "./ncss.js";
import { EDGE_SLACK, statedPeriod, statedArea } from "./plausible.js";
import type { StatedExtent, Statement } from "./statement.js";
import { readWms } from "./wms.js";

export const SERVICES = { ncml: readNcml, ncss: readNcss, iso: readIso, wms: readWms };
export type Service = keyof typeof SERVICES;

export const isService = (source: string): source is Service => Object.hasOwn(SERVICES, source);

/**
 * What a document's own extent is worth, which depends on who computed it and for what kind of data.
 *
 * @param whole the file's whole header, if some source has given it
 */
function weigh(source: Service | "catalog", extent: StatedExtent, own: CfFile, whole: CfFile | undefined): Candidates {
  if (source === "ncml") return ncisoFindings(extent, own);
  if (source === "iso" && whole) return ncisoFindings(extent, whole);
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

export async function readingOf(source: Service | "catalog", statement: Statement, whole?: CfFile): Promise<Reading> {
  const { extent, sampler, layers } = statement;
  const file = interpret(statement);
  const measured = sampler && (await measure(file, sampler, { footprint: true, time: true, bounds: false }));
  const all = [
    measured,
    extent && weigh(source, extent, file, whole),
    source === "ncml" ? attributeCandidates(file) : undefined,
  ];
  return {
    source,
    file,
    extent,
    layers,
    axes: measured?.axes,
    run: measured?.run,
    footprint: all.flatMap((findings) => findings?.footprint ?? []),
    time: all.flatMap((findings) => findings?.time ?? []),
  };
}
