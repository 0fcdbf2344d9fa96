// The downloads of a Collection that could be part of a cube, sorted into series, in a table that memory need not hold.
import { posix } from "node:path";
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { groupBy } from "../common/lists.js";
import { undatedPath } from "../stac/series.js";
import { FEATURE_TYPE, FREQUENCY, IDENTITY, SERIES, UNDATED } from "../stac/types.js";
import type { Cache } from "./cache.js";
import { digestOf, type FilePeriod } from "./layout.js";

/** A download, as its Item, its catalog and the cache know it. */
export interface CandidateFile {
  /** Of its Item's file, if it has no download. */
  url: string;
  /** The media type of the download. */
  type: string | null;
  facts: string;
  /** Nothing if no catalog has listed it. */
  stamp: string | null;
  undated: number | null;
  opendap: string | null;
  dap4: string | null;
  cdmremote: string | null;
  /** Nothing if it is not in the cache. */
  cachedFacts: string | null;
  version: string | null;
  reason: string | null;
}

/** A file that has been read, and could join others. */
export interface Member extends FilePeriod {
  id: number;
  layout: string;
}

export interface Series {
  id: string;
  /** What the paths of its files have in common. */
  pattern: string;
}

interface Named {
  url: string;
  identity: string;
}

const datesIn = (path: string): string => String(posix.basename(path).match(/\d{4}([-_]?\d)*/g));

const textOf = (value: unknown): string => (isText(value) ? value : "");

/** A service has no media type, and the way in by byte ranges has a fragment. */
function downloadsOf({ assets }: JsonObject): [key: string, href: string, type: string][] {
  return Object.entries(objectOf(assets)).flatMap(([key, asset]): [string, string, string][] => {
    const { href, type, roles } = objectOf(asset);
    const isDownload = isText(href) && isText(type) && /^https?:[^#]*$/.test(href) && listOf(roles).includes("data");
    return isDownload ? [[key, href, type]] : [];
  });
}

/**
 * A file of one time shows no frequency, and one that differs in its grid or variables is alone in its series. Each is
 * put with the best series whose paths are like its own, where it either fits or is told why not.
 */
const REGROUP = `
  WITH sized AS (
    SELECT series, pattern, count(*) AS files, min(start) AS start, (count(*) > 1) * (1 + max(hasFrequency)) AS standing
    FROM candidates GROUP BY series, pattern
  ), ranked AS (
    SELECT series, pattern, standing, first_value(series) OVER best AS best, first_value(standing) OVER best AS highest
    FROM sized WINDOW best AS (PARTITION BY pattern ORDER BY standing DESC, files DESC, start, series)
  )
  UPDATE candidates SET series = best, isLone = ranked.standing = 0 FROM ranked
  WHERE candidates.series = ranked.series AND candidates.pattern = ranked.pattern AND (standing = 0 OR standing < highest)`;

/** Files that are alone in their series need no cube, unless they follow one another in time. Swaths never do. */
const DROP_LONE = `DELETE FROM candidates WHERE series IN (
  SELECT series FROM candidates GROUP BY series HAVING min(isLone) = 1 AND (min(start) = max(start) OR max(isSwath) = 1)
)`;

export class CandidateFiles {
  readonly #cache: Cache;

  /** There is one table, which each Collection starts anew. */
  constructor(cache: Cache) {
    this.#cache = cache;
    cache.db.exec(`CREATE TEMP TABLE IF NOT EXISTS candidates (url TEXT PRIMARY KEY, type TEXT, item TEXT, facts TEXT,
        identity TEXT, series TEXT, pattern TEXT, start TEXT, hasFrequency INTEGER, isSwath INTEGER, isLone INTEGER DEFAULT 0);
      CREATE INDEX IF NOT EXISTS temp.candidates_series ON candidates (series);
      CREATE INDEX IF NOT EXISTS temp.candidates_identity ON candidates (identity);
      CREATE INDEX IF NOT EXISTS temp.candidates_start ON candidates (start); DELETE FROM candidates`);
  }

  /** @param path of the Item in the tree */
  add(item: JsonObject, path: string): void {
    const properties = objectOf(item["properties"]);
    const featureType = textOf(properties[FEATURE_TYPE]);
    if (!["grid", "mesh", "swath"].includes(featureType) || properties[UNDATED]) return;
    const start = textOf(properties["start_datetime"] ?? properties["datetime"]);
    const variables = objectOf(properties["cube:variables"]);
    const facts = digestOf([start, properties["end_datetime"], item["bbox"], properties["cube:dimensions"], variables]);
    const identity = textOf(properties[IDENTITY]);
    const downloads = downloadsOf(item);
    for (const [key, url, type] of downloads.length > 0 ? downloads : [["", identity || path, null]]) {
      // Each file of a grouped Item belongs to a series of its own.
      const part = downloads.length > 1 ? ` ${key}` : "";
      const pattern = undatedPath(identity) + part;
      const sql = "INSERT OR IGNORE INTO candidates VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0)";
      const series = [textOf(properties[SERIES]) + part, pattern];
      const marks = [FREQUENCY in properties, featureType === "swath"].map(Number);
      this.#cache.db.run(sql, url, type, path, facts, identity, ...series, start, ...marks);
    }
  }

  /** Settles the series, and forgets the Collection's files that have changed or left it. */
  settle(collection: string): void {
    const { db } = this.#cache;
    db.exec(`${REGROUP}; ${DROP_LONE}`);
    db.run(
      "UPDATE files SET collection = ? WHERE collection <> ? AND url IN (SELECT url FROM candidates)",
      collection,
      collection,
    );
    const isGone =
      "url NOT IN (SELECT url FROM candidates) OR stamp <> (SELECT stamp FROM listed WHERE url = files.url)";
    this.#cache.forget(`collection = ? AND (${isGone})`, collection);
  }

  all(): Generator<CandidateFile> {
    const sql = `SELECT url, type, candidates.facts, listed.stamp, undated, opendap, dap4, cdmremote,
        files.facts AS cachedFacts, version, reason
      FROM candidates LEFT JOIN listed USING (url) LEFT JOIN files USING (url) WHERE url > ? ORDER BY url`;
    return this.#cache.db.paged<CandidateFile>(sql, (last) => [last?.url ?? ""]);
  }

  /**
   * The files read since the file `newest` that are of the same time as a missing file of another series.
   *
   * @param unread the downloads that could not be had
   * @param undescribed the identities of datasets that could not be described, whose time only their names tell
   */
  waiting(unread: string[], undescribed: string[], newest: number): Map<string, string> {
    const { db } = this.#cache;
    const waits = new Map<string, string>();
    const sql = `SELECT other.url FROM candidates one JOIN candidates other ON other.start = one.start
      JOIN files ON files.url = other.url WHERE one.url = ? AND other.series <> one.series AND files.id > ?`;
    for (const missing of unread) for (const { url } of db.all<Named>(sql, missing, newest)) waits.set(url, missing);
    if (undescribed.length === 0) return waits;

    const patterns = new Set(this.series().map(({ pattern }) => pattern));
    const read = db.all<Named>("SELECT url, identity FROM candidates JOIN files USING (url) WHERE id > ?", newest);
    const byDates = groupBy(read, ({ identity }) => datesIn(identity));
    for (const missing of undescribed) {
      const pattern = undatedPath(missing);
      if (!patterns.has(pattern) || db.get("SELECT 1 FROM candidates WHERE identity = ?", missing)) continue;
      for (const { url, identity } of byDates.get(datesIn(missing)) ?? []) {
        if (undatedPath(identity) !== pattern) waits.set(url, missing);
      }
    }
    return waits;
  }

  series(): Series[] {
    return this.#cache.db.all(
      "SELECT series AS id, min(pattern) AS pattern FROM candidates GROUP BY series ORDER BY series",
    );
  }

  members({ id }: Series): Member[] {
    const sql = `SELECT id, layout, first, last, steps, overhangs FROM candidates JOIN files USING (url)
      WHERE series = ? AND layout IS NOT NULL ORDER BY url`;
    return this.#cache.db.all(sql, id);
  }

  /** The path of a file's Item. */
  itemOf(file: number): string {
    const sql = "SELECT item FROM files JOIN candidates USING (url) WHERE id = ?";
    return this.#cache.db.get<{ item: string }>(sql, file)?.item ?? "";
  }
}
