/** Makes documents that stay valid, and whose hrefs still work, away from their folder. */
import { compact, isObject, isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { encodeSegments } from "../../common/text.js";
import { boxFootprint, halves } from "../../geo/box.js";
import type { Bbox } from "../../geo/types.js";
import { describeFaults, itemFaults } from "../../stac/check.js";
import { bboxOf } from "../../stac/extent.js";
import { JSON_TYPE } from "../../stac/item.js";
import type { Link } from "../../stac/types.js";
import { linksIn } from "../../tree/read-tree.js";
import type { Document } from "./inventory.js";

/** The links that make the tree. Elsewhere they are the target's business. */
export const STRUCTURAL = new Set(["self", "root", "parent", "collection", "child", "item"]);

/** Whether an href means something without the file that it stands in. */
export const isAbsolute = (href: string): boolean => /^[a-z][a-z0-9+.-]+:/i.test(href);

export interface Moved {
  document: Document & { links: Link[] };
  /** The relative hrefs that it had. Without a base they are gone, each with its link or asset. */
  relative: { assets: string[]; links: string[] };
}

/**
 * Drops the links that make the tree, and makes every other href absolute.
 *
 * @param base the URL of the tree's folder
 */
export function moved(document: Document, path: string, base: string | undefined): Moved {
  const self = base && `${base}${encodeSegments(path)}`;
  const relative: Moved["relative"] = { assets: [], links: [] };
  const resolved = (href: string, among: string[]): string | undefined => {
    if (isAbsolute(href)) return href;
    among.push(href);
    return self && URL.parse(href, self)?.href;
  };
  const links = linksIn(document).flatMap((link): Link[] => {
    if (STRUCTURAL.has(link.rel)) return [];
    const href = resolved(link.href, relative.links);
    return href ? [{ ...link, href }] : [];
  });
  if (self && /^https?:/.test(self) && !links.some(({ rel }) => rel === "canonical")) {
    links.push({
      rel: "canonical",
      href: self,
      type: document["type"] === "Feature" ? "application/geo+json" : JSON_TYPE,
    });
  }
  if (!isObject(document["assets"])) return { document: { ...document, links }, relative };
  const assets = Object.entries(document["assets"]).flatMap(([key, asset]): [string, unknown][] => {
    if (!isObject(asset) || !isText(asset["href"])) return [[key, asset]];
    const href = resolved(asset["href"], relative.assets);
    return href ? [[key, { ...asset, href }]] : [];
  });
  return { document: { ...document, links, assets: Object.fromEntries(assets) }, relative };
}

/** The field and the link come together, or the Item is invalid. */
export const inCollection = (item: Moved["document"], collection: string, href: string): Moved["document"] => ({
  ...item,
  collection,
  links: [{ rel: "collection", href, type: JSON_TYPE }, ...item.links],
});

const boxesOf = ({ extent }: JsonObject): unknown[] => listOf(objectOf(objectOf(extent)["spatial"])["bbox"]);

export const overallBox = (collection: JsonObject): Bbox | undefined => bboxOf(boxesOf(collection)[0]);

/** pgSTAC reads a first box that crosses the antimeridian as the other side of the globe. */
export function withUncrossedExtent<T extends JsonObject>(collection: T): T {
  const [box, extent] = [overallBox(collection), objectOf(collection["extent"])];
  if (!box || box[0] <= box[2]) return collection;
  const parts = boxesOf(collection).slice(1);
  const bbox = [[-180, box[1], 180, box[3]], ...(parts.length > 1 ? parts : halves(box))];
  return { ...collection, extent: { ...extent, spatial: { ...objectOf(extent["spatial"]), bbox } } };
}

/** RFC 3339 has a year 0, but neither PostgreSQL nor Python does. */
const isYearZero = (time: unknown): boolean => isText(time) && time.startsWith("0000-");

export function liesInYearZero({ properties }: Document): boolean {
  const { datetime, start_datetime, end_datetime } = objectOf(properties);
  return [datetime, start_datetime, end_datetime].some(isYearZero);
}

/** A server that refuses one Item of year 0 would otherwise refuse its Collection too, and all the rest with it. */
export function withoutYearZero<T extends JsonObject>(collection: T): T {
  const extent = objectOf(collection["extent"]);
  const temporal = objectOf(extent["temporal"]);
  const intervals = listOf(temporal["interval"]).map(listOf);
  if (!intervals.flat().some(isYearZero)) return collection;
  const interval = intervals.map((ends) => ends.map((end) => (isYearZero(end) ? "0001-01-01T00:00:00Z" : end)));
  return { ...collection, extent: { ...extent, temporal: { ...temporal, interval } } };
}

/** The first href of a document that works only on this machine. */
export function localHrefOf({ links, assets }: Document): string | undefined {
  const hrefs = [...Object.values(objectOf(assets)), ...listOf(links)].map((entry) => objectOf(entry)["href"]);
  return hrefs.filter(isText).find((href) => /^file:/i.test(href));
}

export const withFootprint = <T extends JsonObject>(item: T, box: Bbox | undefined): T =>
  item["geometry"] === null && box ? { ...item, ...boxFootprint(box) } : item;

/** What is wrong with an Item's place or time, which every target relies on. The rest is for `validate` to judge. */
export function itemFaultOf({ id, geometry, bbox, properties, assets }: Document): string | undefined {
  if (!isObject(properties) || !isObject(assets)) return "it needs both properties and assets";
  const { datetime, start_datetime, end_datetime } = properties;
  const frame = { type: "Feature", stac_version: "1.1.0", stac_extensions: [], links: [], assets: {} };
  const times = compact({ datetime, start_datetime, end_datetime });
  return describeFaults(itemFaults(compact({ ...frame, id, geometry, bbox, properties: times }))) || undefined;
}
