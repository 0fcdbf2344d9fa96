import { describe, expect, test } from "vitest";
import { harvest, validate } from "../../src/index.js";
import { scratch, serve } from "../support/index.js";
import { SCHEMAS } from "../support/official.js";
import { collection, item, link, standIns, treeOf } from "./trees.js";

const sentences = async (dir: string, schemas?: string) =>
  (await validate(dir, { schemas })).findings.map(({ field, message }) => `${field} ${message}`);

const kind = (type: string, size: object) => ({ type: "object", properties: { type: { const: type }, size } });
const SHAPES = { oneOf: [{ type: "null" }, kind("dot", { type: "number" }), kind("line", { type: "array" })] };

test.each<[object, unknown, string]>([
  [SHAPES, { type: "line", size: 1 }, "x.size must be a list, not 1"],
  [SHAPES, { type: "ring", size: 1 }, 'x.type must be "dot" or "line", not "ring"'],
  [SHAPES, 5, "x must be null or an object, not 5"],
  [{ anyOf: [{ required: ["a"] }, { required: ["b"] }] }, {}, "x must have a or b"],
  [{ oneOf: [{ required: ["a"] }, { required: ["b"] }] }, { a: 1, b: 1 }, "x fits several forms"],
  [
    { contains: { properties: { rel: { const: "wms" } } } },
    [{ rel: "via" }],
    'x must have a member whose rel is "wms"',
  ],
  [{ properties: { "a/b c": { anyOf: [{ minLength: 1 }] } } }, { "a/b c": "" }, "x.a/b c must not be empty"],
  [{ additionalProperties: false }, { typo: 1 }, "x.typo is not a field"],
  [{ format: "iri-reference" }, "a b.nc", "x must be a URL"],
  [{ items: { format: "iri" } }, ["dap4://host/Tromsø.nc#t", "relative"], "x.1 must be an absolute URL"],
])("%j refuses %j in one sentence", async (rule, x, want) => {
  const schemas = standIns({ "example.org/s.json": { properties: { x: rule } } });
  const dir = treeOf({ "c/a.json": item({ stac_extensions: ["https://example.org/s.json"], x }) });
  expect(await sentences(dir, schemas)).toEqual([expect.stringContaining(want)]);
});

describe.skipIf(!SCHEMAS)("with the official schemas", () => {
  test.each(["1.1.0", "1.0.0"] as const)("a harvest in STAC %s is valid", async (stacVersion) => {
    const out = scratch();
    const { items } = await harvest((await serve()).catalog(), { out, depth: 1, split: "year", stacVersion });
    expect(await validate(out, { schemas: SCHEMAS })).toMatchObject({ findings: [], checked: { items: items.added } });
  });

  test("each wrong field gets one sentence", async () => {
    const stac_extensions = ["https://stac-extensions.github.io/datacube/v2.3.0/schema.json"];
    const dimensions = { lat: { type: "spatial", axis: "y", extent: [1, null] } };
    const items = Object.entries({
      ring: { geometry: { type: "Polygon", coordinates: [[[10, 50]]] } },
      nowhere: { geometry: null },
      leap: { properties: { datetime: "2020-02-30T00:00:00Z" } },
      cube: { stac_extensions, properties: { ...item().properties, "cube:dimensions": dimensions } },
    });
    const links = items.map(([id]) => link("item", `${id}.json`));
    const dir = treeOf({
      "c/collection.json": collection(links, { stac_extensions, assets: {}, summaries: {} }),
      ...Object.fromEntries(items.map(([id, more]) => [`c/${id}.json`, item({ id, ...more })])),
    });
    expect(await sentences(dir, SCHEMAS)).toEqual([
      "cube:dimensions is missing (datacube v2.3.0)",
      "geometry.coordinates.0 must have at least 4 members, and has 1",
      "bbox is not allowed when the geometry is null",
      expect.stringMatching(/^properties.datetime must be a date and time that exists/),
      "properties.cube:dimensions.lat.extent.1 must be a number, not null (datacube v2.3.0)",
    ]);
  });
});
