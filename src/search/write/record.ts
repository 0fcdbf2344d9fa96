/** What the index keeps of an Item or a Collection. It takes any JSON: a tree need not be valid to be searched. */
import { posix } from "node:path";
import { isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { isDefined } from "../../common/lists.js";
import { percentDecode } from "../../common/text.js";
import { boxFootprint } from "../../geo/box.js";
import type { Geometry } from "../../geo/types.js";
import { bboxOf } from "../../stac/extent.js";
import { dataVariablesOf, variableNamesOf } from "../../tree/variable-names.js";
import { readDate, readTimestamp } from "../instants.js";
import { geometriesOf } from "../../geo/geojson.js";
import type { Interval, RecordType, Vocabulary } from "../query.js";

export interface SearchRecord extends Interval {
  kind: RecordType;
  id: string;
  collection: string;
  /** The `datetime`, or the start where that is null. */
  instant?: number;
  footprint: Geometry[];
  properties: JsonObject;
  vocabulary: Vocabulary;
  /** The texts that a free-text search looks in. */
  texts: string[];
}

/** The furthest that a date can be from 1970, for the open end of a Collection's interval. */
const FOREVER = 8.64e15;

/** A time without a zone is taken as UTC, whatever the machine's zone is. */
function instantOf(value: unknown): number | undefined {
  return isText(value) ? (readTimestamp(value) ?? readTimestamp(`${value}Z`) ?? readDate(value)) : undefined;
}

function boxGeometries(value: unknown): Geometry[] {
  const box = bboxOf(value);
  return box?.every(Number.isFinite) ? [boxFootprint(box).geometry] : [];
}

function typeOf(value: unknown): string {
  if (Array.isArray(value)) return "array";
  return isText(value) && readTimestamp(value) !== undefined ? "date-time" : typeof value;
}

function dataFileNames(assets: unknown): string[] {
  return Object.values(objectOf(assets)).flatMap((asset) => {
    const { href, roles } = objectOf(asset);
    return isText(href) && listOf(roles).includes("data")
      ? [percentDecode(posix.basename(href.replace(/[?#].*/s, "")))]
      : [];
  });
}

/** @param summaries where a Collection has what an Item has in its properties */
function contentOf(
  names: string[],
  fields: JsonObject,
  summaries: JsonObject,
): Pick<SearchRecord, "vocabulary" | "texts"> {
  const { variables, standard_names } = variableNamesOf(fields, summaries);
  const properties = Object.keys(fields)
    .filter((name) => fields[name] !== null)
    .sort()
    .map((name): [string, string] => [name, typeOf(fields[name])]);
  const prose = [...names, fields["title"], fields["description"], ...listOf(fields["keywords"])];
  const longNames = dataVariablesOf(fields).map(([, { description }]) => description);
  return {
    vocabulary: { variables, standard_names, properties },
    texts: [...prose, ...variables, ...standard_names, ...longNames].filter(isText),
  };
}

/** @param above the id of the nearest Collection above it, or "" */
export function itemRecord(id: string, item: JsonObject, above: string): SearchRecord {
  const properties = objectOf(item["properties"]);
  const datetime = instantOf(properties["datetime"]);
  const start = instantOf(properties["start_datetime"]) ?? datetime;
  return {
    kind: "Feature",
    id,
    collection: isText(item["collection"]) ? item["collection"] : above,
    instant: datetime ?? start,
    start,
    end: instantOf(properties["end_datetime"]) ?? datetime ?? start,
    footprint: geometriesOf(item["geometry"]) ?? boxGeometries(item["bbox"]),
    properties,
    ...contentOf([id, ...dataFileNames(item["assets"])], properties, properties),
  };
}

export function collectionRecord(id: string, collection: JsonObject): SearchRecord {
  const { spatial, temporal } = objectOf(collection["extent"]);
  const [overall] = listOf(objectOf(temporal)["interval"]);
  const [start, end] = listOf(overall).map(instantOf);
  return {
    kind: "Collection",
    id,
    collection: "",
    instant: start,
    ...(isDefined(overall) && { start: start ?? -FOREVER, end: end ?? FOREVER }),
    footprint: listOf(objectOf(spatial)["bbox"]).flatMap(boxGeometries),
    properties: collection,
    ...contentOf([id], collection, objectOf(collection["summaries"])),
  };
}
