import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { publish, type PublishOptions } from "../../src/index.js";
import { scanLinks } from "../../src/tree/scan-links.js";
import { harvested, scratch, serve, tds2stac } from "../support/index.js";
import { officialFaults } from "../support/official.js";
import {
  catalog,
  child,
  codes,
  collection,
  counts,
  item,
  itemLink,
  items,
  parseLines,
  readLines,
  writeFiles,
  writeTree,
} from "./support.js";

async function exported(dir: string, options: PublishOptions = {}) {
  const out = scratch();
  const result = await publish(dir, join(out, "x.ndjson"), options);
  const [lines, collections] = [readLines(join(out, "x.ndjson")), readLines(join(out, "x.collections.ndjson"))];
  expect([...lines, ...collections].flatMap(officialFaults)).toEqual([]);
  return { result, lines, collections, keys: lines.map((line) => `${line.collection}/${line.id}`) };
}

test("the link scanner agrees with JSON.parse, however a document is laid out and cut", () => {
  const value = fc.jsonValue({ stringUnit: fc.constantFrom(...'" \\ , [ ] { } : é 😀 a "links":['.split(" ")) });
  const inputs = [value, fc.array(value), value, fc.nat(2), fc.integer({ min: 1, max: 40 })] as const;
  fc.assert(
    fc.property(...inputs, (before, links, after, indent, size) => {
      const text = JSON.stringify({ before, 'x"links': [1], nested: { links: [2] }, links, after }, null, indent);
      const bytes = Buffer.from(`\ufeff${text}`);
      const chunks = Array.from({ length: bytes.length / size + 1 }, (_, n) =>
        bytes.subarray(n * size, (n + 1) * size),
      );
      const [scan, found] = [scanLinks(chunks), [] as unknown[]];
      let next = scan.next();
      for (; !next.done; next = scan.next()) found.push(next.value);
      expect(found).toEqual(JSON.parse(text).links);
      expect(next.value).toEqual({ ...JSON.parse(text), links: [] });
    }),
    { seed: 1 },
  );
});

test.each(["1.1.0", "1.0.0"] as const)(
  "a harvest in STAC %s becomes valid lines whose hrefs all work",
  async (stacVersion) => {
    const tree = await harvested((await serve()).catalog(), { depth: 1, split: "year", stacVersion });
    const { result, lines, collections } = await exported(tree.out);
    expect(result).toMatchObject({ items: counts({ sent: 18 }), collections: counts({ sent: 4 }) });
    expect(result.problems).toMatchObject([
      { code: "RELATIVE_HREF", message: expect.stringContaining("gets file: links") },
    ]);
    expect((await exported(tree.out, { baseUrl: "https://example.org/stac" })).result.problems).toEqual([]);
    expect(lines.map(({ links: _links, ...rest }) => rest)).toEqual(
      tree.items.map(({ links: _links, ...rest }) => rest),
    );
    for (const { href } of [...lines, ...collections].flatMap(({ links }) => links))
      expect(href.startsWith("http") || existsSync(fileURLToPath(href)), href).toBe(true);
  },
);

test("follows nested catalogs once, through cycles, and not out of the folder", async () => {
  const dir = writeFiles({
    "secret.json": item("outside"),
    "t/catalog.json": catalog([
      child("a b/catalog.json"),
      itemLink("loose.json"),
      itemLink("../secret.json"),
      itemLink("..%2Fsecret.json"),
      itemLink(".tds2stac/x.json"),
      child("https://elsewhere.example.org/catalog.json"),
    ]),
    "t/.tds2stac/x.json": item("state"),
    "t/loose.json": item("loose"),
    "t/a b/catalog.json": catalog([child("../catalog.json"), itemLink("c/1.json"), child("./c/collection.json")]),
    "t/a b/c/collection.json": collection("c", [
      itemLink("1.json"),
      child("../../a%20b/catalog.json"),
      child("2.json"),
    ]),
    "t/a b/c/1.json": item("one"),
    "t/a b/c/2.json": item("two"),
  });
  const { result, keys } = await exported(join(dir, "t"));
  expect(keys).toEqual(["c/one", "c/two", "undefined/loose"]);
  expect(codes(result)).toEqual([...Array(4).fill("OUTSIDE_TREE"), "RELATIVE_HREF"]);
});

test("sends no document that is hidden, or that a symbolic link brings in from outside", async () => {
  const outside = writeFiles({ "item.json": item("outside"), "c/collection.json": collection("outside", []) });
  const links = [itemLink("0.json"), itemLink(".hidden.json"), itemLink("link.json"), child("dir/collection.json")];
  const dir = writeFiles({ "collection.json": collection("c", links), "0.json": item("i"), ".hidden.json": item("h") });
  symlinkSync(join(outside, "item.json"), join(dir, "link.json"));
  symlinkSync(join(outside, "c"), join(dir, "dir"));
  const { result, keys, collections } = await exported(dir);
  expect([keys, collections.map(({ id }) => id)]).toEqual([["c/i"], ["c"]]);
  expect(codes(result)).toEqual(["OUTSIDE_TREE", "TREE_UNREADABLE", "RELATIVE_HREF", "TREE_UNREADABLE"]);
});

test.each([
  { encoding: "latin1", mark: "", padding: 0 },
  { encoding: "utf16le", mark: "\ufeff", padding: 0 },
  { encoding: "latin1", mark: "", padding: 1e6 },
  { encoding: "utf16le", mark: "\ufeff", padding: 1e6 },
] as const)("reads a Collection saved in $encoding, with $padding spaces", async ({ encoding, mark, padding }) => {
  const links = [{ rel: "self", href: "https://example.org/collection.json" }, itemLink("ø.json")];
  const dir = writeFiles({ "ø.json": item("one") });
  const text = JSON.stringify({ ...collection("c", links), title: "Tromsø" });
  writeFileSync(join(dir, "collection.json"), mark + text + " ".repeat(padding), encoding);
  const { result, keys, collections } = await exported(dir);
  expect([result.problems, keys, collections[0].title]).toEqual([[], ["c/one"], "Tromsø"]);
});

test("follows the absolute paths of a tree that pystac saved elsewhere", async () => {
  const links = [{ rel: "self", href: "/old place/collection.json" }, itemLink("/old place/i/1.json")];
  const { keys } = await exported(writeFiles({ "collection.json": collection("c", links), "i/1.json": item("one") }));
  expect(keys).toEqual(["c/one"]);
});

test.each([
  { why: "its self link", self: [{ rel: "self", href: "https://example.org/stac/collection.json" }], options: {} },
  { why: "baseUrl", self: [], options: { baseUrl: "https://example.org/stac" } },
])("reads a tree of absolute links, and resolves relative hrefs, by $why", async ({ self, options }) => {
  const dir = writeFiles({
    "collection.json": collection("c", [itemLink("https://example.org/stac/i/1.json"), ...self]),
    "i/1.json": item("one", { assets: { data: { href: "./a.nc" } }, links: [{ rel: "license", href: "../LICENSE" }] }),
  });
  const { lines, result } = await exported(dir, options);
  expect(result.problems).toEqual([]);
  expect(lines[0].assets.data.href).toBe("https://example.org/stac/i/a.nc");
  expect(lines[0].links.map(({ rel, href }: any) => `${rel} ${href}`)).toEqual([
    "collection https://example.org/stac/collection.json",
    "license https://example.org/stac/LICENSE",
    "canonical https://example.org/stac/i/1.json",
  ]);
});

test("without a base, a relative asset points at the disk, with a warning", async () => {
  const dir = writeTree({ c: [item("one", { assets: { data: { href: "a.nc" } } })] });
  const { lines, result } = await exported(dir);
  expect(fileURLToPath(lines[0].assets.data.href)).toBe(join(dir, "c/a.nc"));
  expect(codes(result)).toEqual(["RELATIVE_HREF"]);
});

test("rejects Items that no target could use, and writes the rest", async () => {
  const bad = [item("i0"), item(".."), item("a\0b"), item("feb", {}, { datetime: "2020-02-30T00:00:00Z" })];
  const { result, keys } = await exported(writeTree({ c: [...items(1), ...bad, item("lost", { collection: "x" })] }));
  expect(keys).toEqual(["c/i0"]);
  expect(result.items).toEqual(counts({ sent: 1, rejected: 5 }));
});

test.each(["x.ndjson", "x.parquet"])("an unreadable file or a stop leaves an earlier %s as it was", async (name) => {
  const [dir, out] = [writeTree({ c: items(3) }), scratch()];
  await publish(dir, join(out, name));
  const [files, before] = [readdirSync(out), readFileSync(join(out, name))];
  writeFiles({ "c/1.json": '{"type":' }, dir);
  await expect(publish(dir, join(out, name))).rejects.toMatchObject({ code: "TREE_UNREADABLE" });
  const stop = new AbortController();
  const stopped = publish(dir, join(out, name), { signal: stop.signal, onProblem: () => stop.abort("stop") });
  await expect(stopped).rejects.toBe("stop");
  expect([readdirSync(out), readFileSync(join(out, name))]).toEqual([files, before]);
  const fresh = await publish(dir, join(scratch(), name));
  expect([fresh.items.sent, codes(fresh)]).toEqual([2, ["RELATIVE_HREF", "TREE_UNREADABLE"]]);
});

test.each(["x.ndjson", "x.parquet"])("a dry run counts, and writes no %s", async (name) => {
  const [dir, out] = [writeTree({ c: items(3) }), scratch()];
  expect((await publish(dir, join(out, "new", name), { dryRun: true })).items.sent).toBe(3);
  expect(readdirSync(out)).toEqual([]);
});

test("the target - puts only Items on standard output", async () => {
  const { status, stdout, stderr } = await tds2stac(["publish", writeTree({ c: items(2) }), "-"]);
  expect([status, parseLines(stdout).map(({ id }) => id)]).toEqual([0, ["i0", "i1"]]);
  expect(stderr).toContain("Items: 2 sent");
});

test.each([
  { target: "items.csv", status: 2, says: '"items.csv" is not something to publish to' },
  { target: "host=db password=hunter2", status: 2, says: "is not something to publish to" },
  { target: "postgresql://me:12/hunter2@127.0.0.1/db", status: 2, says: "Percent-encode" },
  { target: "catalog.json/x.ndjson", status: 1, says: "Cannot write" },
  { target: "x.ndjson", dir: "nowhere", status: 1, says: "nowhere does not exist" },
])("says in one line why it cannot publish to $target", async ({ target, dir = ".", status, says }) => {
  const run = await tds2stac(["publish", dir, target], { cwd: writeTree({}) });
  expect([run.status, run.stderr.trim().split("\n")]).toEqual([status, [expect.stringContaining(says)]]);
  expect(run.stderr).not.toContain("hunter2");
});
