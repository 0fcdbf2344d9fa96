import { existsSync, renameSync, rmSync } from "node:fs";
import { HarvestError, warning, type Problem } from "../common/errors.js";
import { openVersioned, type Database } from "../common/sqlite.js";
import { isWhole } from "./audit.js";
import { Ledger } from "./ledger.js";
import { migrateFormat1 } from "./migrate.js";
import { addOptionalParts, createTables, FORMAT, tablesOf } from "./schema.js";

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
