import { expect, onTestFinished, test, vi } from "vitest";
import { API_LIMITS } from "../../../src/search/query.js";
import { SearchIndex } from "../../../src/search/search-index.js";
import { boxFootprint } from "../../../src/geo/box.js";
import { catalog, collection, folderOf, item, link } from "../../validate/trees.js";
import { served, servedItems } from "../serve.js";

const ring = (text: string) => text.split(",").map((pair) => pair.trim().split(" ").map(Number));
const polygon = (...rings: string[]) => ({ geometry: { type: "Polygon", coordinates: rings.map(ring) } });

test("a box or a geometry must meet the footprint itself, across 180° too", async () => {
  const { ids } = await servedItems({
    pacific: boxFootprint([170, -10, -170, 10]),
    triangle: polygon("0 0, 10 0, 0 10, 0 0"),
    holed: polygon("20 0, 30 0, 30 10, 20 10, 20 0", "22 2, 22 8, 28 8, 28 2, 22 2"),
    nowhere: { geometry: null, bbox: undefined },
  });
  expect(await ids("bbox=179,0,-179,1")).toEqual(["pacific"]);
  expect(await ids("bbox=-160,-5,-100,5")).toEqual([]);
  expect(await ids("bbox=25,0,5,1&sortby=id")).toEqual(["holed", "pacific", "triangle"]);
  expect([await ids("bbox=5,5,9,9"), await ids("bbox=5.001,5,9,9")]).toEqual([["triangle"], []]);
  expect([await ids("bbox=23,3,0,27,7,9"), await ids("bbox=23,3,28,7")]).toEqual([[], ["holed"]]);
  const geometries = [
    { type: "Point", coordinates: [1, 1] },
    { type: "LineString", coordinates: ring("24 5, 29 5") },
  ];
  expect(await ids({ intersects: { type: "GeometryCollection", geometries } })).toEqual(["triangle", "holed"]);
  expect(await ids("bbox=-180,-90,180,90")).not.toContain("nowhere");
  const shapes = {
    "BBOX(179, 0, -179, 1)": "pacific",
    "POINT Z (1 1 7)": "triangle",
    "MULTIPOINT((9 9), 21 1)": "holed",
    "POLYGON((23 3, 27 3, 27 7, 23 3))": "",
    "GEOMETRYCOLLECTION(POINT(1 1), LINESTRING(24 5, 29 5))": "triangle,holed",
  };
  for (const [shape, found] of Object.entries(shapes))
    expect((await ids({ filter: `S_INTERSECTS(geometry, ${shape})` })).join(), shape).toBe(found);
  expect(await ids({ filter: "NOT S_INTERSECTS(POINT(9 9), geometry)" })).toEqual(["triangle", "pacific", "holed"]);
});

test("a time meets the whole of an Item's range, ends included", async () => {
  const { ids } = await servedItems({
    range: {
      properties: {
        datetime: "0850-01-01T00:00:00Z",
        start_datetime: "0850-01-01T00:00:00Z",
        end_datetime: "2000-01-01T00:00:00Z",
      },
    },
    instant: { properties: { datetime: "2000-01-01T00:00:00.001Z" } },
    timeless: { properties: { datetime: null } },
  });
  expect(await ids("datetime=2000-01-01T01:00:00+01:00")).toEqual(["range"]);
  expect(await ids("datetime=2000-01-01T00:00:00.0001Z/..")).toEqual(["instant"]);
  expect(await ids("datetime=/0849-12-31T23:59:59Z")).toEqual([]);
  expect(await ids("datetime=1969-01-01T00:00:00Z/1971-01-01T00:00:00Z")).toEqual(["range"]);
  expect(await ids("datetime=2000-01-01/2000-01-01")).toEqual(["instant", "range"]);
  expect(await ids({ datetime: "2000-01-01" })).toEqual(["instant", "range"]);
  expect([await ids("datetime=../1999-12-31"), await ids("datetime=2000-01-02/..")]).toEqual([["range"], []]);
  expect(await ids()).toEqual(["instant", "range", "timeless"]);
});

test("free text finds words and phrases, and has no syntax but its own", async () => {
  const { ids } = await servedItems({
    gauge_1: { properties: { title: "Tide gauge at Tromsø, Norvège", keywords: ["sea", "level"] } },
    model: {
      assets: { data: { href: "https://example.org/surface_202402.nc?x", roles: ["data"] } },
      properties: { "cube:variables": { zos: { description: "Sea level", "cf:standard_name": "sea_surface_height" } } },
    },
  });
  const found = async (q: string) => (await ids(`sortby=id&q=${encodeURIComponent(q)}`)).join();
  const expected = {
    TROMSØ: "gauge_1",
    tromso: "gauge_1",
    "surface_202402.nc": "model",
    norvege: "gauge_1",
    "sea level": "model",
    "level AND sea": "gauge_1,model",
    "surface height,tide": "gauge_1,model",
    tid: "",
    "tid*": "gauge_1",
    gauge_1: "gauge_1",
    '"tide" OR text:zos NEAR(\0': "",
    "*": "",
  };
  for (const [q, names] of Object.entries(expected)) expect(await found(q), q).toBe(names);
});

test("pages follow any order, with missing values last, and lose or repeat nothing", async () => {
  const levels = { a: 2, b: undefined, c: 1, d: 2, e: 1234567890123456800, f: undefined };
  const { ids, ask } = await servedItems(
    Object.fromEntries(Object.entries(levels).map(([id, level]) => [id, { properties: { level } }])),
  );
  for (const limit of [1, 4, 1_000_000]) {
    expect((await ids(`limit=${limit}&sortby=+properties.level`)).join("")).toBe("cadebf");
    expect((await ids(`limit=${limit}&sortby=-level,id`, "/collections/c/items")).join("")).toBe("eadcbf");
    expect((await ids({ limit })).join("")).toBe("fedcba");
  }
  expect((await ask("/search?limit=2")).json).toMatchObject({ numberMatched: 6, numberReturned: 2 });
});

test("prev links lead back through the same pages, and first to the start", async () => {
  const levels = [2, undefined, 1, 2, undefined, 3, undefined];
  const { api, ask } = await servedItems(
    Object.fromEntries(levels.map((level, id) => [id, { properties: { level } }])),
  );
  const follow = async (page: any, wanted: string) => {
    const link = page.links.find(({ rel }: any) => rel === wanted);
    return link && (await ask(link.href.slice(api.length), link.body)).json;
  };
  const idsOf = (page: any) => page.features.map(({ id }: any) => id);
  for (const search of ["", "&sortby=level", "&sortby=-level,id", { limit: 2, filter: "id <> 'x'" }]) {
    const pages = [
      (await (typeof search === "string" ? ask(`/search?limit=2${search}`) : ask("/search", search))).json,
    ];
    for (let page = await follow(pages[0], "next"); page; page = await follow(page, "next")) pages.push(page);
    const back = [pages.at(-1)];
    for (let page = await follow(back[0], "prev"); page; page = await follow(page, "prev")) back.unshift(page);
    expect([pages.length, back.map(idsOf)]).toEqual([4, pages.map(idsOf)]);
    expect(idsOf(await follow(back[0], "next"))).toEqual(idsOf(pages[1]));
    expect(await follow(pages[2], "first")).toEqual(pages[0]);
  }
});

test("an address may name hundreds of Collections", async () => {
  const { ids } = await servedItems({ a: {} });
  expect(await ids(`collections=${`${"x".repeat(100)},`.repeat(400)}c`)).toEqual(["a"]);
});

test("a slow search lets others through, and ends with its client or at the time limit", async () => {
  const properties = { history: "a".repeat(5000) };
  const { api, ask, log } = await servedItems(
    Object.fromEntries(Array.from({ length: 1000 }, (_, id) => [id, { properties }])),
  );
  const slow = {
    filter: Array(50)
      .fill(`history LIKE '%${"a".repeat(20)}b'`)
      .join(" OR "),
  };
  await ask("/search");
  const searches = vi.spyOn(SearchIndex.prototype, "search");
  onTestFinished(() => searches.mockRestore());
  const leaving = new AbortController();
  const left = fetch(`${api}/search`, { method: "POST", body: JSON.stringify(slow), signal: leaving.signal });
  await expect.poll(() => searches.mock.calls).toHaveLength(1);
  expect((await ask("/search?limit=1")).json.numberMatched).toBe(1000);
  leaving.abort();
  await expect(left).rejects.toThrow("aborted");
  await expect(searches.mock.results[0]!.value).rejects.toMatch(/closed/);

  const { seconds } = API_LIMITS;
  onTestFinished(() => void (API_LIMITS.seconds = seconds));
  API_LIMITS.seconds = 0.1;
  expect(await ask("/search", slow)).toMatchObject({
    status: 504,
    json: { description: expect.stringContaining("time limit") },
  });
  expect(log.filter((line) => !line.startsWith("debug"))).toEqual([]);
});

test("a page of large Items ends early, and the next goes on from there", async () => {
  const large = { properties: { history: "x".repeat(4_100_000) } };
  const { ids, ask } = await servedItems({ a: large, b: large, c: large });
  expect((await ask("/search")).json.numberReturned).toBe(2);
  expect(await ids()).toEqual(["c", "b", "a"]);
});

test("fields are included and excluded, the most exact name first", async () => {
  const { ask } = await servedItems({ a: { properties: { title: "A", cube: { x: 1, y: 2 } } } });
  const first = async (fields: string) => (await ask(`/search?fields=${fields}`)).json.features[0];
  const identity = { type: "Feature", stac_version: "1.1.0", id: "a", collection: "c" };
  expect(await first("properties.cube,-properties.cube.y")).toEqual({ ...identity, properties: { cube: { x: 1 } } });
  expect(await first("-properties,-id,+properties.title")).toEqual({
    ...identity,
    id: undefined,
    properties: { title: "A" },
  });
  expect(Object.keys((await first("-properties.cube")).properties)).toEqual(["datetime", "title"]);
  expect(await first("")).toMatchObject({ type: "Feature", geometry: item().geometry });
  expect(Object.keys((await first("")).properties)).toEqual(["datetime"]);
});

test("Collections are searched as Items are", async () => {
  const collections = {
    pacific: { bbox: [170, 0, -170, 10], interval: ["2020-01-01T00:00:00Z", null], keywords: ["ocean"], title: "Z" },
    europe: { summaries: { "cf:parameter": [{ name: "air_temperature" }] }, license: "CC0-1.0", title: "Y" },
  };
  const { ids, ask } = await served(
    folderOf({
      "catalog.json": catalog(Object.keys(collections).map((id) => link("child", `${id}.json`))),
      ...Object.fromEntries(
        Object.entries(collections).map(([id, more]) => [`${id}.json`, collection([], { id, ...more })]),
      ),
    }),
  );
  const found = async (search: string) => (await ids(search, "/collections")).join();
  expect(await found("limit=1")).toBe("europe,pacific");
  for (const search of ["bbox=-175,0,-174,1", "datetime=2999-01-01T00:00:00Z", "q=ocean", "filter=license='MIT'"])
    expect(await found(search), search).toBe("pacific");
  expect(await found("bbox=10,0,20,45")).toBe("europe");
  expect(await found("filter=A_CONTAINS(standard_names,('air_temperature'))")).toBe("europe");
  expect(await found("sortby=-title&limit=1&fields=id")).toBe("pacific,europe");
  expect((await ask("/collection-queryables")).json.properties.license).toEqual({ type: "string" });
});

test("the queryables list the properties and the variables that Items have", async () => {
  const { ask } = await servedItems({
    a: { properties: { level: 1, updated: "2020-01-01T00:00:00Z", "cube:variables": { tas: {} } } },
    b: { properties: { level: "top", "cf:parameter": [{ name: "air_temperature" }] } },
  });
  expect((await ask("/collections/c/queryables")).json.properties).toMatchObject({
    level: { type: expect.arrayContaining(["number", "string"]) },
    updated: { type: "string", format: "date-time" },
    variables: { items: { enum: ["tas"] } },
    standard_names: { items: { enum: ["air_temperature"] } },
  });
});
