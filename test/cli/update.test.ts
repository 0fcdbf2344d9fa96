import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { recordOfHarvest } from "../../src/harvest/repeat/record.js";
import { grid, grids, harvested, readTree, scratch, scratchFile, serve, stamps, tds2stac } from "../support/index.js";
import { loseLedger } from "../support/mishaps.js";

test("repeats each harvest of a tree with its own options, from any folder", async () => {
  const files = [...grids(2, "a"), ...grids(1, "b/x")];
  const [server, cwd] = [await serve(files), scratch()];
  scratchFile("mark.mjs", 'export default { name: "mark", item: (item) => void (item.properties.mark = 1) };', cwd);
  await tds2stac(["harvest", server.catalog("a"), "--plugin", "./mark.mjs", "--prune", "--limit", "1"], { cwd });
  await tds2stac(["harvest", server.catalog("b"), "--depth", "1", "--exclude", "*.tmp.nc"], { cwd });
  files.push(grid("b/y/new.nc"), grid("b/y/new.tmp.nc"));
  const out = join(cwd, "stac");
  expect(await tds2stac(["update", out, "--quiet"])).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(readTree(out).items.map(({ collection, id, properties }) => [collection, id, properties.mark])).toEqual([
    ["catalog_a", "a_f000", 1],
    ["catalog_a", "a_f001", 1],
    ["catalog_b_x", "b_x_f000", undefined],
    ["catalog_b_y", "b_y_new", undefined],
  ]);
  const before = stamps(out);
  expect([(await tds2stac(["update"], { cwd })).status, stamps(out)]).toEqual([0, before]);
});

test("its own flags are for one run", async () => {
  const files = grids(4);
  const { out } = await harvested((await serve(files)).catalog());
  const countAfter = async (...flags: string[]) => {
    files.pop();
    await tds2stac(["update", out, ...flags]);
    return readTree(out).items.length;
  };
  expect([await countAfter("--prune"), await countAfter()]).toEqual([3, 3]);
});

test("keeps no secret, and takes credentials from the environment", async () => {
  const intercept = (request: any, response: any, proceed: () => void) =>
    request.headers.authorization === `Basic ${btoa("me:hush1")}` ? proceed() : response.writeHead(401).end();
  const [server, out] = [await serve({ archive: grids(1), intercept }), scratch()];
  const url = `${server.catalog().replace("//", "//me:hush1@")}?token=hush2`;
  await tds2stac(["harvest", url, "--out", out, "--header", "X-Key: hush3"]);
  expect(readFileSync(join(out, ".tds2stac/harvests.json"), "utf8")).not.toContain("hush");
  expect(await tds2stac(["update", out])).toMatchObject({ status: 1, stderr: expect.stringContaining("not kept") });
  expect((await tds2stac(["update", out], { env: { TDS2STAC_USER: "me", TDS2STAC_PASSWORD: "hush1" } })).status).toBe(
    0,
  );
});

test.each([
  [{ publish: ["postgresql://me:hush@db/stac?sslpassword=hush"] }, { publish: ["postgresql://me@db/stac"] }],
  [{ publish: ["https://hush@api.example/?api_key=hush"] }, { publish: ["https://api.example/"] }],
  [{ redis: "redis://:hush@queue:6379" }, { redis: "redis://queue:6379" }],
  [{ auth: { token: "hush" } }, {}],
  [{ plugin: ['mine={"apiKey":"hush"}'] }, {}],
])("records %j without its secret", (given, options) =>
  expect(recordOfHarvest("https://host/catalog.xml", given)).toMatchObject({ options, withheld: Object.keys(given) }),
);

test("stops rather than run with fewer options than the tree was made with", async () => {
  const server = await serve(grids(1));
  const { out } = await harvested(server.catalog(), { plugins: [{ name: "inline" }] });
  expect(await tds2stac(["update", out])).toMatchObject({ status: 2, stderr: expect.stringContaining("--plugin") });
  loseLedger(out);
  expect(await tds2stac(["update", out])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`tds2stac harvest ${server.catalog()} --out ${out}`),
  });
  expect(await tds2stac(["update", scratch()])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no catalog.json"),
  });
});
