import { readdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Database } from "../../src/common/sqlite.js";
import { isBeingLinked, TreeFiles } from "../../src/tree/files.js";
import { grid, grids, harvested, scratch, scratchFile, serve, stamps } from "../support/index.js";
import { catalog, collection, folderOf, item, link, treeOf } from "../validate/trees.js";
import { filesOf, served } from "../serve/serve.js";

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 30_000, interval: 200 });
const changesIn = (log: string[]) => log.flatMap((line) => /took in ([\d,]+)/.exec(line)?.[1] ?? []);

test("a harvest is followed while the server runs, and neither locks the other out", async () => {
  const files = grids(3);
  const server = await serve(files);
  const { out } = await harvested(server.catalog());
  const { ids } = await served(out);
  expect(await ids()).toHaveLength(3);
  files.splice(0, 1, grid("data/new.nc", 9));
  const linking: boolean[] = [];
  const plugins = [{ name: "watch", collection: () => void linking.push(isBeingLinked(out)) }];
  const after = await harvested(server.catalog(), { out, prune: true, split: "year", plugins });
  expect([linking.at(-1), isBeingLinked(out)]).toEqual([true, false]);
  expect(after.ids).toContain("data_new");
  await soon(() => ids("sortby=id")).toEqual(after.ids.sort());
});

test("while Items move, every answer is whole", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `i${index}`);
  const inFolder = (folder: string) => ({
    ...Object.fromEntries(names.map((id) => [`c/${folder}/${id}.json`, item({ id })])),
    "c/collection.json": collection(names.map((id) => link("item", `${folder}/${id}.json`))),
  });
  const dir = treeOf(inFolder("0"));
  const { ids } = await served(dir);
  let isMoving = true;
  const reader = async () => {
    do expect(await ids("limit=100")).toHaveLength(names.length);
    while (isMoving);
  };
  const mover = async () => {
    for (const round of [1, 2, 3]) {
      await ids("limit=1&ids=i0");
      folderOf(inFolder(`${round}`), dir);
      await rm(join(dir, `c/${round - 1}`), { recursive: true });
    }
    isMoving = false;
  };
  await Promise.all([reader(), reader(), mover()]);
  rmSync(join(dir, "c/3/i0.json"));
  expect(await ids("limit=1000")).toHaveLength(names.length - 1);
});

test("an Item that has lost its link stays while a harvest runs, since it may be on its way elsewhere", async () => {
  const dir = treeOf({ ...filesOf({ a: {}, b: {} }), ".tds2stac/ledger.sqlite": "" });
  const ledger = new Database(join(dir, ".tds2stac/ledger.sqlite"));
  const { ids } = await served(dir);
  expect(await ids()).toEqual(["b", "a"]);
  folderOf(filesOf({ c: {} }), dir);
  await soon(ids).toEqual(["c", "b", "a"]);
  ledger.close();
  await soon(ids).toEqual(["c"]);
});

test("a first index waits for a harvest that has taken an Item's link, and not yet written its new one", async () => {
  const dir = treeOf({ ...filesOf({ a: {}, b: {} }), ".tds2stac/ledger.sqlite": "" });
  const files = new TreeFiles(dir);
  files.markLinking();
  folderOf(filesOf({ a: {} }), dir);
  const { ids, log } = await served(dir);
  const answer = ids();
  await soon(() => changesIn(log)).not.toEqual([]);
  folderOf(filesOf({ a: {}, b: {} }), dir);
  files.tidy();
  expect(await answer).toEqual(["b", "a"]);
});

test("a first index does not miss an Item that moves into a Collection that it has passed", async () => {
  const names = Array.from({ length: 1000 }, (_, index) => `i${index}`);
  const holding = (id: string, ids: string[]) => ({
    [`${id}.json`]: { ...collection(ids.map((name) => link("item", `${name}.json`))), id },
  });
  const dir = folderOf({
    ...Object.fromEntries([...names, "x"].map((id) => [`${id}.json`, item({ id })])),
    "catalog.json": catalog([link("child", "a.json"), link("child", "b.json")]),
    ...holding("a", names),
    ...holding("b", ["x"]),
  });
  const { ids } = await served(dir);
  await new Promise(setImmediate);
  folderOf({ ...holding("a", [...names, "x"]), ...holding("b", []) }, dir);
  expect(await ids("ids=x")).toEqual(["x"]);
});

test("a user with no home folder gets a temporary index", async () => {
  vi.stubEnv("HOME", "");
  const { ids, log } = await served(treeOf(), { cache: "" });
  expect([await ids(), log.filter((line) => line.includes("index is "))]).toEqual([["a"], []]);
});

test("only what changed is read, while it runs and after a restart", async () => {
  const [dir, cache] = [treeOf(filesOf({ a: { properties: { title: "old" } }, b: {}, c: {} })), scratch()];
  const first = await served(dir, { cache });
  expect(await first.ids("q=old")).toEqual(["a"]);
  const file = join(dir, "c/a.json");
  const { atime, mtime } = statSync(file);
  writeFileSync(file, readFileSync(file, "utf8").replace("old", "new"));
  utimesSync(file, atime, mtime);
  await soon(() => first.ids("q=new")).toEqual(["a"]);
  expect([await first.ids("q=old"), changesIn(first.log)]).toEqual([[], ["5", "1"]]);
  await first.close();
  folderOf({ "c/collection.json": collection([link("item", "a.json"), link("item", "b.json")]) }, dir);
  const second = await served(dir, { cache });
  await soon(() => changesIn(second.log)).toEqual(["2"]);
  expect(await second.ids()).toEqual(["b", "a"]);
});

test("of two files with one id the first counts, whichever the index had before", async () => {
  const titled = (title: string) => item({ properties: { title } });
  const linking = (...names: string[]) => ({
    "c/collection.json": collection(names.map((name) => link("item", `${name}.json`))),
  });
  const dir = treeOf({ ...linking("x", "y"), "c/x.json": titled("x"), "c/y.json": titled("y") });
  const { ask, log } = await served(dir);
  const titles = async () => (await ask("/search")).json.features.map(({ properties }: any) => properties.title);
  expect(await titles()).toEqual(["x"]);
  expect(log).toContain("warn: Searches leave out 1 link of the tree. c/y.json has the same id as c/x.json.");
  folderOf(linking("y", "x"), dir);
  await soon(titles).toEqual(["y"]);
  rmSync(join(dir, "c/y.json"));
  await soon(titles).toEqual(["x"]);
});

test("any tree is taken: a Collection as the root, loops, bad files, and thousands of links", async () => {
  const many = Array.from({ length: 1100 }, (_, index) => `i${index}`);
  const dir = folderOf({
    "collection.json": collection([
      ...many.map((id) => ({ ...link("item", `${id}.json`), title: "long ".repeat(200) })),
      ...["part/catalog.json", "loop/collection.json", "cut.json", "other.json", "http://127.0.0.1:9/c.json"].map(
        (href) => link("child", href),
      ),
    ]),
    ...Object.fromEntries(many.map((id) => [`${id}.json`, item({ id })])),
    "part/catalog.json": catalog([
      link("child", "../collection.json"),
      ...["odd", "nul", "deep"].map((name) => link("item", `${name}.json`)),
    ]),
    "part/odd.json": {
      type: "Feature",
      id: "odd",
      properties: { title: "\0\ud800" },
      geometry: { type: "Polygon", coordinates: [1] },
    },
    "part/nul.json": item({ id: "\0" }),
    "part/deep.json": `{"type":"Feature","id":"deep","properties":{"x":${"[".repeat(9000)}${"]".repeat(9000)}}}`,
    "cut.json": '{"type":',
    "other.json": {},
  });
  symlinkSync(dir, join(dir, "loop"));
  const { ids, url } = await served(dir);
  expect(await ids("limit=1000&sortby=title", "/collections/c/items")).toHaveLength(1101);
  const { omissions }: any = await (await fetch(`${url}data/problems`)).json();
  expect(omissions.examples).toEqual([
    "part/catalog.json links back up to collection.json.",
    "part/nul.json has an id that is not text.",
    "part/deep.json is nested more than 100 deep.",
    "collection.json links back up to loop/collection.json.",
    expect.stringContaining("cut.json is not JSON"),
    "other.json is not a STAC Catalog, Collection or Item.",
    "collection.json links to http://127.0.0.1:9/c.json, which is not in this folder.",
  ]);
});

test("a tree that no harvest wrote is not written to", async () => {
  const [dir, cache] = [treeOf(), scratch()];
  const before = [readdirSync(dir), stamps(dir)];
  expect(await (await served(dir, { cache })).ids()).toEqual(["a"]);
  expect([readdirSync(dir), stamps(dir)]).toEqual(before);
  expect(readdirSync(join(cache, "tds2stac/search"))).not.toEqual([]);
});

test("where the index cannot be kept, it goes to the cache, and then to a temporary file", async () => {
  const [dir, cache] = [treeOf({ ".tds2stac/problems.ndjson": "" }), scratch()];
  const logs = [];
  for (let server = 0; server < 3; server++) {
    const { ids, log } = await served(dir, { cache });
    expect(await ids()).toEqual(["a"]);
    logs.push(log.join("\n"));
  }
  expect(logs).toEqual(
    [".tds2stac/search.sqlite.", `index is ${cache}`, "temporary file"].map((text) => expect.stringContaining(text)),
  );
  const blocked = await served(treeOf(), { cache: scratchFile("not-a-folder", "") });
  expect(await blocked.ids()).toEqual(["a"]);
});

test.each([
  { why: "is no database", spoil: (path: string) => writeFileSync(path, "rubbish".repeat(1000)) },
  {
    why: "is damaged within",
    spoil: (path: string) => writeFileSync(path, readFileSync(path).fill(7, 16_384, 60_000)),
  },
  {
    why: "has another format",
    spoil(path: string) {
      const db = new Database(path);
      db.exec("PRAGMA store.user_version = 99; DELETE FROM records");
      db.commit();
      db.close();
    },
  },
])("an index that $why is made again", async ({ spoil }) => {
  const dir = treeOf({ ".tds2stac/problems.ndjson": "" });
  const first = await served(dir);
  await first.ids();
  await first.close();
  spoil(join(dir, ".tds2stac/search.sqlite"));
  const { ask } = await served(dir);
  await soon(async () => (await ask("/search")).json.numberMatched).toBe(1);
});
