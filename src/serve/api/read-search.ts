/** Checks the body of a search, and gives the query that it asks for. */
import { isObject, isText, objectOf, type JsonObject } from "../../common/json.js";
import { isDefined, some } from "../../common/lists.js";
import {
  API_LIMITS,
  loneOrList,
  BadQuery,
  quoted,
  type Cursor,
  type Filter,
  type Query,
  type RecordType,
  type SortKey,
} from "../../search/query.js";
import { readCql2Json } from "../../search/cql2/json.js";
import { queryToCql2Json } from "../../search/cql2/query-extension.js";
import { cql2TextToJson } from "../../search/cql2/text.js";
import type { Fields } from "./fields.js";
import { parameterNamed, parseJson } from "./parameters.js";
import { readBbox, readIntersects, readInterval } from "../../search/read-extent.js";

export interface Search {
  query: Query;
  fields?: Fields;
}

/** Many clients read only the first page of Collections. */
const DEFAULT_LIMITS = { Feature: 10, Collection: API_LIMITS.pageSize };

function readTexts(name: string, given: unknown, most = Infinity): string[] {
  const value = isText(given) ? given.split(",") : given;
  if (!Array.isArray(value) || !value.every(isText))
    throw new BadQuery(`${name} must be a list of texts, not ${quoted(value)}.`);
  if (value.length > most) throw new BadQuery(`${name} has more than ${most} entries.`);
  return value.map((text) => text.toWellFormed());
}

function readTerms(value: unknown): string[] | undefined {
  const terms = readTexts("q", value);
  if (terms.join().length > API_LIMITS.textCharacters)
    throw new BadQuery(`q has more than ${API_LIMITS.textCharacters} characters.`);
  return some(terms.filter((term) => term.trim() !== ""));
}

/** Clients often name the wrong language, or none, and no filter is valid in both with two meanings. */
function readFilter(filter: unknown): Filter {
  if (!isText(filter)) return readCql2Json(filter);
  return readCql2Json(filter.trimStart().startsWith("{") ? parseJson("The filter", filter) : cql2TextToJson(filter));
}

function checkFilterSettings(body: JsonObject): void {
  const language = body["filter-lang"] ?? "cql2-text";
  if (language !== "cql2-text" && language !== "cql2-json")
    throw new BadQuery(`filter-lang must be cql2-text or cql2-json, not ${quoted(language)}.`);
  const crs = body["filter-crs"] ?? "CRS84";
  if (!isText(crs) || !crs.endsWith("CRS84")) throw new BadQuery(`filter-crs must be CRS84, not ${quoted(crs)}.`);
}

function readSortKey(value: unknown): SortKey {
  const { field, direction = "asc" } = objectOf(value);
  if (!isText(field) || (direction !== "asc" && direction !== "desc"))
    throw new BadQuery(`sortby has ${quoted(value)} where it needs a field, and a direction of asc or desc.`);
  return { property: field, descending: direction === "desc" };
}

function readSort(given: unknown): SortKey[] | undefined {
  const value = loneOrList(given);
  if (value.length > API_LIMITS.sortKeys)
    throw new BadQuery(`sortby must be a list of up to ${API_LIMITS.sortKeys} fields, not ${quoted(value)}.`);
  return some(value.map(readSortKey));
}

function readFields(value: unknown): Fields {
  if (!isObject(value)) throw new BadQuery(`fields must be an object with include or exclude, not ${quoted(value)}.`);
  const [include = [], exclude = []] = ["include", "exclude"].map((name) =>
    readTexts(`fields.${name}`, value[name] ?? [], API_LIMITS.fields),
  );
  const onlyExcludes = !("include" in value) && exclude.length > 0;
  return { include: onlyExcludes ? undefined : include, exclude };
}

function readLimit(value: unknown): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 1)
    throw new BadQuery(`limit must be a whole number, 1 or more, not ${quoted(value)}.`);
  return Math.min(value, API_LIMITS.pageSize);
}

const BACKWARDS = "prev.";

export const tokenOf = (cursor: Cursor, backwards: boolean): string =>
  (backwards ? BACKWARDS : "") + Buffer.from(JSON.stringify(cursor)).toString("base64url");

const isSortValue = (value: unknown): value is Cursor[number] =>
  value === null || Number.isFinite(value) || (isText(value) && value.isWellFormed());

function readToken(value: unknown): Pick<Query, "after" | "backwards"> {
  try {
    const token = String(value);
    const after: unknown = JSON.parse(Buffer.from(token.replace(BACKWARDS, ""), "base64url").toString());
    if (Array.isArray(after) && after.every(isSortValue)) return { after, backwards: token.startsWith(BACKWARDS) };
  } catch {
    // Refused below, like any other text that is no token.
  }
  throw new BadQuery("token is not one that this server gave. Follow the next link of a page.");
}

/** @throws {BadQuery} */
export function readSearch(kind: RecordType, body: JsonObject): Search {
  for (const name of Object.keys(body)) if (body[name] !== null) parameterNamed(name);
  checkFilterSettings(body);
  const given = <T>(name: string, read: (value: unknown) => T): T | undefined =>
    body[name] === undefined || body[name] === null ? undefined : read(body[name]);
  const filters = [given("filter", readFilter), given("query", (value) => readCql2Json(queryToCql2Json(value)))].filter(
    isDefined,
  );
  const query: Query = {
    kind,
    ids: given("ids", (value) => some(readTexts("ids", value))),
    collections: given("collections", (value) => some(readTexts("collections", value))),
    bbox: given("bbox", readBbox),
    intersects: given("intersects", readIntersects),
    interval: given("datetime", readInterval),
    terms: given("q", readTerms),
    filter: filters.length > 0 ? { kind: "and", filters } : undefined,
    sort: given("sortby", readSort),
    ...given("token", readToken),
    limit: given("limit", readLimit) ?? DEFAULT_LIMITS[kind],
  };
  if (query.bbox && query.intersects) throw new BadQuery("Give bbox or intersects, not both.");
  return { query, fields: "fields" in body ? readFields(body["fields"]) : undefined };
}
