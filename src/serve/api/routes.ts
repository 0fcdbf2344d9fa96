/** The read-only STAC API: its routes, below `/api`. */
import { Hono, type Context } from "hono";
import { bodyLimit } from "hono/body-limit";
import { cors } from "hono/cors";
import { isObject, type JsonObject } from "../../common/json.js";
import { plural } from "../../common/text.js";
import type { Link } from "../../stac/types.js";
import { API_LIMITS, BadQuery, quoted, type Match, type RecordType } from "../../search/query.js";
import { readDate } from "../../search/instants.js";
import { NotReady, TooSlow, type SearchIndex } from "../../search/search-index.js";
import { siteOf } from "./address.js";
import {
  apiLink,
  collectionDocument,
  collectionRoute,
  itemDocument,
  QUERYABLES,
  TYPES,
  type Site,
} from "./documents.js";
import { CONFORMANCE, landingPage } from "./landing.js";
import { openApiDocument } from "./openapi.js";
import { pageText } from "./pages.js";
import { bodyOfQueryString, PARAMETERS, parseJson } from "./parameters.js";
import { queryablesSchema } from "./queryables.js";
import { readSearch } from "./read-search.js";

const CODES = {
  400: "BadRequest",
  404: "NotFound",
  405: "MethodNotAllowed",
  413: "ContentTooLarge",
  500: "ServerError",
  503: "NotReady",
  504: "TimeLimit",
};

class NotFound extends Error {}

const failure = (c: Context, status: keyof typeof CODES, description: string): Response =>
  c.json({ code: CODES[status], description }, status);

type Body = JsonObject | string | undefined;

/** @param report is told of a failure that is not the client's, and gives what to tell the client */
export function apiRoutes(index: SearchIndex, report: (c: Context, error: Error) => string): Hono {
  const siteFor = (c: Context): Site => ({ tree: index.tree, url: siteOf(c.req.raw.headers) });

  /** @param make gives nothing if a file has gone since the index last looked */
  async function send(c: Context, type: string, make: () => Body | Promise<Body>): Promise<Response> {
    const body = await index.answer(make).catch((error: unknown) => {
      // Nobody is left to tell.
      if (c.req.raw.signal.aborted) return "";
      throw error;
    });
    return c.body(isObject(body) ? JSON.stringify(body) : body, 200, { "content-type": type });
  }

  async function collectionNamed(id: string): Promise<Match> {
    const [match] = (await index.search({ kind: "Collection", ids: [id], limit: 1 })).matches;
    if (!match) throw new NotFound(`There is no Collection ${quoted(id)}.`);
    return match;
  }

  function getPage(c: Context, kind: RecordType, path: string, links: Link[] = [], collection?: string): Promise<Body> {
    const parameters = new URL(c.req.url).searchParams;
    const search = readSearch(kind, bodyOfQueryString(parameters));
    if (search.query.collections && path !== "/search") throw new BadQuery("Only /search takes collections.");
    if (collection !== undefined) search.query.collections = [collection];
    return pageText(index, siteFor(c), search, { path, parameters, signal: c.req.raw.signal }, links);
  }

  const queryables = (c: Context, kind: RecordType, path: string, collections?: string[]): JsonObject =>
    queryablesSchema(apiLink(siteFor(c), "self", path).href, kind, index.vocabulary(kind, collections));

  const api = new Hono({ strict: false });
  api.use(async (c, next) => {
    await next();
    if (c.req.method === "OPTIONS") c.header("access-control-allow-private-network", "true");
  });
  api.use(cors({ allowMethods: ["GET", "HEAD", "POST"] }));

  const get = (path: string, type: string, make: (c: Context) => Body | Promise<Body>): unknown =>
    api.get(path, (c) => send(c, type, () => make(c)));
  const collectionOf = (c: Context): Promise<Match> => collectionNamed(c.req.param("collection") ?? "");

  get("/", TYPES.json, async (c) => {
    const { matches } = await index.search({ kind: "Collection", limit: API_LIMITS.pageSize });
    return landingPage(siteFor(c), index.root(), matches);
  });
  get("/conformance", TYPES.json, () => ({ conformsTo: CONFORMANCE }));
  get("/openapi.json", TYPES.openapi, (c) => openApiDocument(siteFor(c)));
  get("/queryables", TYPES.schema, (c) => queryables(c, "Feature", "/queryables"));
  get("/collection-queryables", TYPES.schema, (c) => queryables(c, "Collection", "/collection-queryables"));

  get("/collections", TYPES.json, (c) => {
    const link = apiLink(siteFor(c), QUERYABLES, "/collection-queryables", TYPES.schema);
    return getPage(c, "Collection", "/collections", [link]);
  });
  get("/collections/:collection", TYPES.json, async (c) => collectionDocument(siteFor(c), await collectionOf(c)));
  get("/collections/:collection/queryables", TYPES.schema, async (c) => {
    const { id } = await collectionOf(c);
    return queryables(c, "Feature", `${collectionRoute(id)}/queryables`, [id]);
  });
  get("/collections/:collection/items", TYPES.geojson, async (c) => {
    const { id } = await collectionOf(c);
    const route = collectionRoute(id);
    return getPage(c, "Feature", `${route}/items`, [apiLink(siteFor(c), "collection", route)], id);
  });
  get("/collections/:collection/items/:id", TYPES.geojson, async (c) => {
    const { collection = "", id = "" } = c.req.param();
    const [match] = (await index.search({ kind: "Feature", collections: [collection], ids: [id], limit: 1 })).matches;
    if (!match) throw new NotFound(`There is no Item ${quoted(id)} in a Collection ${quoted(collection)}.`);
    return itemDocument(siteFor(c), match);
  });

  get("/search", TYPES.geojson, (c) => {
    const day = c.req.query("datetime") ?? "";
    // Everywhere else a date alone is its whole day. Here stac-api-validator demands a refusal.
    if (readDate(day) !== undefined) throw new BadQuery(`datetime is not a time. For that day, give ${day}/${day}.`);
    return getPage(c, "Feature", "/search");
  });
  const tooLarge = (c: Context): Response =>
    failure(c, 413, `The body is larger than ${plural(API_LIMITS.requestBytes, "byte")}.`);
  api.post("/search", bodyLimit({ maxSize: API_LIMITS.requestBytes, onError: tooLarge }), async (c) => {
    const misplaced = Object.keys(c.req.query()).find((name) => Object.hasOwn(PARAMETERS, name));
    if (misplaced) throw new BadQuery(`A POST request takes ${misplaced} in its body, not in its address.`);
    const body = parseJson("The body", (await c.req.text()) || "{}");
    if (!isObject(body)) throw new BadQuery("The body must be a JSON object.");
    const asked = { path: "/search", parameters: body, signal: c.req.raw.signal };
    return send(c, TYPES.geojson, () => pageText(index, siteFor(c), readSearch("Feature", body), asked));
  });

  api.get("*", (c) => failure(c, 404, "The API has no such path. Its landing page links to those that it has."));
  api.all("*", (c) => {
    c.header("allow", /\/search\/?$/.test(c.req.path) ? "GET, HEAD, POST" : "GET, HEAD");
    return failure(c, 405, "The API is read-only.");
  });
  api.onError((error, c) => {
    if (error instanceof BadQuery) return failure(c, 400, error.message);
    if (error instanceof NotFound) return failure(c, 404, error.message);
    if (error instanceof TooSlow) return failure(c, 504, error.message);
    if (!(error instanceof NotReady)) return failure(c, 500, report(c, error));
    c.header("retry-after", "1");
    return failure(c, 503, error.message);
  });
  return api;
}
