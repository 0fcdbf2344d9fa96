/** A CQL2 filter that has been checked: `text.ts` turns CQL2 text into CQL2 JSON, and `json.ts` turns that into this. */
import { BadQuery } from "../query.js";

export const FILTER_LIMITS = { depth: 16, conditions: 50, patternLength: 500 };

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

export type Filter =
  | { kind: "constant"; value: boolean }
  | { kind: "and" | "or"; filters: Filter[] }
  | { kind: "not"; filter: Filter }
  | Condition;

export function checkDepth(depth: number): void {
  if (depth > FILTER_LIMITS.depth) throw new BadQuery(`The filter is nested more than ${FILTER_LIMITS.depth} deep.`);
}

export const unsupported = (operator: string): BadQuery =>
  new BadQuery(
    `The filter uses ${operator}, which this server lacks. It has AND, OR, NOT, comparisons, IS NULL, LIKE, IN, ` +
      "BETWEEN, A_EQUALS, A_CONTAINS, A_CONTAINEDBY and A_OVERLAPS. For place and time, use the parameters bbox, " +
      "intersects and datetime.",
  );
