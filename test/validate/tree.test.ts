import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { validate } from "../../src/index.js";
import { scratch, tds2stac } from "../support/index.js";
import { catalog, collection, folderOf, item, link, standIns, treeOf } from "./trees.js";

const check = (dir: string, options = {}) => validate(dir, { schemas: standIns(), ...options });
const places = async (dir: string) =>
  (await check(dir)).findings.map(({ code, file, field }) => `${code} ${file} ${field}`.trim());

const listing = (...names: string[]) => collection(names.map((name) => link("item", name)));
const rootWith = (...links: object[]) => catalog([link("child", "./c/collection.json"), ...links]);
const extent = (more: object) => collection([link("item", "a.json")], more);
const during = (start_datetime: string, end_datetime: string) =>
  item({ properties: { datetime: null, start_datetime, end_datetime } });

test("a sound tree is valid, and its documents are counted", async () => {
  expect(await check(treeOf())).toEqual({
    valid: true,
    checked: { catalogs: 1, collections: 1, items: 1 },
    errors: 0,
    warnings: 0,
    findings: [],
    findingCounts: {},
  });
});

test.each<[string, Record<string, unknown>, string[]]>([
  [
    "a missing Item",
    { "c/collection.json": listing("a.json", "b.json") },
    ["BROKEN_LINK c/collection.json links.1.href"],
  ],
  ["a link to a folder", { "catalog.json": rootWith(link("child", "c")) }, ["BROKEN_LINK catalog.json links.1.href"]],
  ["a link with a NUL", { "catalog.json": rootWith(link("child", "%00")) }, ["BROKEN_LINK catalog.json links.1.href"]],
  [
    "a missing parent",
    { "c/a.json": item({ links: [link("parent", "x.json")] }) },
    ["BROKEN_LINK c/a.json links.0.href"],
  ],
  [
    "a missing local asset",
    { "c/a.json": item({ assets: { here: { href: "a.nc" }, web: { href: "https://example.org/a.nc" } } }) },
    ["BROKEN_LINK c/a.json assets.here.href"],
  ],
  [
    "references that are missing, or lack their metadata",
    {
      "c/collection.json": extent({
        assets: Object.fromEntries(["x", "y", "z"].map((key) => [key, { href: `${key}.parq`, roles: ["references"] }])),
      }),
      "c/y.parq/t/refs.0.parq": "",
      "c/z.parq/.zmetadata": {},
    },
    ["BROKEN_LINK c/collection.json assets.x.href", "BROKEN_LINK c/collection.json assets.y.href"],
  ],
  [
    "a cycle",
    { "c/collection.json": collection([link("child", "../catalog.json")]) },
    ["BROKEN_LINK c/collection.json links.0.href"],
  ],
  [
    "an Item as a child",
    { "c/collection.json": collection([link("child", "a.json")]) },
    ["BROKEN_LINK c/collection.json links.0.href"],
  ],
  ["another Collection's id", { "c/a.json": item({ collection: "d" }) }, ["BROKEN_LINK c/a.json collection"]],
  [
    "a collection link to a Catalog",
    { "c/a.json": item({ links: [link("collection", "../catalog.json")] }) },
    ["BROKEN_LINK c/a.json links"],
  ],
  ["a file that is cut off", { "c/a.json": '{"type":' }, ["UNREADABLE c/a.json"]],
  ["a root that is a list", { "catalog.json": [] }, ["UNREADABLE catalog.json"]],
  ["JSON that is not STAC", { "c/a.json": { type: "constructor" } }, ["SCHEMA c/a.json type"]],
  ["a version that is a path", { "c/a.json": item({ stac_version: "1/../x" }) }, ["SCHEMA c/a.json stac_version"]],
  [
    "an Item id used twice",
    { "c/collection.json": listing("a.json", "b.json"), "c/b.json": item() },
    ["DOUBLED_ID c/b.json id"],
  ],
  [
    "a Collection id used twice",
    { "catalog.json": rootWith(link("child", "d.json")), "d.json": collection() },
    ["DOUBLED_ID d.json id"],
  ],
  [
    "one Item id in two Collections",
    {
      "catalog.json": rootWith(link("child", "d/collection.json")),
      "d/collection.json": extent({ id: "d" }),
      "d/a.json": item({ collection: "d" }),
    },
    [],
  ],
  ["one file linked twice", { "catalog.json": rootWith(link("item", "c/a.json")) }, []],
  ["an encoded name", { "c/collection.json": listing("a%20b.json#top"), "c/a b.json": item() }, []],
  ["longitude 360", { "c/a.json": item({ bbox: [0, 50, 360, 55] }) }, ["COORDINATES c/a.json bbox"]],
  [
    "latitude -95",
    { "c/a.json": item({ geometry: { type: "Point", coordinates: [0, -95] } }) },
    ["COORDINATES c/a.json geometry"],
  ],
  [
    "an extent upside down",
    { "c/collection.json": extent({ bbox: [0, 60, 20, 40] }) },
    ["COORDINATES c/collection.json extent.spatial.bbox.0"],
  ],
  [
    "an end before its start",
    { "c/a.json": during("2020-03-01T00:00:00Z", "2020-02-01T00:00:00Z") },
    ["TIME_ORDER c/a.json properties.end_datetime"],
  ],
  [
    "an interval backwards",
    { "c/collection.json": collection([], { interval: ["2021-01-01T00:00:00Z", "2020-01-01T00:00:00Z"] }) },
    ["TIME_ORDER c/collection.json extent.temporal.interval.0"],
  ],
  [
    "an Item that outlasts its Collection",
    { "c/a.json": during("2019-03-01T00:00:00Z", "2021-02-01T00:00:00Z") },
    ["OUTSIDE_EXTENT c/a.json properties.start_datetime", "OUTSIDE_EXTENT c/a.json properties.end_datetime"],
  ],
  ["an open interval", { "c/collection.json": extent({ interval: [null, null] }) }, []],
  [
    "an Item outside, below a sub-catalog",
    {
      "c/collection.json": collection([link("child", "2020/catalog.json")]),
      "c/2020/catalog.json": catalog([link("item", "a.json")]),
      "c/2020/a.json": item({ bbox: [30, 50, 30, 50], links: [] }),
    },
    ["OUTSIDE_EXTENT c/2020/a.json bbox"],
  ],
  [
    "absolute links below the root's own address",
    {
      "catalog.json": catalog([
        link("self", "https://example.org/stac/catalog.json"),
        link("child", "https://example.org/stac/c/collection.json"),
      ]),
      "c/a.json": item({ id: 1 }),
    },
    ["SCHEMA c/a.json id"],
  ],
])("%s", async (_, files, want) => {
  expect(await places(treeOf(files))).toEqual(want);
});

test.each([
  { outer: [170, -10, -170, 10], inner: [175, 0, -175, 5], fits: true },
  { outer: [170, -10, -170, 10], inner: [-178, 0, -172, 5], fits: true },
  { outer: [170, -10, -170, 10], inner: [0, 0, 5, 5], fits: false },
  { outer: [170, -10, -170, 10], inner: [-175, 0, 175, 5], fits: false },
  { outer: [-170, -10, 170, 10], inner: [160, 0, -160, 5], fits: false },
  { outer: [-180, -90, 180, 90], inner: [160, 0, -160, 5], fits: true },
  { outer: [-180, -10, -170, 10], inner: [180, 0, 180, 0], fits: true },
  { outer: [0, 0, -5, 10, 10, 5], inner: [1, 1, 0, 2, 11, 0], fits: false },
])("$inner within $outer: $fits", async ({ outer, inner, fits }) => {
  const dir = treeOf({ "c/collection.json": extent({ bbox: outer }), "c/a.json": item({ bbox: inner }) });
  expect(await places(dir)).toEqual(fits ? [] : ["OUTSIDE_EXTENT c/a.json bbox"]);
});

test("children outside the folder are warned of and not read", async () => {
  const outer = folderOf({ "other.json": "not JSON" });
  const links = ["../other.json", "alias.json", "https://example.org/c.json"].map((href) => link("child", href));
  const dir = treeOf({ "catalog.json": rootWith(...links) }, join(outer, "tree"));
  symlinkSync(join(outer, "other.json"), join(dir, "alias.json"));
  expect(await check(dir)).toMatchObject({ valid: true, warnings: 3, findingCounts: { NOT_FOLLOWED: 3 } });
});

test("a cycle through a symbolic link ends", async () => {
  const dir = treeOf({ "catalog.json": rootWith(link("child", "again/catalog.json")) });
  symlinkSync(dir, join(dir, "again"));
  expect(await places(dir)).toEqual(["BROKEN_LINK catalog.json links.1.href"]);
});

test("a Collection can be the root", async () => {
  expect(await check(join(treeOf(), "c"))).toMatchObject({ valid: true, checked: { collections: 1, items: 1 } });
});

test("an aborted signal stops the check", async () => {
  await expect(check(treeOf(), { signal: AbortSignal.abort(new Error("enough")) })).rejects.toThrow("enough");
});

test("the command names file and field, counts what it leaves out, and exits 1", async () => {
  const dir = treeOf({ "c/collection.json": listing("x\u001b[31m.json", "y.json", "z.json") });
  const args = ["validate", dir, "--schemas", standIns()];
  const [text, json] = await Promise.all([tds2stac([...args, "--max-findings", "2"]), tds2stac([...args, "--json"])]);
  expect([text.status, json.status]).toEqual([1, 1]);
  expect(text.stdout).toContain(`${dir}/c/collection.json: links.1.href points to y.json, which does not exist.`);
  expect(text.stdout).toMatch(/and 1 more[^]*Not valid: 3 errors/);
  expect(text.stdout).not.toContain("\u001b");
  expect(JSON.parse(json.stdout).findings).toHaveLength(3);
});

test("the command exits 0 on a sound tree, 1 with no tree, and 2 with no folder of schemas", async () => {
  const [sound, empty, misused] = await Promise.all([
    tds2stac(["validate", treeOf(), "--schemas", standIns()]),
    tds2stac(["validate", scratch(), "--schemas", standIns()]),
    tds2stac(["validate", treeOf(), "--schemas", join(scratch(), "none")]),
  ]);
  expect(sound).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Valid/) });
  expect(empty).toMatchObject({ status: 1, stderr: expect.stringContaining("catalog.json") });
  expect(misused).toMatchObject({ status: 2, stderr: expect.stringContaining("--schemas") });
});
