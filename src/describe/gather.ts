// Which sources are asked about a dataset, and when to stop.
import { isMeantAsTime } from "../cf/coordinates/times.js";
import { propertyOf, type Dataset } from "../thredds/dataset.js";
import type { Source } from "./provenance.js";
import { hasWholeHeader, type Inquiry } from "./inquiry.js";
import { knows, type Reading } from "./reading.js";
import { ROUTES } from "./routes/index.js";
import type { Route } from "./routes/route.js";
import { noteNcml, withAbsentNcmlLater } from "./shortcuts/absent-ncml.js";
import { byCheapestRoute } from "./shortcuts/cheapest-route.js";
import { confirmedGrid } from "./shortcuts/ordinary-grid.js";
import { readEntry } from "./stated/catalog.js";
import { isService, readingOf } from "./stated/services.js";

/** Files that no metadata service can open, though a scan lists all its services for them too. */
const NOT_DATA =
  /\.(txt|md|csv|tsv|html?|pdf|docx?|xlsx?|json|log|png|jpe?g|gif|zip|tar|tgz|tar\.\w+|md5|sha\d*|py|sh)$/i;

export const isData = (dataset: Dataset): boolean =>
  !NOT_DATA.test(dataset.path) && propertyOf(dataset, "NotAThreddsDataset") === undefined;

/** Whether another source could still improve on what has been read. */
export function isLacking(readings: readonly Reading[], { wanted }: Inquiry): boolean {
  if (readings.every(({ source }) => source === "catalog")) return true;
  const file = readings.find(hasWholeHeader)?.file;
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

/** Tries one route after another, until one gives all the values that were asked of it. */
async function byRoutes(inquiry: Inquiry, routes: readonly Route[]): Promise<Reading[]> {
  const cheapest = await byCheapestRoute(inquiry, routes);
  if (cheapest) return [cheapest];
  const readings: Reading[] = [];
  for (const route of routes) {
    const reading = await inquiry.open(route);
    if (reading) readings.push(reading);
    if (reading?.isComplete) break;
  }
  return readings;
}

/** What ncISO states is never final: it is checked against the values, of this file or of one with the same axes. */
async function measured(inquiry: Inquiry, routes: readonly Route[], earlier: readonly Reading[]): Promise<Reading[]> {
  const others = earlier.filter(({ source }) => source !== "ncml");
  if (!isLacking(others, inquiry)) return [];
  const ncml = earlier.find(({ source }) => source === "ncml");
  const grid = ncml && (await confirmedGrid(ncml, inquiry, () => byRoutes(inquiry, routes)));
  return grid ? [grid] : byRoutes(inquiry, routes);
}

/** The routes are tried together, in the place that the first of them has among the sources. */
export async function gather(inquiry: Inquiry, sources: readonly Source[]): Promise<Reading[]> {
  const { dataset } = inquiry;
  const routes = sources
    .flatMap((source) => ROUTES.filter((route) => route.source === source))
    .filter((route) => route.addresses(dataset).length > 0);
  const readings: Reading[] = [];
  for (const source of withAbsentNcmlLater(inquiry, sources, routes.at(-1)?.source)) {
    if (source === "catalog") {
      readings.push(await readingOf(source, readEntry(dataset)));
      if (knows(readings, "footprint", "catalog") && knows(readings, "time", "catalog")) break;
    } else if (!isData(dataset)) {
      continue;
    } else if (source === routes[0]?.source) {
      readings.push(...(await measured(inquiry, routes, readings)));
    } else if (isService(source) && isLacking(readings, inquiry)) {
      // ISO is made from NcML, and would only repeat it.
      const repeats = source === "iso" && readings.some((reading) => reading.source === "ncml");
      const reading = repeats ? undefined : await inquiry.ask(source, readings);
      if (reading) readings.push(reading);
    }
  }
  const wasOpened = readings.some(({ isComplete }) => isComplete);
  noteNcml(inquiry, wasOpened);
  return readings;
}
