// Families whose place is not in coordinates. Their headers have groups, so they are given as a route would give them.
import { expect, test } from "vitest";
import { interpret } from "../../src/cf/coordinates/coordinates.js";
import type { Attributes } from "../../src/cf/variable.js";
import { measure } from "../../src/describe/measure/measure.js";
import { hyperslab } from "../../src/describe/measure/slices.js";
import { best } from "../../src/describe/reading.js";
import { attributeCandidates } from "../../src/describe/stated/attributes.js";

interface Stored {
  name: string;
  sizes?: Record<string, number>;
  values?: any[];
  attributes?: Attributes;
}

async function read(stored: Stored[], attributes: Attributes = {}) {
  const variables = stored.map(({ name, sizes = {}, values = [], attributes = {} }) => {
    const type = typeof values[0] === "string" ? "string" : "double";
    return { name, type, dimensions: Object.keys(sizes), shape: Object.values(sizes), attributes };
  });
  const valuesOf = ({ name }: { name: string }) => stored.find((one) => one.name === name)!.values!;
  const file = interpret({ attributes, variables });
  const measured = await measure(
    file,
    {
      numbers: async (variable, slices) => hyperslab(valuesOf(variable), variable.shape!, slices),
      strings: async (variable) => valuesOf(variable),
    },
    { footprint: true, time: true, bounds: false },
  );
  expect(measured.errors).toEqual([]);
  const stated = attributeCandidates(file);
  const area = best([...measured.footprint, ...stated.footprint]);
  const range = best([...measured.time, ...stated.time])?.value?.range;
  return { ...area?.value?.footprint, crs: area?.value?.crs, caveat: area?.caveat, time: [range?.start, range?.end] };
}
const near = (numbers: number[], digits = 2) => numbers.map((value) => expect.closeTo(value, digits));

const NOMINAL = { "what/date": "20200207", "what/time": "000500" };

test("an ODIM volume is at its radar, from its first sweep to its last", async () => {
  const sweep = (number: number, start: string, end: string) =>
    Object.entries({ startdate: "20200207", starttime: start, enddate: "20200207", endtime: end }).map(
      ([name, value]) => [`dataset${number}/what/${name}`, value],
    );
  const sweeps = Object.fromEntries([...sweep(1, "000900", "000920"), ...sweep(2, "000505", "000525")]);
  expect(
    await read([], { "what/object": "PVOL", ...NOMINAL, "where/lon": 5.4, "where/lat": 51.1, ...sweeps }),
  ).toMatchObject({
    bbox: [5.4, 51.1, 5.4, 51.1],
    time: ["2020-02-07T00:05:05Z", "2020-02-07T00:09:20Z"],
  });
});

function composite(changes: Attributes = {}) {
  const projdef = "+proj=laea +lat_0=55 +lon_0=10 +x_0=1950000 +y_0=-2100000 +units=m +ellps=WGS84";
  const corners = {
    UL_lon: -39.536,
    UL_lat: 67.023,
    UR_lon: 57.812,
    UR_lat: 67.621,
    LL_lon: -10.435,
    LL_lat: 31.746,
    LR_lon: 29.421,
    LR_lat: 31.988,
  };
  const where = { projdef, xsize: 1900, ysize: 2200, xscale: 2000, yscale: 2000, ...corners, ...changes };
  const grouped = Object.fromEntries(Object.entries(where).map(([name, value]) => [`where/${name}`, value]));
  return read([], { "what/object": "COMP", ...NOMINAL, ...grouped });
}

test("an ODIM composite is its projected grid", async () => {
  const { bbox, crs, time, caveat } = await composite();
  expect([bbox, crs?.shape, time[0], caveat]).toEqual([
    near([-39.5, 31.76, 57.78, 73.91], 1),
    [2200, 1900],
    "2020-02-07T00:05:00Z",
    undefined,
  ]);
});

test("a composite whose grid misses its corners is its corners, with a warning", async () => {
  const { bbox, caveat } = await composite({ xscale: 2, yscale: 2 });
  expect([bbox, caveat?.code]).toEqual([[-39.536, 31.746, 57.812, 67.621], "EXTENT_GUESSED"]);
});

test("an HDF-EOS5 swath is a track, and its times lose their leap seconds", async () => {
  const along = (name: string, values: number[], Units: string) => ({
    name: `HDFEOS/SWATHS/A/Geolocation Fields/${name}`,
    sizes: { n: 3 },
    values,
    attributes: { Units },
  });
  const tai93 = (date: string, leaps: number) => (Date.parse(date) - Date.parse("1993-01-01")) / 1000 + leaps;
  const times = [tai93("2016-12-31T23:59:59Z", 9), tai93("2017-01-01", 10), -999.99];
  const { geometry, time } = await read([
    along("Longitude", [1, 2, 3], "deg"),
    along("Latitude", [5, 7, 6], "deg"),
    along("Time", times, "s"),
  ]);
  expect([geometry?.type, time]).toEqual(["LineString", ["2016-12-31T23:59:59Z", "2017-01-01T00:00:00Z"]]);
});

const eosGrid = (name: string, ...lines: string[]) =>
  [`GROUP=GRID_1`, `GridName="${name}"`, ...lines, "END_GROUP=GRID_1\n"].join("\n\t");
const eos = (...grids: string[]) => read([{ name: "HDFEOS INFORMATION/StructMetadata.0", values: [grids.join("")] }]);
const polar = (sign: number) =>
  eosGrid(
    `P${sign}`,
    "XDim=100",
    "YDim=100",
    "UpperLeftPointMtrs=(-1010101.01,1010101.01)",
    "LowerRightMtrs=(1010101.01,-1010101.01)",
    "Projection=HE5_GCTP_PS",
    `ProjParams=(6378273,-0.006694,0,0,-45000000,${sign * 70_000_000},0,0,0,0,0,0,0)`,
  );

test("an HDF-EOS5 grid of longitude and latitude, in packed degrees", async () => {
  const { bbox, crs } = await eos(
    eosGrid(
      "G",
      "XDim=4",
      "YDim=2",
      "UpperLeftPointMtrs=(-10030000.0,50000000.0)",
      "LowerRightMtrs=(-6030000.0,48000000.0)",
      "Projection=HE5_GCTP_GEO",
    ),
  );
  expect([bbox, crs]).toEqual([
    [-10, 48.5, -7, 49.5],
    { code: "EPSG:4326", shape: [2, 4], transform: [1, 0, -10.5, 0, -1, 50] },
  ]);
});

test("HDF-EOS5 grids at the two poles are not the globe between them", async () => {
  const { geometry, bbox } = await eos(polar(1), polar(-1));
  const lats = (geometry!.coordinates as any).flat(2).map(([, lat]: number[]) => Math.abs(lat));
  expect([geometry!.type, bbox, Math.min(...lats)]).toEqual([
    "MultiPolygon",
    [-180, -90, 180, 90],
    expect.closeTo(77, 1),
  ]);
});

test("the angles of an HDF-EOS5 projection may be in plain degrees", async () => {
  const plain = polar(1).replace("-45000000,70000000", "-45,70");
  expect([plain === polar(1), await eos(plain)]).toEqual([false, await eos(polar(1))]);
});

test("an HDF-EOS5 grid in a projection that is not known has no place", async () =>
  expect((await eos(polar(1).replace("GCTP_PS", "GCTP_SOM"))).bbox).toBeUndefined());

const healpix = (mapping: Attributes, size: number, ...others: Stored[]) =>
  read([
    { name: "crs", attributes: { grid_mapping_name: "healpix", ...mapping } },
    { name: "v", sizes: { cell: size }, attributes: { grid_mapping: "crs" } },
    ...others,
  ]);

test("all the cells of HEALPix are the globe", async () =>
  expect((await healpix({ refinement_level: 10, indexing_scheme: "nested" }, 12 * 4 ** 10)).bbox).toEqual([
    -180, -90, 180, 90,
  ]));

// The positions are those of the Python package healpix.
test.each<[string, number, number, number, number]>([
  ["nested", 3, 3, 45.0, 14.4775],
  ["nested", 3, 200, -56.25, 14.4775],
  ["nested", 3, 300, -22.5, 4.7802],
  ["nested", 3, 600, 147.8571, -48.1412],
  ["ring", 3, 50, -171.0, 60.4344],
  ["ring", 3, 130, -151.875, 41.8103],
  ["ring", 3, 400, 0.0, -4.7802],
  ["ring", 3, 700, -112.5, -54.3409],
  ["nested", 20, 10019061438996, 151.4115, -62.3267],
  ["nuniq", 3, 726, -61.875, 0.0],
])("%s HEALPix at level %d has cell %d", async (indexing_scheme, refinement_level, index, lon, lat) => {
  const cell = { name: "cell", sizes: { cell: 1 }, values: [index], attributes: { standard_name: "healpix_index" } };
  expect((await healpix({ refinement_level, indexing_scheme }, 1, cell)).geometry?.coordinates).toEqual(
    near([lon, lat], 3),
  );
});

const raster = (sizes: Record<string, number>, mapping: Attributes, ...others: Stored[]) =>
  read([{ name: "crs", attributes: mapping }, { name: "v", sizes, attributes: { grid_mapping: "crs" } }, ...others]);
const axis = (name: string, values: number[], attributes: Attributes) => ({
  name,
  sizes: { [name]: values.length },
  values,
  attributes,
});

test("a GeoTransform places rows and columns, and not members and times", async () => {
  const mapping = { grid_mapping_name: "latitude_longitude", GeoTransform: "10 1 0 50 0 -1" };
  const boxes = [await raster({ y: 2, x: 3 }, mapping), await raster({ member: 2, time: 3 }, mapping)].map(
    ({ bbox }) => bbox,
  );
  expect(boxes).toEqual([[10.5, 48.5, 12.5, 49.5], undefined]);
});

const LON_LAT = [axis("lon", [0, 2], { units: "degrees_east" }), axis("lat", [40, 41, 42], { units: "degrees_north" })];

test("a transform is in the order in which the data is stored", async () => {
  const grids = [await raster({ lat: 3, lon: 2 }, {}, ...LON_LAT), await raster({ lon: 2, lat: 3 }, {}, ...LON_LAT)];
  expect(grids.map(({ crs }) => crs)).toEqual([
    { code: "EPSG:4326", shape: [3, 2], transform: [2, 0, -1, 0, 1, 39.5] },
    { code: "EPSG:4326", shape: [2, 3], transform: [0, 2, -1, 1, 0, 39.5] },
  ]);
});

test("longitudes count from the prime meridian of their mapping", async () => {
  const mapping = { grid_mapping_name: "latitude_longitude", longitude_of_prime_meridian: 2.5 };
  expect((await raster({ lat: 3, lon: 2 }, mapping, ...LON_LAT)).bbox).toEqual([2.5, 40, 4.5, 42]);
});

test("a longitude and a latitude with each other's units go by their names", async () => {
  const { bbox, caveat } = await read([
    { name: "longitude", values: [-1], attributes: { units: "degree_north" } },
    { name: "latitude", values: [51], attributes: { units: "degree_east" } },
  ]);
  expect([bbox, caveat?.code]).toEqual([[-1, 51, -1, 51], "EXTENT_GUESSED"]);
});

const plane = (units: string, xs: number[], ys: number[]) => [
  axis("x", xs, { standard_name: "projection_x_coordinate", units }),
  axis("y", ys, { standard_name: "projection_y_coordinate", units }),
];

test("a transform is in the unit of the CRS, whatever that of the axes", async () => {
  const { crs } = await raster(
    { y: 2, x: 2 },
    { epsg_code: "EPSG:32633" },
    ...plane("1000 m", [500, 502], [5002, 5000]),
  );
  expect(crs).toEqual({
    code: "EPSG:32633",
    scale: 1000,
    shape: [2, 2],
    transform: [2000, 0, 499_000, 0, -2000, 5_003_000],
  });
});

test("the file's own WKT 2 is kept, unless its other spellings outvote it", async () => {
  const crs_wkt =
    'PROJCRS["Mine",BASEGEOGCRS["g",DATUM["My datum",ELLIPSOID["e",6378137,298.257223563]]],CONVERSION["c",METHOD["Sinusoidal"],PARAMETER["Longitude of natural origin",20]],CS[Cartesian,2],AXIS["E",east],AXIS["N",north],LENGTHUNIT["metre",1]]';
  const published = async (meridian: number) => {
    const mapping = {
      grid_mapping_name: "sinusoidal",
      longitude_of_projection_origin: meridian,
      crs_wkt,
      proj4: `+proj=sinu +lon_0=${meridian}`,
    };
    return (await raster({ y: 2, x: 2 }, mapping, ...plane("m", [0, 1e5], [0, 1e5]))).crs?.wkt2;
  };
  expect([await published(20), await published(30)]).toEqual([crs_wkt, expect.stringContaining('origin",30,')]);
});

test("a mapping that names no figure of the Earth is on the sphere that gives the file's own corners", async () => {
  const [xs, ys] = [
    [0, 3e6],
    [0, 6e6],
  ];
  const lats = ys.map((y) => (Math.atan(Math.sinh(y / 6_370_000)) * 180) / Math.PI);
  const corners = (name: string, values: number[], units: string) => ({
    name,
    sizes: { y: 2, x: 2 },
    values,
    attributes: { units },
  });
  const east = (xs[1] / 6_370_000) * (180 / Math.PI);
  const positions = [
    corners("lon", [0, east, 0, east], "degrees_east"),
    corners("lat", [0, 0, lats[1], lats[1]], "degrees_north"),
  ];
  const { crs } = await raster(
    { y: 2, x: 2 },
    { grid_mapping_name: "mercator", longitude_of_projection_origin: 0 },
    ...plane("m", xs, ys),
    ...positions,
  );
  expect(crs?.wkt2).toContain(",6370000,0]");
});
