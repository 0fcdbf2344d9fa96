import { describe, expect, test } from "vitest";
import { sampleArchive } from "../examples/sample-server/archive.js";
import {
  axis,
  field,
  LAT,
  LON,
  sampleFile,
  steps,
  type Attributes,
  type SampleFile,
  type SampleVariable,
} from "../examples/sample-server/model.js";
import { projectionOf } from "../src/cf/projection.js";
import { describe as describeDataset, type HarvestOptions } from "../src/index.js";
import { distanceTo, inBox, ringFaults } from "./support/geometry.js";
import { documents, failing, grid, harvested, serve, tds2stac } from "./support/index.js";
import { officialFaults } from "./support/official.js";

const time = (values: number[], attributes: Attributes = {}) =>
  axis("time", values, { standard_name: "time", units: "days since 2000-01-01", ...attributes });
const on = (
  dimensions: string[],
  name: string,
  values: number[],
  attributes: Attributes,
  type: SampleVariable["type"] = "double",
): SampleVariable => ({ name, type, dimensions, attributes, values });
const file = (variables: SampleVariable[], more: Partial<SampleFile> = {}) => sampleFile("f.nc", variables, more);
const lonLat = (lons: number[], lats = [0, 5, 10], ...others: SampleVariable[]) =>
  file(
    [
      others[0] ?? time([0, 1]),
      axis("lat", lats, LAT, "float"),
      axis("lon", lons, LON, "float"),
      field("v", ["time", "lat", "lon"], { units: "K" }),
      ...others.slice(1),
    ],
    { dimensions: { nv: 2 } },
  );
const timed = (...variables: SampleVariable[]) => lonLat([0, 5, 10], undefined, ...variables);
const range = ({ properties: p }: any) => [p.start_datetime ?? p.datetime, p.end_datetime ?? p.datetime];
const essence = (item: any) => ({
  bbox: item.bbox,
  geometry: item.geometry,
  time: range(item),
  variables: item.properties["cube:variables"],
});

/** Describes a file through NcML and through OPeNDAP alone, in both DAP2 layouts, and demands one answer. */
async function described(sample: SampleFile, options: HarvestOptions = {}) {
  const server = await serve([sample]);
  const url = `${server.catalog()}?dataset=f.nc`;
  const result = await describeDataset(url, options);
  const requests = server.requests.slice(1);
  server.options.hyrax = true;
  const dap = await describeDataset(url, { ...options, sources: "dap2" });
  expect(essence(dap.item)).toEqual(essence(result.item));
  expect(officialFaults(result.item)).toEqual([]);
  return { ...result, item: result.item as any, requests, codes: result.problems.map(({ code }) => code) };
}

describe("longitude and latitude axes", () => {
  test.each([
    ["a global grid on 0..360", steps(0, 1.25, 288), [-180, 0, 180, 10], 1],
    ["the western half", steps(200, 1, 101), [-160, 0, -60, 10], 1],
    ["the Pacific", steps(120, 1, 171), [120, 0, -70, 10], 1],
    ["a descending axis", steps(30, -1, 21), [10, 0, 30, 10], 1],
    ["32-bit values", steps(281.1, 0.1, 10), [-78.9, 0, -78, 10], 1],
    ["a global axis that runs past 360", steps(20.5, 1, 360), [-180, 0, 180, 10], 1],
    ["an axis that jumps at 180", [...steps(170, 1, 10), ...steps(-180, 1, 11)], [170, 0, -170, 10], 3],
    ["an axis that jumps at 0", [...steps(350, 1, 10), ...steps(0, 1, 11)], [-10, 0, 10, 10], 3],
  ])("%s", async (_, lons, bbox, cost) => {
    const { item, requests } = await described(lonLat(lons));
    expect([item.bbox, ringFaults(item.geometry)]).toEqual([bbox, []]);
    expect(requests.length).toBeLessThanOrEqual(cost + Number(cost > 1));
  });

  test("packed axes are unpacked", async () => {
    const packed = [
      axis("lat", [1000, 2000], { ...LAT, scale_factor: 0.01 }, "short"),
      axis("lon", [0, 500], { ...LON, scale_factor: 0.01, add_offset: 100 }, "short"),
    ];
    expect((await described(file([time([0]), ...packed]))).item.bbox).toEqual([100, 10, 105, 20]);
  });

  test("--bounds runs to the cell edges and the time bounds", async () => {
    const sample = timed(
      time([15, 45], { bounds: "tb" }),
      on(["time", "nv"], "tb", [0, 31, 31, 60], {}),
      on(["lat", "nv"], "yb", [-2.5, 2.5, 2.5, 7.5, 7.5, 12.5], {}),
      on(["lon", "nv"], "xb", [357.5, 2.5, 2.5, 7.5, 7.5, 12.5], {}),
    );
    sample.variables[1].attributes = { ...LAT, bounds: "yb" };
    sample.variables[2].attributes = { ...LON, bounds: "xb" };
    const [centres, edges] = [await described(sample), await described(sample, { bounds: true })];
    expect([centres.item.bbox, range(centres.item), centres.requests.length]).toEqual([
      [0, 0, 10, 10],
      ["2000-01-16T00:00:00Z", "2000-02-15T00:00:00Z"],
      1,
    ]);
    expect([edges.item.bbox, range(edges.item), edges.requests.length]).toEqual([
      [-2.5, -2.5, 12.5, 12.5],
      ["2000-01-01T00:00:00Z", "2000-03-01T00:00:00Z"],
      2,
    ]);
  });

  test("a latitude that cannot be true is rejected, and the attributes are used", async () => {
    const attributes = {
      westernmost_longitude: 1,
      easternmost_longitude: 2,
      "Southernmost Latitude": 3,
      "Northernmost Latitude": "4,5",
    };
    const { item, sources } = await described({ ...lonLat([0, 5], [0, 95]), attributes, services: ["ncml", "odap"] });
    expect(item.bbox).toEqual([1, 3, 2, 4.5]);
    expect(sources.rejected).toContainEqual({
      value: "footprint",
      source: "ncml",
      basis: "ncISO's CFMetadata",
      reason: "latitude 95 is beyond ±90",
    });
  });

  test("numbers in the server's locale", async () => {
    const server = await serve({
      archive: [lonLat([-12.5, -0.25])],
      intercept: (request, response, proceed, usual) =>
        request.url!.includes("/ncml/")
          ? response.end(usual().body.replace(/value="-(\d*)\.(\d+)"/g, 'value="\u2212$1,$2"'))
          : proceed(),
    });
    expect([(await harvested(server.catalog())).items[0].bbox, server.requests.length]).toEqual([
      [-12.5, 0, -0.25, 10],
      2,
    ]);
  });
});

describe("time", () => {
  test.each<[string, SampleVariable[], string[], string?]>([
    [
      "noleap",
      [time([51_465.5, 58_764.5], { units: "days since 1850-01-01", calendar: "365_day" })],
      ["1991-01-01T12:00:00Z", "2010-12-31T12:00:00Z"],
      "noleap",
    ],
    [
      "noleap from year 1",
      [time([674_900.5], { units: "days since 0001-01-01", calendar: "NOLEAP" })],
      ["1850-01-16T12:00:00Z", "1850-01-16T12:00:00Z"],
      "noleap",
    ],
    [
      "30 February",
      [time([360, 419.5], { calendar: "360_day" })],
      ["2001-01-01T00:00:00Z", "2001-02-28T12:00:00Z"],
      "360_day",
    ],
    [
      "a Julian origin",
      [time([17_522_904], { units: "hours since 1-1-1 00:00:0.0" })],
      ["2000-01-01T00:00:00Z", "2000-01-01T00:00:00Z"],
    ],
    [
      "a proleptic origin",
      [time([730_119], { units: "days since 0001-01-01", calendar: "proleptic_gregorian" })],
      ["2000-01-01T00:00:00Z", "2000-01-01T00:00:00Z"],
    ],
    ["months", [time([0, 23], { units: "months since 1960-01-01" })], ["1960-01-01T00:00:00Z", "1961-12-01T00:00:00Z"]],
  ])("%s, also when the axis cannot be read", async (_, variables, want, calendar) => {
    const { item } = await described(timed(...variables));
    const recovered = (await harvested((await serve([{ ...timed(...variables), services: ["ncml"] }])).catalog()))
      .items[0];
    expect([range(item), range(recovered), item.properties["tds2stac:calendar"]]).toEqual([want, want, calendar]);
  });

  test.each<[string, SampleVariable[], string[]]>([
    [
      "a climatology",
      [time([15, 45], { climatology: "cb" }), on(["time", "nv"], "cb", [-3652, 31, -3621, 60], {})],
      ["1990-01-01T00:00:00Z", "2000-03-01T00:00:00Z"],
    ],
    [
      "valid time, not the reference time",
      [
        time([1, 2]),
        on([], "reftime", [0], { standard_name: "forecast_reference_time", units: "days since 2000-01-01" }),
      ],
      ["2000-01-02T00:00:00Z", "2000-01-03T00:00:00Z"],
    ],
    [
      "several GRIB time axes",
      [time([1, 2]), axis("time1", [0, 72], { units: "Hour since 2000-01-01T00:00:00Z" })],
      ["2000-01-01T00:00:00Z", "2000-01-04T00:00:00Z"],
    ],
    [
      "a reference time and lead times",
      [
        axis("lead", [6, 48], { standard_name: "forecast_period", units: "hours" }),
        on([], "run", [1], { standard_name: "forecast_reference_time", units: "days since 2000-01-01" }),
      ],
      ["2000-01-02T06:00:00Z", "2000-01-04T00:00:00Z"],
    ],
    [
      "an axis that ends in an unwritten record",
      [time([0, 1, 9.969_209_968_386_869e36])],
      ["2000-01-01T00:00:00Z", "2000-01-02T00:00:00Z"],
    ],
  ])("%s", async (_, variables, want) => {
    const sample = timed(...variables);
    sample.variables[3].dimensions[0] = variables[0].name;
    expect(range((await described(sample)).item)).toEqual(want);
  });

  test.each([
    ["an empty axis", time([])],
    ["year 0, an old mark of a climatology", time([15, 45], { units: "days since 0000-01-01" })],
    ["the calendar none", time([0, 1], { calendar: "none" })],
  ])("%s gives no time, and the modified date stands in", async (_, variable) => {
    const { item, codes } = await described({ ...timed(variable), services: ["ncml", "odap"] });
    expect([item.properties.datetime, codes]).toEqual(["2025-03-01T04:05:06Z", ["NO_COVERAGE"]]);
  });

  test("a file with no time at all still costs one request", async () => {
    const { requests } = await described(
      file([axis("lat", [0, 1], LAT), axis("lon", [0, 1], LON), field("depth", ["lat", "lon"], {})]),
    );
    expect(requests).toHaveLength(1);
  });

  test("months that are read as calendar months say so", async () =>
    expect((await described(timed(time([0, 1], { units: "months since 1960-01-01" })))).codes).toEqual([
      "CALENDAR_MONTHS",
    ]));
});

describe("2-D coordinates", () => {
  async function mesh(
    rows: number,
    columns: number,
    at: (row: number, column: number) => number[],
    ...others: SampleVariable[]
  ) {
    const positions = Array.from({ length: rows * columns }, (_, index) =>
      at(Math.floor(index / columns), index % columns),
    );
    const coordinates = [LON, LAT].map((attributes, which) =>
      on(
        ["y", "x"],
        which ? "lat" : "lon",
        positions.map((position) => position[which]),
        { ...attributes, _FillValue: -999 },
      ),
    );
    const result = await described(
      file(
        [
          time([0]),
          ...coordinates,
          field("v", ["time", "y", "x"], { coordinates: "lon lat", grid_mapping: "crs" }),
          ...others,
        ],
        { dimensions: { y: rows, x: columns } },
      ),
    );
    const worst = Math.max(
      ...positions
        .filter(([lon], index) => lon !== -999 && index % 7 === 0)
        .map((position) => distanceTo(result.item.geometry, position)),
    );
    return {
      ...result,
      worst,
      asked: result.requests.filter((url) => url.includes(".ascii")).length,
      corner: positions.at(-1)!,
    };
  }
  const rotated = async (lat: number, lon: number) => {
    const { unproject } = (await projectionOf({ grid_north_pole_latitude: lat, grid_north_pole_longitude: lon }))!;
    return (row: number, column: number) =>
      unproject(column / 4 - 20, row / 4 - 15)!.map((value, which) => (which ? value : ((value + 540) % 360) - 180));
  };

  test.each([
    ["across 180", 49, 49, 40, 17, 1, "MultiPolygon"],
    ["with sides that no stride fits", 132, 168, 40, -162, 2, "Polygon"],
    ["over the pole", 132, 168, 3, 0, 3, "Polygon"],
  ])("a curved grid %s", async (_, rows, columns, poleLat, poleLon, cost, type) => {
    const { item, worst, asked, corner } = await mesh(rows, columns, await rotated(poleLat, poleLon));
    expect([item.geometry.type, ringFaults(item.geometry), asked, inBox(item.bbox, corner)]).toEqual([
      type,
      [],
      cost,
      true,
    ]);
    expect(worst).toBeLessThan(0.05);
  });

  test("a global ocean grid is a global box", async () =>
    expect((await mesh(60, 90, (row, column) => [(column * 4 + 73) % 360, -78 + row * 2.8])).item.bbox).toEqual([
      -180, -78, 180, 90,
    ]));

  test("fill values do not leak", async () =>
    expect(
      (await mesh(20, 20, (row, column) => (row === 0 ? [-999, -999] : [10 + column, 40 + row]))).item.bbox,
    ).toEqual([10, 41, 29, 59]));

  test.each([
    ["is used when it gives the file's own corners", -162, "grid mapping"],
    ["is rejected when it does not", 18, "coordinates lon, lat"],
  ])("a grid mapping %s", async (_, declared, basis) => {
    const axes = [
      axis("x", steps(-20, 0.25, 49), { standard_name: "grid_longitude" }),
      axis("y", steps(-15, 0.25, 49), { standard_name: "grid_latitude" }),
    ];
    const crs = on([], "crs", [0], {
      grid_mapping_name: "rotated_latitude_longitude",
      grid_north_pole_latitude: 40,
      grid_north_pole_longitude: declared,
    });
    const { sources, worst } = await mesh(49, 49, await rotated(40, -162), ...axes, crs);
    expect([sources.footprint?.basis.includes(basis), worst < 0.05]).toEqual([true, true]);
  });
});

describe("tracks and stations", () => {
  const positions = (lons: number[], lats: number[], featureType: string, dimension = "obs") =>
    file(
      [
        dimension === "obs" ? on(["obs"], "time", steps(0, 0.001, lons.length), time([]).attributes) : time([0, 1]),
        on([dimension], "lon", lons, { ...LON, valid_range: [-180, 360] }),
        on([dimension], "lat", lats, LAT),
      ],
      { dimensions: { [dimension]: lons.length }, attributes: { featureType } },
    );

  test("a long track is sampled, and ends where it ends", async () => {
    const { item, requests } = await described(
      positions(
        steps(0, 0.001, 20_002),
        steps(0, 1, 20_002).map((at) => Math.sin(at / 2000)),
        "trajectory",
      ),
    );
    expect([
      item.geometry.type,
      item.geometry.coordinates[0],
      item.geometry.coordinates.at(-1)[0],
      requests.length,
    ]).toEqual(["LineString", [0, 0], 20.001, 3]);
    expect(range(item)[1]).toBe("2000-01-21T00:01:26Z");
  });

  test("a track skips invalid fixes", async () =>
    expect((await described(positions([1, -999, 2, 3], [1, 0, 5, 1], "trajectory"))).item.geometry.coordinates).toEqual(
      [
        [1, 1],
        [2, 5],
        [3, 1],
      ],
    ));

  test("a mooring that never moves is a Point", async () =>
    expect((await described(positions([350, 350], [5, 5], "trajectory"))).item.geometry).toEqual({
      type: "Point",
      coordinates: [-10, 5],
    }));

  test("a network is a MultiPoint, and a crowd its box", async () => {
    const { item } = await described(positions([178, -179, 175], [1, 2, 3], "timeSeries", "station"));
    expect([item.geometry.type, item.bbox]).toEqual(["MultiPoint", [175, 1, -179, 3]]);
    expect(
      (await described(positions(steps(0, 0.1, 200), steps(0, 0.2, 200), "timeSeries", "station"))).item,
    ).toMatchObject({ geometry: { type: "Polygon" }, bbox: [0, 0, 19.9, 39.8] });
  });
});

describe("stated extents", () => {
  test.each<[string, Attributes, number[] | undefined, string[]]>([
    [
      "ACDD with a duration",
      {
        geospatial_lon_min: 170,
        geospatial_lon_max: -170,
        geospatial_lat_min: 0,
        geospatial_lat_max: 1,
        time_coverage_start: "20200101T0600Z",
        time_coverage_duration: "PT36H",
      },
      [170, 0, -170, 1],
      ["2020-01-01T06:00:00Z", "2020-01-02T18:00:00Z"],
    ],
    [
      "ECS names",
      {
        WestBoundingCoordinate: "1",
        EastBoundingCoordinate: "2",
        SouthBoundingCoordinate: "3",
        NorthBoundingCoordinate: "4",
        RangeBeginningDate: "2021-01-10",
        RangeBeginningTime: "01:00:00.000000",
        RangeEndingDate: "2021-01-11",
        RangeEndingTime: "02:00:00",
      },
      [1, 3, 2, 4],
      ["2021-01-10T01:00:00Z", "2021-01-11T02:00:00Z"],
    ],
    [
      "packed headers",
      {
        GridHeader:
          "NorthBoundingCoordinate=50;\nSouthBoundingCoordinate=-50;\nEastBoundingCoordinate=180;\nWestBoundingCoordinate=-180;\n",
        FileHeader: "StartGranuleDateTime=2020-01-01T12:00:00.000Z;\nStopGranuleDateTime=2020-01-01T12:29:59.999Z;\n",
      },
      [-180, -50, 180, 50],
      ["2020-01-01T12:00:00Z", "2020-01-01T12:29:59.999Z"],
    ],
    [
      "ranges and ordinal dates",
      { lon_range: [99, 118], lat_range: [7, 1], Start_Time: "2010032000008749", End_Time: "2010032000507131" },
      [99, 1, 118, 7],
      ["2010-02-01T00:00:08.749Z", "2010-02-01T00:05:07.131Z"],
    ],
    [
      "WKT with latitude first",
      {
        geospatial_bounds: "POLYGON ((40 -111, 41 -111, 41 -110, 40 -111))",
        start_time: "28-Dec-1976",
        stop_time: "08-Jan-1977",
      },
      [-111, 40, -110, 41],
      ["1976-12-28T00:00:00Z", "1977-01-08T00:00:00Z"],
    ],
    [
      "fills, and a time of day that is no year",
      {
        geospatial_lon_min: -999,
        geospatial_lon_max: -999,
        geospatial_lat_min: 0,
        geospatial_lat_max: 1,
        begin_time: "1200",
        end_time: 3000,
      },
      undefined,
      ["2025-03-01T04:05:06Z", "2025-03-01T04:05:06Z"],
    ],
  ])("%s", async (_, attributes, bbox, want) => {
    const { item } = await described(file([field("v", [], {})], { attributes }));
    expect([item.bbox, range(item)]).toEqual([bbox, want]);
  });

  test.each([
    ["<start>2001-01-01</start><duration>45 days</duration>", ["2001-01-01T00:00:00Z", "2001-02-15T00:00:00Z"]],
    ["<end>2001-03-01</end><duration>P1M</duration>", ["2001-02-01T00:00:00Z", "2001-03-01T00:00:00Z"]],
    ["<start>2001-01-01</start><end>2001-02-30T12:00:00</end>", ["2001-01-01T00:00:00Z", "2001-02-28T12:00:00Z"]],
    ["<end>present</end><duration>7 days</duration>", ["2025-03-01T04:05:06Z", "2025-03-01T04:05:06Z"]],
  ])("the catalog's coverage %s, at no request", async (coverage, want) => {
    const entry = `<timeCoverage>${coverage}</timeCoverage><geospatialCoverage><name>global</name></geospatialCoverage>`;
    const server = await serve([grid("f.nc", 0, { entry })]);
    const {
      items: [item],
    } = await harvested(server.catalog(), { sources: "catalog" });
    expect([range(item), item.bbox, server.requests.length]).toEqual([want, [-180, -90, 180, 90], 1]);
    expect((await harvested(server.catalog())).items[0].bbox).toEqual([5, 45, 15, 55]);
  });
});

describe("sources", () => {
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
    expect(stdout).toMatch(
      /"id": "ocean_pacific_thetao_2012"[^]*Footprint +ncml: ncISO's CFMetadata\nTime +dap2: coordinate time\n +rejected +ncml: /,
    );
    const json = await tds2stac(["describe", `${server.catalog("ocean")}?dataset=ocean/cruise_2024.nc`, "--json"]);
    expect(JSON.parse(json.stdout)).toMatchObject({
      item: { geometry: { type: "MultiLineString" } },
      sources: { footprint: { source: "dap2" } },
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
});
