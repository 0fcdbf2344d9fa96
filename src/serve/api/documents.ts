/** The tree's documents as the API gives them: linked to one another through it, and with no relative href. */
import { isObject, isText, recordOf, type JsonObject } from "../../common/json.js";
import { encodeSegments, percentEncode } from "../../common/text.js";
import type { Link } from "../../stac/types.js";
import { readDocument } from "../../tree/read-node.js";
import { isHidden, linksIn, targetOf, type Tree } from "../../tree/read-tree.js";
import type { Match } from "../../search/query.js";

/** A tree, and the address of its page as the client knows it. */
export interface Site {
  tree: Tree;
  url: string;
}

export const TYPES = {
  json: "application/json",
  geojson: "application/geo+json",
  schema: "application/schema+json",
  openapi: "application/vnd.oai.openapi+json;version=3.0",
};

export const QUERYABLES = "http://www.opengis.net/def/rel/ogc/1.0/queryables";

/** The links that the API writes itself. A tree that was copied from another API has them all. */
const OURS = /^(self|root|parent|collection|items|search|data|conformance|service-desc|service-doc|.*queryables)$/;

export const apiLink = (site: Site, rel: string, path: string, type = TYPES.json): Link => ({
  rel,
  href: `${site.url}/api${path}`,
  type,
});

export const collectionRoute = (id: string): string => `/collections/${percentEncode(id)}`;

const staticUrl = (site: Site, path: string): string => `${site.url}/stac/${encodeSegments(path)}`;

function absolute(site: Site, from: string, href: string): string {
  if (/^(?!file:)[a-z][a-z0-9+.-]+:/i.test(href.trimStart())) return href;
  const path = targetOf(site.tree, from, href);
  const isInTree = path !== undefined && !isHidden(path);
  if (isInTree && !site.tree.base) return staticUrl(site, path) + href.replace(/^[^?#]*/, "");
  // Only some kinds of file are served here, and the published tree has them all.
  return URL.parse(href, site.tree.base && site.tree.base + encodeSegments(from))?.href ?? href;
}

export function ownLinks(site: Site, path: string, document: JsonObject): Link[] {
  return linksIn(document)
    .filter(({ rel }) => !OURS.test(rel))
    .map((link) => ({ ...link, href: absolute(site, path, link.href) }));
}

function relinked(site: Site, path: string, document: JsonObject, ours: Link[]): JsonObject {
  const links = [...ours, apiLink(site, "root", ""), ...ownLinks(site, path, document)];
  if (!links.some(({ rel }) => rel === "canonical")) {
    const href = site.tree.base ? site.tree.base + encodeSegments(path) : staticUrl(site, path);
    links.push({ rel: "canonical", href, type: document["type"] === "Feature" ? TYPES.geojson : TYPES.json });
  }
  if (!isObject(document["assets"])) return { ...document, links };
  const assets = Object.entries(document["assets"]).map(([key, asset]): [string, unknown] => {
    if (!isObject(asset) || !isText(asset["href"])) return [key, asset];
    return [key, { ...asset, href: absolute(site, path, asset["href"]) }];
  });
  return { ...document, links, assets: recordOf(assets) };
}

/** Nothing if the file has gone, or become something else, since the index last looked. */
export function itemDocument(site: Site, { id, collection, path }: Match): JsonObject | undefined {
  const read = readDocument(site.tree, path);
  if ("failure" in read || read.document["id"] !== id) return undefined;
  if (collection === "") {
    const self = { rel: "self", href: staticUrl(site, path), type: TYPES.geojson };
    return relinked(site, path, read.document, [self, apiLink(site, "parent", "")]);
  }
  const parent = collectionRoute(collection);
  return relinked(site, path, { ...read.document, collection }, [
    apiLink(site, "self", `${parent}/items/${percentEncode(id)}`, TYPES.geojson),
    apiLink(site, "parent", parent),
    apiLink(site, "collection", parent),
  ]);
}

export function collectionDocument(site: Site, { id, path, document = {} }: Match): JsonObject {
  const self = collectionRoute(id);
  return relinked(site, path, document, [
    apiLink(site, "self", self),
    apiLink(site, "parent", ""),
    apiLink(site, "items", `${self}/items`, TYPES.geojson),
    apiLink(site, QUERYABLES, `${self}/queryables`, TYPES.schema),
  ]);
}
