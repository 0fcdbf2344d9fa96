import type { ErrorObject, ValidateFunction } from "ajv";
import { isObject, listOf, objectOf, type JsonObject } from "../common/json.js";
import { bboxOf, timesOf } from "./contribution.js";
import type { Item } from "./types.js";
import { validateCatalog, validateCollection, validateFields, validateItem } from "./validators.js";

/** Something wrong with a document. `field` is a dotted path. */
export interface Fault {
  field: string;
  message: string;
}

const FORMAT_MESSAGES: Partial<Record<string, string>> = {
  instant: "must be a UTC date and time, such as 2024-01-31T12:00:00Z",
  href: "must be a URL, with spaces and other odd characters percent-encoded",
  email: "must be an e-mail address",
};

export function schemaFaults(errors: ErrorObject[] | null | undefined): Fault[] {
  return (errors ?? []).slice(0, 1).map(({ instancePath, message = "is not valid", keyword, params }) => ({
    field: instancePath.slice(1).replaceAll("/", ".").replaceAll("~1", "/") || "the document",
    message: (keyword === "format" ? FORMAT_MESSAGES[String(params["format"])] : undefined) ?? message,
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

export function itemFaults(item: unknown): Fault[] {
  if (!validateItem(item)) return schemaFaults(validateItem.errors);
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

export const isItem = (value: unknown): value is Item => validateItem(value);

const faultsBy = (validate: ValidateFunction, value: unknown): Fault[] =>
  validate(value) ? [] : schemaFaults(validate.errors);

export const parentFaults = (document: unknown, type: "Collection" | "Catalog"): Fault[] =>
  faultsBy(type === "Collection" ? validateCollection : validateCatalog, document);

export const fieldFaults = (fields: JsonObject): Fault[] => faultsBy(validateFields, fields);
