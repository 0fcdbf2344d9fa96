/** Answers a query from the index. */
import { parseOwn } from "../../common/json.js";
import { byText, unique, uniqueBy } from "../../common/lists.js";
import type { Database } from "../../common/sqlite.js";
import { areaOf, exactCondition, fewCandidates, roughConditions } from "./extent-sql.js";
import { filterSql } from "./filter-sql.js";
import { after, orderBy, orderOf } from "./order-sql.js";
import { fromProperties } from "./property-sql.js";
import type { RecordType, Match, Query, SearchResult, Vocabulary } from "../query.js";
import { allOf, joined, members, Sql, sql } from "./sql.js";

interface MatchRow {
  id: string;
  collection: string;
  path: string;
  document: string | null;
  [sortValue: `sort${number}`]: string | number | null;
}

/** Spelt out, since SQLite must see the kind to use an index of only that kind. */
const IS_KIND = { Feature: sql`r.kind = 'Feature'`, Collection: sql`r.kind = 'Collection'` };

/** Only letters and digits reach FTS5, so none of its own syntax can. */
function phraseOf(text: string): string {
  const words = text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return `"${words.join(" ")}"${words.length > 0 && text.trim().endsWith("*") ? "*" : ""}`;
}

function withWords(terms: string[]): Sql {
  const alternatives = terms.map((term) => `(${term.split(" AND ").map(phraseOf).join(" AND ")})`);
  return sql`r.key IN (SELECT rowid FROM words WHERE words MATCH ${alternatives.join(" OR ")})`;
}

/** With one value, SQLite can keep the order of an index. */
const isAmong = (column: Sql, values: string[]): Sql =>
  values.length === 1 ? sql`${column} = ${values[0]}` : sql`${column} IN ${members(values)}`;

/** The FROM and WHERE of all the records that match. */
function matching(db: Database, query: Query): Sql {
  const { kind, ids, collections, terms, interval, filter } = query;
  const filterConditions = filter ? [filterSql(filter)] : [];
  const area = areaOf(query);
  const keys = kind === "Feature" && !ids ? fewCandidates(db, area, interval) : undefined;
  const conditions = [IS_KIND[kind], ...roughConditions(area, interval)];
  if (keys) conditions.push(sql`r.key IN (${keys})`);
  if (ids) conditions.push(isAmong(sql`r.id`, ids));
  // With no statistics, SQLite would take a whole Collection for fewer Items than a few ids.
  if (collections) conditions.push(isAmong(ids ? sql`+r.collection` : sql`r.collection`, collections));
  if (terms) conditions.push(withWords(terms));
  const table = keys ? sql`records AS r NOT INDEXED` : sql`records AS r`;
  const rough = sql`FROM ${table} WHERE ${allOf(conditions)}`;
  const areaConditions = area ? [exactCondition(db, area, rough)] : [];
  return sql`${rough} AND ${allOf([...areaConditions, ...filterConditions])}`;
}

function countOf(db: Database, records: Sql): number | undefined {
  const count = sql`SELECT count(*) AS total ${records}`;
  return db.get<{ total: number }>(count.text, ...count.values)?.total;
}

/** @throws {BadQuery} */
export function search(db: Database, query: Query): SearchResult {
  const order = orderOf(query);
  const records = matching(db, query);
  const sortValues = order.map(({ value }, index) => new Sql(`${value.text} AS sort${index}`, value.values));
  const keys = sql`SELECT r.key ${records} AND ${query.after ? after(order, query.after) : sql`1`}
    ORDER BY ${orderBy(order)} LIMIT ${query.limit + 1}`;
  const document = query.kind === "Collection" ? fromProperties(sql`json(json)`) : sql`NULL`;
  const page = sql`SELECT id, collection, path, ${document} AS document, ${joined(sortValues, ", ")}
    FROM records AS r NOT INDEXED JOIN files USING (key) WHERE r.key IN (${keys}) ORDER BY ${orderBy(order)}`;
  const rows = db.all<MatchRow>(page.text, ...page.values);
  const matches = rows.slice(0, query.limit).map((row): Match => ({
    id: row.id,
    collection: row.collection,
    path: row.path,
    document: row.document === null ? undefined : parseOwn(row.document),
    cursor: order.map((_, index) => row[`sort${index}`] ?? null),
  }));
  const hasMore = rows.length > query.limit;
  if (query.after) return { matches, hasMore };
  return { matches, hasMore, total: hasMore ? countOf(db, records) : matches.length };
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
