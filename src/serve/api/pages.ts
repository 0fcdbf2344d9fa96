/** A page of a search, as JSON text. */
import { yieldIfBusy } from "../../common/event-loop.js";
import type { JsonObject } from "../../common/json.js";
import type { Link } from "../../stac/types.js";
import { API_LIMITS, type Match, type Query } from "../../search/query.js";
import type { SearchIndex } from "../../search/search-index.js";
import { apiLink, collectionDocument, itemDocument, TYPES, type Site } from "./documents.js";
import { withFields } from "./fields.js";
import { checkSortKeys } from "./queryables.js";
import { tokenOf, type Search } from "./read-search.js";

/** How a page was asked for: at a path of the API, with a query string or with a body. */
export interface PageRequest {
  path: string;
  parameters: URLSearchParams | JsonObject;
  /** Aborted once the client has left. */
  signal: AbortSignal;
}

/** The search of this page, from the place of another token, or from its start. */
function pageLink(site: Site, { path, parameters }: PageRequest, rel: string, type: string, token?: string): Link {
  const link = apiLink(site, rel, path, type);
  if (!(parameters instanceof URLSearchParams))
    return { ...link, method: "POST", body: rel === "self" ? parameters : { ...parameters, token } };
  const query = new URLSearchParams(parameters);
  if (token !== undefined) query.set("token", token);
  else if (rel !== "self") query.delete("token");
  return query.size > 0 ? { ...link, href: `${link.href}?${query.toString()}` } : link;
}

/** The relation and token of each page that this one links to. `taken` is in the order of the search's direction. */
function neighboursOf({ after, backwards = false }: Query, taken: Match[], hasMore: boolean): [string, string?][] {
  const [nearest, furthest] = [taken[0], taken.at(-1)];
  const pages: [string, string?][] = [["self"]];
  if (after) pages.push(["first"]);
  if (after && nearest) pages.push([backwards ? "next" : "prev", tokenOf(nearest.cursor, !backwards)]);
  if (hasMore && furthest) pages.push([backwards ? "prev" : "next", tokenOf(furthest.cursor, backwards)]);
  return pages;
}

/**
 * Each document becomes text as soon as it is read, since parsed it takes several times the memory.
 *
 * @returns nothing if the file of an Item has gone
 */
export async function pageText(
  index: SearchIndex,
  site: Site,
  { query, fields }: Search,
  asked: PageRequest,
  links: Link[] = [],
): Promise<string | undefined> {
  const areItems = query.kind === "Feature";
  checkSortKeys(query.sort ?? [], () => index.vocabulary(query.kind));
  const { matches, hasMore, total } = await index.search(query, asked.signal);
  const texts: string[] = [];
  let characters = 0;
  for (const match of matches) {
    if (characters >= API_LIMITS.pageCharacters) break;
    const document = areItems ? itemDocument(site, match) : collectionDocument(site, match);
    if (!document) return undefined;
    const text = JSON.stringify(fields ? withFields(query.kind, document, fields) : document);
    texts.push(text);
    characters += text.length;
    await yieldIfBusy(asked.signal);
  }
  const type = areItems ? TYPES.geojson : TYPES.json;
  const pages = neighboursOf(query, matches.slice(0, texts.length), hasMore || texts.length < matches.length);
  const frame = JSON.stringify({
    type: areItems ? "FeatureCollection" : undefined,
    numberMatched: total,
    numberReturned: texts.length,
    links: [
      ...pages.map(([rel, token]) => pageLink(site, asked, rel, type, token)),
      apiLink(site, "root", ""),
      ...links,
    ],
  });
  if (query.backwards) texts.reverse();
  return `${frame.slice(0, -1)},"${areItems ? "features" : "collections"}":[${texts.join()}]}`;
}
