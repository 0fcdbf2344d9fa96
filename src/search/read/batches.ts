/** SQLite cannot be interrupted, so work that may take long is done in batches of keys, with a pause after each. */
import { parseOwn } from "../../common/json.js";
import type { Database } from "../../common/sqlite.js";
import { members, sql, type Sql } from "./sql.js";

/** The index, as one search uses it. */
export interface Searching {
  db: Database;
  /** Lets other requests through, and throws if the search is to end. */
  pause: () => Promise<void>;
}

const BATCH = { first: 16, largest: 2048, milliseconds: 10 };

/** The column `key` of a query, in its order. As one JSON value it is far quicker to fetch than as rows. */
export function keysOf(db: Database, query: Sql): number[] {
  const { text, values } = sql`SELECT json_group_array(key) AS keys FROM (${query})`;
  return parseOwn<number[]>(db.get<{ keys: string }>(text, ...values)?.keys ?? "[]");
}

/** Batches grow while they are dealt with quickly. The first shows what even a small one costs. */
export async function* batchesOf({ pause }: Searching, keys: number[]): AsyncGenerator<number[]> {
  let size = BATCH.first;
  let allowed: number | undefined;
  for (let from = 0; from < keys.length;) {
    const began = performance.now();
    yield keys.slice(from, from + size);
    from += size;
    const took = performance.now() - began;
    allowed ??= BATCH.milliseconds + took;
    if (took < allowed) size = Math.min(size * 2, BATCH.largest);
    await pause();
  }
}

/**
 * Those of the keys whose rows pass a test, or at least the first `enough` of them.
 *
 * @param table with the alias by which the test knows it
 */
export async function keysPassing(
  searching: Searching,
  keys: number[],
  { table, test }: { table: Sql; test: Sql },
  enough = Infinity,
): Promise<number[]> {
  const passing: number[] = [];
  for await (const batch of batchesOf(searching, keys)) {
    passing.push(...keysOf(searching.db, sql`SELECT key FROM ${table} WHERE key IN ${members(batch)} AND ${test}`));
    if (passing.length >= enough) break;
  }
  return passing;
}
