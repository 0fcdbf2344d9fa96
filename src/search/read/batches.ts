/** SQLite cannot be interrupted, so work that may take long is done in batches of keys, with a pause after each. */
import { parseOwn } from "../../common/json.js";
import type { Database } from "../../common/sqlite.js";
import { sql, type Sql } from "./sql.js";

/** The index, as one search uses it. */
export interface Searching {
  db: Database;
  /** Lets other requests through, and throws if the search is to end. */
  pause: () => Promise<void>;
}

const LARGEST_BATCH = 8192;
const BATCH_MS = { wanted: 10, longest: 200 };

/** The column `key` of a query, in its order. As one JSON value it is far quicker to fetch than as rows. */
export function keysOf(db: Database, query: Sql): number[] {
  const { text, values } = sql`SELECT json_group_array(key) AS keys FROM (${query})`;
  return parseOwn<number[]>(db.get<{ keys: string }>(text, ...values)?.keys ?? "[]");
}

/** A FROM of the rows that have these keys, in their order. It is quicker than `IN`, which first sorts the keys. */
export const rowsWithKeys = (table: Sql, keys: number[]): Sql =>
  sql`FROM (SELECT value AS wanted FROM json_each(${JSON.stringify(keys)})) CROSS JOIN ${table} ON key = wanted`;

/**
 * Those of the keys whose rows pass a test, in the order given, or at least the first `enough` of them.
 *
 * @param table with the alias by which the test knows it
 */
export async function keysPassing(
  { db, pause }: Searching,
  keys: number[],
  { table, test }: { table: Sql; test: Sql },
  enough = Infinity,
): Promise<number[]> {
  const passing: number[] = [];
  let size = 1;
  let tookBefore = 0;
  for (let from = 0; from < keys.length && passing.length < enough;) {
    const began = performance.now();
    passing.push(...keysOf(db, sql`SELECT key ${rowsWithKeys(table, keys.slice(from, from + size))} WHERE ${test}`));
    from += size;
    // A batch doubles while that is quick, or while most of its cost is what a batch of any size has.
    const took = performance.now() - began;
    const mayGrow = took < BATCH_MS.wanted || took < Math.min(tookBefore * 1.5, BATCH_MS.longest);
    size = mayGrow ? Math.min(size * 2, LARGEST_BATCH) : Math.ceil(size / 2);
    tookBefore = took;
    await pause();
  }
  return passing;
}
