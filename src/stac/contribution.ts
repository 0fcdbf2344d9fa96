import { compact, isObject, isText, listOf, objectOf, put, recordOf, type JsonObject } from "../common/json.js";
import type { Bbox } from "../geo/types.js";
import { bboxOf, timesOf } from "./extent.js";
import { ownTitle } from "./item-title.js";
import { FEATURE_TYPE, FILE_NAME, FREQUENCY, SERIES, UNDATED } from "./types.js";

export { bboxOf, timesOf };

/** Fields that a Collection takes over if all its Items agree on them. */
export const SHARED_VALUES = ["license", "tds2stac:rights", "sci:doi", "sci:citation"] as const;
/** Lists of which a Collection takes the entries that all its Items have. */
export const SHARED_LISTS = ["keywords", "providers", "contacts"] as const;
const SUMMARISED = [
  "platform",
  "instruments",
  "constellation",
  "mission",
  "cf:parameter",
  "proj:code",
  "tds2stac:calendar",
  FREQUENCY,
  FEATURE_TYPE,
];

/** The part of an Item that its Collection draws on, less what differs from file to file. Many Items have the same. */
export interface Traits {
  shared: JsonObject;
  links: unknown[];
  summaries: Record<string, unknown[]>;
  dimensions: JsonObject;
  variables: JsonObject;
  assets: JsonObject;
  /** Its file has no metadata of its own, so it has no say in what the others agree on. */
  bare?: true;
  /** Its time is only the day its file was written, which is no part of the Collection's. */
  timeless?: true;
}

/** The least and greatest value of data variables and vertical axes, by `rangeKey`. */
export type Ranges = Record<string, [number, number]>;

export interface Contribution {
  title?: string;
  description?: string;
  bbox?: Bbox;
  /** Milliseconds since 1970. */
  start?: number;
  end?: number;
  ranges?: Ranges;
  traits: Traits;
}

function mapValues(object: JsonObject, map: (value: JsonObject, key: string) => JsonObject | undefined): JsonObject {
  const mapped: JsonObject = {};
  for (const key in object) {
    const value = object[key];
    const result = isObject(value) ? map(value, key) : undefined;
    if (result) put<unknown>(mapped, key, result);
  }
  return mapped;
}

/** Whether an Item's time is only the date of its file. Items from before there were series do not say so. */
export function isTimeless(properties: JsonObject): boolean {
  if (SERIES in properties) return properties[UNDATED] === true;
  const { datetime, start_datetime: start, updated } = properties;
  return start === undefined && isText(updated) && datetime === updated;
}

/** Its header could not be read, or has neither a title nor any of the values that a Collection shares. */
function isBare(properties: JsonObject): boolean {
  const { title, "cube:variables": variables } = properties;
  const isTitled = isText(title) && ownTitle(title) !== undefined;
  return variables === undefined || (!isTitled && SHARED_VALUES.every((field) => properties[field] === undefined));
}

/**
 * The axes of a grid keep their own range. Time, and an extent that only stands in for an axis, differ from file to
 * file and are summed apart; index ranges mean nothing across files.
 */
function commonDimension(dimension: JsonObject, isAxis: boolean): JsonObject | undefined {
  const { type, axis, extent, step, unit, reference_system } = dimension;
  if (type === "temporal") return { type };
  if (type !== "spatial") return undefined;
  return compact({ type, axis, unit, reference_system, ...(isAxis && { extent, step }) });
}

/** Ranges in different units cannot be joined. */
export const rangeKey = (name: string, { unit }: JsonObject): string => JSON.stringify([name, unit]);

function rangesOf(dimensions: JsonObject, variables: JsonObject): Ranges | undefined {
  const ranges = [...Object.entries(dimensions), ...Object.entries(variables)].flatMap(([name, value]) => {
    const entry = objectOf(value);
    const [least, greatest] = listOf(entry["extent"]);
    const isWanted = (entry["type"] === "data" || entry["axis"] === "z") && !isTimeUnit(entry["unit"]);
    if (!isWanted || typeof least !== "number" || typeof greatest !== "number") return [];
    return [[rangeKey(name, entry), [least, greatest]] satisfies [string, [number, number]]];
  });
  return ranges.length > 0 ? recordOf(ranges) : undefined;
}

/** The origin of a time variable often moves with each file. */
const isTimeUnit = (unit: unknown): boolean => isText(unit) && unit.includes(" since ");

function commonVariable({ extent: _extent, values: _values, ...variable }: JsonObject): JsonObject {
  return isTimeUnit(variable["unit"]) ? compact({ ...variable, unit: undefined }) : variable;
}

/** What an Item adds to its Collection. It takes any JSON, because adopted Items need not be valid. */
export function contributionOf(item: JsonObject, alsoSummarised: readonly string[]): Contribution {
  const properties = objectOf(item["properties"]);
  const pick = (keys: readonly string[]): [string, unknown][] =>
    keys.flatMap((key) => (properties[key] === undefined ? [] : [[key, properties[key]]]));
  const [start, end] = timesOf(properties);
  const { title, description } = properties;
  const [dimensions, variables] = [objectOf(properties["cube:dimensions"]), objectOf(properties["cube:variables"])];
  const used = new Set(Object.values(variables).flatMap((variable) => listOf(objectOf(variable)["dimensions"])));
  const summarised = [...SUMMARISED, ...(isTimeless(properties) ? [] : [SERIES]), ...alsoSummarised];
  return {
    title: isText(title) ? title : undefined,
    description: isText(description) ? description : undefined,
    bbox: bboxOf(item["bbox"]),
    start,
    end,
    ranges: rangesOf(dimensions, variables),
    traits: {
      shared: recordOf(pick([...SHARED_VALUES, ...SHARED_LISTS])),
      links: listOf(item["links"]).filter(
        (link) => isObject(link) && (link["rel"] === "license" || link["rel"] === "cite-as"),
      ),
      summaries: recordOf(pick(summarised).map(([key, value]) => [key, [value].flat()])),
      dimensions: mapValues(dimensions, (dimension, name) => commonDimension(dimension, used.has(name))),
      variables: mapValues(variables, commonVariable),
      assets: mapValues(objectOf(item["assets"]), (asset, key) =>
        compact({ type: asset["type"], title: FILE_NAME in asset ? key : asset["title"], roles: asset["roles"] }),
      ),
      ...(isBare(properties) && { bare: true }),
      ...(isTimeless(properties) && { timeless: true }),
    },
  };
}
