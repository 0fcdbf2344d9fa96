/** Answers a query from the index. */
import { parseOwn } from "../../common/json.js";
import { byText, unique, uniqueBy } from "../../common/lists.js";
import type { Database } from "../../common/sqlite.js";
import { keysOf, keysPassing, rowsWithKeys, type Searching } from "./batches.js";
import { areaOf, exactCondition, fewCandidates, roughConditions } from "./extent-sql.js";
import { filterSql, isIndexed } from "./filter-sql.js";
import { beyondCursor, orderBy, orderOf, type OrderKey } from "./order-sql.js";
import { fromProperties } from "./property-sql.js";
import type { RecordType, Match, Query, SearchResult, Vocabulary } from "../query.js";
import { matchOf } from "../words.js";
import { allOf, joined, members, Sql, sql } from "./sql.js";

interface MatchRow {
  id: string;
  collection: string;
  path: string;
  document: string | null;
  [sortValue: `sort${number}`]: string | number | null;
}

const RECORDS = sql`records AS r NOT INDEXED`;

/** Spelt out, since SQLite must see the kind to use an index of only that kind. */
const IS_KIND = { Feature: sql`r.kind = 'Feature'`, Collection: sql`r.kind = 'Collection'` };

/** With one value, SQLite can keep the order of an index. */
const isAmong = (column: Sql, values: string[]): Sql =>
  values.length === 1 ? sql`${column} = ${values[0]}` : sql`${column} IN ${members(values)}`;

/** The FROM and WHERE of the records that match in all but the filter. */
async function candidatesOf(searching: Searching, query: Query): Promise<Sql> {
  const { kind, ids, collections, terms, interval } = query;
  const area = query.bbox || query.intersects ? areaOf(query) : undefined;
  const keys = kind === "Feature" && !ids ? fewCandidates(searching.db, area, interval) : undefined;
  const conditions = [IS_KIND[kind], ...roughConditions(area, interval)];
  if (keys) conditions.push(sql`r.key IN (${keys})`);
  if (ids) conditions.push(isAmong(sql`r.id`, ids));
  // With no statistics, SQLite would take a whole Collection for fewer Items than a few ids.
  if (collections) conditions.push(isAmong(ids ? sql`+r.collection` : sql`r.collection`, collections));
  if (terms) conditions.push(sql`r.key IN (SELECT rowid FROM words WHERE words MATCH ${matchOf(terms)})`);
  const table = keys ? RECORDS : sql`records AS r`;
  const rough = sql`FROM ${table} WHERE ${allOf(conditions)}`;
  return area ? sql`${rough} AND ${await exactCondition(searching, area, rough)}` : rough;
}

const SORTED_AT_ONCE = 8000;

/** The keys of a page and of one record more, and how to count all that match. */
async function pageKeys(
  searching: Searching,
  query: Query,
  order: OrderKey[],
): Promise<{ keys: number[]; count: () => number | undefined }> {
  const { db } = searching;
  const wanted = query.limit + 1;
  const inOrder = sql`${beyondCursor(order, query)} ORDER BY ${orderBy(order, query.backwards)}`;
  let candidates = await candidatesOf(searching, query);
  let test = query.filter && (await filterSql(searching, query.filter, candidates));
  if (query.filter && isIndexed(query.filter)) {
    candidates = sql`${candidates} AND ${test}`;
    test = undefined;
  }
  const passing = async (keys: number[], enough?: number): Promise<number[]> =>
    test ? keysPassing(searching, keys, { table: RECORDS, test }, enough) : keys;

  if (order.some(({ isSlow }) => isSlow)) {
    const matching = await passing(keysOf(db, sql`SELECT r.key ${candidates}`));
    let keys: number[] = [];
    for (let from = 0; from < matching.length; from += SORTED_AT_ONCE) {
      const rows = rowsWithKeys(RECORDS, [...keys, ...matching.slice(from, from + SORTED_AT_ONCE)]);
      keys = keysOf(db, sql`SELECT r.key ${rows} WHERE ${inOrder} LIMIT ${wanted}`);
      await searching.pause();
    }
    return { keys, count: () => matching.length };
  }
  const sorted = sql`SELECT r.key ${candidates} AND ${inOrder}`;
  if (test) {
    // A later page is not counted, so the filter can stop once the page is full.
    const matching = await passing(keysOf(db, sorted), query.after ? wanted : Infinity);
    return { keys: matching.slice(0, wanted), count: () => matching.length };
  }
  const { text, values } = sql`SELECT count(*) AS total ${candidates}`;
  const count = (): number | undefined => db.get<{ total: number }>(text, ...values)?.total;
  return { keys: keysOf(db, sql`${sorted} LIMIT ${wanted}`), count };
}

/** @throws {BadQuery} */
export async function search(searching: Searching, query: Query): Promise<SearchResult> {
  const order = orderOf(query);
  const { keys, count } = await pageKeys(searching, query, order);
  const sortValues = order.map(({ value }, index) => new Sql(`${value.text} AS sort${index}`, value.values));
  const document = query.kind === "Collection" ? fromProperties(sql`json(json)`) : sql`NULL`;
  const page = sql`SELECT id, collection, path, ${document} AS document, ${joined(sortValues, ", ")}
    FROM ${RECORDS} JOIN files USING (key) WHERE r.key IN ${members(keys)} ORDER BY ${orderBy(order, query.backwards)}`;
  const rows = searching.db.all<MatchRow>(page.text, ...page.values);
  const matches = rows.slice(0, query.limit).map((row): Match => ({
    id: row.id,
    collection: row.collection,
    path: row.path,
    document: row.document === null ? undefined : parseOwn(row.document),
    cursor: order.map((_, index) => row[`sort${index}`] ?? null),
  }));
  const hasMore = rows.length > query.limit;
  if (query.after) return { matches, hasMore };
  return { matches, hasMore, total: hasMore ? count() : matches.length };
}

export function vocabularyOf(db: Database, kind: RecordType, collections?: string[]): Vocabulary {
  const inCollections = collections ? isAmong(sql`+r.collection`, collections) : sql`1`;
  const used = sql`SELECT json FROM vocabularies AS v WHERE EXISTS
    (SELECT 1 FROM records AS r WHERE vocabulary = v.key AND ${IS_KIND[kind]} AND ${inCollections})`;
  const all = db.all<{ json: string }>(used.text, ...used.values).map(({ json }) => parseOwn<Vocabulary>(json));
  return {
    variables: unique(all.flatMap(({ variables }) => variables)).sort(),
    standard_names: unique(all.flatMap((vocabulary) => vocabulary.standard_names)).sort(),
    properties: uniqueBy(
      all.flatMap(({ properties }) => properties),
      String,
    ).sort((a, b) => byText(a[0], b[0])),
  };
}

/** The path and the assets of each Collection that has any. */
export function collectionAssets(db: Database): { path: string; assets: unknown }[] {
  const query = `SELECT path, json -> '$.assets' AS assets FROM records JOIN files USING (key) JOIN properties USING (key)
    WHERE kind = 'Collection' AND assets NOT NULL`;
  return db
    .all<{ path: string; assets: string }>(query)
    .map(({ path, assets }) => ({ path, assets: parseOwn(assets) }));
}
