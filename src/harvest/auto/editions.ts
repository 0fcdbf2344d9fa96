/** The words in paths and titles that set two products of one source apart, however alike their files are. */
import { withoutNumbers, wordsOf } from "../../thredds/names.js";

const VERSION =
  /(?<![a-z\d])(?:v|ver|version|fv(?=\d+\.))[-_ ]?\d{1,3}(?!\d)(?:\.\d{1,2}(?!\d))*(?:[a-z](?![a-z\d]))?/gi;
/** In a folder's name or a title, a version needs no `v`: `cru_ts_4.07`. A scenario or a measure is none. */
const DECIMAL =
  /(?<![\d.]|(?:rcp|ssp\d?)[-_ ]?)\d{1,2}(?:\.\d{1,2})+(?!\.?\d|[- ]?(?:°|(?:k?m|deg\w*|h|hpa|k|c)(?![a-z])))/gi;
const RESOLUTION =
  /(?:(?<!\d[-_.]?)\d[._]\d{1,3}|(?<!\d)\d{1,3})[- ]?(?:km|deg(?:ree)?s?|arc(?:min|sec))(?![a-z])|(?<![a-z\d])\dp\d\d(?!\d)/gi;
const LEVEL = /(?<![a-z\d])(?:l|level[-_ ]?)[0-4][a-z]?(?![a-z\d])/gi;
/** A model's nest or a grid's step, but as often a deployment or a member: only the files can tell. */
const MAYBE_GRID = /(?<![a-z\d])(?:d0\d|p\d\d)(?![a-z\d])/gi;
/** The same before a date: a step in metres, or the number of one of NCEP's grids, as in `gfs_4_20240101`. */
const MAYBE_DATED_GRID = /(?<![a-z\d])\d{2,4}m(?=[^a-z].*\d{4})|(?<=[a-z}]_)[1-9](?:\d\d)?(?=_\d{8})/gi;

const FREQUENCY =
  /^(\d*hourly|daily|weekly|monthly|seasonal|yearly|annual|dailies|monthlies|days?|mon|pentads?|dekads?|climatology|\d+(hr?|d|day)|pt?\d+[hdmy])$/;
const STREAM = /^(nrt|realtime|delayed|(fore|hind)casts?)$/;

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(`(${patterns.map(({ source }) => source).join("|")})`, "gi");
const NUMBERED = anyOf(VERSION, RESOLUTION, LEVEL);
const TELLING = anyOf(VERSION, RESOLUTION, LEVEL, MAYBE_GRID, MAYBE_DATED_GRID);

/** The versions, resolutions and processing levels in a file's name. */
export const editionsIn = (name: string): string[] => name.match(NUMBERED) ?? [];

/** A name with `#` for each number but those that may tell one product from another. */
export const withTellingNumbers = (name: string): string =>
  name
    .split(TELLING)
    .map((piece, index) => (index % 2 === 1 ? piece : withoutNumbers(piece)))
    .join("");

const numbersOf = (pattern: RegExp) => (text: string) =>
  (text.match(pattern) ?? []).map((found) => (found.match(/\d+/g) ?? []).map(Number).join(".").replace(/\.0$/, ""));

const READERS = {
  version: numbersOf(anyOf(VERSION, DECIMAL)),
  resolution: numbersOf(RESOLUTION),
  level: (text: string) => (text.match(LEVEL) ?? []).map((found) => found.toLowerCase().replace(/^\D+/, "")),
  frequency: (text: string) => wordsOf(text).filter((word) => FREQUENCY.test(word)),
  stream: (text: string) => wordsOf(text).filter((word) => STREAM.test(word)),
};

export type EditionKind = keyof typeof READERS;

/** Whether each of two texts names an edition of some kind that the other does not. */
export function differInEdition(a: string, b: string, kinds: EditionKind[]): boolean {
  return kinds.some((kind) => {
    const [first, second] = [READERS[kind](a), READERS[kind](b)];
    const [own, others] = [first.filter((one) => !second.includes(one)), second.filter((one) => !first.includes(one))];
    // A name may have the version of its format too, but `daily/sst_day.nc` says one thing twice.
    const isAllApart = kind === "version" || own.length === first.length;
    return own.length > 0 && others.length > 0 && isAllApart;
  });
}
