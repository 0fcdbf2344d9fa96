/** The API's documents as the page holds them. They may be any JSON: a tree need not be valid to be looked at. */
import { listOf, nonEmptyText, objectOf, type JsonObject } from "../../common/json.js";
import type { Bbox, Geometry } from "../../geo/types.js";
import { bboxOf, timesOf } from "../../stac/extent.js";
import { isGeometry } from "../../geo/geojson.js";
import { SERIES } from "../../stac/types.js";
import type { CollectionStatus, SeriesStatus } from "../../status/types.js";
import type { PageStatus } from "../status-types.js";

/** Milliseconds since 1970. */
export interface Span {
  start: number;
  end: number;
}

export interface Outline {
  bbox: Bbox;
  geometry?: Geometry;
}

export interface Row {
  id: string;
  /** "" if it is in none. */
  collection: string;
  title?: string;
  series?: string;
  /** Outlines that are alike have the same `key`. */
  outline?: Outline & { key: number };
  span?: Span;
}

/** Milliseconds since 1970, both inclusive. */
export interface Days {
  from?: number;
  to?: number;
}

/** None is red, which marks gaps. */
const COLOURS = ["#1769c2", "#0f8a6a", "#c77700", "#8a4fc7", "#0a8fa8", "#b8478f", "#6b7f12", "#7a5a44"];

export class CollectionIndex {
  readonly byId: Map<string, JsonObject>;
  readonly #colours: Map<string, string | undefined>;
  /** It takes the server longer than all else, and so comes later. Nothing if it could not be read. */
  readonly status: Promise<PageStatus | undefined>;

  constructor(documents: JsonObject[], status: Promise<PageStatus | undefined>) {
    this.status = status;
    this.byId = new Map(documents.map((document) => [String(document["id"]), document]));
    this.#colours = new Map([...this.byId.keys()].map((id, index) => [id, COLOURS[index % COLOURS.length]]));
  }

  titleOf(id: string): string {
    return nonEmptyText(this.byId.get(id)?.["title"]) ?? (id || "In no Collection");
  }

  cubesOf(id: string): JsonObject[] {
    const assets = Object.values(objectOf(this.byId.get(id)?.["assets"])).map(objectOf);
    return assets.filter(({ roles }) => listOf(roles).includes("references"));
  }

  async statusOf(id: string): Promise<CollectionStatus | undefined> {
    return (await this.status)?.collections.find((collection) => collection.id === id);
  }

  colourOf(id: string): string {
    return this.#colours.get(id) ?? "grey";
  }
}

/** Thousands of Items have one outline, which is held once. */
const outlines = new Map<string, Row["outline"]>();

function outlineOf(item: JsonObject): Row["outline"] {
  const bbox = bboxOf(item["bbox"]);
  if (!bbox) return undefined;
  const geometry = isGeometry(item["geometry"]) ? item["geometry"] : undefined;
  const text = JSON.stringify([bbox, geometry]);
  if (!outlines.has(text)) outlines.set(text, { bbox, geometry, key: outlines.size });
  return outlines.get(text);
}

export function rowOf(item: JsonObject): Row {
  const properties = objectOf(item["properties"]);
  const [start, end] = timesOf(properties);
  return {
    id: String(item["id"]),
    collection: nonEmptyText(item["collection"]) ?? "",
    title: nonEmptyText(properties["title"]),
    series: nonEmptyText(properties[SERIES]),
    outline: outlineOf(item),
    span: start === undefined ? undefined : { start, end: end ?? start },
  };
}

export const isDuring = ({ from, to }: Days, span: Span | undefined): boolean =>
  (from === undefined || (span?.end ?? -Infinity) >= from) && (to === undefined || (span?.start ?? Infinity) <= to);

export const dayOf = (time: number): string => new Date(time).toISOString().replace(/T.*/, "");

export const spanText = (start: number, end: number): string =>
  dayOf(start) === dayOf(end) ? dayOf(start) : `${dayOf(start)} to ${dayOf(end)}`;

export const seriesSpan = ({ start, end }: SeriesStatus): Span => ({ start: Date.parse(start), end: Date.parse(end) });

/** `a, b, c and 2 more` */
export function fewOf(names: string[], most: number): string {
  const shown = names.slice(0, most).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

/** Its variables, and its first file, which tells it from others with the same. */
export const seriesLabel = ({ variables, example }: SeriesStatus): string =>
  [fewOf(variables, 3), example.slice(example.lastIndexOf("/") + 1)].filter(Boolean).join(" · ");
