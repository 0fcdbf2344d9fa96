/** The OpenAPI 3.0 description, made from the table of parameters that requests are read by. */
import { recordOf, type JsonObject } from "../../common/json.js";
import { VERSION } from "../../common/package.js";
import { TYPES, type Site } from "./documents.js";
import { PARAMETERS } from "./parameters.js";

const TEXT = { type: "string" };
const ERROR = { type: "object", properties: { code: TEXT, description: TEXT }, required: ["code", "description"] };

/** In a query string these have a form of their own. */
const WRITTEN_AS_TEXT = ["intersects", "filter", "query", "sortby", "fields"];

const content = (type: string, schema: JsonObject = { type: "object" }): JsonObject => ({ [type]: { schema } });
const inPath = (name: string): JsonObject => ({ name, in: "path", required: true, schema: TEXT });

function inQuery(...except: string[]): JsonObject[] {
  return Object.entries(PARAMETERS)
    .filter(([name]) => !except.includes(name))
    .map(([name, { description, schema }]) => ({
      name,
      in: "query",
      description,
      style: "form",
      explode: false,
      schema: WRITTEN_AS_TEXT.includes(name) ? TEXT : schema,
    }));
}

function operation(operationId: string, summary: string, type: string, parameters: JsonObject[] = []): JsonObject {
  const failure = { description: "Why the request failed", content: content(TYPES.json, ERROR) };
  const responses = { 200: { description: summary, content: content(type) }, default: failure };
  return { operationId, summary, parameters, responses };
}

export function openApiDocument(site: Site): JsonObject {
  const collection = inPath("collectionId");
  const properties = Object.entries(PARAMETERS).map(
    ([name, { description, schema }]) => [name, { ...schema, description }] as const,
  );
  const body = { content: content(TYPES.json, { type: "object", properties: recordOf(properties) }) };
  const get = (...details: Parameters<typeof operation>): JsonObject => ({ get: operation(...details) });
  return {
    openapi: "3.0.3",
    info: { title: "tds2stac STAC API", version: VERSION },
    servers: [{ url: `${site.url}/api` }],
    paths: {
      "/": get("getLandingPage", "The landing page", TYPES.json),
      "/conformance": get("getConformance", "The conformance classes", TYPES.json),
      "/queryables": get("getQueryables", "What a filter of Items may name", TYPES.schema),
      "/collection-queryables": get("getCollectionQueryables", "What a filter of Collections may name", TYPES.schema),
      "/collections": get("getCollections", "A page of Collections", TYPES.json, inQuery("collections")),
      "/collections/{collectionId}": get("getCollection", "A Collection", TYPES.json, [collection]),
      "/collections/{collectionId}/queryables": get(
        "getItemQueryables",
        "What a filter of its Items may name",
        TYPES.schema,
        [collection],
      ),
      "/collections/{collectionId}/items": get("getItems", "A page of its Items", TYPES.geojson, [
        collection,
        ...inQuery("collections"),
      ]),
      "/collections/{collectionId}/items/{itemId}": get("getItem", "An Item", TYPES.geojson, [
        collection,
        inPath("itemId"),
      ]),
      "/search": {
        ...get("getSearch", "A page of Items", TYPES.geojson, inQuery()),
        post: { ...operation("postSearch", "A page of Items", TYPES.geojson), requestBody: body },
      },
    },
  };
}
