import { parseOwn, recordOf } from "../common/json.js";
import type { Database } from "../common/sqlite.js";
import { enclosingSorted } from "../geo/box.js";
import type { Bbox } from "../geo/types.js";
import type { Totals } from "../stac/collection.js";
import type { Ranges, Traits } from "../stac/contribution.js";
import { commonTitle } from "../stac/collection-title.js";
import { isMixed, summarise } from "../stac/summary.js";

/** What a Collection's Items add up to, without a file being read. */
export interface Sums extends Omit<Totals, "description"> {
  count: number;
  /** If all Items have the same description, the path of one of them. */
  describedIn?: string;
}

interface Row {
  count: number;
  first: number | null;
  last: number | null;
  describedIn: string | null;
}

const STORED = "FROM datasets WHERE collection = ?1 AND path IS NOT NULL";

/** From west to east. One that crosses the antimeridian comes as its two halves. */
function* boxesOf(db: Database, collection: string): Generator<Bbox> {
  const rows = db.iterate<{ west: number; south: number; east: number; north: number }>(
    `SELECT west, south, iif(west > east, 180, east) AS east, north ${STORED} AND west IS NOT NULL
     UNION SELECT -180, south, east, north ${STORED} AND west > east ORDER BY 1`,
    collection,
  );
  for (const { west, south, east, north } of rows) yield [west, south, east, north];
}

function* traitsOf(db: Database, collection: string): Generator<Traits> {
  const sql = `SELECT json FROM traits WHERE hash IN (SELECT traits ${STORED}) ORDER BY hash`;
  for (const { json } of db.iterate<{ json: string }>(sql, collection)) yield parseOwn<Traits>(json);
}

function rangesOf(db: Database, collection: string): Ranges {
  const rows = db.iterate<{ key: string; least: number; greatest: number }>(
    `SELECT one.key, min(one.value ->> 0) AS least, max(one.value ->> 1) AS greatest
     FROM (SELECT ranges ${STORED} AND ranges IS NOT NULL), json_each(ranges) AS one GROUP BY one.key`,
    collection,
  );
  return recordOf(Array.from(rows, ({ key, least, greatest }): [string, [number, number]] => [key, [least, greatest]]));
}

/** The Items that lack a trait, or all of them if none does. */
function rowsWithout(db: Database, collection: string, trait: "bare" | "timeless"): string {
  const marked = `SELECT hash FROM traits WHERE json ->> '$.${trait}'`;
  const others = `${STORED} AND traits NOT IN (${marked})`;
  return db.get(`SELECT 1 ${others} LIMIT 1`, collection) ? others : STORED;
}

function* titlesOf(db: Database, collection: string, rows: string): Generator<string> {
  const sql = `SELECT title ${rows} AND title IS NOT NULL ORDER BY id`;
  for (const { title } of db.iterate<{ title: string }>(sql, collection)) yield title;
}

export function sumsOf(db: Database, collection: string): Sums {
  const described = rowsWithout(db, collection, "bare");
  const row = db.get<Row>(
    `SELECT (SELECT count(*) ${STORED}) AS count, min(first) AS first, max(last) AS last,
       (SELECT iif(count(about) = count(*) AND min(about) = max(about), min(path), NULL) ${described}) AS describedIn
     ${rowsWithout(db, collection, "timeless")}`,
    collection,
  );
  const title = commonTitle(titlesOf(db, collection, described));
  return {
    count: row?.count ?? 0,
    bbox: enclosingSorted(boxesOf(db, collection)),
    start: row?.first ?? undefined,
    end: row?.last ?? undefined,
    title,
    ranges: rangesOf(db, collection),
    describedIn: row?.describedIn ?? undefined,
    traits: summarise(traitsOf(db, collection)),
    isMixed: isMixed(traitsOf(db, collection), title),
  };
}
