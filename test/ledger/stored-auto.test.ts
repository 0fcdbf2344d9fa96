import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTree, scratch, serve, tds2stac } from "../support/index.js";
import { gridOf, plainFile } from "../support/products.js";

/**
 * A tree, its ledger and its record as release 58e7c87 wrote them with --auto, from these files. Never write it again.
 * It has one Collection for each folder, where today's rules would make two. The title of `sst` was edited by hand.
 */
const STORED = join(import.meta.dirname, "../fixtures/stored-auto");
const sst = (name: string) => gridOf(`sst/${name}.nc`, "sst", 0, { title: "Analysis" });
const FILES = [
  ...["obs/tg_v28.0e.nc", "obs/tg_v29.0e.nc"].map((path) => gridOf(path, "tg", 0, {})),
  ...["oi_v1_2020", "oi_v2_2020"].map(sst),
  plainFile("sst/README"),
];

test("update opens a tree of release 58e7c87 whole: its Collections, ids, sidecars and edits stay", async () => {
  const [server, out] = [await serve([...FILES, sst("oi_v2_2021")]), scratch()];
  cpSync(STORED, out, { recursive: true });
  const record = join(out, ".tds2stac/harvests.json");
  writeFileSync(record, readFileSync(record, "utf8").replace(/http:\/\/[\d.:]+/, server.origin));
  const before = readTree(out);
  const { status, stdout } = await tds2stac(["update", out, "--prune", "--json"]);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    { items: { added: 1, updated: 4, removed: 0 }, problems: [] },
  ]);
  const after = readTree(out);
  expect(after.paths).toEqual([...before.paths, "sst/sst_oi_v2_2021/sst_oi_v2_2021.json"]);
  expect(after.collections[1]).toMatchObject({
    title: "Edited by hand",
    license: "CC0-1.0",
    assets: { documentation: { href: `${server.origin}/thredds/fileServer/sst/README` } },
  });
});
