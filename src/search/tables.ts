/** The tables of the index, and where its file may lie. Nothing is kept here that the tree does not say. */
import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { digest } from "../common/digest.js";
import { codeOf } from "../common/errors.js";
import { isDefined } from "../common/lists.js";
import { openVersioned, type Database } from "../common/sqlite.js";
import { userCache } from "../common/user-cache.js";
import { makeFolder, STATE_DIR } from "../tree/files.js";

/** Raise it when the tables change, or what a document puts in them. An index of another format is built again. */
const FORMAT = 4;

/**
 * A record, its properties, its extent and its words have the number of their file as their key. The files of an
 * archive mostly have one footprint and one vocabulary in common, so those are stored, and tested, once.
 */
const TABLES = `
  CREATE TABLE store.tree (root TEXT NOT NULL, is_complete INTEGER NOT NULL);
  INSERT INTO tree VALUES ('{}', 0);
  CREATE TABLE store.files (key INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, stamp TEXT, collection_id TEXT,
    has_links INTEGER);
  CREATE TABLE store.links (parent INTEGER, position INTEGER, rel TEXT NOT NULL, href TEXT NOT NULL, path TEXT,
    PRIMARY KEY (parent, position)) WITHOUT ROWID;

  CREATE TABLE store.records (key INTEGER PRIMARY KEY, kind TEXT NOT NULL, collection TEXT NOT NULL, id TEXT NOT NULL,
    instant REAL, first REAL, last REAL, west REAL, south REAL, east REAL, north REAL, fills_envelope INTEGER,
    footprint INTEGER, vocabulary INTEGER NOT NULL, UNIQUE (id, collection, kind));
  CREATE INDEX store.items_by_time ON records (instant, id, collection) WHERE kind = 'Feature';
  CREATE INDEX store.items_by_collection ON records (collection, instant, id) WHERE kind = 'Feature';
  CREATE INDEX store.collections_by_id ON records (id) WHERE kind = 'Collection';
  CREATE INDEX store.records_by_footprint ON records (footprint);
  CREATE INDEX store.records_by_vocabulary ON records (vocabulary, kind, collection);

  CREATE TABLE store.properties (key INTEGER PRIMARY KEY, json BLOB NOT NULL);
  CREATE TABLE store.footprints (key INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
  CREATE TABLE store.vocabularies (key INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
  CREATE VIRTUAL TABLE store.extents USING rtree(key, west, east, south, north, first, last);
  CREATE VIRTUAL TABLE store.words USING fts5(text, content = '', contentless_delete = 1,
    tokenize = 'unicode61 remove_diacritics 2');

  CREATE TRIGGER store.record_deleted AFTER DELETE ON records BEGIN
    DELETE FROM properties WHERE key = old.key;
    DELETE FROM extents WHERE key = old.key;
    DELETE FROM words WHERE rowid = old.key;
    DELETE FROM footprints WHERE key = old.footprint
      AND NOT EXISTS (SELECT 1 FROM records WHERE footprint = old.footprint);
    DELETE FROM vocabularies WHERE key = old.vocabulary
      AND NOT EXISTS (SELECT 1 FROM records WHERE vocabulary = old.vocabulary);
  END`;

/** The R-tree keeps time in units of ten days, so that an archive is about as long as the globe is wide. */
export const EXTENT_MILLISECONDS = 864e6;

/** Where the index of a tree may lie, best first. A tree that no harvest has written is not written to. */
export function indexPaths(dir: string): string[] {
  const beside = existsSync(join(dir, STATE_DIR)) ? join(dir, STATE_DIR, "search.sqlite") : undefined;
  return [beside, userCache("search", `${digest(dir)}.sqlite`)].filter(isDefined);
}

export function removeIndex(path: string): void {
  for (const file of [path, `${path}-wal`]) rmSync(file, { force: true });
}

/** Nothing if the file is damaged or has another format. */
function openUsable(path: string): Database | undefined {
  try {
    return openVersioned(path, FORMAT, (db, found) => {
      if (found === 0) db.exec(TABLES);
      else if (found < FORMAT) return false;
      // A file that cannot be written shows it only now.
      db.run("UPDATE tree SET is_complete = is_complete");
      return true;
    });
  } catch (error) {
    if (codeOf(error) === "LEDGER_TOO_NEW") return undefined;
    throw error;
  }
}

/**
 * @param path "" for a temporary file
 * @throws if it cannot be written, or another server has it
 */
export function openIndex(path: string): Database {
  if (path) makeFolder(dirname(path));
  const kept = openUsable(path);
  if (kept) return kept;
  removeIndex(path);
  const fresh = openUsable(path);
  if (!fresh) throw new Error(`${path} is damaged as soon as it is made`);
  return fresh;
}
