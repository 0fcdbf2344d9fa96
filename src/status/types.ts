/** What `status` finds, and how it is put into words. The page compiles this file too, so it needs nothing of Node. */
import { plural } from "../common/text.js";

/** Times that a series lacks. `start` is the first of them and `end` the last. */
export interface TimeGap {
  series: string;
  start: string;
  end: string;
  /** The ISO 8601 duration from one of them to the next. */
  frequency: string;
}

export interface SeriesStatus {
  id: string;
  /** Whether its Items have this id as `tds2stac:series`. Those of other trees are sorted into series here. */
  isStated: boolean;
  /** The name of its first file, and that file's variables. */
  example: string;
  variables: string[];
  items: number;
  start: string;
  end: string;
  /** What its gaps were judged by, as an ISO 8601 duration. Null if it is unknown, so that none can be found. */
  frequency: string | null;
}

/** What a file can lack, with the words that follow a number of files. */
export const FAULTS = {
  place: "without a place",
  time: "without a time",
  title: "without a title",
  license: "without a licence",
  units: "without units",
  guess: "with a guessed extent",
} as const;

export interface FileFault {
  fault: keyof typeof FAULTS;
  /** What its producer should add or correct. */
  attribute: string;
  message: string;
}

export interface FaultyFile {
  collection: string;
  /** The id of its Item, if it has one. */
  item?: string;
  name: string;
  url?: string;
  /** When the file was modified, if its catalog says. */
  modified?: string;
  contact?: string;
  email?: string;
  faults: FileFault[];
}

export interface CollectionStatus {
  /** "" for the Items that are in no Collection. */
  id: string;
  title: string;
  items: number;
  /** The latest time of its data. */
  newestData: string | null;
  /** When its newest file was modified. A file whose catalog does not say counts with the end of its data. */
  newestFile: string | null;
  /** Its own limit for `--stale`: an age, or `none`. */
  staleAfter?: string;
  series: SeriesStatus[];
  gaps: TimeGap[];
  /** How many files have each. */
  faults: Record<FileFault["fault"], number>;
}

/** One harvest of one start URL. */
export interface RunSummary {
  url: string;
  started: string;
  /** `partial` if something failed, `failed` if the run did, `stopped` if it was interrupted or killed. */
  outcome: "running" | "done" | "partial" | "failed" | "stopped";
  seconds?: number;
  items?: Record<string, number>;
  catalogs?: Record<string, number>;
  requests?: number;
  warningCount: number;
  errorCount: number;
  /** The first few. */
  errors: { code: string; url: string; message: string }[];
}

export interface Status {
  /** The latest first. */
  runs: RunSummary[];
  collections: CollectionStatus[];
  /** The files that the tree links to and that could not be read, with the first few reasons. */
  unreadable: { count: number; examples: string[] };
}

/** How many characters of a time a gap's frequency gives a meaning to. */
function precisionOf({ frequency }: TimeGap): number {
  if (frequency.includes("T")) return frequency.endsWith("S") ? 19 : 16;
  if (frequency.endsWith("Y")) return 4;
  return frequency.endsWith("M") ? 7 : 10;
}

/** The missing dates: `2024-02`, or `2024-02-03 to 2024-02-05`. */
export function gapDates(gap: TimeGap): string {
  const [start = "", end] = [gap.start, gap.end].map((time) => time.slice(0, precisionOf(gap)).replace("T", " "));
  return start === end ? start : `${start} to ${end}`;
}

/** The whole years, months or days that a gap's dates name, in milliseconds since 1970. Both ends count. */
export function gapSpan(gap: TimeGap): { start: number; end: number } {
  const precision = precisionOf(gap);
  const cut = (time: string): Date => new Date(precision > 10 ? time : time.slice(0, precision));
  const after = cut(gap.end);
  if (precision === 10) after.setUTCDate(after.getUTCDate() + 1);
  else if (precision < 10) after.setUTCMonth(after.getUTCMonth() + (precision === 4 ? 12 : 1));
  return { start: cut(gap.start).getTime(), end: after.getTime() - (precision > 10 ? 0 : 1) };
}

/** What is to be said of the gaps of some series. It names the latest `most` of them. */
export function gapsText(series: SeriesStatus[], gaps: TimeGap[], most: number): string {
  const unknown = series.filter(({ frequency }) => frequency === null).length;
  if (unknown === series.length) return "frequency unknown";
  const named = gaps.toSorted((a, b) => Date.parse(a.start) - Date.parse(b.start)).slice(-most);
  const dates = [...new Set(named.map(gapDates))].join(", ");
  const found = `${plural(gaps.length, "gap")}${gaps.length > most ? ", the latest" : ":"} ${dates}`;
  return `${gaps.length > 0 ? found : "no gaps"}${unknown > 0 ? `; frequency unknown in ${unknown} series` : ""}`;
}

/** `3 files without a place, 1 without units`; "" if they lack nothing. */
export function faultsText(counts: Record<string, number>): string {
  return Object.entries(FAULTS)
    .flatMap(([fault, words]) => (counts[fault] ? [{ count: counts[fault], words }] : []))
    .map(({ count, words }, index) => `${index === 0 ? plural(count, "file") : count.toLocaleString("en-US")} ${words}`)
    .join(", ");
}

export const minuteOf = (time: string): string => `${time.slice(0, 16).replace("T", " ")} UTC`;
