/** Tells whether a ledger is whole. SQLite checks its own pages and indexes, but not what is inside a cell. */
import type { Database } from "../common/sqlite.js";
import { TABLES_OF_FORMAT_1 } from "./migrate.js";
import { EXTENT_CHECKSUM, TABLES, tablesOf } from "./schema.js";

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

export function isWhole(db: Database, format: number): boolean {
  const expected = format === 1 ? TABLES_OF_FORMAT_1 : Object.keys(TABLES);
  const found = tablesOf(db);
  if (format < 1 || !expected.every((name) => found.includes(name))) return false;
  const checked = found.filter((name) => expected.includes(name) || name === "outlines");
  const verdict = db.get<{ integrity_check: string }>("PRAGMA store.integrity_check(1)")?.integrity_check;
  return verdict === "ok" && !checked.some((table) => hasSpoiltCell(db, table));
}
