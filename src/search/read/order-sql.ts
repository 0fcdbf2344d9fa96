/** Sorting, and paging by the sort values of the last record, which a change of the tree does not upset. */
import { BadQuery, quoted, type Cursor, type Query, type SortKey } from "../query.js";
import { fromProperties, propertyNamed } from "./property-sql.js";
import { joined, sql, type Sql } from "./sql.js";

export interface OrderKey {
  value: Sql;
  descending: boolean;
}

const NEWEST_FIRST = [{ property: "datetime", descending: true }];

function orderKey({ property: name, descending }: SortKey): OrderKey {
  const property = propertyNamed(name);
  if (property.in === "column" && property.type !== "geometry") return { value: property.column, descending };
  if (property.in !== "properties") throw new BadQuery(`sortby has ${quoted(name)}, which has no order.`);
  const value = sql`json ->> ${property.path}`;
  // A cursor passes through JavaScript, where a large integer would change.
  return {
    value: fromProperties(sql`iif(typeof(${value}) = 'integer', CAST(${value} AS REAL), ${value})`),
    descending,
  };
}

/** What was asked for, and then what makes the order total. */
export function orderOf({ kind, sort = kind === "Feature" ? NEWEST_FIRST : [] }: Query): OrderKey[] {
  const descending = sort.at(-1)?.descending ?? false;
  return [...sort.map(orderKey), { value: sql`r.id`, descending }, { value: sql`r.collection`, descending }];
}

export function orderBy(order: OrderKey[]): Sql {
  const direction = ({ descending }: OrderKey, index: number): Sql => {
    if (descending) return sql`DESC`;
    // Said of the last two, which are never null, it would keep SQLite from using an index.
    return index < order.length - 2 ? sql`ASC NULLS LAST` : sql`ASC`;
  };
  return joined(
    order.map((key, index) => sql`${key.value} ${direction(key, index)}`),
    ", ",
  );
}

/** The records that come after a cursor. Those that lack a value come last, in either direction. */
export function after(order: OrderKey[], cursor: Cursor): Sql {
  if (cursor.length !== order.length) throw new BadQuery("The token belongs to a search with another sortby.");
  return order.reduceRight(
    (onTie, { value, descending }, index) => {
      const last = cursor[index];
      if (last === null) return sql`(${value} IS NULL AND ${onTie})`;
      const isBeyond = descending ? sql`${value} < ${last}` : sql`${value} > ${last}`;
      return sql`(${isBeyond} OR ${value} IS NULL OR (${value} = ${last} AND ${onTie}))`;
    },
    sql`0`,
  );
}
