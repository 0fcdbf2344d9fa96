/** What the names of folders and files say about their content. */
import { percentDecode } from "../common/text.js";
import type { CatalogNode } from "./walk.js";

export const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** The words of the first list that all the others have too. */
export const sharedWords = (lists: string[][]): string[] =>
  (lists[0] ?? []).filter((word) => lists.every((words) => words.includes(word)));

/** The words that carry no meaning of their own in a title. */
export const isFiller = (word: string): boolean =>
  /^(a|an|and|at|by|for|from|in|near|of|off|on|over|the|to|with|data|dataset|files?|output)$/i.test(word);

const FREQUENCY = /^(\d*hourly|daily|weekly|monthly|seasonal|yearly|annual|dailies|monthlies|day|mon|\d+(hr?|d|day))$/;
const PROCESSING = /^(v\d+\w*|l[0-4][a-z]?|level\d|\d+(km|deg)|nrt|realtime|delayed|climatology|(fore|hind)casts?)$/;

/** A frequency, resolution, version or processing level: what sets two products of one source apart. */
export const isEdition = (word: string): boolean => FREQUENCY.test(word) || PROCESSING.test(word);

/** Whether a name ends as a file's does, and so was not written as a title. */
export const isFileName = (name: string): boolean =>
  /^\S*\.[a-z][a-z0-9]{1,5}$|\.(nc[34]?|cdf|ncml|h5|hdf|gri?b\d?|txt|csv|pdf|png|gz|zip)$/i.test(name);

export const stemOf = (name: string): string => name.replace(/(\.[a-z][a-z0-9]{0,4})?(\.(gz|bz2|z))?$/i, "");

export const MONTH =
  /(?<![a-z])(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?)(?![a-z])/gi;
/** A year, and whatever digits go on from it. A number with a unit, as in `2000m`, is none. */
const DATE = /(?<!\d)(1[89]|2[0-2])\d\d(?!k?m(?![a-z])|hpa)(\d|[-_.:T]\d)*Z?/gi;
const NUMBERED =
  /^([\d_-]+(z|utc)?|t\d\dz|(y|m|d|year|month|day|doy|week|cycle|run|mem|member|ens|r)[-_=]?\d+|current|latest|today)$/i;

export const hasDate = (name: string): boolean => name.search(DATE) >= 0;

/** A name with `#` for each number, month or hash in it. */
export const withoutNumbers = (name: string): string =>
  name
    .replace(/(?<![a-z0-9])([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{16,})(?![a-z0-9])/gi, "#")
    .replace(MONTH, "#")
    .replace(/[\d#]+([-_.:T][\d#]+)*/g, "#");

/** A folder's name with `#` for its date; "" if it is only a date or the number of a run, a member or a station. */
export function undated(folder: string): string {
  if (NUMBERED.test(folder.replace(MONTH, "0"))) return "";
  const rest = folder.replace(DATE, "#");
  return /^[a-z]?#[-_#]*$/i.test(rest) ? "" : rest;
}

/** Where a server's own folders begin, after its context and any proxy's path. The first that fits counts. */
const CONTEXTS = [/^.*?\/thredds\/catalog\//, /^.*?\/catalog\//, /^.*?\/(thredds|opendap(\/hyrax)?|hyrax)\//, /^\//];

/** The folders of a catalog's address. A catalog with a file name of its own counts as a folder of that name. */
export function catalogFolders(url: string): string[] {
  const path = URL.parse(url)?.pathname ?? "";
  const context = CONTEXTS.find((pattern) => pattern.test(path)) ?? "";
  const folders = path
    .replace(context, "")
    .replace(/(^|\/)(catalog|contents)\.(xml|html)$|\.(xml|html)$/, "")
    .split("/");
  return folders.filter(Boolean).map(percentDecode);
}

/** The folders that lead to a catalog. Where its address is a query, as on RAMADDA, only titles tell. */
export function foldersOf({ url, title, parent }: CatalogNode): string[] {
  return parent && url.includes("?") ? [...foldersOf(parent), title.replaceAll("/", " ")] : catalogFolders(url);
}

/** The folders of a catalog that those of one above it do not have. */
export function foldersBelow(above: string[], folders: string[]): string[] {
  const first = folders.findIndex((folder, index) => folder !== above[index]);
  return first < 0 ? [] : folders.slice(first);
}

/** What two lists of folders or words both begin with. */
export const sharedStart = (a: string[], b: string[]): string[] => b.slice(0, b.length - foldersBelow(a, b).length);
