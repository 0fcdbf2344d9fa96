// A byte range costs a server less than DAP, but only DAP shows what the server's NcML has changed in a file.
// A scan applies one NcML to all its files, so a download stands in for DAP once one like it has been read both ways.
import { isDeepStrictEqual } from "node:util";
import { Structure } from "../../cf/coordinates/structure.js";
import { digest } from "../../common/digest.js";
import type { Dataset } from "../../thredds/dataset.js";
import { withoutNumbers, type SeriesHint } from "../hints.js";
import type { DatasetReader } from "../reader.js";
import type { Reading } from "../reading.js";
import type { Route } from "./route.js";

/** What a download may cost beyond its first range, and be no dearer than the two requests of DAP2. */
const CEILING = { requests: 1, bytes: 1_000_000 };
/** Files with more kinds of header than this would cost less if none of them were compared. */
const MOST_HEADERS = 16;

/** A file that a scan found on disk has a size and a date. An aggregation or a hand-written entry seldom has both. */
const isScannedFile = ({ size, modified, path }: Dataset): boolean =>
  size !== undefined && modified !== undefined && !/\.ncml$/i.test(path);

interface Download {
  reading: Reading;
  header: Structure;
  /** A digest of its variables and attributes, numbers and dates aside. */
  key: string;
  /** Its attributes, each as text. */
  values: string[];
}

function downloadOf(reading: Reading | undefined): Download | undefined {
  const header = reading?.isComplete ? reading.file?.structure : undefined;
  if (!reading || !header) return undefined;
  const owners = [header, ...header.variables];
  const names = owners.map(({ attributes }) => Object.keys(attributes));
  const variables = header.variables.map(({ name, type, dimensions }) => [name, type, dimensions]);
  const values = owners.flatMap(({ attributes }) => Object.values(attributes).map(String));
  const key = digest(JSON.stringify([variables, names]) + withoutNumbers(values.join("\0")));
  return { reading, header, key, values };
}

/** NcML may pin an attribute to what the first file happened to have, so only one that was seen to vary may differ. */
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

const isSameHeader = (a: Structure, b: Structure | undefined): boolean =>
  isDeepStrictEqual([a.attributes, a.variables], [b?.attributes, b?.variables]);

const extentsOf = ({ footprint, time, axes, run }: Reading): unknown[] => [footprint, time, axes, run];

/** Reads the dataset by DAP too, and notes what that shows of its series. */
async function compare(reader: DatasetReader, dap: Route, download: Download | undefined, series: SeriesHint) {
  // If the values of such a file have agreed before, the header is enough.
  const header = download && series.headers.has(download.key) ? await reader.tryHeader(dap) : undefined;
  if (header && download && isSameHeader(download.header, new Structure(header))) return vouchFor(download, series);

  const shown = await reader.open(dap);
  if (shown?.isComplete) {
    const agrees =
      download &&
      isSameHeader(download.header, shown.file?.structure) &&
      isDeepStrictEqual(extentsOf(download.reading), extentsOf(shown));
    if (agrees) vouchFor(download, series);
    else series.needsDap = true;
  } else if (download && dap.source === "dap2" && reader.wasRefusedBy(dap)) {
    // DAP2 has no such type, so it will refuse every file that has these variables.
    if (download.header.variables.some(({ type }) => type.endsWith("int64"))) vouchFor(download, series);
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
  return reader.hasOpened(dap) ? undefined : standIn();
}
