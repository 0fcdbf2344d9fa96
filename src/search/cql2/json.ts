/** Checks CQL2 JSON, and gives the filter that it stands for. */
import { isText, listOf, objectOf } from "../../common/json.js";
import {
  API_LIMITS,
  loneOrList,
  BadQuery,
  quoted,
  type ArrayFunction,
  type Comparison,
  type Filter,
  type Literal,
} from "../query.js";
import { readDate, readTimestamp } from "../instants.js";
import { readBbox, readEnds, readIntersects } from "../read-extent.js";
import { bareName } from "../read/property-sql.js";

export function checkDepth(depth: number): void {
  if (depth > API_LIMITS.filterDepth)
    throw new BadQuery(`The filter is nested more than ${API_LIMITS.filterDepth} deep.`);
}

export const unsupported = (operator: string): BadQuery =>
  new BadQuery(
    `The filter uses ${operator}, which this server lacks. It has AND, OR, NOT, comparisons, IS NULL, LIKE, IN, ` +
      "BETWEEN, A_EQUALS, A_CONTAINS, A_CONTAINEDBY, A_OVERLAPS, S_INTERSECTS and T_INTERSECTS.",
  );

/** What each operator becomes when its two sides change places. */
const COMPARISONS: Record<Comparison, Comparison> = {
  "=": "=",
  "<>": "<>",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};
const ARRAY_FUNCTIONS: Record<ArrayFunction, ArrayFunction> = {
  a_equals: "a_equals",
  a_contains: "a_containedby",
  a_containedby: "a_contains",
  a_overlaps: "a_overlaps",
};

const isComparison = (name: string): name is Comparison => Object.hasOwn(COMPARISONS, name);
const isArrayFunction = (name: string): name is ArrayFunction => Object.hasOwn(ARRAY_FUNCTIONS, name);
/** STAC Browser writes `a_contained_by`. */
const operatorNamed = (name: string): string => name.toLowerCase().replace("a_contained_by", "a_containedby");
export const isFunction = (name: string): boolean =>
  isArrayFunction(operatorNamed(name)) || /^[st]_intersects$/.test(name);
const isProperty = (value: unknown): boolean => "property" in objectOf(value);

function refuse(expected: string, found: unknown): never {
  const { op } = objectOf(found);
  if (isText(op)) throw unsupported(`${quoted(op)} as a value`);
  throw new BadQuery(`The filter has ${quoted(found)} where it needs ${expected}.`);
}

function propertyOf(value: unknown): string {
  const { property } = objectOf(value);
  return isText(property) && property !== "" ? property : refuse("a property", value);
}

function literalOf(value: unknown): Literal {
  if (isText(value)) return { type: "text", value };
  if (typeof value === "boolean") return { type: "boolean", value };
  if (typeof value === "number" && Number.isFinite(value)) return { type: "number", value };
  const { timestamp, date } = objectOf(value);
  if (isText(timestamp))
    return { type: "time", value: readTimestamp(timestamp) ?? refuse("a time like 2020-01-31T00:00:00Z", timestamp) };
  if (isText(date)) return { type: "time", value: readDate(date) ?? refuse("a date like 2020-01-31", date) };
  return refuse("a value (in CQL2 text, put words in 'single quotes')", value);
}

function literalsOf(value: unknown): Literal[] {
  const list = loneOrList(value);
  if (list.length <= API_LIMITS.values) return list.map(literalOf);
  throw new BadQuery(`The filter has a list of ${list.length} values, and the most is ${API_LIMITS.values}.`);
}

function checkCount(operator: string, args: unknown[], count: number): void {
  if (args.length !== count)
    throw new BadQuery(`The filter gives ${operator} ${args.length} arguments, and it takes ${count}.`);
}

function comparison(operator: Comparison, args: unknown[]): Filter {
  checkCount(operator, args, 2);
  const [left, right] = args;
  if (!isProperty(left) && isProperty(right)) return comparison(COMPARISONS[operator], [right, left]);
  return { kind: "comparison", property: propertyOf(left), operator, literal: literalOf(right) };
}

function arrayFunction(operator: ArrayFunction, args: unknown[]): Filter {
  checkCount(operator, args, 2);
  const [left, right] = args;
  if (!isProperty(left) && isProperty(right)) return arrayFunction(ARRAY_FUNCTIONS[operator], [right, left]);
  const literals = literalsOf(right);
  if (literals.some(({ type }) => type === "time")) refuse("a list of text, numbers or booleans", right);
  return { kind: "array", property: propertyOf(left), operator, literals };
}

function between(given: unknown[]): Filter {
  // Drafts of CQL2 had the two ends in a list, and clients still send that.
  const args = given.flat();
  checkCount("between", args, 3);
  const [property, low, high] = args;
  return { kind: "and", filters: [comparison(">=", [property, low]), comparison("<=", [property, high])] };
}

function like(args: unknown[]): Filter {
  checkCount("like", args, 2);
  const [property, pattern] = args;
  const longest = API_LIMITS.textCharacters;
  if (!isText(pattern) || pattern.length > longest) refuse(`a pattern of up to ${longest} characters`, pattern);
  return { kind: "like", property: propertyOf(property), pattern };
}

function among(args: unknown[]): Filter {
  checkCount("in", args, 2);
  const [property, list] = args;
  const [first, ...others] = literalsOf(list);
  if (!first || others.some(({ type }) => type !== first.type)) refuse("one or more values of one type", list);
  return { kind: "in", property: propertyOf(property), literals: [first, ...others] };
}

function meetsArea(args: unknown[]): Filter {
  checkCount("s_intersects", args, 2);
  const [property, area] = isProperty(args[1]) ? args.toReversed() : args;
  if (propertyOf(property) !== "geometry") refuse("the property geometry", property);
  const { type, bbox } = objectOf(area);
  if (type === undefined && bbox !== undefined) return { kind: "intersects", bbox: readBbox(bbox) };
  return { kind: "intersects", intersects: readIntersects(area) };
}

/** The two ends of an interval, or twice an instant or a property. */
function endsOf(value: unknown): unknown[] {
  const { interval = [value, value] } = objectOf(value);
  if (!Array.isArray(interval) || interval.length !== 2) refuse("an interval with two ends", value);
  return listOf(interval).map((end) => objectOf(end)["timestamp"] ?? objectOf(end)["date"] ?? end);
}

/** As in the parameter of that name, `datetime` stands for an Item's whole range. */
function meetsPeriod(args: unknown[]): Filter {
  checkCount("t_intersects", args, 2);
  const sides = args.map(endsOf);
  const [properties = [], times = []] = sides[1]?.some(isProperty) ? sides.toReversed() : sides;
  const { start = -Number.MAX_VALUE, end = Number.MAX_VALUE } = readEnds("T_INTERSECTS", times[0], times[1]);
  const bound = (given: unknown, ofRange: string, operator: Comparison, value: number): Filter => {
    const property = bareName(propertyOf(given)) === "datetime" ? ofRange : propertyOf(given);
    return { kind: "comparison", property, operator, literal: { type: "time", value } };
  };
  const [first, last] = properties;
  return {
    kind: "and",
    filters: [bound(first, "start_datetime", "<=", end), bound(last, "end_datetime", ">=", start)],
  };
}

function condition(operator: string, args: unknown[]): Filter {
  if (isComparison(operator)) return comparison(operator, args);
  if (isArrayFunction(operator)) return arrayFunction(operator, args);
  if (operator === "s_intersects") return meetsArea(args);
  if (operator === "t_intersects") return meetsPeriod(args);
  if (operator === "between") return between(args);
  if (operator === "like") return like(args);
  if (operator === "in") return among(args);
  if (operator !== "isnull") throw unsupported(quoted(operator));
  checkCount("isNull", args, 1);
  return { kind: "null", property: propertyOf(args[0]) };
}

/** @throws {BadQuery} */
export function readCql2Json(json: unknown): Filter {
  let conditions = 0;

  function counted(filter: Filter): Filter {
    if (++conditions <= API_LIMITS.conditions) return filter;
    throw new BadQuery(`The filter has more than ${API_LIMITS.conditions} conditions. Use IN for a list of values.`);
  }

  function read(node: unknown, depth: number): Filter {
    checkDepth(depth);
    if (typeof node === "boolean") return counted({ kind: "constant", value: node });
    const { op, args: given = [] } = objectOf(node);
    const args = loneOrList(given);
    if (!isText(op) || args.length === 0)
      throw new BadQuery(`The filter has ${quoted(node)} where it needs an object with an op and a list of args.`);
    const operator = operatorNamed(op);
    if (operator === "and" || operator === "or")
      return { kind: operator, filters: args.map((arg) => read(arg, depth + 1)) };
    if (operator !== "not") return counted(condition(operator, args));
    checkCount("not", args, 1);
    return { kind: "not", filter: read(args[0], depth + 1) };
  }

  return read(json, 0);
}
