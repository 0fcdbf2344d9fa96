/** Upserts into pgSTAC. Each runs inside a transaction, and takes its JSON as text. */
import type { PgstacSession } from "./pgstac-session.js";

/** A way to upsert an array of Items of one Collection. */
export type Loader = (session: PgstacSession, collection: string, items: string) => Promise<void>;

/** pgSTAC's own function. Before 0.10 it leaves a copy of every Item in its staging table, from which we clear ours. */
export const throughUpsert: Loader = async (session, _collection, items) => {
  await session.query("SELECT upsert_items($1::jsonb)", items);
  await session.query("DELETE FROM items_staging_upsert WHERE xmin = pg_current_xact_id()::xid");
};

/** Gives the same rows, but dehydrates each Item once, where `upsert_items` does so for every column. */
export const directly: Loader = async (session, collection, items) => {
  await session.query(
    `CREATE TEMP TABLE tds2stac_batch ON COMMIT DROP AS
     SELECT slim.* FROM jsonb_array_elements($1::jsonb) AS item, LATERAL content_dehydrate(item) AS slim`,
    items,
  );
  await session.query(
    `SELECT check_partition($1, tstzrange(min(datetime), max(datetime), '[]'),
       tstzrange(min(end_datetime), max(end_datetime), '[]')) FROM tds2stac_batch`,
    collection,
  );
  await session.query(
    `DELETE FROM items AS stored USING tds2stac_batch AS fresh
     WHERE stored.collection = $1 AND stored.id = fresh.id AND stored IS DISTINCT FROM fresh`,
    collection,
  );
  await session.query("INSERT INTO items SELECT * FROM tds2stac_batch ON CONFLICT DO NOTHING");
};

/** The direct route leans on how 0.9 stores Items, and on there being one partition for the Collection. */
export async function routeFor(session: PgstacSession, collection: string): Promise<Loader> {
  if (!/^0\.9\.\d+$/.test(session.version)) return throughUpsert;
  const plain = await session.query("SELECT 1 FROM collections WHERE id = $1 AND partition_trunc IS NULL", collection);
  return plain.length > 0 ? directly : throughUpsert;
}

/**
 * Before 0.10, pgSTAC stores an Item as its difference from the Collection's `item_assets` and `stac_version` (the
 * base item), so a change there changes every Item, whoever loaded it.
 */
export const lendsItemAssets = (version: string): boolean => /^0\.\d\./.test(version);

/** So that no statement outlasts its time-out, however large the Collection. */
const REBASE_PAGE = 200;

/** Stores a Collection's Items against its new base item, so that they read as before. */
async function rebaseItems(session: PgstacSession, collection: string, oldBase: string): Promise<void> {
  const sql = `WITH page AS (SELECT id FROM items WHERE collection = $1 AND id > $3 ORDER BY id LIMIT ${REBASE_PAGE}),
    rebased AS (
      UPDATE items SET content = strip_jsonb(merge_jsonb(content, $2::jsonb),
        (SELECT base_item FROM collections WHERE id = $1)) - '{collection,type}'::text[]
      WHERE collection = $1 AND id IN (SELECT id FROM page)
    )
    SELECT max(id) AS last FROM page`;
  let after: string | null = "";
  while (after !== null) {
    const rows: { last: string | null }[] = await session.query(sql, collection, oldBase, after);
    after = rows[0]?.last ?? null;
  }
}

export async function upsertCollection(session: PgstacSession, id: string, json: string): Promise<void> {
  const readBase = async (): Promise<string | undefined> => {
    const sql = "SELECT base_item::text AS base FROM collections WHERE id = $1 FOR NO KEY UPDATE";
    const [row] = await session.query<{ base: string }>(sql, id);
    return row?.base;
  };
  const oldBase = lendsItemAssets(session.version) ? await readBase() : undefined;
  await session.query("SELECT upsert_collection($1::jsonb)", json);
  if (oldBase !== undefined && oldBase !== (await readBase())) await rebaseItems(session, id, oldBase);
}
