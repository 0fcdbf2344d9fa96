/** A page of a search, as JSON text. */
import type { JsonObject } from "../../common/json.js";
import type { Link } from "../../stac/types.js";
import type { SearchIndex } from "../../search/search-index.js";
import { apiLink, collectionDocument, itemDocument, TYPES, type Site } from "./documents.js";
import { withFields } from "./fields.js";
import { API_LIMITS } from "./limits.js";
import { checkSortKeys } from "./queryables.js";
import { tokenOf, type Search } from "./read-search.js";

/** How a page was asked for: at a path of the API, with a query string or with a body. */
export interface PageRequest {
  path: string;
  parameters: URLSearchParams | JsonObject;
}

function pageLink(site: Site, { path, parameters }: PageRequest, type: string, token?: string): Link {
  const link = apiLink(site, token === undefined ? "self" : "next", path, type);
  if (!(parameters instanceof URLSearchParams))
    return { ...link, method: "POST", body: token === undefined ? parameters : { ...parameters, token } };
  const query = new URLSearchParams(parameters);
  if (token !== undefined) query.set("token", token);
  return query.size > 0 ? { ...link, href: `${link.href}?${query.toString()}` } : link;
}

/** Each document becomes text as soon as it is read, since parsed it takes several times the memory. */
export function pageText(
  index: SearchIndex,
  site: Site,
  search: Search,
  asked: PageRequest,
  links: Link[] = [],
): string {
  const { query, fields } = search;
  const areItems = query.kind === "Feature";
  checkSortKeys(query.sort ?? [], () => index.vocabulary(query.kind));
  const { matches, hasMore, total } = index.search(query);
  const texts: string[] = [];
  let characters = 0;
  let taken = 0;
  for (const match of matches) {
    if (characters >= API_LIMITS.pageCharacters) break;
    taken += 1;
    const document = areItems ? itemDocument(site, match) : collectionDocument(site, match);
    if (!document) continue;
    const text = JSON.stringify(fields ? withFields(query.kind, document, fields) : document);
    texts.push(text);
    characters += text.length;
  }
  const type = areItems ? TYPES.geojson : TYPES.json;
  const last = hasMore || taken < matches.length ? matches[taken - 1] : undefined;
  const next = last ? [pageLink(site, asked, type, tokenOf(last.cursor))] : [];
  const frame = JSON.stringify({
    type: areItems ? "FeatureCollection" : undefined,
    numberMatched: total,
    numberReturned: texts.length,
    links: [pageLink(site, asked, type), apiLink(site, "root", ""), ...links, ...next],
  });
  return `${frame.slice(0, -1)},"${areItems ? "features" : "collections"}":[${texts.join()}]}`;
}
