// A byte range costs a server less than DAP, but only DAP shows what the server's NcML has changed in a file.
// A scan applies one NcML to all its files, so a download stands in for DAP once one like it has been read both ways.
import { isDeepStrictEqual } from "node:util";
import { isGregorian, readCalendar } from "../../cf/calendar.js";
import { readTimeUnits } from "../../cf/time-units.js";
import { textOf, unitsOf, type Variable } from "../../cf/variable.js";
import { digest } from "../../common/digest.js";
import type { Dataset } from "../../thredds/dataset.js";
import { numbersAside, type SeriesHint } from "../hints.js";
import type { DatasetReader } from "../reader.js";
import type { Reading } from "../reading.js";
import type { Route } from "./route.js";

/** What a download may cost beyond its first range, and be no dearer than the two requests of DAP2. */
const CEILING = { requests: 1, bytes: 1_000_000 };
/** Files with more kinds of header than this would cost less if none of them were compared. */
const MOST_HEADERS = 16;
/** The services that show a time axis as the server has it. NCSS comes first, as it lists the values too. */
const CHECKS = ["ncss", "ncml"] as const;

/** A file that a scan found on disk has a size and a date. An aggregation or a hand-written entry seldom has both. */
const isScannedFile = ({ size, modified, path }: Dataset): boolean =>
  size !== undefined && modified !== undefined && !/\.ncml$/i.test(path);

interface Download {
  reading: Reading;
  /** A digest of its variables and attributes, numbers and dates aside. */
  key: string;
  /** Its attributes, its box and its axes, each as text. */
  values: string[];
  hasInt64: boolean;
}

function downloadOf(reading: Reading | undefined): Download | undefined {
  const header = reading?.isComplete ? reading.file?.structure : undefined;
  if (!reading || !header) return undefined;
  const owners = [header, ...header.variables];
  const names = owners.map(({ attributes }) => Object.keys(attributes));
  const variables = header.variables.map(({ name, type, dimensions }) => [name, type, dimensions]);
  const texts = owners.flatMap(({ attributes }) => Object.values(attributes).map(String));
  const axes = header.variables.map(({ name }) => JSON.stringify(reading.axes?.get(name) ?? null));
  return {
    reading,
    key: digest(JSON.stringify([variables, names]) + numbersAside(texts.join("\0"))),
    values: [...texts, ...axes, String(reading.footprint[0]?.value?.footprint.bbox)],
    hasInt64: header.variables.some(({ type }) => type.endsWith("int64")),
  };
}

/** NcML may pin an attribute or an axis to what the first file had, so only what was seen to vary may differ. */
function isVouchedFor({ key, values }: Download, { headers, needsDap }: SeriesHint): boolean {
  return !needsDap && (headers.get(key)?.every((seen, at) => seen === undefined || seen === values[at]) ?? false);
}

function vouchFor({ key, values }: Download, series: SeriesHint): void {
  const seen = series.headers.get(key) ?? values;
  series.headers.set(
    key,
    seen.map((value, at) => (value === values[at] ? value : undefined)),
  );
  if (series.headers.size > MOST_HEADERS) series.needsDap = true;
}

const essenceOf = ({ file, footprint, time, axes, run }: Reading): unknown[] => [
  file?.structure.attributes,
  file?.structure.variables,
  footprint,
  time,
  axes,
  run,
];

function clockOf(variable: Variable): unknown[] {
  const calendar = readCalendar(textOf(variable.attributes, "calendar"));
  return [readTimeUnits(unitsOf(variable)), calendar && isGregorian(calendar) ? "standard" : calendar];
}

/**
 * What a service says of a file that DAP2 refuses, if it gives the file's times other units or another calendar.
 * DAP4 cannot tell, since a TDS leaves a scan's NcML out of it.
 */
export async function servedOtherwise(download: Reading, reader: DatasetReader): Promise<Reading | undefined> {
  const times = download.file?.times.valid ?? [];
  if (!reader.wanted.time || times.length === 0 || !reader.missed("dap2", "refused")) return undefined;
  for (const service of CHECKS.filter((source) => reader.sources.includes(source))) {
    const served = await reader.ask(service, [download]);
    const pairs = (served?.file?.structure.variables ?? []).flatMap((shown) =>
      times.filter(({ name }) => name === shown.name).map((stored) => [clockOf(stored), clockOf(shown)]),
    );
    if (pairs.length > 0)
      return pairs.every(([stored, shown]) => isDeepStrictEqual(stored, shown)) ? undefined : served;
  }
  return undefined;
}

/** Reads the dataset by DAP too, and notes what that shows of its series. */
async function compare(
  reader: DatasetReader,
  dap: Route,
  download: Download | undefined,
  series: SeriesHint,
): Promise<void> {
  const shown = await reader.open(dap);
  if (shown?.isComplete) {
    if (download && isDeepStrictEqual(essenceOf(download.reading), essenceOf(shown))) vouchFor(download, series);
    else series.needsDap = true;
  } else if (download?.hasInt64 && reader.missed("dap2", "refused")) {
    // DAP2 has no such type, so it will refuse every file that has these variables.
    const differs = await servedOtherwise(download.reading, reader);
    if (!differs && !CHECKS.some((service) => reader.missed(service, "failed"))) vouchFor(download, series);
  }
}

/** Has the other files of a series wait for some work, whatever comes of it. */
function aheadOfOthers(series: SeriesHint, work: Promise<void>): Promise<void> {
  series.comparing = work.catch(() => undefined);
  return work;
}

/** The dataset as its download shows it, if DAP would show the same and cost more. */
export async function downloadInPlaceOf(dap: Route, file: Route, reader: DatasetReader): Promise<Reading | undefined> {
  if (!isScannedFile(reader.dataset)) return undefined;
  const series = reader.client.hints.seriesOf(reader.dataset);
  const tryDownload = async (): Promise<Download | undefined> => downloadOf(await reader.tryWithin(file, CEILING));
  series.files += 1;
  if (series.files === 1) {
    // A file that has no siblings is not worth reading twice.
    const first = reader.open(dap).then(async () => {
      if (series.files > 1) await compare(reader, dap, await tryDownload(), series);
    });
    await aheadOfOthers(series, first);
    return undefined;
  }

  await series.comparing;
  if (series.needsDap) return undefined;
  const download = await tryDownload();
  const standIn = (): Reading | undefined =>
    download && isVouchedFor(download, series) ? download.reading : undefined;
  if (!standIn()) await series.comparing;
  if (standIn() || series.needsDap) return standIn();
  await aheadOfOthers(series, compare(reader, dap, download, series));
  return undefined;
}
