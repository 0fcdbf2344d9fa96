import { chmodSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { harvest, items } from "../src/index.js";
import { spdxIn } from "../src/stac/license.js";
import {
  catalogXml,
  documents,
  failing,
  grid,
  grids,
  harvested,
  readTree,
  scratch,
  scratchFile,
  serve,
  snapshot,
  tds2stac,
} from "./support/index.js";
import { officialFaults, SCHEMAS } from "./support/official.js";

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

test("a listing and an ordinary file cost one request each, in parallel over kept-alive connections", async () => {
  const server = await serve({ archive: grids(40), latency: 15, gzip: true });
  const { report } = await harvested(server.catalog("data"));
  expect([report.requests, server.requests.length, server.load.peak]).toEqual([41, 41, 4]);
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

test("a Collection's extent runs across the antimeridian when its Items do", async () => {
  const server = await serve([grid("a.nc", 0, {}, 165), grid("b.nc", 9, {}, 185)]);
  expect((await harvested(server.catalog())).collections[0].extent.spatial.bbox).toEqual([[165, 45, -165, 55]]);
});

test("every service gets an asset under a stable key", async () => {
  const services = [
    "HTTPServer",
    "OPeNDAP",
    "NetcdfSubset ncss/grid",
    "NetcdfSubset ncss/point",
    "ISO",
    "UDDC",
    "JupyterNotebook",
    "CdmRemote",
  ]
    .map((entry) => entry.split(" "))
    .map(([type, base = type], index) => `<service name="s${index}" serviceType="${type}" base="/t/${base}/"/>`);
  const entry = `<dataset name="f" ID="scan/f.grib2" urlPath="f.grib2" serviceName="all"><date type="modified">2020-01-01</date>
    <property name="size" value="311193420"/><property name="checksum_type" value="SHA256"/><property name="checksum" value="${"AB".repeat(32)}"/></dataset>`;
  const server = await serve({
    intercept: documents({
      "/t/catalog/d/catalog.xml": catalogXml(
        `<service name="all" serviceType="Compound" base="">${services.join("")}</service>${entry}`,
      ),
    }),
  });
  const {
    items: [{ assets, links }],
  } = await harvested(`${server.origin}/t/catalog/d/catalog.html`);
  expect(
    Object.entries<any>(assets).map(([key, { href, type, roles }]) => [
      key,
      href.slice(server.origin.length),
      type,
      roles.join(),
    ]),
  ).toEqual([
    ["http", "/t/HTTPServer/f.grib2", "application/wmo-GRIB2", "data"],
    ["opendap", "/t/OPeNDAP/f.grib2", undefined, "data,opendap"],
    ["ncss", "/t/ncss/grid/f.grib2/dataset.html", "text/html", "subset"],
    ["ncss_point", "/t/ncss/point/f.grib2/dataset.html", "text/html", "subset"],
    ["iso", "/t/ISO/f.grib2", "application/xml", "metadata,iso-19115"],
    ["uddc", "/t/UDDC/f.grib2", "text/html", "metadata"],
    [
      "notebook",
      "/t/notebook/scan/f.grib2?catalog=d/catalog.xml&filename=default_viewer.ipynb",
      "application/x-ipynb+json",
      "example",
    ],
    ["cdmremote", "/t/CdmRemote/f.grib2", undefined, "service"],
  ]);
  expect(assets.http).toMatchObject({ "file:size": 311_193_420, "file:checksum": `1220${"ab".repeat(32)}` });
  expect(links).toContainEqual({
    rel: "via",
    href: `${server.origin}/t/catalog/d/catalog.html?dataset=scan/f.grib2`,
    type: "text/html",
  });
});

test("a README or a dataset with no service gets an Item and a warning, and one with no time is skipped", async () => {
  const server = await serve([
    grid("README.txt"),
    grid("bare.nc", 0, { services: [] }),
    grid("timeless.nc", 0, { services: ["http"], modified: undefined }),
  ]);
  const { items: found, report, collections } = await harvested(server.catalog());
  expect(found.map(({ id, geometry, properties }) => [id, geometry, properties.datetime])).toEqual([
    ["bare", null, "2025-03-01T04:05:06Z"],
    ["readme_txt", null, "2025-03-01T04:05:06Z"],
  ]);
  expect(report).toMatchObject({
    items: { added: 2, skipped: 1 },
    requests: 1,
    problemCounts: { NO_SERVICE: 1, NO_METADATA: 2, NO_TIME: 1, NO_COVERAGE: 2, NO_FOOTPRINT: 3 },
  });
  expect(collections[0].extent.spatial.bbox).toEqual([[-180, -90, 180, 90]]);
});

describe("metadata", () => {
  const attributes = {
    title: " Sea\nlevel ",
    summary: "Gauges.",
    keywords: "tide, sea level",
    platform: "Buoy 7",
    instrument: "radar, float",
    license: "Ask first: see https://terms.example/use.",
    creator_name: "Ocean Group",
    creator_email: "ocean at example.org",
    creator_url: "www.ocean.example",
    doi: "doi:10.5555/a<b>",
    citation: "Ocean Group (2024).",
  };

  test("ACDD becomes common metadata, and a malformed field costs only itself", async () => {
    const server = await serve([
      grid("a.nc", 0, { attributes }),
      grid("b.nc", 1, { attributes: { ...attributes, keywords: "tide", platform: "Buoy 8", doi: "pending" } }),
    ]);
    const {
      items: [a, b],
      collections: [collection],
    } = await harvested(server.catalog());
    expect(a.properties).toMatchObject({
      title: "Sea level",
      description: "Gauges.",
      keywords: ["tide", "sea level"],
      instruments: ["radar", "float"],
      license: "other",
      "tds2stac:rights": attributes.license,
      "sci:doi": "10.5555/a<b>",
      "sci:citation": "Ocean Group (2024).",
      providers: [
        { name: "Ocean Group", roles: ["producer"], url: "https://www.ocean.example/" },
        { name: "Sample Data Centre", roles: ["host"] },
      ],
    });
    expect(a.properties.contacts[0]).not.toHaveProperty("emails");
    expect(a.links).toEqual(
      expect.arrayContaining([
        { rel: "license", href: "https://terms.example/use" },
        { rel: "cite-as", href: "https://doi.org/10.5555/a%3Cb%3E" },
      ]),
    );
    expect(b.properties).not.toHaveProperty("sci:doi");
    expect(collection).toMatchObject({
      description: "Gauges.",
      keywords: ["tide"],
      license: "other",
      "sci:citation": "Ocean Group (2024).",
      summaries: { platform: ["Buoy 7", "Buoy 8"], "cf:parameter": [{ name: "air_temperature", unit: "K" }] },
      item_assets: { http: { type: "application/netcdf", roles: ["data"] } },
      "cube:variables": { tas: { unit: "K" } },
    });
    expect(collection).not.toHaveProperty("sci:doi");
  });

  test("only extensions in use are declared, and no field is empty", async () => {
    const {
      items: [item],
    } = await harvested(
      (await serve([grid("a.nc", 0, { services: ["ncml"], attributes: { title: "", summary: "N/A" } })])).catalog(),
    );
    expect(item.stac_extensions.map((url: string) => url.split("/")[3])).toEqual(["cf", "contacts", "datacube"]);
    expect(JSON.stringify(item)).not.toMatch(/""|\[\]|\{\}|null|N\/A/);
  });

  test("a summary of too many values is left out", async () => {
    const server = await serve(
      grids(105).map((file, index) => ({ ...file, attributes: { platform: `buoy ${index}` } })),
    );
    expect(Object.keys((await harvested(server.catalog())).collections[0].summaries)).toEqual(["cf:parameter"]);
  });

  test.each([
    ["https://creativecommons.org/licenses/by-nc-sa/4.0/legalcode", "CC-BY-NC-SA-4.0"],
    [
      "Data is licensed under a Creative Commons Attribution ShareAlike 4.0 International License (https://creativecommons.org/licenses). No warranty, including but not limited to fitness.",
      "CC-BY-SA-4.0",
    ],
    ["CC BY 4.0", "CC-BY-4.0"],
    ["CC0", "CC0-1.0"],
    ["MIT", "MIT"],
    ["Not under CC-BY-4.0", undefined],
    ["CC-BY-4.0 or CC0-1.0", undefined],
    ["CC BY", undefined],
    ["https://creativecommons.org/licenses/by/3.0/au/", undefined],
    ["No limitations; please submit a citation to MIT", undefined],
  ])("the licence of %j is %s", (text, want) => expect(spdxIn(text)).toBe(want));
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

describe("bad input", () => {
  const routes = {
    "/page.xml": "<!DOCTYPE html><html><body>Log in</body></html>",
    "/cut.xml": catalogXml("<dataset name='a'/>").slice(0, -4),
    "/text.xml": "hello",
    "/other.xml": "<rss/>",
    "/bad.xml": catalogXml("\n<a></b>"),
  };

  test.each([
    ["/none.xml", /none\.xml answered 404 Not Found\. Check the address/],
    ["/page.xml", /Expected a THREDDS catalog at \S+page\.xml, but got an HTML page\. Use the address of/],
    ["/cut.xml", /cut\.xml ends before its XML is complete\. Run again later/],
    ["/text.xml", /text\.xml, but got text that starts "hello"/],
    ["/other.xml", /got XML with the root <rss>/],
    ["/bad.xml", /bad\.xml is not well-formed XML: <\/b> closes <a> on line 2/],
  ])("the start catalog %s gets one line and status 1", async (path, message) => {
    const [server, out] = [await serve({ intercept: documents(routes) }), scratch()];
    const { status, stdout, stderr } = await tds2stac([
      "harvest",
      server.origin + path,
      "--out",
      out,
      "--retries",
      "0",
    ]);
    expect([status, stdout, stderr.trim().split("\n"), existsSync(join(out, "catalog.json"))]).toEqual([
      1,
      "",
      [expect.stringMatching(message)],
      false,
    ]);
  });

  test.each([
    [["htp:/host/catalog.xml"], '"htp:/host/catalog.xml" is not an http or https address'],
    [[], "No catalog was given"],
    [["URL", "--depth", "deep"], '--depth must be a whole number, 0 or more, not "deep"'],
    [["URL", "--dept", "1"], "Did you mean --depth?"],
    [["URL", "--sources", "ncml,netcdf"], "--sources must be a list, each entry one of ncml, dap2"],
    [
      ["URL", "--modified-after", "03/04/2024"],
      "is ambiguous: the day and the month could be either way round. Give a date (2024-04-03)",
    ],
    [["URL", "--bbox", "-10,95,10,99"], "latitude 95 is beyond ±90"],
    [["URL", "--time-pattern", "%Y%Q"], "unknown directive %Q"],
    [["URL", "--plugin", "cmip7"], 'Did you mean "cmip6"?'],
  ])("%j is refused with status 2 before anything is done", async (args, message) => {
    const [server, cwd] = [await serve(), scratch()];
    const { status, stderr } = await tds2stac(
      ["harvest", ...args.map((arg) => (arg === "URL" ? server.catalog() : arg))],
      { cwd },
    );
    expect([status, stderr, server.requests, readdirSync(cwd)]).toEqual([2, expect.stringContaining(message), [], []]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test("an unwritable folder is named", async () => {
    const file = scratchFile("file", "");
    chmodSync(file, 0o444);
    const { status, stderr } = await tds2stac(["harvest", (await serve()).catalog(), "--out", join(file, "stac")]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^error: Cannot write \S+file\/stac.* Check that --out/),
    ]);
  });

  test("the library throws typed errors, and suggests the option that was meant", async () => {
    await expect(harvest("http://127.0.0.1/c.xml", { maxdepth: 1 } as any)).rejects.toMatchObject({
      name: "HarvestError",
      code: "BAD_OPTION",
      message: '"maxdepth" is not an option. Did you mean "maxDepth"?',
    });
  });

  test("one bad dataset or sub-catalog costs only itself, with status 3", async () => {
    const [server, out] = [
      await serve({ archive: [...grids(3), grid("other/g.nc")], intercept: failing(/f001|other\/catalog/, 500) }),
      scratch(),
    ];
    const { status, stdout } = await tds2stac(["harvest", server.catalog(), "--out", out, "--retries", "0", "--json"]);
    const { items: counts, catalogs, problems } = JSON.parse(stdout);
    expect([status, counts.failed, catalogs.failed, readTree(out).ids]).toEqual([3, 1, 1, ["data_f000", "data_f002"]]);
    expect(
      problems
        .map(({ url }: any) => url.slice(server.origin.length))
        .sort((a: string, b: string) => a.localeCompare(b)),
    ).toEqual(["/thredds/catalog/other/catalog.xml", "/thredds/ncml/data/f001.nc"]);
  });
});
