/** Turns the query extension, which is older than CQL2, into CQL2 JSON. */
import { isObject, isText, own } from "../../common/json.js";
import { readTimestamp } from "../instants.js";
import { BadQuery, quoted } from "../query.js";
import { propertyNamed } from "../read/property-sql.js";

const COMPARISONS = { eq: "=", neq: "<>", ne: "<>", lt: "<", lte: "<=", gt: ">", gte: ">=" };
const WILDCARDS = { startsWith: ["", "%"], endsWith: ["%", ""], contains: ["%", "%"] };
/** `variables` and `standard_names` are lists, of which any one name may be asked for. */
const ON_NAMES = { eq: "a_contains", contains: "a_contains", in: "a_overlaps" };

/** EODAG sends every value as text, so text also stands for the number, boolean or time that it spells. */
function meaningsOf(value: unknown): unknown[] {
  if (!isText(value)) return [value];
  if (readTimestamp(value) !== undefined) return [{ timestamp: value }];
  if (/^(true|false)$/i.test(value)) return [value, /^t/i.test(value)];
  return /^-?\d+(\.\d+)?$/.test(value) ? [value, Number(value)] : [value];
}

function condition(property: string, operator: string, value: unknown): unknown {
  const test = (op: string, operand: unknown): unknown => ({ op, args: [{ property }, operand] });
  const stored = propertyNamed(property).in;
  const onNames = stored === "vocabulary" && own(ON_NAMES, operator);
  if (onNames) return test(onNames, value);
  // A property may be a list, and then any of its members may match.
  const orMember = (scalar: unknown): unknown =>
    stored === "properties" ? { op: "or", args: [scalar, test("a_overlaps", value)] } : scalar;
  if (operator === "in") return orMember(test("in", value));
  if (operator === "eq" && Array.isArray(value)) return test("a_equals", value);
  const comparison = own(COMPARISONS, operator);
  if (comparison) {
    const meanings = stored === "properties" ? meaningsOf(value) : [value];
    return { op: "or", args: meanings.map((meaning) => test(comparison, meaning)) };
  }
  const wildcards = own(WILDCARDS, operator);
  if (!wildcards) {
    const known = "eq, neq, lt, lte, gt, gte, in, startsWith, endsWith and contains";
    throw new BadQuery(`query has the operator ${quoted(operator)}. There are ${known}.`);
  }
  if (!isText(value)) throw new BadQuery(`In query, ${operator} takes text, not ${quoted(value)}.`);
  const like = test("like", wildcards.join(value.replace(/[\\%_]/g, "\\$&")));
  return operator === "contains" ? orMember(like) : like;
}

/** @throws {BadQuery} */
export function queryToCql2Json(query: unknown): unknown {
  const misshapen = (): BadQuery => new BadQuery(`query must be like {"level": {"gte": 850}}, not ${quoted(query)}.`);
  // R writes an empty object as an empty list.
  if (Array.isArray(query) && query.length === 0) return true;
  if (!isObject(query)) throw misshapen();
  const args = Object.entries(query).flatMap(([property, tests]) => {
    if (!isObject(tests)) throw misshapen();
    return Object.entries(tests).map(([operator, value]) => condition(property, operator, value));
  });
  return args.length > 0 ? { op: "and", args } : true;
}
