import { expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import { grid, harvested, serve, tds2stac } from "../support/index.js";

const TREE = ["t/a/1/f.nc", "t/a/2/f.nc", "t/a/lone.nc", "t/b/f.nc", "t/c/d/e/f.nc", "t/x.nc", "t/y.nc"].map((path) =>
  grid(path),
);

test.each([
  [0, { catalog_t: 7 }],
  [1, { catalog_t_a: 3, catalog_t_b: 1, catalog_t_c: 1, catalog_t: 2 }],
  [
    2,
    {
      catalog_t_a_1: 1,
      catalog_t_a_2: 1,
      catalog_t_a_dataset_t_a_lone: 1,
      catalog_t_b: 1,
      catalog_t_c_d: 1,
      catalog_t: 2,
    },
  ],
  [
    9,
    {
      catalog_t_a_1: 1,
      catalog_t_a_2: 1,
      catalog_t_a_dataset_t_a_lone: 1,
      catalog_t_b: 1,
      catalog_t_c_d_e: 1,
      catalog_t: 2,
    },
  ],
])("at depth %d every dataset is in exactly one collection, as inspect foretells", async (depth, want) => {
  const server = await serve(TREE);
  const inspection = await inspect(server.catalog("t"), { depth });
  expect([inspection.depth, inspection.collections.map(({ id, datasets }) => [id, datasets])]).toEqual([
    3,
    Object.entries(want),
  ]);
  const { collections, ids } = await harvested(server.catalog("t"), { depth });
  expect(
    Object.fromEntries(collections.map(({ id, links }) => [id, links.filter(({ rel }: any) => rel === "item").length])),
  ).toEqual(want);
  expect(new Set(ids).size).toBe(7);
  expect(server.requests.filter((url) => url.includes("dataset="))).toEqual([]);
});

test("the command draws the tree with its counts, and gives the sources as JSON", async () => {
  const server = await serve(TREE);
  const { stdout } = await tds2stac(["inspect", server.catalog("t"), "--depth", "1"]);
  expect(stdout).toContain(
    "t/  (7 datasets, 2 of them loose)\n├─ a  (3 datasets, 1 of them loose)\n│  ├─ 1  (1 dataset)\n",
  );
  expect(stdout).toContain("Ninth Scenario, depth 3. --depth 1 cuts 4 collections:");
  const [first, second] = JSON.parse(
    (await tds2stac(["inspect", server.catalog("t"), "--depth", "1", "--json"])).stdout,
  ).collections;
  const at = `${server.origin}/thredds/catalog/t/a`;
  expect(first).toMatchObject({
    url: `${at}/catalog.xml`,
    title: "Files of a",
    sources: [`${at}/1/catalog.xml`, `${at}/2/catalog.xml`, `${at}/catalog.xml?dataset=t/a/lone.nc`],
  });
  expect(second.sources).toEqual([]);
});
