import { formatInstant } from "../cf/calendar.js";
import type { TimeRange } from "../cf/time-range.js";
import { oneLine, shorten } from "../common/text.js";
import type { Description } from "../describe/description.js";
import { isFileName, stemOf, wordsOf } from "../thredds/names.js";
import { attributeText } from "./metadata.js";

/** Stands between a file's own title and what tells it from the other files with that title. */
const TITLE_SEPARATOR = " – ";

/** Where an Item's files lie within its Collection. */
export interface ItemFolders {
  /** The folders between the Collection's catalog and its own. */
  folders: string[];
  /** Whether it is the only file of the Collection's own catalog, so that it needs no telling apart. */
  alone: boolean;
  /** Whether an earlier file of the archive has the same name. */
  repeated?: boolean;
}

/** How many digits a date has to the year, the month, the day, the hour, the minute and the second. */
const DATE_SHAPES = [14, 12, 10, 8, 6, 4].map((precision) => ({
  precision,
  shape: new RegExp(`(?<!\\d)(?=(\\d{4}(?:[-_./:T]?\\d\\d){${precision / 2 - 2}}(?!\\d)Z?))`, "g"),
}));

const digitsOf = (instant: string): string => instant.replace(/\D/g, "").slice(0, 14);

function dateText(instant: string, precision: number): string {
  const length = { 4: 4, 6: 7, 8: 10, 10: 16, 12: 16 }[precision] ?? 19;
  return instant.slice(0, length).replace("T", " ");
}

const cutOut = (text: string, { index, 1: date = "" }: RegExpExecArray): string =>
  `${text.slice(0, index)}/${text.slice(index + date.length)}`;

/** Takes out of a name the numbers that spell a moment of the data, and says how precisely they did. */
function withoutDate(name: string, instant: string): { rest: string; precision: number } {
  const digits = digitsOf(instant);
  for (const { precision, shape } of DATE_SHAPES) {
    const dates = [...name.matchAll(shape)].filter(([, date = ""]) => digitsOf(date) === digits.slice(0, precision));
    if (dates.length > 0) return { rest: dates.reduceRight(cutOut, name), precision };
  }
  return { rest: name, precision: 0 };
}

/** As precise as a range needs to be when no name spells it. */
function naturalPrecision({ start, end }: TimeRange): number {
  const isWithinDay = start.slice(0, 10) === end.slice(0, 10);
  return isWithinDay && !start.includes("T00:00:00") ? 12 : 8;
}

/** The bounds of December end in January, but a name does not. */
function lastMoment({ start, end }: TimeRange): string {
  return start !== end && end.endsWith("T00:00:00Z") ? formatInstant(Date.parse(end) - 1000) : end;
}

/** A path's date as it is read, and the rest of that path. */
function splitDate(path: string, time: TimeRange): { rest: string; date: string } {
  const first = withoutDate(path, time.start);
  const spelt = withoutDate(first.rest, time.end);
  const isCoarse = spelt.precision === 0 && first.precision > 0 && first.precision <= 8;
  const end = isCoarse && (first.precision < 8 || first.rest.includes("/-")) ? lastMoment(time) : time.end;
  const last = end === time.end ? spelt : withoutDate(first.rest, end);
  const precision = Math.max(first.precision, last.precision) || naturalPrecision(time);
  const [from, to] = [dateText(time.start, precision), dateText(end, precision)];
  // Half of a range is left where a model's calendar, or a file that was cut short, ends on another day.
  const rest = last.rest.replace(/\/-\d+|\d+-\//, (half) => (digitsOf(half).length === precision ? "/" : half));
  return { rest, date: from === to ? from : `${from} to ${to}` };
}

/** The folders whose names a file's name does not repeat. */
function foldersBeyond(name: string, folders: string[]): string[] {
  const words = wordsOf(name);
  let inDate = false;
  return folders.filter((folder) => {
    if (!/^[\d-]+$/.test(folder)) {
      inDate = false;
      return !wordsOf(folder).every((word) => words.includes(word));
    }
    // The months and days below a year that the name has are in the name too, if in another form.
    inDate ||= folder.length >= 4 && name.replaceAll("-", "").includes(folder.replaceAll("-", ""));
    return !inDate;
  });
}

/** What a file holds, for when its name is a mere number. */
function subjectOf({ attributes, variables }: Description): string | undefined {
  const data = variables.filter(({ role }) => role === "data");
  const station = attributeText(attributes)("station_name", "station", "station_id", "site_code", "platform_code");
  return station ?? (data.length === 1 ? data[0]?.name : undefined);
}

/** The words of a path. A number with a point in it is one word, and so is a resolution such as `2_5km`. */
export const partsOfName = (path: string): string[] =>
  path.match(/(?<![\p{L}\d.])\d{1,2}_\d+(km|m|deg\w*?)(?!\p{L})|([^\s/_.]|(?<=\d)\.(?=\d))+/gu) ?? [];

function withoutWordsOf(title: string, parts: string[]): string[] {
  // "Temperature and salinity" may be the title of a file for each.
  if (/\band\b|[&,/+]/i.test(title)) return parts;
  const known = wordsOf(title);
  return parts.filter((part) => !wordsOf(part).every((word) => known.includes(word)));
}

/**
 * An Item's title: the file's own, then whatever its path adds to that, such as a variable, a station and a date.
 * So Items differ in title wherever they differ in path, though none is looked at but this one.
 *
 * @example "CanESM5 output prepared for CMIP6 – tas Amon historical r1i1p1f1 gn, 1850-01 to 2014-12"
 */
export function itemTitle(
  own: string | undefined,
  name: string,
  position: ItemFolders,
  description: Description,
): string {
  const folders = foldersBeyond(name, position.folders);
  if (!own || isFileName(own)) return oneLine([...(position.repeated ? folders : []), name].join("/"));
  if (position.alone) return own;
  const stem = isFileName(name) ? name.replace(/\.(nc[34]?|cdf|ncml)$/i, "") : name;
  // A date may run from the folders into the name. Other folders tell less than the name, and follow it.
  const numbered = folders.filter((folder) => /^\d/.test(folder));
  const path = [...numbered, stem, ...folders.filter((folder) => !numbered.includes(folder))].join("/");
  const { time } = description;
  const { rest, date } = time && /\d/.test(path) ? splitDate(path, time) : { rest: path, date: "" };
  const parts = withoutWordsOf(own, partsOfName(rest)).map((part) => part.replace(/^-+|-+$/g, ""));
  const subject = /\p{L}{2}/u.test(stemOf(path)) ? undefined : subjectOf(description);
  const label = oneLine((subject === undefined || parts.includes(subject) ? parts : [subject, ...parts]).join(" "));
  const details = [label, own.includes(date) ? "" : date].filter(Boolean).join(", ");
  return details ? `${shorten(own, 200)}${TITLE_SEPARATOR}${details}` : own;
}

/** The title that an Item's file gave it; nothing if it has only its name. */
export function ownTitle(title: string): string | undefined {
  const at = title.lastIndexOf(TITLE_SEPARATOR);
  if (at >= 0) return title.slice(0, at);
  return isFileName(title) ? undefined : title;
}
