/** Asks the STAC API. Addresses are relative, so that the page works below any prefix. */
import { isText, listOf, objectOf, parseObject, parseOwn, type JsonObject } from "../../common/json.js";
import type { Position } from "../../geo/types.js";
import type { PageStatus } from "../status-types.js";
import type { SearchParameters } from "./choice.js";

export interface Page {
  documents: JsonObject[];
  /** Only a first page has it. */
  total?: number;
  /** The tokens of the pages on either side. */
  next?: string;
  previous?: string;
}

export class Refused extends Error {
  constructor(
    readonly status: number,
    reason: string,
  ) {
    super(reason);
  }
}

export const API_URL = new URL("api", location.href).href;

/** The API names its parameters, and the page has other words for them. */
export const reasonOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error))
    .replace(/\bbbox\b/, "Area")
    .replace(/^datetime\b/, "The range of dates");

async function get<T>(path: string, signal?: AbortSignal): Promise<T> {
  const response = await fetch(path, { signal }).catch(() => Promise.reject(new Error("The server does not answer.")));
  const text = await response.text();
  if (response.ok) return parseOwn<T>(text);
  const reason = parseObject(text)?.["description"];
  throw new Refused(response.status, isText(reason) ? reason : `The server answered ${response.status}.`);
}

export const fetchLand = (): Promise<Position[][][]> => get("page/land.json");
export const fetchStatus = (): Promise<PageStatus> => get("data/status");
export const fetchApi = (path: string, signal?: AbortSignal): Promise<JsonObject> => get(`api${path}`, signal);

export const linksOf = (document: JsonObject): JsonObject[] => listOf(document["links"]).map(objectOf);

export async function fetchPage(path: string, parameters: SearchParameters, signal?: AbortSignal): Promise<Page> {
  const page = await fetchApi(`${path}?${new URLSearchParams(parameters)}`, signal);
  const tokenOf = (relation: string): string | undefined => {
    const href = linksOf(page).find(({ rel }) => rel === relation)?.["href"];
    return isText(href) ? (new URL(href).searchParams.get("token") ?? undefined) : undefined;
  };
  return {
    documents: listOf(page["features"] ?? page["collections"]).map(objectOf),
    total: typeof page["numberMatched"] === "number" ? page["numberMatched"] : undefined,
    next: tokenOf("next"),
    previous: tokenOf("prev"),
  };
}

export const fetchCount = async (parameters: SearchParameters, signal?: AbortSignal): Promise<number> =>
  (await fetchPage("/search", { ...parameters, limit: "1", fields: "id" }, signal)).total ?? 0;

export async function* fetchPages(path: string, given: SearchParameters, signal?: AbortSignal): AsyncGenerator<Page> {
  const parameters = { ...given, limit: "1000" };
  let page = await fetchPage(path, parameters, signal);
  yield page;
  while (page.next) yield (page = await fetchPage(path, { ...parameters, token: page.next }, signal));
}

/** By a search, since an Item that is in no Collection has no path of its own. */
export async function fetchItem(collection: string, id: string): Promise<JsonObject> {
  const filter = JSON.stringify({ op: "=", args: [{ property: "id" }, id] });
  const { documents } = await fetchPage("/search", { filter, collections: collection, limit: "100" });
  const item = documents.find((document) => (document["collection"] ?? "") === collection);
  if (!item) throw new Error("The tree does not have this Item, or no longer does.");
  return item;
}
