// Which sources are asked about a dataset, and when to stop.
import { isMeantAsTime } from "../cf/coordinates/times.js";
import { propertyOf, type Dataset } from "../thredds/dataset.js";
import type { DatasetReader } from "./reader.js";
import { knows, rejected, wholeHeaderIn, type Reading } from "./reading.js";
import { ROUTES } from "./routes/index.js";
import type { Route } from "./routes/route.js";
import { downloadInPlaceOf, servedOtherwise } from "./routes/stand-in.js";
import { isService, readEntry, readingOf } from "./stated/services.js";

/** Files that no metadata service can open, though a scan lists all its services for them too. */
const NOT_DATA =
  /\.(txt|md|csv|tsv|html?|pdf|docx?|xlsx?|json|log|png|jpe?g|gif|zip|tar|tgz|tar\.\w+|md5|sha\d*|py|sh)$/i;

export const isData = (dataset: Dataset): boolean =>
  !NOT_DATA.test(dataset.path) && propertyOf(dataset, "NotAThreddsDataset") === undefined;

/** Whether a server's own summary could still improve on what has been read. */
export function isLacking(readings: readonly Reading[], { wanted }: DatasetReader): boolean {
  if (readings.every(({ source }) => source === "catalog")) return true;
  const file = wholeHeaderIn(readings);
  const hasPlace = !file || file.positions.length > 0 || file.projected !== undefined;
  const hasTime = !file || file.times.valid.length > 0;
  // A server may know conventions that we do not, so with nothing in hand it is still worth asking.
  const hasUnreadTime = !hasTime && file.structure.variables.some(isMeantAsTime);
  const lacksPlace = !knows(readings, "footprint", hasPlace ? "computed" : "catalog");
  const lacksTime = hasTime
    ? !knows(readings, "time", "computed")
    : hasUnreadTime && !knows(readings, "time", "catalog");
  return (wanted.footprint && lacksPlace) || (wanted.time && lacksTime);
}

/** Whether the values of its coordinates have told both where and when a dataset is. */
export const isMeasured = (readings: readonly Reading[], { wanted }: DatasetReader): boolean =>
  (!wanted.footprint || knows(readings, "footprint", "measured")) &&
  (!wanted.time || knows(readings, "time", "measured"));

/** DAP may hide what places a file, such as the attributes of its groups. One DAP shows as much as the other. */
function couldAdd(route: Route, readings: readonly Reading[], reader: DatasetReader): boolean {
  const complete = readings.filter(({ isComplete }) => isComplete);
  if (complete.length === 0) return true;
  if (isMeasured(complete, reader)) return false;
  return route.source === "file" || (complete.every(({ source }) => source === "file") && isLacking(complete, reader));
}

/** pydap serves a file and its DAP at one address, and has no NcML, so there the download comes first. */
function inOrder(routes: Route[], dataset: Dataset): Route[] {
  const file = routes.find(({ source }) => source === "file");
  const downloads = file?.addresses(dataset) ?? [];
  const isOneAddress = routes.every((route) => route.addresses(dataset).every((url) => downloads.includes(url)));
  return file && isOneAddress ? [file, ...routes.filter((route) => route !== file)] : routes;
}

async function byRoutes(reader: DatasetReader, listed: Route[]): Promise<Reading[]> {
  const routes = inOrder(listed, reader.dataset);
  const [first, ...others] = routes;
  const file = others.find(({ source }) => source === "file");
  const standIn = first && file && (await downloadInPlaceOf(first, file, reader));
  if (standIn && !isLacking([standIn], reader)) return [standIn];
  const readings: Reading[] = [];
  for (const route of routes) {
    const reading = couldAdd(route, readings, reader) ? await reader.open(route) : undefined;
    if (reading) readings.push(reading);
  }
  const download = readings.find(({ source }) => source === "file");
  const served = download && (await servedOtherwise(download, reader));
  if (!served) return readings;
  const time = download.time.map((candidate) =>
    candidate.trust === "measured"
      ? rejected(candidate.basis, "the server gives them other units or another calendar")
      : candidate,
  );
  return [{ ...download, time, run: undefined }, served];
}

/** The routes are tried together, in the place that the first of them has among the sources. */
export async function gather(reader: DatasetReader): Promise<Reading[]> {
  const { dataset, sources } = reader;
  const routes = sources
    .flatMap((source) => ROUTES.filter((route) => route.source === source))
    .filter((route) => route.addresses(dataset).length > 0);
  const readings: Reading[] = [];
  for (const source of sources) {
    // What ncISO states is never final: it is checked against the values.
    const withoutNcml = readings.filter((reading) => reading.source !== "ncml");
    if (source === "catalog") {
      readings.push(await readingOf(source, readEntry(dataset)));
      if (knows(readings, "footprint", "catalog") && knows(readings, "time", "catalog")) break;
    } else if (!isData(dataset)) {
      continue;
    } else if (source === routes[0]?.source && isLacking(withoutNcml, reader)) {
      readings.push(...(await byRoutes(reader, routes)));
    } else if (isService(source) && isLacking(readings, reader)) {
      // ISO is made from NcML, and would only repeat it.
      const repeats = source === "iso" && withoutNcml.length < readings.length;
      const reading = repeats ? undefined : await reader.ask(source, readings);
      if (reading && !readings.includes(reading)) readings.push(reading);
    }
  }
  return readings;
}
