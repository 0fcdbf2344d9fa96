/** What schemas miss about where and when. Documents may be any JSON: what has the wrong shape is the schemas' to find. */
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { holds } from "../geo/box.js";
import type { Bbox } from "../geo/types.js";
import { boxFaults, extentFaults } from "../stac/check.js";
import { bboxOf, isTimeless, timesOf } from "../stac/contribution.js";
import { finding, type Finding } from "./findings.js";

/** A Collection's first box and first interval, which STAC says must cover all of it. */
export interface CollectionExtent {
  bbox?: Bbox;
  interval: unknown[];
}

/** About a metre, for boxes that were rounded differently. */
const SLACK_DEGREES = 1e-5;

const listIn = ({ extent }: JsonObject, part: string, key: string): unknown[] =>
  listOf(objectOf(objectOf(extent)[part])[key]);

/** An open end is NaN, which no comparison holds for. */
const instant = (value: unknown): number => (isText(value) ? Date.parse(value) : NaN);

/** A box that is already reported as malformed or impossible is compared with nothing. */
const soundBox = (value: unknown): Bbox | undefined =>
  [4, 6].includes(listOf(value).length) && boxFaults(value, "").length === 0 ? bboxOf(value) : undefined;

export const extentOf = (collection: JsonObject): CollectionExtent => ({
  bbox: soundBox(listIn(collection, "spatial", "bbox")[0]),
  interval: listOf(listIn(collection, "temporal", "interval")[0]),
});

export function collectionFindings(file: string, collection: JsonObject): Finding[] {
  const boxes = listIn(collection, "spatial", "bbox")
    .flatMap((box, index) => boxFaults(box, `extent.spatial.bbox.${index}`))
    .map(({ field, message }) => finding("COORDINATES", file, field, message));
  const intervals = listIn(collection, "temporal", "interval").flatMap((interval, index) => {
    const [start, end] = listOf(interval);
    const message = `ends (${String(end)}) before it starts (${String(start)})`;
    return instant(end) < instant(start)
      ? [finding("TIME_ORDER", file, `extent.temporal.interval.${index}`, message)]
      : [];
  });
  return [...boxes, ...intervals];
}

export const itemFindings = (file: string, item: JsonObject): Finding[] =>
  extentFaults(item).map(({ field, message }) =>
    finding(field.startsWith("properties.") ? "TIME_ORDER" : "COORDINATES", file, field, message),
  );

/** @param owner the file of the Collection whose extent it is */
export function outsideFindings(
  file: string,
  item: JsonObject,
  owner: string,
  { bbox, interval }: CollectionExtent,
): Finding[] {
  const findings: Finding[] = [];
  const box = soundBox(item["bbox"]);
  if (bbox && box && !holds(bbox, box, SLACK_DEGREES)) {
    const message = `(${box.join(", ")}) is not within the extent of ${owner} (${bbox.join(", ")})`;
    findings.push(finding("OUTSIDE_EXTENT", file, "bbox", message));
  }
  const properties = objectOf(item["properties"]);
  // The day on which a file was written is no part of its Collection's time.
  const [start = NaN, end = NaN] = isTimeless(properties) ? [] : timesOf(properties);
  const outside = (key: string, where: string, limit: unknown): void => {
    const field = isText(properties[key]) ? key : "datetime";
    const message = `(${String(properties[field])}) is ${where} of the extent of ${owner} (${String(limit)})`;
    findings.push(finding("OUTSIDE_EXTENT", file, `properties.${field}`, message));
  };
  if (start < instant(interval[0])) outside("start_datetime", "before the start", interval[0]);
  if (end > instant(interval[1])) outside("end_datetime", "after the end", interval[1]);
  return findings;
}
