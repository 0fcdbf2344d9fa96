/** Where in the index each property that a query may name is found. The record in question is `r`. */
import { own } from "../../common/json.js";
import { BadQuery, quoted } from "../query.js";
import { sql, type Sql } from "./sql.js";

export type Property =
  | { in: "column"; type: "text" | "time" | "geometry"; column: Sql }
  | { in: "vocabulary"; path: string }
  /** `path` is a JSON path into the `json` of a row of `properties`. */
  | { in: "properties"; path: Sql };

/** As in pgSTAC, an Item with only a `datetime` starts and ends then. */
const FIXED: Record<string, Property> = {
  id: { in: "column", type: "text", column: sql`r.id` },
  collection: { in: "column", type: "text", column: sql`nullif(r.collection, '')` },
  datetime: { in: "column", type: "time", column: sql`r.instant` },
  start_datetime: { in: "column", type: "time", column: sql`r.first` },
  end_datetime: { in: "column", type: "time", column: sql`r.last` },
  geometry: { in: "column", type: "geometry", column: sql`r.footprint` },
  variables: { in: "vocabulary", path: "$.variables" },
  standard_names: { in: "vocabulary", path: "$.standard_names" },
};

export const bareName = (name: string): string => name.replace(/^properties\./, "");
export const isFixed = (name: string): boolean => Object.hasOwn(FIXED, name);

/** A dot leads into an object, unless a property has that very name. */
export function propertyNamed(given: string): Property {
  const name = bareName(given);
  const fixed = own(FIXED, name);
  if (fixed) return fixed;
  if (/["\\\p{Cc}\p{Cs}]/u.test(name)) throw new BadQuery(`${quoted(given)} cannot be used as the name of a property.`);
  const whole = `$."${name}"`;
  const nested = `$."${name.replaceAll(".", '"."')}"`;
  const path =
    whole === nested ? sql`${whole}` : sql`iif(json_type(holder.json, ${whole}) IS NULL, ${nested}, ${whole})`;
  return { in: "properties", path };
}

/** Works out an expression over the record's properties, which it knows as `holder.json`. */
export const fromProperties = (expression: Sql): Sql =>
  sql`(SELECT ${expression} FROM properties AS holder WHERE key = r.key)`;
