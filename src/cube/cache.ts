// What has been read of each file, so that an update reads only new and changed ones. It is safe to lose.
import { rmSync } from "node:fs";
import { HarvestError } from "../common/errors.js";
import { parseOwn } from "../common/json.js";
import { openVersioned, type Database } from "../common/sqlite.js";
import type { Dataset } from "../thredds/dataset.js";
import { accessTo } from "../thredds/services.js";
import { digestOf, type Contents, type FileDetails, type FileLayout, type ScannedFile } from "./layout.js";
import { inlineChunk } from "./zarr.js";

/** Raise it whenever the same file would be scanned otherwise. All files are then read again. */
const FORMAT = 3;

const TABLES = {
  listed: "(url TEXT PRIMARY KEY, stamp TEXT, undated INTEGER, opendap TEXT, dap4 TEXT, cdmremote TEXT) WITHOUT ROWID",
  files: `(id INTEGER PRIMARY KEY AUTOINCREMENT, url TEXT UNIQUE, collection TEXT, stamp TEXT, facts TEXT, version TEXT,
    reason TEXT, layout TEXT, first REAL, last REAL, steps INTEGER, overhangs INTEGER, details TEXT)`,
  contents: "(file INTEGER, name TEXT, json TEXT, PRIMARY KEY (file, name))",
  shared: "(digest TEXT PRIMARY KEY, text TEXT)",
  uses: "(file INTEGER, digest TEXT, PRIMARY KEY (file, digest)) WITHOUT ROWID",
  written: "(path TEXT PRIMARY KEY, collection TEXT, digest TEXT) WITHOUT ROWID",
};

/** What a file was when it was read. */
export interface FileState {
  url: string;
  collection: string;
  /** Its date and size in the catalog. */
  stamp: string;
  /** A digest of what its Item says of it. */
  facts: string;
  /** Its size, date and ETag over HTTP. */
  version?: string;
}

function prepare(db: Database, found: number): boolean {
  if (found === 0)
    for (const [name, columns] of Object.entries(TABLES)) db.exec(`CREATE TABLE store.${name} ${columns}`);
  return found === 0 || found === FORMAT;
}

export function removeCache(path: string): void {
  for (const suffix of ["", "-wal"]) rmSync(path + suffix, { force: true });
}

export class Cache {
  readonly db: Database;
  #hasForgotten = false;

  constructor(path: string) {
    let db = openVersioned(path, FORMAT, prepare);
    if (!db) removeCache(path);
    db ??= openVersioned(path, FORMAT, prepare);
    if (!db) throw new HarvestError("OUTPUT_UNWRITABLE", `Cannot use ${path}.`, { url: path });
    this.db = db;
  }

  /** Notes what a catalog says of its files, whether or not the harvest then succeeds in describing them. */
  list(datasets: Dataset[]): void {
    for (const dataset of datasets) {
      const [opendap, dap4] = [accessTo(dataset, "opendap")[0]?.url, accessTo(dataset, "dap4")[0]?.url];
      const cdmremote = dataset.access.find(({ type }) => /^cdmremote$/i.test(type))?.url;
      const stamp = `${dataset.modified} ${dataset.size?.bytes}`;
      const row = [stamp, dataset.undated ? 1 : 0, opendap, dap4, cdmremote];
      for (const { url } of accessTo(dataset, "http")) {
        this.db.run("REPLACE INTO listed VALUES (?, ?, ?, ?, ?, ?)", url, ...row);
      }
    }
    this.db.commit();
  }

  has(url: string): boolean {
    return this.db.get("SELECT 1 FROM files WHERE url = ?", url) !== undefined;
  }

  /** Every file that is read from now on has a higher id than this. */
  newest(): number {
    return this.db.get<{ seq: number }>("SELECT seq FROM store.sqlite_sequence WHERE name = 'files'")?.seq ?? 0;
  }

  /** Whether this run has seen a file change or go, to which a cube may still point. */
  hasChangedFiles(): boolean {
    const sql = "SELECT 1 FROM files JOIN listed USING (url) WHERE files.stamp <> listed.stamp";
    return this.#hasForgotten || this.db.get(sql) !== undefined;
  }

  /** Forgets the files that a condition on their row is true of. */
  forget(condition: string, ...values: (string | number)[]): void {
    const ids = `SELECT id FROM files WHERE ${condition}`;
    if (!this.db.get(ids, ...values)) return;
    this.#hasForgotten = true;
    for (const table of ["contents", "uses"]) this.db.run(`DELETE FROM ${table} WHERE file IN (${ids})`, ...values);
    this.db.run(`DELETE FROM files WHERE ${condition}`, ...values);
  }

  #add({ url, collection, stamp, facts, version }: FileState, reason?: string): number {
    this.forget("url = ?", url);
    const sql = "INSERT INTO files (url, collection, stamp, facts, version, reason) VALUES (?, ?, ?, ?, ?, ?)";
    this.db.run(sql, url, collection, stamp, facts, version, reason);
    return this.db.get<{ id: number }>("SELECT id FROM files WHERE url = ?", url)?.id ?? 0;
  }

  /** Layouts and coordinates are the same in many files, and so are kept once. */
  #share(file: number, digest: string, text: () => string): void {
    this.db.run("INSERT OR IGNORE INTO uses VALUES (?, ?)", file, digest);
    const isKnown = this.db.get("SELECT 1 FROM shared WHERE digest = ?", digest) !== undefined;
    if (!isKnown) this.db.run("INSERT INTO shared VALUES (?, ?)", digest, text());
  }

  saveUnfit(state: FileState, reason: string): void {
    this.#add(state, reason);
    this.db.commit();
  }

  save(state: FileState, { layout, period, details, contents, inline }: ScannedFile): void {
    const [id, digest] = [this.#add(state), digestOf(layout)];
    const { first, last, steps, overhangs } = period;
    const sql = "UPDATE files SET layout = ?, first = ?, last = ?, steps = ?, overhangs = ?, details = ? WHERE id = ?";
    this.db.run(sql, digest, first, last, steps, Number(overhangs), JSON.stringify(details), id);
    this.#share(id, digest, () => JSON.stringify(layout));
    for (const [values, bytes] of inline) this.#share(id, values, () => inlineChunk(bytes));
    for (const [name, own] of contents)
      this.db.run("INSERT INTO contents VALUES (?, ?, ?)", id, name, JSON.stringify(own));
    this.db.commit();
  }

  #text(sql: string, ...values: (string | number)[]): string {
    const row = this.db.get<{ text: string }>(sql, ...values);
    if (!row) throw new Error(`The cubes' cache lacks ${values.join(" ")}.`);
    return row.text;
  }

  /** The one chunk of an inline array, by the digest of its values. */
  inline(digest: string): string {
    return this.#text("SELECT text FROM shared WHERE digest = ?", digest);
  }

  layout(digest: string): FileLayout {
    return parseOwn(this.inline(digest));
  }

  url(file: number): string {
    return this.#text("SELECT url AS text FROM files WHERE id = ?", file);
  }

  details(file: number): FileDetails {
    return parseOwn(this.#text("SELECT details AS text FROM files WHERE id = ?", file));
  }

  contents(file: number, name: string): Contents {
    return parseOwn(this.#text("SELECT json AS text FROM contents WHERE file = ? AND name = ?", file, name));
  }

  /** The references that were written, by their path in the tree, each with a digest of what it was made from. */
  written(): { path: string; collection: string; digest: string }[] {
    return this.db.all("SELECT * FROM written");
  }

  noteWritten(path: string, collection: string, digest: string | undefined): void {
    if (digest === undefined) this.db.run("DELETE FROM written WHERE path = ?", path);
    else this.db.run("REPLACE INTO written VALUES (?, ?, ?)", path, collection, digest);
    this.db.commit();
  }

  /** Drops all that belongs to other Collections than these. */
  keepOnly(collections: string[]): void {
    this.forget("collection NOT IN (SELECT value FROM json_each(?))", JSON.stringify(collections));
    this.db.run("DELETE FROM shared WHERE digest NOT IN (SELECT digest FROM uses)");
    this.db.commit();
  }
}
