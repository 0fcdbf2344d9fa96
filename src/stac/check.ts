import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import { daysInMonth } from "../cf/calendar.js";
import { isObject, listOf, objectOf, type JsonObject } from "../common/json.js";
import { bboxOf, timesOf } from "./contribution.js";
import { EMAIL } from "./extensions/contacts.js";
import { CATALOG_SCHEMA, COLLECTION_SCHEMA, FIELDS_SCHEMA, ITEM_SCHEMA } from "./schemas.js";
import type { Item } from "./types.js";

/** Something wrong with a document. `field` is a dotted path. */
export interface Fault {
  field: string;
  message: string;
}

function isInstant(text: string): boolean {
  const [, year, month, day] = (
    /^(\d{4})-(\d\d)-(\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|\+00:00)$/.exec(text) ?? []
  ).map(Number);
  return (
    year !== undefined &&
    month !== undefined &&
    day !== undefined &&
    day >= 1 &&
    day <= daysInMonth(year, month, "proleptic_gregorian")
  );
}

const ajv = new Ajv({
  strict: false,
  strictNumbers: true,
  discriminator: true,
  meta: false,
  schemas: [FIELDS_SCHEMA],
  inlineRefs: false,
  validateSchema: false,
  code: { optimize: false },
  formats: { instant: isInstant, href: /^(?!$)(?![^]*%(?![0-9a-fA-F]{2}))[^\s\p{Cc}<>"{}|\\^`]*$/u, email: EMAIL },
});

const FORMATS: Partial<Record<string, string>> = {
  instant: "must be a UTC date and time, such as 2024-01-31T12:00:00Z",
  href: "must be a URL, with spaces and other odd characters percent-encoded",
  email: "must be an e-mail address",
};

export function schemaFaults(errors: ErrorObject[] | null | undefined): Fault[] {
  return (errors ?? []).slice(0, 1).map(({ instancePath, message = "is not valid", keyword, params }) => ({
    field: instancePath.slice(1).replaceAll("/", ".").replaceAll("~1", "/") || "the document",
    message: (keyword === "format" ? FORMATS[String(params["format"])] : undefined) ?? message,
  }));
}

export const describeFaults = (faults: Fault[]): string =>
  faults.map(({ field, message }) => `${field} ${message}`).join("; ");

const onEarth = ([lon, lat]: unknown[]): boolean => Math.abs(Number(lon)) <= 180 && Math.abs(Number(lat)) <= 90;

function strayPosition(coordinates: unknown): unknown[] | undefined {
  const members = listOf(coordinates);
  if (typeof members[0] === "number") return onEarth(members) ? undefined : members;
  for (const member of members) {
    const stray = strayPosition(member);
    if (stray) return stray;
  }
  return undefined;
}

/** What the schemas miss in a bbox. */
export function boxFaults(value: unknown, field: string): Fault[] {
  const box = bboxOf(value);
  if (!box) return [];
  if (!onEarth(box) || !onEarth(box.slice(2)))
    return [{ field, message: `is not within ±180 and ±90: ${box.join(", ")}` }];
  return box[1] > box[3] ? [{ field, message: `has its south (${box[1]}) above its north (${box[3]})` }] : [];
}

/** What the schemas miss in an Item: impossible coordinates and times. It takes any JSON. */
export function extentFaults({ bbox, geometry, properties }: JsonObject): Fault[] {
  const faults = boxFaults(bbox, "bbox");
  const stray = isObject(geometry) ? strayPosition(geometry["coordinates"]) : undefined;
  if (stray)
    faults.push({ field: "geometry", message: `has a position that is not within ±180 and ±90: ${stray.join(", ")}` });
  const [start, end] = timesOf(objectOf(properties));
  if (start !== undefined && end !== undefined && end < start)
    faults.push({ field: "properties.end_datetime", message: "is before start_datetime" });
  return faults;
}

/** ajv keeps what it has compiled, so each schema costs its time once, and only if it is used. */
const validator = <T>(schema: JsonObject): ValidateFunction<T> => ajv.compile<T>(schema);

export function itemFaults(item: unknown): Fault[] {
  const validate = validator<Item>(ITEM_SCHEMA);
  if (!validate(item)) return schemaFaults(validate.errors);
  const faults = extentFaults(item);
  if ((item.geometry === null) !== (item.bbox === undefined))
    faults.push({ field: "bbox", message: "must be there exactly when there is a geometry" });
  if (item.properties.datetime === null && !item.properties.start_datetime) {
    faults.push({ field: "properties.datetime", message: "may be null only beside start_datetime and end_datetime" });
  }
  if ((item.collection === undefined) === item.links.some(({ rel }) => rel === "collection")) {
    faults.push({ field: "links", message: "must have a collection link exactly when there is a collection field" });
  }
  return faults;
}

export const isItem = (value: unknown): value is Item => validator<Item>(ITEM_SCHEMA)(value);

function faultsAgainst(schema: JsonObject, value: unknown): Fault[] {
  const validate = validator(schema);
  return validate(value) ? [] : schemaFaults(validate.errors);
}

export const parentFaults = (document: unknown, type: "Collection" | "Catalog"): Fault[] =>
  faultsAgainst(type === "Collection" ? COLLECTION_SCHEMA : CATALOG_SCHEMA, document);

export const fieldFaults = (fields: JsonObject): Fault[] => faultsAgainst(FIELDS_SCHEMA, fields);
