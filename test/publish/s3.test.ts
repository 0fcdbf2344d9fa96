import { randomBytes } from "node:crypto";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { publish } from "../../src/index.js";
import { bucketUrl } from "../../src/publish/clients/s3-bucket.js";
import { harvested, scratchFile, serve, snapshot, tds2stac } from "../support/index.js";
import { startS3, TARGET } from "./s3-server.js";
import { codes, counts, drop, edit, item, items, writeFiles, writeTree } from "./support.js";

test("uploads a harvest as it is, children first, and nothing else", async () => {
  const s3 = await startS3();
  const { out, paths } = await harvested((await serve()).catalog(), { depth: 1, split: "year" });
  const files = snapshot(out);
  expect((await tds2stac(["publish", out, TARGET])).stdout).toContain("Items: 18 sent. Collections: 4 sent.");
  const order = s3.writes.map((line) => line.slice("PUT ".length));
  expect(order.toSorted()).toEqual(paths.toSorted());
  for (const path of paths) {
    const [reply, { type, links }] = [await s3.fetch(path), JSON.parse(files[path]!)];
    expect(await reply.text()).toBe(files[path]);
    expect(reply.headers.get("content-type")).toBe(type === "Feature" ? "application/geo+json" : "application/json");
    for (const { href } of links.filter(({ rel }: any) => rel === "child" || rel === "item"))
      expect(order.indexOf(join(path, "..", href))).toBeLessThan(order.indexOf(path));
  }
});

test("sends only changes, unlinks before it deletes, and refills an emptied bucket", async () => {
  const [s3, dir] = [await startS3(), writeTree({ c: items(3) })];
  await publish(dir, TARGET);
  s3.writes.length = 0;
  edit(dir, "c/0.json", (changed) => (changed.properties.title = "New"));
  drop(dir, "c", 1);
  await publish(dir, TARGET, { dryRun: true });
  expect((await publish(dir, `${TARGET}/`)).items).toEqual(counts({ sent: 1, unchanged: 1, removed: 1 }));
  expect(s3.writes).toEqual(["PUT c/0.json", "PUT c/collection.json", "DELETE c/1.json"]);
  expect((await s3.fetch("c/1.json")).status).toBe(404);
  await s3.fetch("catalog.json", "DELETE");
  expect((await publish(dir, TARGET)).items).toEqual(counts({ sent: 2 }));
});

test("takes local assets along, a large one in parts, but never the state or an unlinked file", async () => {
  const hrefs = {
    big: "big.nc",
    store: "z.zarr/",
    state: "../.tds2stac/ledger",
    gone: "gone.nc",
    link: "link.nc",
    env: "../.env",
  };
  const assets = Object.fromEntries(
    Object.entries(hrefs).map(([key, href]) => [key, { href, type: "application/netcdf" }]),
  );
  const [s3, dir, big] = [await startS3(), writeTree({ c: [item("a", { assets })] }), randomBytes(9 << 20)];
  scratchFile(
    "c/big.nc",
    big,
    writeFiles({ "c/z.zarr/t/é (1)+.0": "chunk", ".tds2stac/ledger": "x", ".env": "x" }, dir),
  );
  symlinkSync(scratchFile("elsewhere.nc", "x"), join(dir, "c/link.nc"));
  const result = await publish(dir, TARGET);
  expect([result.others.sent, codes(result)]).toEqual([3, Array(4).fill("OUTSIDE_TREE")]);
  expect(s3.writes.filter((line) => line.includes("partNumber"))).toHaveLength(2);
  expect(Buffer.from(await (await s3.fetch("c/big.nc")).arrayBuffer()).equals(big)).toBe(true);
  expect(await (await s3.fetch("c/z.zarr/t/é (1)+.0")).text()).toBe("chunk");
  expect(s3.writes.join()).not.toMatch(/ledger|link|\.env/);
});

test("takes a Collection's references along, before the Collection, and removes those that it no longer has", async () => {
  const assets = { small: { href: "./cubes/a.json" }, large: { href: "./cubes/b.parq" } };
  const files = ["a.json", "b.parq/.zmetadata", "b.parq/t/refs.0.parq"].map((name) => `c/cubes/${name}`);
  const [s3, dir] = [await startS3(), writeTree({ c: [] }, undefined, { assets })];
  writeFiles(Object.fromEntries([...files, "c/cubes/b.parq/.env"].map((path) => [path, "{}"])), dir);
  expect(codes(await publish(dir, TARGET))).toEqual([]);
  expect([...s3.writes.slice(0, 3).sort(), ...s3.writes.slice(3)]).toEqual(
    [...files, "c/collection.json", "catalog.json"].map((path) => `PUT ${path}`),
  );
  writeTree({ c: [] }, dir, { assets: { small: assets.small } });
  expect((await publish(dir, TARGET)).others.removed).toBe(2);
});

test("holds back the parents of a refused file, and keeps the copy of an unreadable one", async () => {
  const [s3, dir] = [await startS3(), writeTree({ a: items(2), b: items(1) })];
  s3.refuse = (_, key) => key === "a/1.json" && [400, "KeyTooLongError"];
  expect((await publish(dir, TARGET)).items).toEqual(counts({ sent: 2, rejected: 1 }));
  expect(s3.writes.toSorted()).toEqual(["PUT a/0.json", "PUT b/0.json", "PUT b/collection.json"]);
  [s3.refuse, s3.writes] = [undefined, []];
  writeFiles({ "b/0.json": "{" }, dir);
  expect(codes(await publish(dir, TARGET))).toEqual(["TREE_UNREADABLE", "REMOVAL_HELD"]);
  expect(s3.writes).toEqual(["PUT a/1.json", "PUT a/collection.json", "PUT catalog.json"]);
});

test.each([
  { says: "SignatureDoesNotMatch", secret: "hunter2", target: TARGET },
  { says: "NoSuchBucket", secret: "S3RVER", target: "s3://other" },
  { says: "no keys were given", secret: "", target: TARGET },
])("stops at once with $says", async ({ says, secret, target }) => {
  const s3 = await startS3();
  const run = await tds2stac(["publish", writeTree({ c: items(1) }), target], {
    env: { AWS_SECRET_ACCESS_KEY: secret },
  });
  expect([run.status, run.stderr.trim().split("\n"), s3.writes]).toEqual([1, [expect.stringContaining(says)], []]);
  expect(run.stderr).not.toContain("hunter2");
});

test("tries again after RequestTimeout, which comes with status 400", async () => {
  const s3 = await startS3();
  let left = 2;
  s3.refuse = (method, key) => method === "PUT" && key === "c/0.json" && left-- > 0 && [400, "RequestTimeout"];
  const result = await publish(writeTree({ c: items(1) }), TARGET, { retryDelay: 0.001 });
  expect([result.items, codes(result), left]).toEqual([counts({ sent: 1 }), [], -1]);
  expect((await (await s3.fetch("c/0.json")).json()) as any).toMatchObject({ id: "i0" });
});

test.each<[number, string]>([
  [400, "InvalidRequest"],
  [400, "RequestTimeout"],
  [500, "InternalError"],
  [503, "SlowDown"],
])("stops early, with the reason, when every upload gets %i %s", async (status, code) => {
  const s3 = await startS3();
  const tried = new Set<string>();
  s3.refuse = (method, key) => method === "PUT" && Boolean(tried.add(key)) && [status, code];
  const run = publish(writeTree({ c: items(100) }), TARGET, { retries: 1, retryDelay: 0.001 });
  await expect(run).rejects.toMatchObject({ code: "TARGET_UNAVAILABLE", message: expect.stringContaining(code) });
  expect(tried.size).toBeLessThan(30);
});

test("addresses a bucket at Amazon by host, unless its name has dots", () => {
  expect(bucketUrl("stac", "eu-west-1", undefined)).toBe("https://stac.s3.eu-west-1.amazonaws.com");
  expect(bucketUrl("stac.example", "eu-west-1", undefined)).toBe("https://s3.eu-west-1.amazonaws.com/stac.example");
});
