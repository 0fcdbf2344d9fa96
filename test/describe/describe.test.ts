import { expect, test } from "vitest";
import { sampleArchive } from "../../examples/sample-server/archive.js";
import { axis } from "../../examples/sample-server/model.js";
import { essence, range, time, timed } from "../support/described.js";
import { documents, failing, grid, harvested, serve, tds2stac } from "../support/index.js";

test("the whole archive is the same when NcML answers 404", async () => {
  const server = await serve();
  const usual = await harvested(server.catalog());
  server.options.intercept = failing(/\/ncml\//, 404);
  const without = await harvested(server.catalog());
  expect([without.items.map(essence), without.codes]).toEqual([usual.items.map(essence), []]);
});

test.each(["ncml", "dap2", "ncss", "iso", "wms"] as const)(
  "%s alone gives extent, variables and cube dimensions",
  async (source) => {
    const server = await serve([grid("f.nc")]);
    const {
      items: [item],
    } = await harvested(server.catalog(), { sources: source });
    expect([item.bbox, range(item)]).toEqual([
      [5, 45, 15, 55],
      ["2020-01-01T00:00:00Z", "2020-01-01T12:00:00Z"],
    ]);
    expect(item.properties["cube:variables"].tas).toMatchObject({ type: "data", description: "Air temperature" });
    expect(
      Object.values<any>(item.properties["cube:dimensions"])
        .map(({ axis: name, type }) => name ?? type)
        .sort((a, b) => a.localeCompare(b)),
    ).toEqual(["temporal", "x", "y"]);
  },
);

test("NCSS alone gives a projected outline and a model calendar", async () => {
  const server = await serve(sampleArchive().filter(({ path }) => /regional|arctic/.test(path)));
  expect((await harvested(server.catalog(), { sources: "ncss" })).items.map(essence)).toEqual(
    (await harvested(server.catalog())).items.map(essence),
  );
});

test("DAP4 gives variables and attributes, and its errors come with status 200", async () => {
  const sample = grid("f.nc", 0, { services: ["dap4", "iso"], attributes: { title: "From DAP4" } });
  const server = await serve([sample]);
  expect((await harvested(server.catalog())).items[0]).toMatchObject({
    bbox: [5, 45, 15, 55],
    properties: { title: "From DAP4", "cube:variables": { tas: { dimensions: ["time", "lat", "lon"] } } },
  });
  server.options.intercept = documents({
    "/thredds/dap4/f.nc.dmr.xml": '<Error httpcode="404"><Message>no</Message></Error>',
  });
  expect(await harvested(server.catalog())).toMatchObject({ codes: [], items: [{ bbox: [5, 45, 15, 55] }] });
});

test("WMS 1.1.1: inherited boxes, mixed times, a model calendar, and no DTD fetched", async () => {
  const server = await serve([grid("f.nc", 0, { services: ["wms"] })]);
  const capabilities = `<!DOCTYPE WMT_MS_Capabilities SYSTEM "${server.origin}/caps.dtd"><WMT_MS_Capabilities version="1.1.1"><Capability><Layer><Title>Server</Title>
      <Layer><Title>Run</Title><LatLonBoundingBox minx="1" miny="2" maxx="3" maxy="4"/>
      <Layer><Name>u</Name><Dimension name="time" units="360_day"/><Extent name="time"> 2001-01-15T00:00:00Z, 2000-01-30T00:00:00Z/2002-02-30T00:00:00Z/P30D </Extent></Layer>
      <Layer><Name>u:v-mag</Name></Layer></Layer></Layer></Capability></WMT_MS_Capabilities>`;
  server.options.intercept = documents({
    "/thredds/wms/f.nc?service=WMS&version=1.3.0&request=GetCapabilities": capabilities,
  });
  const {
    items: [item],
  } = await harvested(server.catalog());
  expect([item.bbox, range(item), Object.keys(item.properties["cube:variables"]), server.requests.length]).toEqual([
    [1, 2, 3, 4],
    ["2000-01-30T00:00:00Z", "2002-02-28T00:00:00Z"],
    ["u"],
    2,
  ]);
});

test("the describe command tells where each value came from, from any of a dataset's addresses", async () => {
  const server = await serve();
  const { status, stdout } = await tds2stac([
    "describe",
    `${server.origin}/thredds/dodsC/ocean/pacific/thetao_2012.nc.html`,
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/"id": "ocean_pacific_thetao_2012"[^]*coordinate time/);
  const json = await tds2stac(["describe", `${server.catalog("ocean")}?dataset=ocean/cruise_2024.nc`, "--json"]);
  expect(JSON.parse(json.stdout)).toMatchObject({
    item: { geometry: { type: "MultiLineString" } },
    sources: { footprint: { trust: "measured" } },
  });
  expect(await tds2stac(["describe", server.catalog("regional")])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("lists 4 datasets, not one"),
  });
  expect(await tds2stac(["describe", `${server.origin}/thredds/dodsC/none.nc`])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("No service describes"),
  });
});

test.each(["odap", "dap4", "http"] as const)("the whole archive is the same with %s alone", async (service) => {
  const archive = sampleArchive().filter(({ bytes }) => bytes);
  const usual = await harvested((await serve(archive)).catalog());
  const alone = await harvested((await serve(archive.map((one) => ({ ...one, services: [service] })))).catalog());
  expect(alone.items.map(essence)).toEqual(usual.items.map(essence));
});

test("packing that NcML hides is applied, since the header comes with the values", async () => {
  const hours = axis(
    "time",
    [0, 100],
    { units: "days since 2000-01-01", scale_factor: 0.01, add_offset: 366, calendar: "noleap" },
    "short",
  );
  const server = await serve({
    archive: [{ ...timed(hours), services: ["ncml", "odap"] }],
    intercept: (request, response, proceed, usual) =>
      request.url!.includes("/ncml/")
        ? response.end(String(usual().body).replace(/<attribute name="(scale_factor|add_offset)"[^>]*>/g, ""))
        : proceed(),
  });
  expect(range((await harvested(server.catalog())).items[0])).toEqual(["2001-01-02T00:00:00Z", "2001-01-03T00:00:00Z"]);
});

test("a file that DAP2 refuses is read by the next route, and the refusal is not retried", async () => {
  const server = await serve([
    { ...timed(axis("time", [0, 1], time([]).attributes, "int64")), services: ["odap", "dap4"] },
  ]);
  const { items, codes } = await harvested(server.catalog());
  const refused = server.requests.filter((url) => url.endsWith(".dds"));
  expect([items[0].bbox, codes, refused.length]).toEqual([[0, 0, 10, 10], [], 1]);
});

test("a file that nothing can open keeps what the catalog states, and the user reads what each service said", async () => {
  const entry = "<geospatialCoverage><name>global</name></geospatialCoverage>";
  const server = await serve({
    archive: [grid("scene.tif", 0, { entry, services: ["ncml", "odap"] })],
    intercept: (request, response, proceed) =>
      request.url!.includes("scene.tif")
        ? response
            .writeHead(500, { "content-type": "text/plain" })
            .end("java.io.IOException: Cant read scene.tif: not a valid CDM file.")
        : proceed(),
  });
  const { items, report } = await harvested(server.catalog());
  expect([
    items[0].bbox,
    report.problems.map(({ severity }) => severity).includes("error"),
    server.requests.length,
  ]).toEqual([[-180, -90, 180, 90], false, 4]);
  expect(report.problems[0].message).toMatch(/dds.* 500 .*not a valid CDM file.*ncml.* 500 /);
});

test("a header without its values is not passed off as measured", async () => {
  const attributes = {
    geospatial_lon_min: 1,
    geospatial_lon_max: 2,
    geospatial_lat_min: 3,
    geospatial_lat_max: 4,
    time_coverage_start: "2020-01-01",
    time_coverage_end: "2020-01-02",
  };
  const server = await serve({
    archive: [grid("f.nc", 0, { attributes, services: ["odap"] })],
    intercept: failing(/\.dods/, 404),
  });
  expect(await harvested(server.catalog())).toMatchObject({
    items: [{ bbox: [1, 3, 2, 4] }],
    codes: ["UNREAD_VALUES"],
  });
});
