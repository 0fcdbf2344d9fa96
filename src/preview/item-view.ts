/** What the page shows of an Item. It takes any JSON, because a tree need not be valid to be looked at. */
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import type { Bbox, Geometry } from "../geo/types.js";
import { bboxOf } from "../stac/contribution.js";
import type { ItemDetails, Reference, Variable } from "./wire.js";

const NESTING = new Map<unknown, number>([
  ["Point", 0],
  ["MultiPoint", 1],
  ["LineString", 1],
  ["MultiLineString", 2],
  ["Polygon", 2],
  ["MultiPolygon", 3],
]);

const SHOWN_LINKS = ["via", "license", "cite-as", "describedby", "about"];

export const textOf = (value: unknown): string | undefined => (isText(value) && value !== "" ? value : undefined);

const isNested = (value: unknown, depth: number): boolean =>
  Array.isArray(value) &&
  (depth === 0
    ? value.length >= 2 && value.every(Number.isFinite)
    : value.length > 0 && value.every((member) => isNested(member, depth - 1)));

export function isGeometry(value: unknown): value is Geometry {
  const { type, coordinates } = objectOf(value);
  const depth = NESTING.get(type);
  return depth !== undefined && isNested(coordinates, depth);
}

export function boxOf(item: JsonObject): Bbox | undefined {
  const box = bboxOf(item["bbox"]);
  return box?.every(Number.isFinite) ? box : undefined;
}

/** The data variables of the datacube extension, or failing those the CF standard names. */
export function variablesOf(properties: JsonObject): Variable[] {
  const cube = Object.entries(objectOf(properties["cube:variables"])).flatMap(([name, fields]) => {
    const { type, description, unit, dimensions } = objectOf(fields);
    const axes = textOf(listOf(dimensions).filter(isText).join(", "));
    return type === "auxiliary"
      ? []
      : [{ name, description: textOf(description), unit: textOf(unit), dimensions: axes }];
  });
  return cube.length > 0 ? cube : standardVariables(properties);
}

export const standardVariables = (properties: JsonObject): Variable[] =>
  listOf(properties["cf:parameter"])
    .map(objectOf)
    .flatMap(({ name, unit }) => (isText(name) ? [{ name, unit: textOf(unit) }] : []));

function referenceOf(key: string, { href, title, type, roles }: JsonObject): Reference[] {
  const isPreview = listOf(roles).some((role) => role === "thumbnail" || role === "overview");
  return isText(href) ? [{ label: textOf(title) ?? key, href, type: textOf(type), isPreview }] : [];
}

export function detailsOf(item: JsonObject): ItemDetails {
  const properties = objectOf(item["properties"]);
  const start = textOf(properties["start_datetime"]);
  const facts = {
    Id: item["id"],
    [start ? "Start" : "Time"]: start ?? properties["datetime"],
    End: properties["end_datetime"],
    "Box (W, S, E, N)": boxOf(item)?.join(", ") ?? "none",
    Updated: properties["updated"],
    Licence: properties["license"],
  };
  return {
    description: textOf(properties["description"]),
    facts: Object.entries(facts).filter((fact): fact is [string, string] => isText(fact[1])),
    geometry: isGeometry(item["geometry"]) ? item["geometry"] : undefined,
    assets: Object.entries(objectOf(item["assets"])).flatMap(([key, asset]) => referenceOf(key, objectOf(asset))),
    links: listOf(item["links"])
      .map(objectOf)
      .flatMap((link) =>
        isText(link["rel"]) && SHOWN_LINKS.includes(link["rel"]) ? referenceOf(link["rel"], link) : [],
      ),
    variables: variablesOf(properties),
  };
}
