import { expect, test } from "vitest";
import { harvest, items } from "../../src/index.js";
import { grid, grids, harvested, readTree, scratch, serve, snapshot, tds2stac } from "../support/index.js";
import { officialFaults, SCHEMAS } from "../support/official.js";

test.skipIf(!SCHEMAS)(
  "every tree that a test reads is also checked against the official schemas (set STAC_SCHEMAS)",
  async () => {
    const {
      items: [item],
    } = await harvested((await serve([grid("f.nc")])).catalog());
    expect([officialFaults(item), officialFaults({ ...item, bbox: [1, 2] }).length]).toEqual([[], 1]);
  },
);

test.each(["1.1.0", "1.0.0"])("the command harvests the sample archive into STAC %s", async (version) => {
  const [server, out] = [await serve(), scratch()];
  const { status, stdout } = await tds2stac([
    "harvest",
    server.catalog(),
    "--out",
    out,
    "--depth",
    "1",
    "--stac-version",
    version,
    "--json",
  ]);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    { items: { added: 18, failed: 0 }, requests: server.requests.length, problems: [] },
  ]);
  const tree = readTree(out);
  expect(new Set([tree.root, ...tree.collections, ...tree.items].map((document) => document.stac_version))).toEqual(
    new Set([version]),
  );
  expect(tree.paths).toContain("catalog_ocean/ocean_pacific_thetao_2012/ocean_pacific_thetao_2012.json");
  expect(tree.item("thetao_2012")).toMatchObject({
    bbox: [120, -30, -70, 30],
    geometry: { type: "MultiPolygon" },
    properties: {
      datetime: "2012-01-16T12:00:00Z",
      end_datetime: "2012-12-16T12:00:00Z",
      updated: "2025-03-01T04:05:06Z",
      "cube:dimensions": {
        lon: { axis: "x", extent: [120, 290], step: 0.5 },
        depth: { axis: "z", extent: [5, 1000], unit: "m" },
        time: { step: "P1M" },
      },
    },
  });
  expect(tree.collections.find(({ id }) => id === "catalog_stations").extent).toEqual({
    spatial: { bbox: [[-4.495, -18.135, 178.423, 69.647]] },
    temporal: { interval: [["2024-01-01T00:00:00Z", "2024-12-31T00:00:00Z"]] },
  });
});

test("a listing and an ordinary file cost one request each, and their check by DAP2 two, in parallel over kept-alive connections", async () => {
  const server = await serve({ archive: grids(40), latency: 15, gzip: true });
  const { report } = await harvested(server.catalog("data"));
  expect([report.requests, server.requests.length, server.load.peak]).toEqual([43, 43, 4]);
  expect(server.load.connections).toBeLessThanOrEqual(8);
});

test("the output is the same at any concurrency", async () => {
  let count = 0;
  const server = await serve({ intercept: (_, __, proceed) => void setTimeout(proceed, (count++ * 7) % 13) });
  const [one, many] = [
    await harvested(server.catalog(), { concurrency: 1 }),
    await harvested(server.catalog(), { concurrency: 16 }),
  ];
  expect(snapshot(many.out)).toEqual(snapshot(one.out));
});

test("options name the root, license the Collections and choose datasets", async () => {
  const server = await serve();
  const tree = await harvested(server.catalog(), {
    id: "mine",
    title: "Mine",
    description: "All mine.",
    license: "CC0-1.0",
    baseUrl: "https://stac.example/v1/",
    include: ["ocean", "*.ncml"],
    exclude: "*_201[34].nc",
  });
  expect(tree.root).toMatchObject({
    id: "mine",
    title: "Mine",
    description: "All mine.",
    links: expect.arrayContaining([
      expect.objectContaining({ rel: "self", href: "https://stac.example/v1/catalog.json" }),
    ]),
  });
  expect([tree.collections[0].license, tree.ids]).toEqual([
    "CC0-1.0",
    ["ocean_arctic_ice_202403", "ocean_cruise_2024", "ocean_pacific_thetao_2012", "reanalysis_surface_allml"],
  ]);
  expect((await harvested(server.catalog(), { limit: 2 })).ids).toEqual([
    "ocean_arctic_ice_202403",
    "ocean_cruise_2024",
  ]);
});

test("another catalog adds to the tree and destroys nothing", async () => {
  const server = await serve();
  const first = await harvested(server.catalog("stations"), { title: "Mine" });
  const { "catalog.json": _, ...before } = snapshot(first.out);
  const second = await harvested(server.catalog("regional"), { out: first.out, prune: true, force: true });
  expect([second.root.title, second.ids.length, snapshot(first.out)]).toEqual([
    "Mine",
    7,
    expect.objectContaining(before),
  ]);
});

test("items() streams in catalog order what harvest() writes, and stops when its reader does", async () => {
  const server = await serve(grids(60));
  const streamed = [];
  for await (const item of items(server.catalog())) streamed.push(item);
  expect(JSON.parse(JSON.stringify(streamed))).toEqual((await harvested(server.catalog())).items);
  server.requests.length = 0;
  for await (const item of items(server.catalog())) if (item.id) break;
  expect(server.requests.length).toBeLessThan(25);
});

test("both stop on an AbortSignal, even while the server hangs", async () => {
  let controller = new AbortController();
  const server = await serve({
    archive: grids(9),
    intercept: (request, _, proceed) =>
      request.url!.includes("f005") ? void setTimeout(() => controller.abort(new Error("enough")), 300) : proceed(),
  });
  const out = scratch();
  await expect(harvest(server.catalog(), { out, signal: controller.signal })).rejects.toThrow("enough");
  expect(readTree(out).ids).toHaveLength(8);
  controller = new AbortController();
  const drain = async () => {
    for await (const item of items(server.catalog(), { signal: controller.signal }))
      expect(item.id).not.toBe("data_f005");
  };
  await expect(drain()).rejects.toThrow("enough");
});
