import { parseOwn } from "../common/json.js";
import { groupBy } from "../common/lists.js";
import type { Database } from "../common/sqlite.js";
import type { Listing } from "../thredds/dataset.js";

/**
 * How a run found a catalog. Only a `whole` one is evidence that something in it is gone. One that is `unread` failed,
 * had a bad entry or was out of reach, and one that is `still empty` was empty in the run before as well.
 */
export type ListingState = "whole" | "empty" | "still empty" | "unread";

/** What is known of a catalog, from the last run that met it. */
export interface ListingRecord {
  /** The key of the catalog that led to it, or that took its place. */
  parent: string | null;
  /** Whether that run is this one. */
  met: boolean;
  state: ListingState;
}

/** A catalog that this run met and did not find whole. */
export interface Doubt {
  catalog: string;
  state: ListingState;
  /** The keys of unmet catalogs that are judged by it: its own former keys, and those that it once led to. */
  standsFor: string[];
}

/** The catalogs below this run's start URL, by their keys. */
export class Listings {
  readonly #db: Database;
  readonly #source: string;
  readonly #run: number;

  constructor(db: Database, source: string, run: number) {
    this.#db = db;
    this.#source = source;
    this.#run = run;
  }

  record(catalog: string, parent: string | undefined, state: ListingState): void {
    const sql = "INSERT OR REPLACE INTO listings VALUES (?, ?, ?, ?, ?)";
    this.#db.run(sql, this.#source, catalog, parent, this.#run, state);
  }

  get(catalog: string): ListingRecord | undefined {
    const sql = "SELECT parent, run, state FROM listings WHERE source = ? AND catalog = ?";
    const row = this.#db.get<{ parent: string | null; run: number; state: ListingState }>(sql, this.#source, catalog);
    return row && { parent: row.parent, met: row.run === this.#run, state: row.state };
  }

  keys(): string[] {
    const sql = "SELECT catalog FROM listings WHERE source = ? ORDER BY run";
    return this.#db.all<{ catalog: string }>(sql, this.#source).map(({ catalog }) => catalog);
  }

  saveOutline(url: string, listing: Listing): void {
    const sql = "INSERT INTO outlines VALUES (?1, ?2) ON CONFLICT DO UPDATE SET json = ?2 WHERE json != ?2";
    this.#db.run(sql, url, JSON.stringify(listing));
  }

  /** A catalog as it was last read, less most of its datasets. */
  outlineOf(url: string): Listing | undefined {
    const row = this.#db.get<{ json: string }>("SELECT json FROM outlines WHERE url = ?", url);
    return row && parseOwn<Listing>(row.json);
  }

  doubtful(): Doubt[] {
    const ofDoubts = "FROM listings WHERE source = ?1 AND run = ?2 AND state != 'whole'";
    const doubts = this.#db.all<Omit<Doubt, "standsFor">>(`SELECT catalog, state ${ofDoubts}`, this.#source, this.#run);
    const unmet = this.#db.all<{ catalog: string; parent: string }>(
      `SELECT catalog, parent FROM listings WHERE source = ?1 AND run != ?2 AND parent IN (SELECT catalog ${ofDoubts})`,
      this.#source,
      this.#run,
    );
    const byParent = groupBy(unmet, ({ parent }) => parent);
    return doubts.map((doubt) => ({
      ...doubt,
      standsFor: byParent.get(doubt.catalog)?.map(({ catalog }) => catalog) ?? [],
    }));
  }

  /** Has what a catalog listed under its former key be judged by the catalog as it is now. */
  succeed(formerKey: string, catalog: string): void {
    const sql = `INSERT INTO listings VALUES (?1, ?2, ?3, 0, 'unread')
      ON CONFLICT DO UPDATE SET parent = ?3 WHERE run != ?4`;
    this.#db.run(sql, this.#source, formerKey, catalog, this.#run);
  }

  /** The other keys that a catalog has been found under. */
  aliasesOf(catalog: string): string[] {
    const sql = "SELECT json_group_array(alias) AS list FROM aliases WHERE source = ? AND catalog = ?";
    return parseOwn<string[]>(this.#db.get<{ list: string }>(sql, this.#source, catalog)?.list ?? "[]");
  }

  addAlias(catalog: string, alias: string): void {
    this.#db.run("INSERT OR IGNORE INTO aliases VALUES (?, ?, ?)", this.#source, catalog, alias);
  }

  /** The start URL that has taken over from this one, or else itself. */
  successorOf(source: string): string {
    const sql = `SELECT source FROM aliases WHERE catalog = source AND alias = ?1
      AND NOT EXISTS (SELECT 1 FROM listings WHERE source = ?1)`;
    return this.#db.get<{ source: string }>(sql, source)?.source ?? source;
  }

  /** Whether another start URL has been redirected to a catalog. */
  hasRedirected(source: string, to: string): boolean {
    const sql = "SELECT 1 FROM listings WHERE source = ?1 AND catalog = ?2 AND parent = ?1";
    const aliased = "SELECT 1 FROM aliases WHERE source = ?1 AND catalog = ?1 AND alias = ?2";
    return this.#db.get(`${aliased} AND EXISTS (${sql})`, source, to) !== undefined;
  }
}
