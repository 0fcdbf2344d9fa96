import { posix } from "node:path";
import { parseOwn, type JsonObject } from "../common/json.js";
import type { Database } from "../common/sqlite.js";
import type { Retry, Quality } from "./quality.js";

export interface DatasetKey {
  identity: string;
  collection: string;
}

export interface DatasetRow extends DatasetKey {
  id: string;
  /** The start URL whose run owns the Item; null if it was adopted and no run has met it since. */
  source: string | null;
  /** Whether this run may move or remove it: it is this start URL's, or nobody's. */
  isOurs: boolean;
  /** Whether its Collection was found in the tree, and no catalog or entry has claimed that. */
  isAdopted: boolean;
  /** The key of the catalog that lists it. */
  listing: string | null;
  /** Where it was served from when its Item was made; see `addressOf`. */
  address: string | null;
  /** Null until the Item is known to be up to date. */
  fingerprint: string | null;
  described: number | null;
  quality?: Quality;
  retry?: Retry;
  /** Whether its Item's title was made for a name that an earlier file has too. */
  repeated: boolean;
  /** Null while there is no Item file. */
  path: string | null;
  part: string | null;
  /** Of the Item's file. */
  hash: string | null;
  /** The first and last time of its Item, or of a dataset that has none because of `--start` or `--end`. */
  dates?: [number, number];
  /** What the rules found. */
  variables?: JsonObject;
}

export type NewDataset = Pick<DatasetRow, "identity" | "collection" | "id" | "source" | "listing" | "address">;

type Columns = Omit<DatasetRow, "isOurs" | "isAdopted" | "quality" | "retry" | "repeated" | "dates" | "variables"> &
  Record<"quality" | "retry" | "variables", string | null> &
  Record<"adopted" | "repeated" | "first" | "last", number | null>;

const parsed = <T>(json: string | null): T | undefined => (json === null ? undefined : parseOwn<T>(json));

/** The datasets of one listing and one Collection that a run did not meet. */
export interface Unmet {
  collection: string;
  listing: string | null;
  /** 0 if they are no start URL's. */
  owned: 0 | 1;
  /** How many of them have an Item. */
  items: number;
}

/** What a person put in the tree gets an identity that no dataset has, so that no run touches it. */
export const foreignIdentity = (path: string): string => `file:${path}`;
export const isForeign = (identity: string): boolean => identity.startsWith("file:");

const SELECT = `SELECT identity, collection, id, source, listing, place AS address, fingerprint, described, quality, debt AS retry,
  repeated, path, part, hash, first, last, variables,
  (SELECT origin IS NULL FROM collections c WHERE c.id = collection) AS adopted`;
const UNOWNED = "FROM datasets WHERE source IS NULL AND listing IS NULL";
const UNMET = "FROM datasets WHERE (source = ?1 OR source IS NULL) AND identity NOT IN (SELECT identity FROM met)";

/** Which datasets a tree knows, their ids, and which of them this run has met. */
export class Datasets {
  readonly #db: Database;
  readonly #source: string;

  constructor(db: Database, source: string) {
    this.#db = db;
    this.#source = source;
  }

  /** @returns the address at which this run has met the identity before, if it has */
  meet(identity: string, address: string): string | undefined {
    if (this.#db.run("INSERT OR IGNORE INTO met VALUES (?, ?)", identity, address) > 0) return undefined;
    return this.#db.get<{ place: string }>("SELECT place FROM met WHERE identity = ?", identity)?.place;
  }

  isMet(identity: string): boolean {
    return this.#db.get("SELECT 1 FROM met WHERE identity = ?", identity) !== undefined;
  }

  forgetMet(): void {
    this.#db.run("DELETE FROM met");
  }

  #typed(columns: Columns): DatasetRow {
    const { identity, collection, id, source, listing, address, fingerprint, described, first, last } = columns;
    return {
      identity,
      collection,
      id,
      source,
      isOurs: source === null || source === this.#source,
      isAdopted: columns.adopted === 1,
      listing,
      address,
      fingerprint,
      described,
      quality: parsed<Quality>(columns.quality),
      retry: parsed<Retry>(columns.retry),
      repeated: columns.repeated === 1,
      path: columns.path,
      part: columns.part,
      hash: columns.hash,
      dates: first === null || last === null ? undefined : [first, last],
      variables: parsed<JsonObject>(columns.variables),
    };
  }

  /** A dataset's rows, in the order of their Collections. */
  rowsOf(identity: string): DatasetRow[] {
    const sql = `${SELECT} FROM datasets WHERE identity = ? AND collection > ? ORDER BY collection LIMIT 1`;
    // Nearly every dataset has one row, and two look-ups are quicker than one cursor.
    const rows: DatasetRow[] = [];
    for (;;) {
      const next = this.#db.get<Columns>(sql, identity, rows.at(-1)?.collection ?? "");
      if (!next) return rows;
      rows.push(this.#typed(next));
    }
  }

  /** The row that has an id, whether or not it has an Item. */
  get(collection: string, id: string): DatasetRow | undefined {
    const columns = this.#db.get<Columns>(`${SELECT} FROM datasets WHERE collection = ? AND id = ?`, collection, id);
    return columns && this.#typed(columns);
  }

  /** Those of a Collection that have an Item, in id order. They may be changed meanwhile. */
  *withItems(collection: string, pageSize?: number): Generator<DatasetRow & { path: string }> {
    const sql = `${SELECT} FROM datasets WHERE collection = ? AND id > ? AND path IS NOT NULL ORDER BY id`;
    const rows = this.#db.paged<Columns & { path: string }>(sql, (last) => [collection, last?.id ?? ""], pageSize);
    for (const columns of rows) yield { ...this.#typed(columns), path: columns.path };
  }

  /** The catalogs of this start URL that list the datasets in the same folder as an identity. */
  listingsBeside(identity: string): string[] {
    // "0" is the character that follows "/".
    const sql = `SELECT DISTINCT listing FROM datasets WHERE identity > ?1 || '/' AND identity < ?1 || '0'
      AND instr(substr(identity, length(?1) + 2), '/') = 0 AND source = ?2 AND listing IS NOT NULL`;
    return this.#db.all<{ listing: string }>(sql, posix.dirname(identity), this.#source).map(({ listing }) => listing);
  }

  *fileNames(): Generator<string> {
    const sql = "SELECT identity FROM datasets WHERE source = ?";
    for (const { identity } of this.#db.iterate<{ identity: string }>(sql, this.#source))
      yield posix.basename(identity);
  }

  /** Those that were described, and have no Item for want of a time. */
  timeless(): DatasetKey[] {
    return this.#db.all(`SELECT collection, identity FROM datasets
      WHERE path IS NULL AND fingerprint IS NOT NULL AND first IS NULL ORDER BY collection, id`);
  }

  /** Whether there are Items that TDS2STAC or a person wrote, and that no run has met. */
  /** The identities of a Collection's datasets that are not fully described, for a reason that may pass. */
  undescribed(collection: string): string[] {
    const sql = `SELECT identity FROM datasets
      WHERE collection = ? AND json_extract(debt, '$.cause') IN ('unwritten', 'failed', 'absent')`;
    return this.#db.all<{ identity: string }>(sql, collection).map(({ identity }) => identity);
  }

  hasUnowned(): boolean {
    return this.#db.get(`SELECT 1 ${UNOWNED}`) !== undefined;
  }

  unownedWithId(id: string): DatasetRow[] {
    return this.#db.all<Columns>(`${SELECT} ${UNOWNED} AND id = ?`, id).map((columns) => this.#typed(columns));
  }

  /** @returns nothing if the Collection has that identity or that id already */
  add({ identity, collection, id, source, listing, address }: NewDataset): DatasetRow | undefined {
    const sql =
      "INSERT OR IGNORE INTO datasets (identity, collection, id, source, listing, place) VALUES (?, ?, ?, ?, ?, ?)";
    const isAdded = this.#db.run(sql, identity, collection, id, source, listing, address) > 0;
    return isAdded ? this.get(collection, id) : undefined;
  }

  /** Gives a dataset the identity that it has at a new address. Its Item is out of date from then on. */
  rename({ identity, collection }: DatasetKey, to: string): void {
    const sql = "UPDATE OR IGNORE datasets SET identity = ?, fingerprint = NULL WHERE identity = ? AND collection = ?";
    this.#db.run(sql, to, identity, collection);
  }

  remove({ identity, collection }: DatasetKey): void {
    this.#db.run("DELETE FROM datasets WHERE identity = ? AND collection = ?", identity, collection);
  }

  /** Makes a dataset this start URL's, as an entry of this listing. */
  assign({ identity, collection }: DatasetKey, listing: string): void {
    const sql = "UPDATE datasets SET source = ?, listing = ? WHERE identity = ? AND collection = ?";
    this.#db.run(sql, this.#source, listing, identity, collection);
  }

  /**
   * Notes that a dataset was described and that no Item was written. A null fingerprint has it described again.
   *
   * @param dates its own, if they are why it gets no Item
   */
  recordDescribed(
    { identity, collection }: DatasetKey,
    fingerprint: string | null,
    retry: Retry | undefined,
    dates?: [number, number],
  ): void {
    const sql = `UPDATE datasets SET fingerprint = ?, described = ?, debt = ?,
      first = iif(path IS NULL, ?, first), last = iif(path IS NULL, ?, last) WHERE identity = ? AND collection = ?`;
    const [first, last] = dates ?? [];
    this.#db.run(sql, fingerprint, Date.now(), retry && JSON.stringify(retry), first, last, identity, collection);
  }

  recordOwed({ identity, collection }: DatasetKey, retry: Retry): void {
    const sql = "UPDATE datasets SET debt = ? WHERE identity = ? AND collection = ?";
    this.#db.run(sql, JSON.stringify(retry), identity, collection);
  }

  /** The start URLs that have datasets: in one Collection, or in the whole tree. */
  sources(collection?: string): string[] {
    const within = collection === undefined ? "?1 IS NULL" : "collection = ?1";
    const sql = `SELECT DISTINCT source FROM datasets WHERE source IS NOT NULL AND ${within} ORDER BY source`;
    return this.#db.all<{ source: string }>(sql, collection ?? null).map(({ source }) => source);
  }

  /** Whether a Collection has Items, and all of them are a person's. */
  areAllForeign(collection: string): boolean {
    const sql = "SELECT min(identity LIKE 'file:%') AS answer FROM datasets WHERE collection = ?";
    return this.#db.get<{ answer: number | null }>(sql, collection)?.answer === 1;
  }

  /** What this start URL owns, or nobody does, and this run did not meet. */
  unmet(): Unmet[] {
    const sql = `SELECT collection, listing, min(source IS NOT NULL) AS owned, count(path) AS items ${UNMET}
      GROUP BY collection, listing`;
    return this.#db.all(sql, this.#source);
  }

  /** Those of one Collection and some listings, a page at a time, so that they may be removed meanwhile. */
  *unmetRows(collection: string, listings: (string | null)[]): Generator<DatasetRow> {
    const sql = `${SELECT} ${UNMET} AND collection = ?2 AND id > ?3
      AND listing IN (SELECT value FROM json_each(?4)) ORDER BY id`;
    const keys = JSON.stringify(listings);
    const rows = this.#db.paged<Columns>(sql, (last) => [this.#source, collection, last?.id ?? "", keys]);
    for (const columns of rows) yield this.#typed(columns);
  }
}
