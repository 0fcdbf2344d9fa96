/** Compact schemas for what we write: the core documents, and the fields of the built-in extensions. */
import type { JsonObject } from "../common/json.js";

const text = { type: "string" };
const filled = { type: "string", minLength: 1 };
const number = { type: "number" };
const format = (name: string): JsonObject => ({ type: "string", format: name });
const list = (items: JsonObject, more: JsonObject = {}): JsonObject => ({ type: "array", items, ...more });
const map = (values: JsonObject): JsonObject => ({ type: "object", additionalProperties: values });
const object = (required: string[], properties: JsonObject): JsonObject => ({ type: "object", required, properties });
const pair = (items: JsonObject): JsonObject => list(items, { minItems: 2, maxItems: 2 });

const position = list(number, { minItems: 2, maxItems: 3 });
const line = list(position, { minItems: 2 });
const polygon = list(list(position, { minItems: 4 }));
const shapes = {
  Point: position,
  MultiPoint: list(position),
  LineString: line,
  MultiLineString: list(line),
  Polygon: polygon,
  MultiPolygon: list(polygon),
};
const geometry = {
  type: "object",
  required: ["type", "coordinates"],
  discriminator: { propertyName: "type" },
  oneOf: Object.entries(shapes).map(([type, coordinates]) => ({ properties: { type: { const: type }, coordinates } })),
};

const bbox = list(number, {
  oneOf: [
    { minItems: 4, maxItems: 4 },
    { minItems: 6, maxItems: 6 },
  ],
});
const link = object(["rel", "href"], {
  rel: filled,
  href: format("href"),
  type: text,
  title: text,
  "wms:layers": list(filled, { minItems: 1 }),
});
const asset = object(["href"], {
  href: format("href"),
  type: text,
  title: text,
  roles: list(text),
  "file:size": { type: "integer", minimum: 0 },
});
const contact = {
  ...object([], {
    name: text,
    organization: text,
    emails: list(object(["value"], { value: format("email") })),
    phones: list(object(["value"], { value: { type: "string", pattern: "^\\+[1-9]\\d{3,14}$" } })),
  }),
  anyOf: [{ required: ["name"] }, { required: ["organization"] }],
};
const dimension = {
  ...object(["type"], { type: text, description: text, extent: pair({}) }),
  anyOf: [{ required: ["extent"] }, { required: ["values"] }],
};

const common = {
  title: text,
  description: filled,
  keywords: list(text),
  license: { type: "string", pattern: "^[\\w.+-]+$" },
  providers: list(
    object(["name"], {
      name: filled,
      url: format("href"),
      roles: list({ enum: ["producer", "licensor", "processor", "host"] }),
    }),
  ),
  created: format("instant"),
  updated: format("instant"),
  start_datetime: format("instant"),
  end_datetime: format("instant"),
  platform: text,
  constellation: text,
  mission: text,
  instruments: list(text),
  gsd: { type: "number", exclusiveMinimum: 0 },
  contacts: list(contact, { minItems: 1 }),
  "cube:dimensions": map(dimension),
  "cube:variables": map(
    object(["dimensions", "type"], {
      dimensions: list(text),
      type: { enum: ["data", "auxiliary"] },
      description: text,
      unit: text,
    }),
  ),
  "sci:doi": { type: "string", pattern: "^10\\.[0-9a-zA-Z]{4,}/\\S+$" },
  "sci:citation": text,
};

/** Common metadata, wherever it is put. The others refer to it, so that it is compiled once. */
export const FIELDS_SCHEMA = { $id: "fields", ...object([], common) };
const WITH_FIELDS = { allOf: [{ $ref: "fields" }] };

const document = (type: string, required: string[], properties: JsonObject): JsonObject =>
  object(["type", "stac_version", "stac_extensions", "id", "links", ...required], {
    type: { const: type },
    stac_version: { enum: ["1.1.0", "1.0.0"] },
    stac_extensions: list(format("href")),
    id: filled,
    links: list(link),
    ...properties,
  });

export const ITEM_SCHEMA = document("Feature", ["geometry", "properties", "assets"], {
  collection: filled,
  bbox,
  geometry: { if: { type: "null" }, else: geometry },
  properties: {
    ...object(["datetime"], { datetime: { ...format("instant"), nullable: true } }),
    ...WITH_FIELDS,
    dependencies: { start_datetime: ["end_datetime"], end_datetime: ["start_datetime"] },
  },
  assets: map(asset),
});

const COLLECTION = document("Collection", ["description", "license", "extent"], {
  extent: object(["spatial", "temporal"], {
    spatial: object(["bbox"], { bbox: list(bbox, { minItems: 1 }) }),
    temporal: object(["interval"], { interval: list(pair({ ...format("instant"), nullable: true }), { minItems: 1 }) }),
  }),
  summaries: map({ type: ["array", "object"], minItems: 1 }),
  assets: map(asset),
});

export const COLLECTION_SCHEMA = { ...COLLECTION, ...WITH_FIELDS };

export const CATALOG_SCHEMA = document("Catalog", ["description"], { title: text, description: filled });
