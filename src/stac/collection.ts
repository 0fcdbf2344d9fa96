import { formatInstant } from "../cf/calendar.js";
import { compact, isObject, isText, listOf, objectOf, own, recordOf, type JsonObject } from "../common/json.js";
import { some, unique, uniqueBy } from "../common/lists.js";
import { GLOBE } from "../geo/box.js";
import type { Bbox } from "../geo/types.js";
import type { CatalogMetadata, Sidecar } from "../thredds/dataset.js";
import { catalogKey, catalogPage } from "../thredds/urls.js";
import { sidecarAssets } from "./assets.js";
import { titleFromUrl, withEditions, writtenName } from "./collection-title.js";
import { descriptionFromData, titleFromData } from "./collection-words.js";
import { rangeKey, type Ranges, type Traits } from "./contribution.js";
import { boxDimension } from "./extensions/datacube.js";
import { declareExtensions } from "./extensions/index.js";
import { JSON_TYPE } from "./item.js";
import { commonMetadata, licenseIn } from "./metadata.js";
import type { Catalog, Collection, Link, Provider } from "./types.js";

/** The catalog that a Collection or the root is made from. */
export interface CatalogOrigin {
  url: string;
  /** The labels that the server has for it, the best first. */
  names: string[];
  metadata: CatalogMetadata;
  /** Set by `--auto`: the files that make up the Collection, and what sets it apart from others of its catalog. */
  product?: { part: string; series: string[] };
  /** Set if an entry of `collections` chooses its datasets. */
  isEntry?: true;
  /** Set by `--auto`: the files that go with the whole Collection. */
  sidecars?: Sidecar[];
}

/** The Collection field that holds the `product` of its origin, so that the choice outlasts the ledger. */
const PRODUCT = "tds2stac:product";

/** What makes a Collection the same one on the next run. */
export const originKey = ({ url, product }: CatalogOrigin): string =>
  catalogKey(url) + (product?.part ? `#${product.part}` : "");

/** The product that a Collection's document says it is. */
export function productIn(document: JsonObject): CatalogOrigin["product"] {
  const { part, series } = objectOf(document[PRODUCT]);
  return isText(part) ? { part, series: listOf(series).filter(isText) } : undefined;
}

/** What a Collection's Items add up to. */
export interface Totals {
  bbox?: Bbox;
  start?: number;
  end?: number;
  /** What the titles of its files have in common. */
  title?: string;
  /** Set if every Item with metadata has the same. */
  description?: string;
  traits: Traits;
  ranges?: Ranges;
  /** Whether its Items are unlike things, which `--auto` would sort. */
  isMixed?: boolean;
}

/** A Collection's title: from its catalog, else from its files' titles or variables, and only last from its address. */
export function collectionTitle({ url, names, metadata }: CatalogOrigin, ofFiles?: string): string {
  const ofData = names.filter((name) => !/thredds/i.test(name));
  const written = commonMetadata({}, metadata).title ?? writtenName(url, ofData);
  return written ?? (ofFiles ? withEditions(ofFiles, url) : titleFromUrl(url));
}

const via = (url: string): Link => ({ rel: "via", href: catalogPage(url), type: "text/html" });

export const isLink = (value: unknown): value is Link =>
  isObject(value) && isText(value["rel"]) && isText(value["href"]);
const isProvider = (value: unknown): value is Provider => isObject(value) && isText(value["name"]);
const filled = (object: JsonObject): JsonObject | undefined => (Object.keys(object).length > 0 ? object : undefined);

function withRanges(entries: JsonObject, ranges: Ranges = {}): JsonObject {
  return recordOf(
    Object.entries(entries).map(([name, entry]) => {
      const extent = own(ranges, rangeKey(name, objectOf(entry)));
      return [name, extent ? { ...objectOf(entry), extent } : entry];
    }),
  );
}

function cubeDimensions(traits: Traits, bbox: Bbox | undefined, interval: (string | null)[]): JsonObject {
  const entries = Object.entries(traits.dimensions).flatMap(([name, dimension]): [string, JsonObject][] => {
    if (!isObject(dimension)) return [];
    const { type, axis, extent, reference_system } = dimension;
    if (type === "temporal") return [[name, { type, extent: interval }]];
    if (extent) return [[name, dimension]];
    return bbox && !reference_system && (axis === "x" || axis === "y") ? [[name, boxDimension(axis, bbox)]] : [];
  });
  // What the other dimensions count, such as stations or members, differs from file to file.
  const used = Object.values(traits.variables).flatMap((variable) => listOf(objectOf(variable)["dimensions"]));
  const open = unique(used.filter(isText)).map((name): [string, JsonObject] => [
    name,
    { type: "other", extent: [null, null] },
  ]);
  return recordOf(uniqueBy([...entries, ...open], ([name]) => name));
}

/** A Collection without its links to Items. It has no origin if it was adopted and no catalog has claimed it. */
export function buildCollection(
  id: string,
  origin: CatalogOrigin | undefined,
  totals: Totals,
  version: string,
): Collection {
  const stated = commonMetadata({}, origin?.metadata ?? {});
  const { shared, summaries, assets } = totals.traits;
  const interval = [totals.start, totals.end].map((time) => (time === undefined ? null : formatInstant(time)));
  const dimensions = cubeDimensions(
    { ...totals.traits, dimensions: withRanges(totals.traits.dimensions, totals.ranges) },
    totals.bbox,
    interval,
  );
  // A name may be an axis in one file and a variable in another, but not both in one cube.
  const variables = recordOf(
    Object.entries(withRanges(totals.traits.variables, totals.ranges)).filter(
      ([name]) => !Object.hasOwn(dimensions, name),
    ),
  );
  const { license, keywords, providers, ...others } = shared;
  const ofFiles = totals.title ?? titleFromData(totals.traits);
  const sharedLinks = totals.traits.links.filter(isLink);
  const collection = compact<Collection>({
    type: "Collection",
    stac_version: version,
    stac_extensions: [],
    id,
    title: origin ? collectionTitle(origin, ofFiles) : (ofFiles ?? id),
    description: stated.description ?? totals.description ?? descriptionFromData(totals),
    keywords: some(unique([...(stated.keywords ?? []), ...listOf(keywords).filter(isText)])),
    license: licenseIn(version, isText(license) ? license : "other"),
    providers: some(listOf(providers).filter(isProvider)) ?? stated.providers,
    ...others,
    extent: { spatial: { bbox: [totals.bbox ?? GLOBE] }, temporal: { interval: [interval] } },
    summaries: filled(summaries),
    "cube:dimensions": filled(variables) ? dimensions : filled(dimensions),
    "cube:variables": filled(variables),
    item_assets: filled(assets),
    assets: origin?.sidecars?.length ? recordOf(sidecarAssets(origin.sidecars)) : undefined,
    [PRODUCT]: origin?.product,
    links: [
      { rel: "root", href: "../catalog.json", type: JSON_TYPE },
      { rel: "parent", href: "../catalog.json", type: JSON_TYPE },
      ...(origin ? [via(origin.url)] : []),
      ...uniqueBy(
        [...sharedLinks, ...stated.links.filter(({ rel }) => rel !== "license")],
        ({ rel, href }) => rel + href,
      ),
    ],
  });
  declareExtensions(collection);
  return collection;
}

/** The root, without its links to Collections. */
export function buildCatalog(origin: CatalogOrigin, version: string): Catalog {
  const stated = commonMetadata({}, origin.metadata);
  return {
    type: "Catalog",
    stac_version: version,
    stac_extensions: [],
    id: "tds2stac",
    title: stated.title ?? writtenName(origin.url, origin.names) ?? new URL(origin.url).hostname,
    description: stated.description ?? `Datasets of the THREDDS catalog <${catalogPage(origin.url)}>.`,
    links: [{ rel: "root", href: "./catalog.json", type: JSON_TYPE }, via(origin.url)],
  };
}
