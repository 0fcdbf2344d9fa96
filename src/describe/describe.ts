import type { Variable } from "../cf/variable.js";
import { codeOf, messageOf, problemOf, warning, type Problem } from "../common/errors.js";
import { isAbsent } from "../net/status.js";
import { propertyOf, type Dataset } from "../thredds/dataset.js";
import { accessTo, documentUrl, withSuffix } from "../thredds/services.js";
import { dapSampler } from "./dap-sampler.js";
import type { Description, Source } from "./description.js";
import type { Documents } from "./documents.js";
import { addFindings, addReading, fileHeader, noEvidence, trustIn, type Evidence } from "./evidence.js";
import { best, TRUST } from "./finding.js";
import { isProjected } from "./header.js";
import { measure } from "./measure.js";
import { merge } from "./merge.js";
import { readEntry } from "./readers/catalog.js";
import { joinDap2, readDas, readDds } from "./readers/dap2.js";
import { readDmr } from "./readers/dap4.js";
import { readIso } from "./readers/iso.js";
import { readNcml } from "./readers/ncml.js";
import { readNcss } from "./readers/ncss.js";
import { readWms } from "./readers/wms.js";
import type { Reading } from "./reading.js";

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

const XML_READERS = { ncml: readNcml, dap4: readDmr, ncss: readNcss, iso: readIso, wms: readWms };

/** Files that no metadata service can open, though a scan lists all its services for them too. */
const NOT_DATA =
  /\.(txt|md|csv|tsv|html?|pdf|docx?|xlsx?|json|log|png|jpe?g|gif|zip|tar|tgz|tar\.\w+|md5|sha\d*|py|sh)$/i;

const isData = (dataset: Dataset): boolean =>
  !NOT_DATA.test(dataset.path) && propertyOf(dataset, "NotAThreddsDataset") === undefined;

/** The ways to get a reading from a source. NCSS may be listed twice, for grids and for points. */
function waysTo(
  source: Exclude<Source, "catalog">,
  dataset: Dataset,
  documents: Documents,
): { url: string; read: () => Promise<Reading> }[] {
  if (source !== "dap2") {
    const urls = accessTo(dataset, source).map(documentUrl);
    return urls.map((url) => ({ url, read: () => documents.xml(url, source, XML_READERS[source]) }));
  }
  return accessTo(dataset, "opendap").map(({ url }) => ({
    url,
    read: async () =>
      joinDap2(
        await documents.text(withSuffix(url, ".dds"), source, readDds),
        await documents.text(withSuffix(url, ".das"), source, readDas),
      ),
  }));
}

/** A variable that is meant as time, though we cannot read its units. */
const isTimeLike = ({ name, attributes }: Variable): boolean =>
  /^times?$/i.test(name) || attributes["_CoordinateAxisType"] === "Time";

/** Whether the coordinates, or else another service, could improve on the footprint and on the time. */
function lacking(
  evidence: Evidence,
  { given = {} }: DescribeOptions,
  by: "coordinates" | "service",
): { footprint: boolean; time: boolean } {
  const header = fileHeader(evidence);
  const [footprint, time] = [trustIn(evidence.footprint), trustIn(evidence.time)];
  const placed = !header || header.layout !== undefined || isProjected(header);
  const timed =
    !header || header.axes.times.length > 0 || (by === "service" && time < 0 && header.variables.some(isTimeLike));
  const enough = by === "coordinates" ? TRUST.exact : TRUST.computed;
  return {
    // The server may know conventions that we do not, so with nothing in hand it is still worth asking.
    footprint: !given.footprint && (placed ? footprint < enough : by === "service" && footprint < 0),
    time: !given.time && timed && time < enough,
  };
}

/** Whether a source would only repeat what is known: the same header, or ncISO's extent once more. */
function repeats(source: Source, evidence: Evidence, coordinatesRead: boolean): boolean {
  const has = (earlier: Source): boolean => evidence.readings.some((reading) => reading.source === earlier);
  // DAP2 may name or pack a variable otherwise than NcML shows it, so its own header gets a second try at the values.
  if (source === "dap2") return fileHeader(evidence) !== undefined && coordinatesRead;
  return source === "dap4" ? fileHeader(evidence) !== undefined : source === "iso" && has("ncml");
}

/** Asks the cheapest source that can answer, and goes on only while something is missing or cannot be trusted. */
export async function describeDataset(
  dataset: Dataset,
  documents: Documents,
  options: DescribeOptions,
): Promise<Described> {
  const evidence = noEvidence();
  const [failures, warnings]: [Problem[], Problem[]] = [[], []];
  const attempt = async (source: Source, url: string, ask: () => Promise<void>): Promise<boolean> => {
    try {
      await ask();
      evidence.asked.push({ source, url });
      return true;
    } catch (error) {
      evidence.asked.push({ source, url, problem: messageOf(error) });
      if (!isAbsent(error)) failures.push(problemOf(error, url));
      else if (codeOf(error) === "HOST_NOT_ALLOWED") warnings.push(warning("HOST_NOT_ALLOWED", url, messageOf(error)));
      return false;
    }
  };
  const wants = (by: "coordinates" | "service"): boolean =>
    Object.values(lacking(evidence, options, by)).includes(true);
  const served = (): boolean => evidence.readings.some(({ source }) => source !== "catalog");
  const [dap] = options.sources.includes("dap2") ? accessTo(dataset, "opendap") : [];
  let coordinatesRead = false;

  for (const source of options.sources) {
    if (source === "catalog") {
      await addReading(evidence, source, readEntry(dataset), options.bounds);
      if (best(evidence.footprint) && best(evidence.time)) break;
      continue;
    }
    if (!isData(dataset) || (served() && !wants("service")) || repeats(source, evidence, coordinatesRead)) continue;
    for (const { url, read } of waysTo(source, dataset, documents)) {
      if (await attempt(source, url, async () => addReading(evidence, source, await read(), options.bounds))) break;
    }
    const latest = evidence.readings.at(-1);
    if (dap && latest?.source === source && (source === "ncml" || source === "dap2") && wants("coordinates")) {
      const wanted = { ...lacking(evidence, options, "coordinates"), bounds: options.bounds };
      const failed = failures.length;
      const answered = await attempt("dap2", withSuffix(dap.url, ".ascii"), async () =>
        addFindings(evidence, "dap2", await measure(dapSampler(dap.url, documents.http), latest.header, wanted)),
      );
      coordinatesRead = failures.length > failed || (answered && !wants("service"));
    }
  }

  for (const { caveat } of [best(evidence.footprint), best(evidence.time)].filter((finding) => finding !== undefined)) {
    if (caveat) warnings.push(warning(caveat.code, dataset.catalog, `${dataset.path}: ${caveat.message}.`));
  }
  if (dataset.access.length === 0) {
    warnings.push(warning("NO_SERVICE", dataset.catalog, `${dataset.path} names no service that its catalog defines.`));
  } else if (failures.length === 0 && !served() && options.sources[0] !== "catalog") {
    const why = isData(dataset) ? "no metadata service describes it" : "it is not netCDF";
    warnings.push(warning("NO_METADATA", dataset.catalog, `${dataset.path} has only the catalog's metadata: ${why}.`));
  }
  return { description: merge(evidence), failures, warnings };
}
