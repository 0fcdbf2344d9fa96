// What the datasets of a run have shown of others like them. It chooses a route or the size of a request, and
// never supplies a value: a dataset's Item is the same with hints and without.
import { digest } from "../common/digest.js";
import type { Dataset } from "../thredds/dataset.js";

const MOST_REMEMBERED = 200;
/** For a file with a longer history, or more times. */
const REACH_MARGIN = 8 * 1024;

const NUMBER_OR_DATE =
  /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{16,}|[-+]?\d+(\.\d+)?(e[-+]?\d+)?|(?<![a-z])(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|(sep|nov|dec)(t?ember)?|oct(ober)?|(mon|tue|wed|thu|fri|sat|sun)([a-z]{0,3}day)?)(?![a-z])/gi;

/** What is left of a text is the same for all the files of a series. `ctime` pads a day with a space. */
export const numbersAside = (text: string): string => text.replace(NUMBER_OR_DATE, "0").replace(/[\s,]+/g, " ");

/** The folders of a year's months and days. Years stay apart, since each may be a scan with its own NcML. */
const WITHIN_YEAR = /(?<=(?<!\d)[12]\d{3})([-_/]?\d{2,3}){1,3}(?=\/)/g;

/** What is known of the files of one listing, or of one year's dated folders, whose names differ only by numbers and dates. */
export interface SeriesHint {
  /** How many of them have been met. */
  files: number;
  /** Set once DAP has shown something else than a download, or has been the cheaper way. */
  needsDap: boolean;
  /**
   * The headers that were the same by both routes, by a digest of all but their numbers and dates.
   * Each has the text of every attribute and axis, or nothing for one that has been seen to vary from file to file.
   */
  headers: Map<string, (string | undefined)[]>;
  /** The comparison under way, for which the other files wait. */
  comparing?: Promise<unknown>;
}

function remember<T>(notes: Map<string, T>, key: string, note: T): T {
  notes.delete(key);
  notes.set(key, note);
  if (notes.size > MOST_REMEMBERED) notes.delete(notes.keys().next().value ?? "");
  return note;
}

/** A digest, since a part of a string would keep a whole listing alive. */
function downloadKey(url: string): string {
  const { origin, pathname } = new URL(url);
  return digest(origin + numbersAside(pathname));
}

export class Hints {
  /** By origin: whether its DAP2 gives a whole header in one `.ddx`. */
  readonly hasDdx = new Map<string, boolean>();
  readonly #series = new Map<string, SeriesHint>();
  readonly #reaches = new Map<string, number>();

  seriesOf({ catalog, path }: Dataset): SeriesHint {
    const key = digest(`${catalog.replace(WITHIN_YEAR, "")} ${numbersAside(path)}`);
    return remember(this.#series, key, this.#series.get(key) ?? { files: 0, needsDap: false, headers: new Map() });
  }

  /** How many of its first bytes a download is likely to need; nothing if none like it has been read. */
  likelyReach(url: string): number | undefined {
    const reach = this.#reaches.get(downloadKey(url));
    return reach === undefined ? undefined : reach + REACH_MARGIN;
  }

  noteReach(url: string, reach: number): void {
    const key = downloadKey(url);
    remember(this.#reaches, key, Math.max(reach, this.#reaches.get(key) ?? 0));
  }
}
