import { existsSync, renameSync, rmSync } from "node:fs";
import { HarvestError, warning, type Problem } from "../common/errors.js";
import { openVersioned, type Database } from "../common/sqlite.js";
import { Ledger } from "./ledger.js";
import { migrateFormat1, TABLES_OF_FORMAT_1 } from "./migrate.js";
import { addOptionalParts, createTables, EXTENT_CHECKSUM, FORMAT, TABLES, tablesOf } from "./schema.js";

/** The columns that hold JSON, in any format. */
const JSON_COLUMNS = "value seed origin renamed written titles quality debt variables ranges json".split(" ");

/** No text is stored with a zero byte in it, and a block that never reached the disk is all zeros. */
function hasSpoiltCell(db: Database, table: string): boolean {
  const columns = db.all<{ name: string; type: string }>(`PRAGMA store.table_xinfo(${table})`);
  const faults = columns.flatMap(({ name, type }) => {
    if (name === "checksum") return [`checksum IS NOT ${EXTENT_CHECKSUM}`];
    const zeroed = type === "TEXT" ? [`instr(CAST(${name} AS BLOB), x'00')`] : [];
    return JSON_COLUMNS.includes(name) ? [...zeroed, `NOT json_valid(ifnull(${name}, 0))`] : zeroed;
  });
  return columns.length === 0 || db.get(`SELECT 1 FROM store.${table} WHERE ${faults.join(" OR ")}`) !== undefined;
}

/** SQLite checks its own pages and indexes, but not what is inside a cell. */
function isWhole(db: Database, format: number): boolean {
  const expected = format === 1 ? TABLES_OF_FORMAT_1 : Object.keys(TABLES);
  const found = tablesOf(db);
  if (format < 1 || !expected.every((name) => found.includes(name))) return false;
  const checked = found.filter((name) => expected.includes(name) || name === "outlines");
  const verdict = db.get<{ integrity_check: string }>("PRAGMA store.integrity_check(1)")?.integrity_check;
  return verdict === "ok" && !checked.some((table) => hasSpoiltCell(db, table));
}

/** Brings a ledger to the current format; false if it is damaged. */
function prepare(db: Database, format: number): boolean {
  if (tablesOf(db).length === 0) createTables(db);
  else if (!isWhole(db, format)) return false;
  else if (format === 1) migrateFormat1(db);
  addOptionalParts(db);
  return true;
}

const openSound = (path: string): Database | undefined => openVersioned(path, FORMAT, prepare);

function create(path: string): Database {
  const db = openSound(path);
  if (!db) throw new HarvestError("OUTPUT_UNWRITABLE", `Cannot create a sound ledger at ${path}.`, { url: path });
  return db;
}

/** Opens and locks a ledger for a run of this start URL, creating it if need be. A damaged one is set aside. */
export function openLedger(path: string, source: string, report: (problem: Problem) => void): Ledger {
  const db = openSound(path);
  if (db) return new Ledger(db, source);
  const aside = `${path}.${Date.now()}.damaged`;
  renameSync(path, aside);
  rmSync(`${path}-wal`, { force: true });
  report(warning("LEDGER_DAMAGED", path, `The ledger was damaged and has been moved to ${aside}.`));
  return new Ledger(create(path), source);
}

/** The same for a dry run: it creates no file, and keeps no change. */
export function rehearseLedger(path: string, source: string): Ledger {
  const db = (existsSync(path) ? openSound(path) : undefined) ?? create("");
  db.rehearsal = true;
  return new Ledger(db, source);
}

/** A ledger that is gone when it is closed. */
export const temporaryLedger = (source: string): Ledger => new Ledger(create(""), source);
