/** A CQL2 filter as SQL. A property that is missing, or of another type than its value, makes a condition unknown. */
import {
  BadQuery,
  quoted,
  type ArrayFunction,
  type Comparison,
  type Condition,
  type Filter,
  type Literal,
} from "../query.js";
import { readDate, readTimestamp } from "../instants.js";
import { keysOf, keysPassing, type Searching } from "./batches.js";
import { areaOf, exactCondition, isNear } from "./extent-sql.js";
import { fromProperties, propertyNamed, type Property } from "./property-sql.js";
import { allOf, anyOf, members, sql, type Sql } from "./sql.js";

type ScalarCondition = Extract<Condition, { kind: "comparison" | "like" | "in" }>;

const OPERATORS: Record<Comparison, Sql> = {
  "=": sql`=`,
  "<>": sql`<>`,
  "<": sql`<`,
  "<=": sql`<=`,
  ">": sql`>`,
  ">=": sql`>=`,
};

/** The value at a path, if it has the type. */
const TYPED: Record<Literal["type"], (path: Sql) => Sql> = {
  text: (path) => sql`iif(json_type(json, ${path}) = 'text', json ->> ${path}, NULL)`,
  number: (path) => sql`iif(json_type(json, ${path}) IN ('integer', 'real'), json ->> ${path}, NULL)`,
  boolean: (path) => sql`iif(json_type(json, ${path}) IN ('true', 'false'), json ->> ${path}, NULL)`,
  // SQLite would also read "now" or "2020" as a time.
  time: (path) =>
    sql`iif(json ->> ${path} GLOB '????-??-??*', round(unixepoch(json ->> ${path}, 'subsec') * 1000), NULL)`,
};

/** SQLite's LIKE ignores case, which CQL2's does not. */
function globOf(pattern: string): string {
  return pattern.replace(/\\?./gsu, (piece) => {
    if (piece === "%") return "*";
    if (piece === "_") return "?";
    return piece.replace(/^\\(?=.)/s, "").replace(/[*?[]/, "[$&]");
  });
}

function typeOf(condition: ScalarCondition): Literal["type"] {
  if (condition.kind === "like") return "text";
  return condition.kind === "in" ? condition.literals[0].type : condition.literal.type;
}

/** Values go in as JSON, so that SQLite reads a number just as it read the property. */
function scalarTest(operand: Sql, condition: ScalarCondition): Sql {
  if (condition.kind === "like") return sql`${operand} GLOB (${JSON.stringify(globOf(condition.pattern))} ->> '$')`;
  if (condition.kind === "in") return sql`${operand} IN ${members(condition.literals.map(({ value }) => value))}`;
  return sql`${operand} ${OPERATORS[condition.operator]} (${JSON.stringify(condition.literal.value)} ->> '$')`;
}

/** Arrays are compared as sets. */
function arrayTest(path: Sql, operator: ArrayFunction, literals: Literal[]): Sql {
  const own = sql`SELECT value FROM json_each(holder.json, ${path})`;
  const given = members(literals.map(({ value }) => value));
  const contains = sql`(SELECT count(DISTINCT value) FROM (${own}) WHERE value IN ${given})
    = (SELECT count(DISTINCT value) FROM ${given})`;
  const isContained = sql`NOT EXISTS (${own} WHERE value IS NULL OR value NOT IN ${given})`;
  const tests = {
    a_contains: contains,
    a_containedby: isContained,
    a_equals: allOf([contains, isContained]),
    a_overlaps: sql`EXISTS (${own} WHERE value IN ${given})`,
  };
  return tests[operator];
}

function textAsTime(literal: Literal): Literal {
  const time = literal.type === "text" ? (readTimestamp(literal.value) ?? readDate(literal.value)) : undefined;
  return time === undefined ? literal : { type: "time", value: time };
}

/** Many clients write a time as plain text. */
function withTimes(condition: ScalarCondition): ScalarCondition {
  if (condition.kind === "like") return condition;
  if (condition.kind === "comparison") return { ...condition, literal: textAsTime(condition.literal) };
  const [first, ...others] = condition.literals.map(textAsTime);
  const areTimes = first?.type === "time" && others.every(({ type }) => type === "time");
  return areTimes ? { ...condition, literals: [first, ...others] } : condition;
}

const COLUMN_USES = {
  text: "text, and can be compared only with text",
  time: "a time. Compare it with one, such as TIMESTAMP('2020-01-31T00:00:00Z')",
  geometry: "a geometry. Ask it with S_INTERSECTS",
};

function columnCondition({ type, column }: Extract<Property, { in: "column" }>, given: Condition): Sql {
  if (given.kind === "null") return sql`${column} IS NULL`;
  if (given.kind !== "array") {
    const condition = type === "time" ? withTimes(given) : given;
    if (typeOf(condition) === type) return scalarTest(column, condition);
  }
  throw new BadQuery(`In the filter, ${quoted(given.property)} is ${COLUMN_USES[type]}.`);
}

async function vocabularyCondition(searching: Searching, path: string, condition: Condition): Promise<Sql> {
  if (condition.kind === "null") return sql`0`;
  if (condition.kind !== "array") {
    const example = `A_CONTAINS(${condition.property}, ('a name'))`;
    throw new BadQuery(`In the filter, ${quoted(condition.property)} is an array. Ask it as ${example}.`);
  }
  const test = arrayTest(sql`${path}`, condition.operator, condition.literals);
  const all = keysOf(searching.db, sql`SELECT key FROM vocabularies`);
  const passing = await keysPassing(searching, all, { table: sql`vocabularies AS holder`, test });
  return sql`r.vocabulary IN ${members(passing)}`;
}

function propertiesCondition(path: Sql, condition: Condition): Sql {
  if (condition.kind === "null") return fromProperties(sql`ifnull(json_type(json, ${path}), 'null') = 'null'`);
  if (condition.kind !== "array") return scalarTest(fromProperties(TYPED[typeOf(condition)](path)), condition);
  const test = arrayTest(path, condition.operator, condition.literals);
  return fromProperties(sql`iif(json_type(json, ${path}) = 'array', ${test}, NULL)`);
}

/** Whether a filter asks only about `variables` and `standard_names`, which an index answers at once. */
export function isIndexed(filter: Filter): boolean {
  if ("filters" in filter) return filter.filters.every(isIndexed);
  return "property" in filter && propertyNamed(filter.property).in === "vocabulary";
}

/**
 * @param candidates the FROM and WHERE of the records that the filter will be asked about
 * @throws {BadQuery}
 */
export async function filterSql(searching: Searching, filter: Filter, candidates: Sql): Promise<Sql> {
  if (filter.kind === "constant") return filter.value ? sql`1` : sql`0`;
  if (filter.kind === "not") return sql`(NOT ${await filterSql(searching, filter.filter, candidates)})`;
  if ("filters" in filter) {
    const parts: Sql[] = [];
    for (const part of filter.filters) parts.push(await filterSql(searching, part, candidates));
    return filter.kind === "and" ? allOf(parts) : anyOf(parts);
  }
  if (filter.kind === "intersects") {
    const area = areaOf(filter);
    return allOf([isNear(area), await exactCondition(searching, area, sql`${candidates} AND ${isNear(area)}`)]);
  }
  const property = propertyNamed(filter.property);
  if (property.in === "column") return sql`(${columnCondition(property, filter)})`;
  if (property.in === "vocabulary") return sql`(${await vocabularyCondition(searching, property.path, filter)})`;
  return sql`(${propertiesCondition(property.path, filter)})`;
}
