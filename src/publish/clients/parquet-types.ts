/** Parquet needs one schema for all rows, and drops what the schema lacks. A column's type is widened until every value fits. */
import type { ParquetWriter } from "hyparquet-writer";
import { isObject, listOf, objectOf, own } from "../../common/json.js";

export type Element = ParquetWriter["schema"][number];

/**
 * `notFinite` is STAC's text for a number that JSON lacks, such as "nan", and `anyNumber` is that among numbers.
 * `mixed` is other text among numbers or booleans.
 */
type Scalar =
  "none" | "boolean" | "integer" | "double" | "notFinite" | "anyNumber" | "time" | "text" | "mixed" | "json";
export type ColumnType = Scalar | { list: ColumnType } | { members: Map<string, ColumnType> };

/** Every member of a struct is a column of every row, so objects whose keys keep changing are stored as JSON. */
const MEMBERS = { always: 500, never: 10_000, mostCells: 5e6 };
const NOT_FINITE = { nan: NaN, inf: Infinity, "-inf": -Infinity };
const TIME_FIELD = /^((start_|end_)?datetime|created|updated|expires|(un)?published)$/;

/** Microseconds since 1970, if the text is an RFC 3339 time on a day that exists. */
function microseconds(text: string): bigint | undefined {
  const [, day, clock, fraction = "", zone] =
    /^(\d{4}-\d\d-\d\d)[T ]([\d:]{8})(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/.exec(text.toUpperCase()) ?? [];
  const ms = Date.parse(`${day}T${clock}${zone}`);
  if (Number.isNaN(ms) || !new Date(`${day}T00:00:00Z`).toISOString().startsWith(`${day}`)) return undefined;
  return BigInt(ms) * 1000n + BigInt(fraction.padEnd(6, "0").slice(0, 6));
}

function scalarOf(value: unknown, name: string): Scalar {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "double";
  if (typeof value !== "string") return "boolean";
  if (name.endsWith("nodata") && Object.hasOwn(NOT_FINITE, value)) return "notFinite";
  return TIME_FIELD.test(name) && microseconds(value) !== undefined ? "time" : "text";
}

/** A type that holds all that `column` did, and `value` too. Structs are widened in place. */
export function widened(column: ColumnType, value: unknown, name = ""): ColumnType {
  if (value === null && column === "none" && TIME_FIELD.test(name)) return "time";
  if (value === null || value === undefined || column === "json") return column;
  if (Array.isArray(value)) {
    const inner = column === "none" ? column : typeof column === "object" && "list" in column && column.list;
    return inner ? { list: listOf(value).reduce<ColumnType>((wide, entry) => widened(wide, entry), inner) } : "json";
  }
  if (isObject(value)) {
    const members =
      column === "none"
        ? new Map<string, ColumnType>()
        : typeof column === "object" && "members" in column && column.members;
    if (!members) return "json";
    for (const [key, member] of Object.entries(value))
      members.set(key, widened(members.get(key) ?? "none", member, `${name}.${key}`));
    return members.size > MEMBERS.never ? "json" : { members };
  }
  const scalar = scalarOf(value, name);
  if (column === "none" || column === scalar) return scalar;
  if (typeof column !== "string") return "json";
  const areBoth = (types: Scalar[]): boolean => types.includes(column) && types.includes(scalar);
  if (areBoth(["integer", "double"])) return "double";
  if (areBoth(["integer", "double", "notFinite", "anyNumber"])) return "anyNumber";
  return areBoth(["time", "text", "notFinite"]) ? "text" : "mixed";
}

/** The type for a file with so many rows. Parquet has no struct without members, so an empty one gets one that is null. */
export function storable(column: ColumnType, rows: number): ColumnType {
  if (typeof column === "string") return column;
  if ("list" in column) return { list: storable(column.list, rows) };
  const { size } = column.members;
  if (size === 0) return { members: new Map([["_", "none"]]) };
  if (column.members.has("") || (size > MEMBERS.always && size * rows > MEMBERS.mostCells)) return "json";
  return { members: new Map([...column.members].map(([key, member]) => [key, storable(member, rows)])) };
}

const AS_TEXT = "is stored as text, since Items disagree on its type or give it too many different keys";
const CHANGES: Partial<Record<Scalar, string>> = {
  json: AS_TEXT,
  mixed: AS_TEXT,
  anyNumber: 'has "nan" and "inf" stored as numbers, since other Items have numbers there',
};

/** A sentence for each part of a column that is not read back as it was. */
export function changesIn(name: string, column: ColumnType): string[] {
  if (TIME_FIELD.test(name) && column !== "time")
    return [`${name} is not a time in every Item, so stac-geoparquet cannot read the file.`];
  if (/^(assets\..*\.)?proj:geometry$/.test(name))
    return [`${name} is not stored as WKB, so stac-geoparquet cannot read the file.`];
  if (typeof column === "string") return column in CHANGES ? [`${name} ${CHANGES[column]}.`] : [];
  if ("list" in column) return changesIn(name, column.list);
  return [...column.members].flatMap(([key, member]) => changesIn(`${name}.${key}`, member));
}

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } satisfies Partial<Element>;
const TYPES: Record<Scalar, Partial<Element>> = {
  none: TEXT,
  text: TEXT,
  notFinite: TEXT,
  mixed: TEXT,
  boolean: { type: "BOOLEAN" },
  integer: { type: "INT64" },
  double: { type: "DOUBLE" },
  anyNumber: { type: "DOUBLE" },
  time: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" } },
  json: { type: "BYTE_ARRAY", converted_type: "JSON" },
};

/** A column's part of the schema, which Parquet lists depth first. */
export function elementsOf(name: string, column: ColumnType): Element[] {
  const field: Element = { name, repetition_type: "OPTIONAL" };
  if (typeof column === "string") return [{ ...field, ...TYPES[column] }];
  if ("members" in column) {
    const members = [...column.members].flatMap(([key, member]) => elementsOf(key, member));
    return [{ ...field, num_children: column.members.size }, ...members];
  }
  return [
    { ...field, converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    ...elementsOf("element", column.list),
  ];
}

/** A value as the writer takes it for a column of this type. */
export function cellOf(column: ColumnType, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (column === "integer" && typeof value === "number") return BigInt(value);
  if (column === "time" && typeof value === "string") return microseconds(value);
  if (column === "anyNumber" && typeof value === "string") return own(NOT_FINITE, value);
  if (column === "mixed" && typeof value !== "string") return JSON.stringify(value);
  if (typeof column === "string") return value;
  if ("list" in column) return listOf(value).map((entry) => cellOf(column.list, entry));
  const object = objectOf(value);
  return Object.fromEntries([...column.members].map(([key, member]) => [key, cellOf(member, own(object, key))]));
}
