/** Parquet needs one schema for all rows, and drops what the schema lacks. A shape is widened until every value fits. */
import type { ParquetWriter } from "hyparquet-writer";
import { isObject, listOf, objectOf, own } from "../../common/json.js";

export type Element = ParquetWriter["schema"][number];

type Scalar = "none" | "boolean" | "integer" | "double" | "time" | "text" | "json";
export type Shape = Scalar | { list: Shape } | { members: Map<string, Shape> };

/** Every member of a struct is a column of every row, so objects whose keys keep changing are stored as JSON. */
const MOST_MEMBERS = 500;
const TIME_FIELD = /^((start_|end_)?datetime|created|updated|expires|(un)?published)$/;

/** Microseconds since 1970, if the text is an RFC 3339 time on a day that exists. */
function microseconds(text: string): bigint | undefined {
  const [, day, clock, fraction = "", zone] =
    /^(\d{4}-\d\d-\d\d)T([\d:]{8})(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/.exec(text) ?? [];
  const ms = Date.parse(`${day}T${clock}${zone}`);
  if (Number.isNaN(ms) || !new Date(`${day}T00:00:00Z`).toISOString().startsWith(`${day}`)) return undefined;
  return BigInt(ms) * 1000n + BigInt(fraction.padEnd(6, "0").slice(0, 6));
}

function scalarOf(value: unknown, name: string): Scalar {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "double";
  if (typeof value !== "string") return "boolean";
  return TIME_FIELD.test(name) && microseconds(value) !== undefined ? "time" : "text";
}

/** A shape that holds all that `shape` did, and `value` too. Structs are widened in place. */
export function widened(shape: Shape, value: unknown, name = ""): Shape {
  if (value === null || value === undefined || shape === "json") return shape;
  if (Array.isArray(value)) {
    const inner = shape === "none" ? shape : typeof shape === "object" && "list" in shape && shape.list;
    return inner ? { list: listOf(value).reduce<Shape>((wide, entry) => widened(wide, entry), inner) } : "json";
  }
  if (isObject(value)) {
    const members =
      shape === "none" ? new Map<string, Shape>() : typeof shape === "object" && "members" in shape && shape.members;
    if (!members) return "json";
    for (const [key, member] of Object.entries(value)) members.set(key, widened(members.get(key) ?? "none", member));
    return members.size > MOST_MEMBERS ? "json" : { members };
  }
  const scalar = scalarOf(value, name);
  if (shape === "none" || shape === scalar) return scalar;
  const pair = [shape, scalar];
  if (pair.includes("integer") && pair.includes("double")) return "double";
  return pair.includes("time") && pair.includes("text") ? "text" : "json";
}

/** Parquet has no struct without members, and SQL readers cannot tell members apart by case. */
export function storable(shape: Shape): Shape {
  if (typeof shape === "string") return shape;
  if ("list" in shape) return { list: storable(shape.list) };
  const folded = new Set([...shape.members.keys()].map((key) => key.toLowerCase()));
  if (folded.size === 0 || folded.size < shape.members.size || folded.has("")) return "json";
  return { members: new Map([...shape.members].map(([key, member]) => [key, storable(member)])) };
}

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } satisfies Partial<Element>;
const TYPES: Record<Scalar, Partial<Element>> = {
  none: TEXT,
  text: TEXT,
  boolean: { type: "BOOLEAN" },
  integer: { type: "INT64" },
  double: { type: "DOUBLE" },
  time: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" } },
  json: { type: "BYTE_ARRAY", converted_type: "JSON" },
};

/** A column's part of the schema, which Parquet lists depth first. */
export function elementsOf(name: string, shape: Shape): Element[] {
  const field: Element = { name, repetition_type: "OPTIONAL" };
  if (typeof shape === "string") return [{ ...field, ...TYPES[shape] }];
  if ("members" in shape) {
    const members = [...shape.members].flatMap(([key, member]) => elementsOf(key, member));
    return [{ ...field, num_children: shape.members.size }, ...members];
  }
  return [
    { ...field, converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    ...elementsOf("element", shape.list),
  ];
}

/** A value as the writer takes it for a column of this shape. */
export function cellOf(shape: Shape, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (shape === "integer" && typeof value === "number") return BigInt(value);
  if (shape === "time" && typeof value === "string") return microseconds(value);
  if (typeof shape === "string") return value;
  if ("list" in shape) return listOf(value).map((entry) => cellOf(shape.list, entry));
  const object = objectOf(value);
  return Object.fromEntries([...shape.members].map(([key, member]) => [key, cellOf(member, own(object, key))]));
}
