import { digest } from "../../common/digest.js";
import type { Database } from "../../common/sqlite.js";
import type { Bbox } from "../../geo/types.js";
import { envelopeOf, fillsEnvelope, partsOf } from "../geometry.js";
import type { SearchRecord } from "./record.js";
import { EXTENT_MILLISECONDS } from "../tables.js";
import { indexedText } from "../words.js";

/** Where the R-tree has an Item with no place or no time. The exact tests leave it out. */
const NOWHERE: Bbox = [200, 100, 200, 100];
/** An R-tree groups boxes by their volume, of which a point or an instant has none. */
const MARGIN = 0.01;

/** Text with a NUL or half a surrogate pair does not come back from SQLite as it went in. */
export const isStorable = (text: string): boolean => text.isWellFormed() && !text.includes("\0");

const storableJson = (value: unknown): string =>
  JSON.stringify(value).replace(/\\(?:\\|u0000|ud[89a-f]..)/g, (escape) => (escape === "\\\\" ? escape : "\ufffd"));

function sharedKey(db: Database, table: "footprints" | "vocabularies", value: unknown): number | undefined {
  const json = JSON.stringify(value);
  const hash = digest(json);
  const find = (): number | undefined => db.get<{ key: number }>(`SELECT key FROM ${table} WHERE hash = ?`, hash)?.key;
  const known = find();
  if (known !== undefined) return known;
  db.run(`INSERT INTO ${table} (hash, json) VALUES (?, ?)`, hash, json);
  return find();
}

function writeExtent(db: Database, key: number, envelope: Bbox, record: SearchRecord): void {
  const [west, south, east, north] = envelope;
  const times = [record.start ?? 0, record.end ?? 0].map((time) => time / EXTENT_MILLISECONDS);
  const ranges = [[west, east], [south, north], times];
  const edges = ranges.flatMap((range) => [Math.min(...range) - MARGIN, Math.max(...range) + MARGIN]);
  db.run("INSERT INTO extents VALUES (?, ?, ?, ?, ?, ?, ?)", key, ...edges);
}

export function writeRecord(db: Database, key: number, record: SearchRecord): void {
  const parts = record.footprint.flatMap(partsOf);
  const envelope = parts.length > 0 ? envelopeOf(parts) : undefined;
  const area = envelope
    ? [...envelope, Number(fillsEnvelope(parts)), sharedKey(db, "footprints", record.footprint)]
    : [null, null, null, null, null, null];
  const identity = [key, record.kind, record.collection, record.id];
  const times = [record.instant, record.start, record.end];
  const vocabulary = sharedKey(db, "vocabularies", record.vocabulary);
  db.run(
    "INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    ...identity,
    ...times,
    ...area,
    vocabulary,
  );
  db.run("INSERT INTO properties VALUES (?, jsonb(?))", key, storableJson(record.properties));
  db.run("INSERT INTO words (rowid, text) VALUES (?, ?)", key, indexedText(record.texts));
  if (record.kind === "Feature") writeExtent(db, key, envelope ?? NOWHERE, record);
}

/**
 * It looks first, since even a DELETE that finds nothing makes FTS5 write out the words that it has gathered.
 *
 * @returns whether there was one
 */
export function deleteRecord(db: Database, key: number): boolean {
  if (!db.get("SELECT 1 FROM records WHERE key = ?", key)) return false;
  return db.run("DELETE FROM records WHERE key = ?", key) > 0;
}
