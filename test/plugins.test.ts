import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Plugin } from "../src/index.js";
import { grid, grids, harvested, readTree, ROOT, scratch, scratchFile, serve, tds2stac } from "./support/index.js";

test("every hook runs, in order, each on what the one before left", async () => {
  const server = await serve(grids(2));
  const first: Plugin = {
    name: "first",
    select: ({ name }) => Promise.resolve(name !== "f001.nc"),
    itemId: ({ name }) => `Own ${name}`,
    collectionId: () => "../own",
    describe: (description) => ({
      ...description,
      time: { start: "1999-01-01T00:00:00Z", end: "1999-01-01T00:00:00Z" },
    }),
    item: (item) => ({ ...item, properties: { ...item.properties, trail: "a" } }),
    collection: (collection, { items }) => void (collection.title = `Of ${[...items()].length}`),
    catalog(catalog, { warn }) {
      catalog.title = "Root";
      warn("look");
    },
  };
  const second: Plugin = {
    name: "second",
    async item(item, { document, text, dataset }) {
      const [ncml, iso] = await Promise.all([document("ncml"), document("iso"), document("iso")]);
      item.properties.trail = [
        item.properties.trail,
        ncml?.name,
        iso?.name,
        await text(`${dataset.catalog}.none`),
      ].join();
      item.assets.http.href += "?signature=1";
    },
  };
  const { items, collections, root, report } = await harvested(server.catalog(), { plugins: [first, second] });
  expect(items).toMatchObject([
    {
      id: "Own f000.nc",
      properties: { datetime: "1999-01-01T00:00:00Z", trail: "a,netcdf,MI_Metadata," },
      assets: { http: { href: expect.stringMatching(/signature=1$/) } },
    },
  ]);
  expect([collections[0].id, collections[0].title, root.title, report.problems[0].message]).toEqual([
    "_._own",
    "Of 1",
    "Root",
    "Plugin first, on the root Catalog: look",
  ]);
  expect(server.requests.filter((url) => /ncml|iso/.test(url))).toHaveLength(2);
});

const onFirst = (action: (item: any) => unknown) => (item: any) =>
  (item.id.endsWith("0") ? action(item) : undefined) as undefined;
const raise = () => {
  throw new Error("no");
};

test.each<[string, Omit<Plugin, "name">, string]>([
  ["throws", { item: onFirst(raise) }, "in its item hook, failed on data/f000.nc: no"],
  [
    "leaves an invalid Item",
    { item: onFirst((item) => void (item.properties.datetime = "today")) },
    "in its item hook, left data/f000.nc invalid: properties.datetime must be a UTC date and time",
  ],
  [
    "leaves an impossible box",
    { item: onFirst((item) => void (item.bbox[2] = 200)) },
    "in its item hook, left data/f000.nc invalid: bbox is not within",
  ],
  [
    "changes the id",
    { item: onFirst((item) => void (item.id = "x")) },
    "in its item hook, left data/f000.nc invalid: id and collection are settled",
  ],
  [
    "leaves what JSON cannot hold",
    { item: onFirst((item) => void (item.properties.self = item)) },
    "in its item hook, failed on data/f000.nc: Converting circular",
  ],
  [
    "breaks its own schema",
    { item: () => undefined, schema: { properties: { id: { pattern: "1$" } } } },
    "in its item hook, left data/f000.nc invalid: id must match",
  ],
  [
    "throws while choosing",
    { select: ({ name }) => name !== "f000.nc" || raise() },
    "in its select hook, failed on data/f000.nc: no",
  ],
  [
    "returns no Description",
    { describe: (_, { dataset }) => (dataset.name === "f000.nc" ? ({} as any) : undefined) },
    "in its describe hook, left data/f000.nc invalid",
  ],
])("a plugin that %s fails only that dataset, by name", async (_, hooks, message) => {
  const { report, ids } = await harvested((await serve(grids(2))).catalog(), {
    plugins: [
      { name: "mine", ...hooks },
      { name: "innocent", item: () => undefined },
    ],
  });
  expect([ids, report.items.failed, report.problems]).toMatchObject([
    ["data_f001"],
    1,
    [{ code: "PLUGIN_FAILED", message: expect.stringContaining(`Plugin mine, ${message}`) }],
  ]);
});

test("a Collection whose hook fails is written without it, and tried again", async () => {
  const server = await serve(grids(1));
  let broken = true;
  const plugins: Plugin[] = [
    { name: "mine", collection: (collection) => void (collection.title = broken ? raise() : "Mended") },
  ];
  const { out, codes } = await harvested(server.catalog(), { plugins });
  broken = false;
  expect([codes, (await harvested(server.catalog(), { plugins, out })).collections[0].title]).toEqual([
    ["PLUGIN_FAILED"],
    "Mended",
  ]);
});

test("--plugin takes files, a package and a shipped name, with options", async () => {
  const [server, cwd] = [await serve(), scratch()];
  scratchFile(
    "a.ts",
    'import { HarvestError, type Plugin } from "tds2stac";\nenum Kind { A = "ts" }\nexport default (o: { n: number }): Plugin => ({ name: "a", item(i) { i.properties.a = Kind.A + o.n + HarvestError.name; } });',
    cwd,
  );
  scratchFile("b.js", 'module.exports = { name: "b", item(i) { i.properties.b = "js"; } };', cwd);
  scratchFile("c.mjs", 'await 0; export default { name: "c", item(i) { i.properties.c = "mjs"; } };', cwd);
  scratchFile(
    "node_modules/stac-d/package.json",
    '{ "name": "stac-d", "type": "module", "exports": { "import": "./d.js" } }',
    cwd,
  );
  scratchFile(
    "node_modules/stac-d/d.js",
    'export default { name: "d", item(i) { i.properties.d = "package"; } };',
    cwd,
  );
  const flags = ['./a.ts={"n":1}', "b.js", "./c.mjs", "stac-d", "cmip6"].flatMap((name) => ["--plugin", name]);
  expect(await tds2stac(["harvest", server.catalog("ocean/pacific"), ...flags], { cwd })).toMatchObject({ status: 0 });
  const { items, collections } = readTree(join(cwd, "stac"));
  expect(items[0].properties).toMatchObject({
    a: "ts1HarvestError",
    b: "js",
    c: "mjs",
    d: "package",
    "cmip6:source_id": "SAMPLE-ESM",
  });
  expect(collections[0].summaries["cmip6:table_id"]).toEqual(["Omon"]);
});

test.each([
  ["export default { item() {} };", "is not a plugin"],
  ['export default { name: "x", itme() {} };', 'Did you mean "item"?'],
  ["export default {", "cannot be loaded"],
])("the plugin %j is refused", (code, message) =>
  expect(harvested("http://127.0.0.1/", { plugin: scratchFile("p.ts", code) })).rejects.toThrow(message),
);

describe("shipped plugins", () => {
  test("cordex, and cmip6, each for its own files", async () => {
    const { item, collections } = await harvested((await serve()).catalog(), {
      plugins: ["cordex", { use: "cmip6", options: { prefix: "c6:" } }],
    });
    expect(item("tas_eur").properties).toMatchObject({
      "cordex:domain_id": "EUR-11",
      "cordex:driving_source_id": "SAMPLE-GCM",
    });
    expect([
      item("thetao").properties["c6:frequency"],
      item("thetao").properties["cordex:frequency"],
      item("tas_eur").properties["c6:frequency"],
    ]).toEqual(["mon", undefined, undefined]);
    expect(collections[0].summaries).toMatchObject({
      "cordex:source_id": ["SAMPLE-RCM"],
      "c6:experiment_id": ["historical"],
    });
  });

  test("citation and contacts, from rule variables", async () => {
    const {
      items: [item],
    } = await harvested((await serve()).catalog("reanalysis"), {
      plugins: ["citation", "contacts"],
      tagConfig: join(ROOT, "tag_configs/ncml.json"),
      limit: 1,
    });
    expect(item.properties).toMatchObject({
      "sci:doi": "10.5555/sample.reanalysis",
      "sci:citation": "Sample Data Centre (2025): Sample archive.",
    });
    expect(item.properties.contacts).toEqual([
      { name: "Sample Ocean Group", emails: [{ value: "ocean@data.example.org" }], roles: ["principalInvestigator"] },
    ]);
    expect(item.links.filter(({ rel }: any) => rel === "cite-as")).toHaveLength(1);
  });
});

describe("options for assets and geometry", () => {
  test("images show a data layer in the server's own range, and every link works", async () => {
    const server = await serve();
    const options = {
      thumbnail: true,
      overview: true,
      colorRange: "minmax",
      palette: "seq-Heat",
      collectionThumbnail: "wms",
      collectionOverview: "https://x.example/a b.jpg",
      verifyViewer: true,
      notebook: true,
      limit: 1,
    };
    const {
      items: [{ assets }],
      collections: [collection],
    } = await harvested(server.catalog("ocean/pacific"), options);
    expect(Object.fromEntries(new URL(assets.thumbnail.href).searchParams)).toMatchObject({
      REQUEST: "GetMap",
      LAYERS: "thetao",
      BBOX: "120,-30,290,30",
      WIDTH: "400",
      HEIGHT: "141",
      STYLES: "default-scalar/seq-Heat",
      COLORSCALERANGE: "271.3,303.9",
    });
    expect((await fetch(assets.rendered_preview.href)).headers.get("content-type")).toBe("image/png");
    expect(collection.assets).toEqual({
      thumbnail: assets.thumbnail,
      rendered_preview: { href: "https://x.example/a%20b.jpg", type: "image/jpeg", roles: ["overview"] },
    });
    expect(assets.explore_data.href).toBe(
      `${server.origin}/thredds/Godiva.html?server=${encodeURIComponent(`${server.origin}/thredds/wms/ocean/pacific/thetao_2012.nc`)}`,
    );
    expect(assets.jupyter_notebook.href).toBe(
      `${server.origin}/thredds/notebook/ocean/pacific/thetao_2012.nc?catalog=ocean/pacific/catalog.xml&filename=default_viewer.ipynb`,
    );
  });

  test("services are chosen, assets added, and an aggregation gets its download link", async () => {
    const server = await serve([
      grid("agg", 0, { modified: undefined, bytes: undefined, services: ["ncml"] }),
      grid("f.nc"),
    ]);
    const out = scratch();
    const flags = [
      "--services",
      "HTTPServer,odap,wms",
      "--exclude-services",
      "wms",
      "--aggregation-url",
      "https://x.example/all",
      "--item-assets",
      '{"key":"docs","href":"https://x.example/d"}',
    ];
    await tds2stac(["harvest", server.catalog(), "--out", out, ...flags]);
    const {
      items: [aggregation, file],
    } = readTree(out);
    expect([Object.keys(file.assets), file.assets.http.href.endsWith("/f.nc"), aggregation.assets.http.href]).toEqual([
      ["opendap", "http", "docs"],
      true,
      "https://x.example/all",
    ]);
  });

  test.each([
    [{ bbox: [170, 0, -170, 5] }, { bbox: [170, 0, -170, 5], geometry: { type: "MultiPolygon" } }],
    [{ bbox: [8, 49] }, { bbox: [8, 49, 8, 49], geometry: { type: "Point", coordinates: [8, 49] } }],
    [
      { lineString: true },
      {
        bbox: [5, 45, 15, 55],
        geometry: {
          type: "LineString",
          coordinates: [
            [5, 45],
            [15, 55],
          ],
        },
      },
    ],
  ])("%j", async (options, want) =>
    expect((await harvested((await serve(grids(1))).catalog(), options)).items[0]).toMatchObject(want),
  );
});
