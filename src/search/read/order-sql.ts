/** Sorting, and paging by the sort values of the last record, which a change of the tree does not upset. */
import { BadQuery, quoted, type Query, type SortKey } from "../query.js";
import { fromProperties, propertyNamed } from "./property-sql.js";
import { joined, sql, type Sql } from "./sql.js";

export interface OrderKey {
  value: Sql;
  descending: boolean;
  /** Whether it takes reading the properties of every record. */
  isSlow?: true;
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
    isSlow: true,
  };
}

/** What was asked for, and then what makes the order total. */
export function orderOf({ kind, sort = kind === "Feature" ? NEWEST_FIRST : [] }: Query): OrderKey[] {
  const descending = sort.at(-1)?.descending ?? false;
  return [...sort.map(orderKey), { value: sql`r.id`, descending }, { value: sql`r.collection`, descending }];
}

/** Records that lack a value come last, whichever its direction. Going backwards, they are met first. */
export function orderBy(order: OrderKey[], backwards = false): Sql {
  const direction = ({ descending }: OrderKey, index: number): Sql => {
    // Said where it is the default, or of the last two, which are never null, it would keep SQLite from using an index.
    if (descending || index >= order.length - 2) return descending === backwards ? sql`ASC` : sql`DESC`;
    return backwards ? sql`DESC NULLS FIRST` : sql`ASC NULLS LAST`;
  };
  return joined(
    order.map((key, index) => sql`${key.value} ${direction(key, index)}`),
    ", ",
  );
}

/** The records that come after the query's cursor, or before it going backwards. */
export function beyondCursor(order: OrderKey[], { after: cursor, backwards = false }: Query): Sql {
  if (!cursor) return sql`1`;
  if (cursor.length !== order.length) throw new BadQuery("The token belongs to a search with another sortby.");
  return order.reduceRight(
    (onTie, { value, descending }, index) => {
      const last = cursor[index];
      if (last === null) return backwards ? sql`(${value} NOT NULL OR ${onTie})` : sql`(${value} IS NULL AND ${onTie})`;
      const isBeyond = descending === backwards ? sql`${value} > ${last}` : sql`${value} < ${last}`;
      const lacksValue = backwards ? sql`0` : sql`${value} IS NULL`;
      return sql`(${isBeyond} OR ${lacksValue} OR (${value} = ${last} AND ${onTie}))`;
    },
    sql`0`,
  );
}
