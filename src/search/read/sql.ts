import type { Value } from "../../common/sqlite.js";

/** SQL with its values apart. Only template literals become SQL, so nothing from a query can. */
export class Sql {
  constructor(
    readonly text: string,
    readonly values: Value[],
  ) {}
}

export function sql(pieces: TemplateStringsArray, ...parts: (Sql | Value)[]): Sql {
  const inserted = parts.map((part) => (part instanceof Sql ? part : new Sql("?", [part])));
  return new Sql(
    pieces.map((piece, index) => piece + (inserted[index]?.text ?? "")).join(""),
    inserted.flatMap(({ values }) => values),
  );
}

export const joined = (parts: Sql[], separator: ", " | " AND " | " OR " | " UNION ALL "): Sql =>
  new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ values }) => values),
  );

export const allOf = (conditions: Sql[]): Sql =>
  conditions.length > 0 ? sql`(${joined(conditions, " AND ")})` : sql`1`;
export const anyOf = (conditions: Sql[]): Sql =>
  conditions.length > 0 ? sql`(${joined(conditions, " OR ")})` : sql`0`;

/** A list for `IN`, of any length, as one value. */
export const members = (values: unknown[]): Sql => sql`(SELECT value FROM json_each(${JSON.stringify(values)}))`;
