// A group as kerchunk's Parquet references: a folder for each array, whose files have a row for each chunk in order.
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parquetWriteBuffer } from "hyparquet-writer";
import { HarvestError, messageOf } from "../common/errors.js";
import { yieldIfBusy } from "../common/event-loop.js";
import { parseOwn, recordOf } from "../common/json.js";
import { Database } from "../common/sqlite.js";
import { ravel } from "../formats/chunks/stored.js";
import { product } from "../formats/values.js";
import { STATE_DIR } from "../tree/files.js";
import { metadataOf, type Reference, type ZarrArray, type ZarrGroup } from "./assemble.js";
import { zarrJson } from "./zarr.js";

/** A reader fetches a whole file to find one chunk. */
const RECORD_SIZE = 10_000;

type Row = [place: number, reference: Reference];

function recordFile(rows: Row[], length: number): Uint8Array {
  const references = Array.from({ length }, (): Reference | undefined => undefined);
  for (const [place, reference] of rows) references[place] = reference;
  const ranges = references.map((reference) => (Array.isArray(reference) ? reference : undefined));
  const raw = references.map((reference) => (typeof reference === "string" ? Buffer.from(reference, "base64") : null));
  // fsspec reads these with fastparquet, which garbles whole numbers that have a dictionary or no statistics.
  const whole = { type: "INT64", nullable: false, encoding: "PLAIN" } as const;
  const buffer = parquetWriteBuffer({
    columnData: [
      { name: "path", type: "STRING", data: ranges.map((range) => range?.[0] ?? null) },
      { name: "offset", ...whole, data: ranges.map((range) => BigInt(range?.[1] ?? 0)) },
      { name: "size", ...whole, data: ranges.map((range) => BigInt(range?.[2] ?? 0)) },
      { name: "raw", type: "BYTE_ARRAY", data: raw },
    ],
    rowGroupSize: RECORD_SIZE,
  });
  return new Uint8Array(buffer);
}

/** Unless time is the first dimension, a file's chunks belong in many records, so they are sorted on disk. */
async function writeArray(folder: string, { chunks, counts }: ZarrArray, spool: Database): Promise<void> {
  let [record, rows]: [number, Row[]] = [0, []];
  const flush = (): unknown => spool.run("INSERT INTO runs VALUES (?, ?)", record, JSON.stringify(rows));
  for (const [indices, reference] of chunks) {
    const number = ravel(indices, counts);
    if (Math.floor(number / RECORD_SIZE) !== record) {
      flush();
      [record, rows] = [Math.floor(number / RECORD_SIZE), []];
      await yieldIfBusy();
    }
    rows.push([number % RECORD_SIZE, reference]);
  }
  flush();
  mkdirSync(folder);
  for (let first = 0; first < product(counts); first += RECORD_SIZE) {
    const runs = spool.all<{ json: string }>("SELECT json FROM runs WHERE record = ?", first / RECORD_SIZE);
    const bytes = recordFile(
      runs.flatMap(({ json }) => parseOwn<Row[]>(json)),
      Math.min(RECORD_SIZE, product(counts) - first),
    );
    writeFileSync(join(folder, `refs.${first / RECORD_SIZE}.parq`), bytes);
    await yieldIfBusy();
  }
  spool.exec("DELETE FROM runs");
}

/** The folder is made aside and then moved in, so that it never mixes two versions of a cube. */
export async function writeParquet(dir: string, path: string, group: ZarrGroup): Promise<void> {
  const [target, fresh] = [join(dir, path), join(dir, STATE_DIR, "cube.tmp")];
  const spool = new Database("");
  try {
    spool.exec("CREATE TABLE store.runs (record INTEGER, json TEXT); CREATE INDEX store.runs_record ON runs (record)");
    rmSync(fresh, { recursive: true, force: true });
    mkdirSync(fresh);
    for (const array of group.arrays) await writeArray(join(fresh, array.name), array, spool);
    writeFileSync(
      join(fresh, ".zmetadata"),
      zarrJson({ metadata: recordOf(metadataOf(group)), record_size: RECORD_SIZE }),
    );
    mkdirSync(dirname(target), { recursive: true });
    rmSync(target, { recursive: true, force: true });
    renameSync(fresh, target);
  } catch (cause) {
    throw new HarvestError("OUTPUT_UNWRITABLE", `Cannot write ${target}: ${messageOf(cause)}.`, { url: target, cause });
  } finally {
    spool.close();
  }
}
