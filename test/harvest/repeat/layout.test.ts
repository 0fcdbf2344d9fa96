import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { keptLayout } from "../../../src/harvest/repeat/layout.js";
import { archive } from "../../support/archive.js";
import { catalogXml, documents, grid, grids, harvested, scratch, serve, snapshot } from "../../support/index.js";
import { loseLedger } from "../../support/mishaps.js";

test.each([
  [{}, { depth: 2, split: "year", include: ["x"] }, { depth: 2, split: "year" }],
  [{ depth: 0, split: "none" }, { depth: 2, split: "year" }, {}],
  [{ auto: true }, { depth: 2, split: "year" }, { split: "year" }],
  [{ depth: 1 }, { auto: true }, {}],
  [{}, { auto: true, depth: 1 }, { auto: true, depth: 1 }],
  [{ auto: false }, { auto: true }, {}],
])("given %j after %j, a run keeps %j", (given, earlier, kept) => expect(keptLayout(given, earlier)).toEqual(kept));

test.each(["", ".tds2stac/harvests.json", ".tds2stac/ledger.sqlite", ".tds2stac"])(
  "a harvest that omits --depth and --split keeps the tree's own, with %j lost",
  async (lost) => {
    const layout = { depth: 2, split: "month" } as const;
    const { server, files, out, expectFresh } = await archive(
      [...grids(2, "a/x"), ...grids(1, "b"), grid("c.nc")],
      layout,
    );
    if (lost) rmSync(join(out, lost), { recursive: true });
    files.push(grid("a/y/new.nc", 40));
    await harvested(server.catalog(), { out });
    await expectFresh();
  },
);

test("the depth is that of the references, not of the folders in their addresses", async () => {
  const top = catalogXml('<catalogRef xlink:href="/thredds/catalog/a/b/c/catalog.xml" xlink:title="C"/>');
  const server = await serve({ archive: grids(1, "a/b/c/d"), intercept: documents({ "/thredds/top.xml": top }) });
  const [url, out] = [`${server.origin}/thredds/top.xml`, scratch()];
  await harvested(url, { out, depth: 1 });
  const before = snapshot(out);
  loseLedger(out);
  await harvested(url, { out });
  expect(snapshot(out)).toEqual(before);
});

test("another start URL does not inherit the first one's layout", async () => {
  const [server, out] = [await serve([...grids(1, "a/x"), ...grids(1, "b/y")]), scratch()];
  await harvested(server.catalog("a"), { out, depth: 1, split: "year" });
  const { collections, catalogs } = await harvested(server.catalog("b"), { out });
  expect([collections.map(({ id }) => id), catalogs.length]).toEqual([["catalog_a_x", "catalog_b"], 2]);
});
