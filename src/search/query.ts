/** What can be asked of the index, and what it answers. */
import type { JsonObject } from "../common/json.js";
import { shorten } from "../common/text.js";
import type { Bbox, Geometry } from "../geo/types.js";
import type { VariableNames } from "../tree/variable-names.js";

/** What one request may ask for. */
export const API_LIMITS = {
  /** Of a body, and of an address with its headers. */
  requestBytes: 1_000_000,
  seconds: 10,
  /** A larger `limit` is lowered to this. */
  pageSize: 1000,
  /** A page ends early once it has so many characters. */
  pageCharacters: 8_000_000,
  positions: 5000,
  sortKeys: 5,
  fields: 100,
  /** Of `q`, and of a pattern. */
  textCharacters: 500,
  filterDepth: 16,
  conditions: 50,
  /** Of one list in a filter. */
  values: 10_000,
};

/** The index has a record for each document of these two STAC types. */
export type RecordType = "Feature" | "Collection";

export interface SortKey {
  property: string;
  descending: boolean;
}

/** A place in a sorted result: the sort values of a record. */
export type Cursor = (string | number | null)[];

/** Milliseconds since 1970. Both ends count, and a missing one is open. */
export interface Interval {
  start?: number;
  end?: number;
}

/** A time is in milliseconds since 1970. */
export type Literal =
  { type: "text"; value: string } | { type: "number" | "time"; value: number } | { type: "boolean"; value: boolean };

export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";
export type ArrayFunction = "a_equals" | "a_contains" | "a_containedby" | "a_overlaps";

/** A condition on one property, which always stands on the left. */
export type Condition =
  | { kind: "comparison"; property: string; operator: Comparison; literal: Literal }
  | { kind: "like"; property: string; pattern: string }
  | { kind: "in"; property: string; literals: [Literal, ...Literal[]] }
  | { kind: "null"; property: string }
  | { kind: "array"; property: string; operator: ArrayFunction; literals: Literal[] };

/** A CQL2 filter that has been checked. */
export type Filter =
  | { kind: "constant"; value: boolean }
  | { kind: "and" | "or"; filters: Filter[] }
  | { kind: "not"; filter: Filter }
  | ({ kind: "intersects" } & Pick<Query, "bbox" | "intersects">)
  | Condition;

export interface Query {
  kind: RecordType;
  ids?: string[];
  collections?: string[];
  bbox?: Bbox;
  intersects?: Geometry[];
  interval?: Interval;
  /** Any of these must occur. */
  terms?: string[];
  filter?: Filter;
  sort?: SortKey[];
  after?: Cursor;
  /** Goes back from the cursor, and gives the nearest record first. */
  backwards?: boolean;
  limit: number;
}

export interface Match {
  id: string;
  /** "" for a Collection, and for an Item that is in none. */
  collection: string;
  path: string;
  /** A Collection, less its links to children and Items. An Item is read from its file. */
  document?: JsonObject;
  cursor: Cursor;
}

export interface SearchResult {
  matches: Match[];
  hasMore: boolean;
  /** Only the first page is counted. */
  total?: number;
}

/** What the Items of a Collection, or of all, can be filtered by. */
export interface Vocabulary extends VariableNames {
  /** Each property's name and JSON type; "date-time" for text that is one. */
  properties: [name: string, type: string][];
}

/** What the tree links to that is not in the index, with the first few reasons. */
export interface Omissions {
  count: number;
  examples: string[];
}

/** A fault of whoever asked. The message is sent to them with status 400. */
export class BadQuery extends Error {}

/** A part of a query, as a message shows it. */
export const quoted = (value: unknown): string => shorten(JSON.stringify(value) ?? "nothing", 80);

/** `JSON.parse` takes any depth, but `JSON.stringify` and SQLite do not. No real document comes near this. */
export const MOST_NESTING = 100;

export function isTooDeep(value: unknown, levelsLeft = MOST_NESTING): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levelsLeft === 0 || Object.values(value).some((member) => isTooDeep(member, levelsLeft - 1));
}

/** From its second page on, rstac sends a list of one as a lone value. */
export const loneOrList = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
