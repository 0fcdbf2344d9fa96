/** The parameters of a search. A GET request's are turned into what a POST request would send. */
import { isDefined } from "../../common/lists.js";
import { own, type JsonObject } from "../../common/json.js";
import { suggestion } from "../../common/text.js";
import { API_LIMITS, BadQuery, isTooDeep, MOST_NESTING, quoted } from "../../search/query.js";

interface Parameter {
  description: string;
  /** Its JSON Schema in the body of a POST request. */
  schema: JsonObject;
  fromText: (text: string) => unknown;
}

const TEXT = { type: "string" };
const TEXTS = { type: "array", items: TEXT };

const asItIs = (text: string): string => text;
const listIn = (text: string): string[] => text.split(",").map((entry) => entry.trim());
const numberIn = (text: string): unknown => (/^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text) ? Number(text) : text);
/** A plus sign that was not encoded has become a space, and is gone already. */
const unsigned = (name: string): string => name.replace(/^[+-]/, "");
const hasMinus = (name: string): boolean => name.startsWith("-");

export function parseJson(what: string, text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new BadQuery(`${what} is not JSON: ${quoted(text)}.`);
  }
  if (isTooDeep(value)) throw new BadQuery(`${what} is nested more than ${MOST_NESTING} deep.`);
  return value;
}

function fieldsIn(text: string): JsonObject {
  const names = listIn(text).filter(Boolean);
  const include = names.filter((name) => !hasMinus(name)).map(unsigned);
  const exclude = names.filter(hasMinus).map(unsigned);
  return include.length === 0 && exclude.length > 0 ? { exclude } : { include, exclude };
}

export const PARAMETERS: Record<string, Parameter> = {
  bbox: {
    description: "West, south, east and north, in degrees. West is greater than east across 180°.",
    schema: { type: "array", items: { type: "number" }, minItems: 4, maxItems: 6 },
    fromText: (text) => listIn(text).map(numberIn),
  },
  intersects: {
    description: `A GeoJSON geometry of up to ${API_LIMITS.positions} positions.`,
    schema: { type: "object" },
    fromText: (text) => parseJson("intersects", text),
  },
  datetime: {
    description: "An RFC 3339 time, or two times or dates with a slash between them. One may be .. for an open end.",
    schema: TEXT,
    // An offset's plus sign, if it was not encoded.
    fromText: (text) => text.replace(/ (?=\d\d:\d\d(\/|$))/g, "+"),
  },
  ids: { description: "Any of these ids.", schema: TEXTS, fromText: listIn },
  collections: { description: "Any of these Collections.", schema: TEXTS, fromText: listIn },
  q: {
    description:
      "Words or phrases, of which any must occur in the id, title, description, keywords, variables or file name.",
    schema: TEXTS,
    fromText: listIn,
  },
  filter: {
    description: "A CQL2 filter.",
    schema: { oneOf: [{ type: "object" }, TEXT, { type: "boolean" }] },
    fromText: asItIs,
  },
  "filter-lang": {
    description: "cql2-text or cql2-json. Without it, the filter's own form decides.",
    schema: { type: "string", enum: ["cql2-text", "cql2-json"] },
    fromText: asItIs,
  },
  "filter-crs": { description: "Only CRS84.", schema: TEXT, fromText: asItIs },
  query: {
    description: 'Tests of properties, such as {"level": {"gte": 850}}. They and the filter must all hold.',
    schema: { type: "object" },
    fromText: (text) => parseJson("query", text),
  },
  sortby: {
    description: "The properties to sort by. In a query string, a minus sign before one reverses it.",
    schema: {
      type: "array",
      maxItems: API_LIMITS.sortKeys,
      items: { type: "object", properties: { field: TEXT, direction: { type: "string", enum: ["asc", "desc"] } } },
    },
    fromText: (text) =>
      listIn(text).map((name) => ({ field: unsigned(name), direction: hasMinus(name) ? "desc" : "asc" })),
  },
  fields: {
    description: "The fields to include and exclude. In a query string, a minus sign before one excludes it.",
    schema: { type: "object", properties: { include: TEXTS, exclude: TEXTS } },
    fromText: fieldsIn,
  },
  limit: {
    description: `The size of a page. A larger one than ${API_LIMITS.pageSize} is lowered to that.`,
    schema: { type: "integer", minimum: 1 },
    fromText: numberIn,
  },
  token: { description: "Where a page starts, as a next or prev link gives it.", schema: TEXT, fromText: asItIs },
};

/** A parameter that was passed over would widen the answer in silence. */
export function parameterNamed(name: string): Parameter {
  const parameter = own(PARAMETERS, name);
  if (parameter) return parameter;
  const advice = suggestion(name.slice(0, 40), Object.keys(PARAMETERS));
  throw new BadQuery(`There is no parameter ${quoted(name)}.${advice}`);
}

export function bodyOfQueryString(given: URLSearchParams): JsonObject {
  const entries = [...given].map(([name, text]) => {
    // OGC clients name the format, of which there is only one.
    if (name === "f" && /json$/i.test(text)) return undefined;
    const { fromText } = parameterNamed(name);
    if (given.getAll(name).length > 1) throw new BadQuery(`${name} is given twice. Put commas between its values.`);
    return text === "" && name !== "fields" ? undefined : ([name, fromText(text)] as const);
  });
  return Object.fromEntries(entries.filter(isDefined));
}
