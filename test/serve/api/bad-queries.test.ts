import fc from "fast-check";
import { expect, test } from "vitest";
import { PARAMETERS } from "../../../src/serve/api/parameters.js";
import { servedItems } from "../serve.js";

test("a bad query gets 400, and is told why", async () => {
  const { ask } = await servedItems({ a: { properties: { level: 1 } } });
  const line = (length: number) => ({ type: "LineString", coordinates: Array.from({ length }, () => [0, 0]) });
  const refusals: [string | object, string][] = [
    ["bbox=0,0,1", "four numbers"],
    ["bbox=0,,1,1", "four numbers"],
    ["bbox=0,0,360,10", "from -180 to 180"],
    ["bbox=0,10,1,0", "south, 10, above"],
    ["datetime=2020-01-01", "give 2020-01-01/2020-01-01"],
    ["datetime=2021-01-01T00:00:00Z/2020-01-01T00:00:00Z", "ends before it starts"],
    ["colections=c", 'Did you mean "collections"?'],
    ["ids=a&ids=b", "given twice"],
    ["limit=0", "1 or more"],
    ["sortby=levle", 'Did you mean "level"?'],
    ["sortby=variables", "no order"],
    ["token=abc", "not one that this server gave"],
    [`token=${Buffer.from("[1]").toString("base64url")}`, "another sortby"],
    ["intersects={", "not JSON"],
    ["filter-lang=cql-json", "cql2-text or cql2-json"],
    [{ query: { level: 1 } }, "must be like"],
    [{ query: { level: { near: 1 } } }, "There are eq"],
    [{ query: { level: { endsWith: 1 } } }, "takes text"],
    ["datetime=2020-02-30/..", "or a date"],
    [{ collections: [1] }, "a list of texts"],
    [{ intersects: { type: "Feature" } }, "GeoJSON geometry"],
    [{ intersects: { type: "Polygon", coordinates: [line(3).coordinates] } }, "fewer than four"],
    [{ intersects: line(5001) }, "Simplify it to 5000"],
    [{ intersects: line(2), bbox: [0, 0, 1, 1] }, "not both"],
    [{ q: ["x".repeat(501)] }, "more than 500"],
    [[], "a JSON object"],
  ];
  for (const [search, reason] of refusals) {
    const { status, json } = await (typeof search === "string" ? ask(`/search?${search}`) : ask("/search", search));
    expect([status, json]).toEqual([400, { code: "BadRequest", description: expect.stringContaining(reason) }]);
  }
  expect((await ask("/search?limit=1", {})).json.description).toContain("in its body");
  expect((await ask("/search", `{"bbox":${"[".repeat(200_000)}${"]".repeat(200_000)}}`)).status).toBe(400);
});

test("a body that is too large is refused, whether or not its length is told", async () => {
  const { api, ask } = await servedItems({ a: {} });
  const post = (body: string) =>
    fetch(`${api}/search`, { method: "POST", body: new Blob([body]).stream(), duplex: "half" } as RequestInit);
  const large = JSON.stringify({ ids: ["x".repeat(1_000_000)] });
  expect([(await post("{}")).status, (await post(large)).status]).toEqual([200, 413]);
  expect((await ask("/search", large)).json.description).toContain("1,000,000 bytes");
});

test("the API is read-only, and says what is missing", async () => {
  const { api, ask } = await servedItems({ a: {} });
  for (const path of ["/collections/x", "/collections/x/items", "/collections/c/items/x", "/x"])
    expect((await ask(path)).json.code, path).toBe("NotFound");
  expect((await ask("/collections/c/items", {})).status).toBe(405);
  expect((await fetch(`${api}/collections/c`, { method: "DELETE" })).status).toBe(405);
});

test("no value of any parameter makes the server fail", async () => {
  const { ask, log } = await servedItems({ a: {}, b: {} });
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string(),
    fc.constantFrom("\0", "\ud800", "a.", "__proto__", "id", "datetime", "variables"),
  );
  const operator = fc.constantFrom("=", "like", "in", "between", "isNull", "a_equals", "s_intersects", "t_intersects");
  const filter = fc.record({
    op: operator,
    args: fc.tuple(fc.record({ property: text }), fc.oneof(text, fc.array(text), fc.jsonValue())),
  });
  const token = fc
    .array(fc.oneof(text, fc.double()), { minLength: 3, maxLength: 3 })
    .map((cursor) => Buffer.from(JSON.stringify(cursor)).toString("base64url"));
  const body = fc.oneof(
    fc.dictionary(fc.constantFrom(...Object.keys(PARAMETERS)), fc.oneof(fc.jsonValue(), text, fc.array(text)), {
      maxKeys: 1,
    }),
    fc.record({ filter }),
    fc.record({ token }),
    fc.record({
      query: fc.dictionary(
        text,
        fc.dictionary(fc.constantFrom("eq", "in", "contains"), fc.oneof(text, fc.jsonValue())),
      ),
    }),
    fc.record({ q: fc.array(text), ids: fc.array(text) }),
    fc.record({ sortby: fc.array(fc.record({ field: text }), { maxLength: 2 }) }),
  );
  await fc.assert(
    fc.asyncProperty(body, async (search) => {
      expect([200, 400], log.join()).toContain((await ask("/search", search)).status);
    }),
    { seed: 18, numRuns: 500 },
  );
});
