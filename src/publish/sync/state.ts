import { existsSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../../common/digest.js";
import { HarvestError } from "../../common/errors.js";
import { parseOwn } from "../../common/json.js";
import { STATE_DIR, TreeFiles } from "../../tree/files.js";
import { openVersioned, type Database } from "../../common/sqlite.js";
import type { DocumentKind } from "../job.js";

/** Something at a target. A Collection has the id "", and a plain file the collection "". */
export interface Sent {
  kind: DocumentKind;
  collection: string;
  id: string;
  /** The file that it came from. */
  path: string;
}

const FORMAT = 1;
/** A file that lacks `sources` gains it, and one that has it still opens where that table is unknown. */
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS store.sent (
    collection TEXT, id TEXT, kind TEXT, path TEXT, hash TEXT, PRIMARY KEY (collection, id)
  ) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS store.sources (collection TEXT PRIMARY KEY, hrefs TEXT) WITHOUT ROWID;
  CREATE TEMP TABLE present (collection TEXT, id TEXT, PRIMARY KEY (collection, id)) WITHOUT ROWID;
  CREATE TEMP TABLE spared (path TEXT PRIMARY KEY) WITHOUT ROWID`;

/** The hash of what may or may not have arrived. It matches nothing, so that is sent again, or removed if it has gone. */
export const UNSURE = "";

function open(path: string): Database {
  const db = openVersioned(path, FORMAT, (opened) => {
    opened.exec(SCHEMA);
    return true;
  });
  if (db) return db;
  const hint = "Delete it and run again. Everything is then sent, and what had left the tree stays at the target.";
  throw new HarvestError("LEDGER_DAMAGED", `${path} is damaged.`, { url: path, hint });
}

/** What one target has had from one tree. Each target has its own file, whose lock keeps a second run out. */
export class PublishState {
  readonly #db: Database;

  constructor(dir: string, target: string, dryRun: boolean) {
    const path = join(dir, STATE_DIR, `publish-${digest(target)}.sqlite`);
    if (!dryRun) new TreeFiles(dir).create();
    this.#db = open(dryRun && !existsSync(path) ? "" : path);
    this.#db.rehearsal = dryRun;
  }

  /** Notes that the tree still has this. @returns false if that was known */
  markPresent({ collection, id }: Sent): boolean {
    return this.#db.run("INSERT OR IGNORE INTO present VALUES (?, ?)", collection, id) > 0;
  }

  /** Keeps whatever came from this file from being taken for gone. */
  spare(path: string): void {
    this.#db.run("INSERT OR IGNORE INTO spared VALUES (?)", path);
  }

  recall({ collection, id }: Pick<Sent, "collection" | "id">): { hash: string; path: string } | undefined {
    return this.#db.get("SELECT hash, path FROM sent WHERE collection = ? AND id = ?", collection, id);
  }

  record({ collection, id, kind, path }: Sent, hash: string): void {
    this.#db.run("INSERT OR REPLACE INTO sent VALUES (?, ?, ?, ?, ?)", collection, id, kind, path, hash);
  }

  forget({ collection, id }: Sent): void {
    this.#db.run("DELETE FROM sent WHERE collection = ? AND id = ?", collection, id);
  }

  /** The catalogs that the server's copy of a Collection came from, when it was last found to be ours. */
  recallSources(collection: string): string[] {
    const row = this.#db.get<{ hrefs: string }>("SELECT hrefs FROM sources WHERE collection = ?", collection);
    return row ? parseOwn<string[]>(row.hrefs) : [];
  }

  recordSources(collection: string, hrefs: string[]): void {
    this.#db.run("INSERT OR REPLACE INTO sources VALUES (?, ?)", collection, JSON.stringify(hrefs));
  }

  /** How many Items of a Collection surely arrived. */
  countItems(collection: string): number {
    const sql = "SELECT count(*) AS count FROM sent WHERE collection = ? AND kind = 'items' AND hash != ?";
    return this.#db.get<{ count: number }>(sql, collection, UNSURE)?.count ?? 0;
  }

  presentCollections(): string[] {
    const rows = this.#db.all<{ collection: string }>("SELECT collection FROM present WHERE id = ''");
    return rows.map(({ collection }) => collection);
  }

  /** Has a Collection and its Items sent again. */
  doubt(collection: string): void {
    this.#db.run("UPDATE sent SET hash = ? WHERE collection = ?", UNSURE, collection);
  }

  /** What was sent and has not been marked present in this run, a page at a time. */
  gone(kind: DocumentKind, size: number): Generator<Sent[]> {
    const sql = `SELECT kind, collection, id, path FROM sent s WHERE (collection, id) > (?, ?) AND +kind = ?
      AND NOT EXISTS (SELECT 1 FROM present WHERE collection = s.collection AND id = s.id)
      AND path NOT IN (SELECT path FROM spared) ORDER BY collection, id`;
    return this.#db.pages<Sent>(sql, (last) => [last?.collection ?? "", last?.id ?? "", kind], size);
  }

  commit(): void {
    this.#db.commit();
  }

  close(): void {
    this.#db.close();
  }
}
