/** The tables of the ledger. docs/ledger.md explains each column. */
import type { Database } from "../common/sqlite.js";

/** Kept as SQLite's `user_version`. A new format needs a migration from every earlier one. */
export const FORMAT = 2;

/** Changes with any of the numbers of an Item's extent, so that one whose bytes were lost is noticed. */
export const EXTENT_CHECKSUM = `ifnull(west + south * 3 + east * 5 + north * 7, 0)
  + ifnull(first % 99991, 0) + ifnull(last % 99989, 0)`;

export const TABLES = {
  meta: "(key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
  collections: `(id TEXT PRIMARY KEY, origin TEXT, options TEXT, renamed TEXT, split TEXT NOT NULL DEFAULT 'none',
    dirty INTEGER NOT NULL DEFAULT 0, run INTEGER, written TEXT)`,
  cuts: "(catalog TEXT PRIMARY KEY, collection TEXT NOT NULL) WITHOUT ROWID",
  parts: "(collection TEXT, part TEXT, stamp TEXT, PRIMARY KEY (collection, part)) WITHOUT ROWID",
  datasets: `(identity TEXT NOT NULL, collection TEXT NOT NULL, id TEXT NOT NULL, source TEXT, listing TEXT, place TEXT,
    fingerprint TEXT, described INTEGER, quality TEXT, debt TEXT, path TEXT, part TEXT, stamp TEXT, hash TEXT,
    title TEXT, about TEXT, west REAL, south REAL, east REAL, north REAL, first INTEGER, last INTEGER,
    checksum REAL AS (${EXTENT_CHECKSUM}) STORED, traits TEXT, variables TEXT,
    UNIQUE (identity, collection), UNIQUE (collection, id))`,
  traits: "(hash TEXT PRIMARY KEY, json TEXT NOT NULL)",
  listings: `(source TEXT, catalog TEXT, parent TEXT, run INTEGER, state TEXT NOT NULL,
    PRIMARY KEY (source, catalog)) WITHOUT ROWID`,
  aliases: "(source TEXT, catalog TEXT, alias TEXT, PRIMARY KEY (source, catalog, alias)) WITHOUT ROWID",
  sweep: "(path TEXT PRIMARY KEY) WITHOUT ROWID",
  met: "(identity TEXT PRIMARY KEY, place TEXT NOT NULL) WITHOUT ROWID",
};

export const tablesOf = (db: Database): string[] =>
  db.all<{ name: string }>("SELECT name FROM store.sqlite_master WHERE type = 'table'").map(({ name }) => name);

export function createTables(db: Database): void {
  for (const [name, columns] of Object.entries(TABLES)) db.exec(`CREATE TABLE store.${name} ${columns}`);
  db.exec("CREATE INDEX store.datasets_unowned ON datasets (id) WHERE source IS NULL AND listing IS NULL");
}

/** Columns that a ledger of this format may lack. A release that does not know them is none the worse. */
const OPTIONAL_COLUMNS = [
  ["datasets", "repeated", "INTEGER"],
  ["datasets", "ranges", "TEXT"],
  ["collections", "titles", "TEXT"],
];

export function addOptionalParts(db: Database): void {
  db.exec("CREATE TABLE IF NOT EXISTS store.outlines (url TEXT PRIMARY KEY, json TEXT NOT NULL)");
  for (const [table, column, type] of OPTIONAL_COLUMNS) {
    const isPresent = db.all<{ name: string }>(`PRAGMA store.table_info(${table})`).some(({ name }) => name === column);
    if (!isPresent) db.exec(`ALTER TABLE store.${table} ADD COLUMN ${column} ${type}`);
  }
}
