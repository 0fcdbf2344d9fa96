/** The read-only STAC API: its routes, below `/api`. */
import { Hono, type Context } from "hono";
import { bodyLimit } from "hono/body-limit";
import { cors } from "hono/cors";
import { isObject, type JsonObject } from "../../common/json.js";
import { plural } from "../../common/text.js";
import type { Link } from "../../stac/types.js";
import { BadQuery, quoted, type Match, type RecordType } from "../../search/query.js";
import type { SearchIndex } from "../../search/search-index.js";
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
import { API_LIMITS } from "./limits.js";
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
};

class NotFound extends Error {}

const failure = (c: Context, status: keyof typeof CODES, description: string): Response =>
  c.json({ code: CODES[status], description }, status);

const send = (c: Context, type: string, body: JsonObject | string): Response =>
  c.body(isObject(body) ? JSON.stringify(body) : body, 200, { "content-type": type });

/** @param report is told of a failure that is not the client's, and gives what to tell the client */
export function apiRoutes(index: SearchIndex, report: (c: Context, error: Error) => string): Hono {
  const siteFor = (c: Context): Site => ({ tree: index.tree, url: siteOf(c.req.raw.headers) });

  function collectionNamed(id: string): Match {
    const [match] = index.search({ kind: "Collection", ids: [id], limit: 1 }).matches;
    if (!match) throw new NotFound(`There is no Collection ${quoted(id)}.`);
    return match;
  }

  function getPage(c: Context, kind: RecordType, path: string, links: Link[] = [], collection?: string): Response {
    const parameters = new URL(c.req.url).searchParams;
    const search = readSearch(kind, bodyOfQueryString(parameters));
    if (search.query.collections && path !== "/search") throw new BadQuery("Only /search takes collections.");
    if (collection !== undefined) search.query.collections = [collection];
    const type = kind === "Feature" ? TYPES.geojson : TYPES.json;
    return send(c, type, pageText(index, siteFor(c), search, { path, parameters }, links));
  }

  function queryables(c: Context, kind: RecordType, path: string, collections?: string[]): Response {
    const { href } = apiLink(siteFor(c), "self", path);
    return send(c, TYPES.schema, queryablesSchema(href, kind, index.vocabulary(kind, collections)));
  }

  const api = new Hono({ strict: false });
  api.use(async (c, next) => {
    await next();
    if (c.req.method === "OPTIONS") c.header("access-control-allow-private-network", "true");
  });
  api.use(cors({ allowMethods: ["GET", "HEAD", "POST"] }));
  api.use(async (c, next) => {
    if (await index.isReady()) return next();
    c.header("retry-after", "1");
    return failure(c, 503, `The search index is being built, and has ${plural(index.progress, "file")} so far.`);
  });

  api.get("/", (c) => {
    const { matches } = index.search({ kind: "Collection", limit: API_LIMITS.pageSize });
    return send(c, TYPES.json, landingPage(siteFor(c), index.root(), matches));
  });
  api.get("/conformance", (c) => send(c, TYPES.json, { conformsTo: CONFORMANCE }));
  api.get("/openapi.json", (c) => send(c, TYPES.openapi, openApiDocument(siteFor(c))));
  api.get("/queryables", (c) => queryables(c, "Feature", "/queryables"));
  api.get("/collection-queryables", (c) => queryables(c, "Collection", "/collection-queryables"));

  api.get("/collections", (c) => {
    const link = apiLink(siteFor(c), QUERYABLES, "/collection-queryables", TYPES.schema);
    return getPage(c, "Collection", "/collections", [link]);
  });
  api.get("/collections/:id", (c) =>
    send(c, TYPES.json, collectionDocument(siteFor(c), collectionNamed(c.req.param("id")))),
  );
  api.get("/collections/:id/queryables", (c) => {
    const { id } = collectionNamed(c.req.param("id"));
    return queryables(c, "Feature", `${collectionRoute(id)}/queryables`, [id]);
  });
  api.get("/collections/:id/items", (c) => {
    const { id } = collectionNamed(c.req.param("id"));
    return getPage(
      c,
      "Feature",
      `${collectionRoute(id)}/items`,
      [apiLink(siteFor(c), "collection", collectionRoute(id))],
      id,
    );
  });
  api.get("/collections/:collection/items/:id", (c) => {
    const { collection, id } = c.req.param();
    const [match] = index.search({ kind: "Feature", collections: [collection], ids: [id], limit: 1 }).matches;
    const item = match && itemDocument(siteFor(c), match);
    if (!item) throw new NotFound(`There is no Item ${quoted(id)} in a Collection ${quoted(collection)}.`);
    return send(c, TYPES.geojson, item);
  });

  api.get("/search", (c) => getPage(c, "Feature", "/search"));
  const tooLarge = (c: Context): Response =>
    failure(c, 413, `The body is larger than ${plural(API_LIMITS.bodyBytes, "byte")}.`);
  api.post("/search", bodyLimit({ maxSize: API_LIMITS.bodyBytes, onError: tooLarge }), async (c) => {
    const misplaced = Object.keys(c.req.query()).find((name) => Object.hasOwn(PARAMETERS, name));
    if (misplaced) throw new BadQuery(`A POST request takes ${misplaced} in its body, not in its address.`);
    const body = parseJson("The body", (await c.req.text()) || "{}");
    if (!isObject(body)) throw new BadQuery("The body must be a JSON object.");
    const asked = { path: "/search", parameters: body };
    return send(c, TYPES.geojson, pageText(index, siteFor(c), readSearch("Feature", body), asked));
  });

  api.get("*", (c) => failure(c, 404, "The API has no such path. Its landing page links to those that it has."));
  api.all("*", (c) => {
    c.header("allow", /\/search\/?$/.test(c.req.path) ? "GET, HEAD, POST" : "GET, HEAD");
    return failure(c, 405, "The API is read-only.");
  });
  api.onError((error, c) => {
    if (error instanceof BadQuery) return failure(c, 400, error.message);
    return error instanceof NotFound ? failure(c, 404, error.message) : failure(c, 500, report(c, error));
  });
  return api;
}
