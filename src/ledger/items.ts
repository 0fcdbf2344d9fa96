import { posix } from "node:path";
import { digest } from "../common/digest.js";
import type { JsonObject } from "../common/json.js";
import type { Database } from "../common/sqlite.js";
import type { Contribution, Traits } from "../stac/contribution.js";
import type { FileVersion } from "../tree/files.js";
import type { ListedItem } from "../tree/parts.js";
import type { Collections } from "./collections.js";
import type { DatasetKey, DatasetRow } from "./datasets.js";
import type { Retry, Quality } from "./quality.js";
import { sumsOf, type Sums } from "./sums.js";
import type { Sweep } from "./sweep.js";

/** Where a dataset's Item lies, and what the file is like. */
export type ItemFile = Pick<DatasetRow, "identity" | "collection" | "path" | "part"> & FileVersion;

/** What the ledger keeps of an Item besides its content. With no fingerprint it is made again next time. */
export interface ItemState {
  fingerprint?: string;
  address: string | null;
  repeated: boolean;
  quality: Quality;
  retry?: Retry;
  /** What the rules found. */
  variables?: JsonObject;
}

export interface StampedItem {
  id: string;
  path: string;
  stamp: string | null;
}

const DATED = "path IS NOT NULL AND traits NOT IN (SELECT hash FROM traits WHERE json ->> 'timeless')";

/** The datasets that have an Item file: where it is, and what it adds to its Collection. */
export class Items {
  readonly #db: Database;
  readonly #source: string;
  readonly #collections: Collections;
  readonly #sweep: Sweep;
  /** The traits that were stored last, which the next Item most likely has too. */
  #lastTraits: { json: string; hash: string } | undefined;

  constructor(db: Database, source: string, collections: Collections, sweep: Sweep) {
    this.#db = db;
    this.#source = source;
    this.#collections = collections;
    this.#sweep = sweep;
  }

  #storeTraits(traits: Traits): string {
    const json = JSON.stringify(traits);
    if (this.#lastTraits?.json !== json) {
      this.#lastTraits = { json, hash: digest(json) };
      this.#db.run("INSERT OR IGNORE INTO traits VALUES (?, ?)", this.#lastTraits.hash, json);
    }
    return this.#lastTraits.hash;
  }

  dropUnusedTraits(): void {
    this.#db.run("DELETE FROM traits WHERE hash NOT IN (SELECT traits FROM datasets WHERE traits IS NOT NULL)");
    this.#lastTraits = undefined;
  }

  /** Records that an Item's file is in place. */
  record(file: ItemFile, contribution: Contribution, state: ItemState): void {
    const { title, description, bbox = [], start, end, ranges, traits } = contribution;
    const json = (value: object | undefined): string | undefined => value && JSON.stringify(value);
    const ofFile = [file.path, file.part, file.stamp, file.hash];
    const ofText = [title?.replaceAll("\0", ""), description && digest(description), this.#storeTraits(traits)];
    const ofExtent = [bbox[0], bbox[1], bbox[2], bbox[3], start, end, json(ranges)];
    const { fingerprint, address, repeated, quality, retry, variables } = state;
    const ofState = [fingerprint, address, Number(repeated), json(quality), json(retry), json(variables)];
    this.#db.run(
      `UPDATE datasets SET path = ?, part = ?, stamp = ?, hash = ?, title = ?, about = ?, traits = ?,
         west = ?, south = ?, east = ?, north = ?, first = ?, last = ?, ranges = ?,
         fingerprint = ?, place = ?, repeated = ?, quality = ?, debt = ?, variables = ?, described = ?
       WHERE identity = ? AND collection = ?`,
      ...ofFile,
      ...ofText,
      ...ofExtent,
      ...ofState,
      Date.now(),
      file.identity,
      file.collection,
    );
  }

  /** Records that an Item's file is elsewhere or has a new stamp, and that the Item is the same. */
  refile({ identity, collection, path, part, stamp, hash }: ItemFile): void {
    const sql = "UPDATE datasets SET path = ?, part = ?, stamp = ?, hash = ? WHERE identity = ? AND collection = ?";
    this.#db.run(sql, path, part, stamp, hash, identity, collection);
  }

  /** Notes that an Item's file is about to be replaced, so that it is not relied on if the run dies. */
  distrust({ identity, collection }: DatasetKey): void {
    const sql =
      "UPDATE datasets SET fingerprint = NULL, stamp = NULL, hash = NULL WHERE identity = ? AND collection = ?";
    this.#db.run(sql, identity, collection);
  }

  /** Takes an Item out of its Collection. The file goes once nothing links to it. */
  forget({ identity, collection, path }: DatasetKey & Pick<DatasetRow, "path">): void {
    if (path === null) return;
    this.#sweep.add([path]);
    const sql =
      "UPDATE datasets SET path = NULL, part = NULL, quality = NULL, fingerprint = NULL WHERE identity = ? AND collection = ?";
    this.#db.run(sql, identity, collection);
    this.#collections.markDirty(collection);
  }

  /** Whether a file is some dataset's Item. */
  owns(path: string): boolean {
    const [collection] = path.split("/");
    const sql = "SELECT 1 FROM datasets WHERE collection = ? AND id = ? AND path = ?";
    return this.#db.get(sql, collection, posix.basename(path, ".json"), path) !== undefined;
  }

  countByCollection(): Map<string, number> {
    const sql = "SELECT collection, count(path) AS items FROM datasets GROUP BY collection";
    const rows = this.#db.all<{ collection: string; items: number }>(sql);
    return new Map(rows.map(({ collection, items }) => [collection, items]));
  }

  /** How many of a Collection's Items start in each month, such as `2024-03`. */
  countByMonth(collection: string): { month: string; count: number }[] {
    const sql = `SELECT strftime('%Y-%m', first / 1000, 'unixepoch') AS month, count(*) AS count FROM datasets
      WHERE collection = ? AND ${DATED} AND month IS NOT NULL GROUP BY month`;
    return this.#db.all(sql, collection);
  }

  /** How many of a Collection's datasets have no time yet, and are to be asked about again. */
  countUndescribed(collection: string): number {
    const sql = `SELECT count(*) AS count FROM datasets WHERE collection = ? AND NOT (${DATED})
      AND (fingerprint IS NULL OR debt ->> 'cause' IN ('failed', 'absent'))`;
    return this.#db.get<{ count: number }>(sql, collection)?.count ?? 0;
  }

  /** How many Items are this start URL's, or were written by tds2stac for one that is not known. */
  countOfSource(): number {
    const sql =
      "SELECT count(path) AS items FROM datasets WHERE source = ? OR (source IS NULL AND listing IS NOT NULL)";
    return this.#db.get<{ items: number }>(sql, this.#source)?.items ?? 0;
  }

  /** A Collection's Items, with only what it takes to see whether the files have changed. */
  stamps(collection: string): Generator<StampedItem> {
    const sql = "SELECT id, path, stamp FROM datasets WHERE collection = ? AND id > ? AND path IS NOT NULL ORDER BY id";
    return this.#db.paged<StampedItem>(sql, (last) => [collection, last?.id ?? ""]);
  }

  /** The services that answered when a Collection's Items were made. */
  answeringServices(collection: string): string[] {
    const sql = `SELECT DISTINCT value FROM (SELECT DISTINCT quality FROM datasets WHERE collection = ?),
      json_each(quality, '$.answered')`;
    return this.#db.all<{ value: string }>(sql, collection).map(({ value }) => value);
  }

  /** The Items that a Collection links to itself, in id order. */
  outsideParts(collection: string): Iterable<ListedItem> {
    return this.#db.iterate(
      "SELECT path, part, title FROM datasets WHERE collection = ? AND path IS NOT NULL AND part IS NULL ORDER BY id",
      collection,
    );
  }

  filledParts(collection: string): string[] {
    const sql = "SELECT DISTINCT part FROM datasets WHERE collection = ? AND part IS NOT NULL ORDER BY part";
    return this.#db.all<{ part: string }>(sql, collection).map(({ part }) => part);
  }

  /** The Items of its sub-catalogs, in the order of those and of their ids. */
  insideParts(collection: string): Iterable<ListedItem> {
    return this.#db.iterate(
      `SELECT path, part, title FROM datasets WHERE collection = ? AND path IS NOT NULL AND part IS NOT NULL
       ORDER BY part, id`,
      collection,
    );
  }

  sums(collection: string): Sums {
    return sumsOf(this.#db, collection);
  }
}
