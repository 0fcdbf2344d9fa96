import { expect, test } from "vitest";
import {
  axis,
  field,
  LAT,
  LON,
  steps,
  type Attributes,
  type SampleVariable,
} from "../../examples/sample-server/model.js";
import { described, file, on, range, texts, time } from "../support/described.js";

const radians = (degrees: number[]) => degrees.map((value) => (value * Math.PI) / 180);
const at = (date: string) => (date.includes("T") ? `${date}Z` : `${date}T00:00:00Z`);
const BOX = [10, 40, 12, 43];
const [LONS, LATS] = [
  [10, 12, 11],
  [40, 40, 43],
];
const PLACE = [axis("lon", [10, 12], LON), axis("lat", [40, 43], LAT)];
const DAYS = ["2020-01-01", "2020-01-02"];
const TIME = time([7305, 7306]);
const plane = (lon: string, lat: string, attributes: Attributes = {}) => [
  on(["y", "x"], lon, [10, 12, 10, 12], attributes),
  on(["y", "x"], lat, [40, 40, 43, 43], attributes),
];
const centres = [on(["cell"], "lonc", [11], LON), on(["cell"], "latc", [41], LAT)];

interface Case {
  name: string;
  variables: SampleVariable[];
  attributes?: Attributes;
  bbox?: number[];
  dates?: string[];
}

test.each<Case>([
  {
    name: "WRF",
    variables: [...plane("XLONG", "XLAT"), texts("t", "Times", ["2020-01-01_00:00:00", "2020-01-02_00:00:00"])],
  },
  { name: "WPS", variables: [...plane("XLONG_M", "XLAT_M"), TIME] },
  {
    name: "ICON",
    variables: [
      TIME,
      on(["n"], "clon", radians(LONS), { units: "radian", standard_name: "grid_longitude" }),
      on(["n"], "clat", radians(LATS), { units: "radian", standard_name: "grid_latitude" }),
    ],
  },
  {
    name: "MPAS",
    variables: [
      on(["n"], "lonCell", radians(LONS), {}),
      on(["n"], "latCell", radians(LATS), {}),
      texts("t", "xtime", ["2020-01-01_00:00:00  ", "2020-01-02_00:00:00"]),
    ],
  },
  {
    name: "SCRIP",
    variables: [
      TIME,
      on(["n"], "grid_center_lon", radians(LONS), { units: "radians" }),
      on(["n"], "grid_center_lat", radians(LATS), { units: "radians" }),
    ],
  },
  {
    name: "UGRID",
    variables: [
      TIME,
      on([], "mesh", [0], { cf_role: "mesh_topology", node_coordinates: "east north" }),
      on(["n"], "east", LONS, LON),
      on(["n"], "north", LATS, LAT),
      on(["cell"], "face_lon", [11], LON),
      on(["cell"], "face_lat", [41], LAT),
      field("v", ["time", "cell"], { coordinates: "face_lon face_lat" }),
    ],
  },
  {
    name: "FVCOM",
    variables: [
      axis("time", [58_849.04, 58_850], { units: "days since 1858-11-17" }, "float"),
      on(["time"], "Itime", [58_849, 58_850], { units: "days since 1858-11-17 00:00:00" }, "int"),
      on(["time"], "Itime2", [3_600_000, 0], { units: "msec since 00:00:00" }, "int"),
      on(["n"], "lon", LONS, LON),
      on(["n"], "lat", LATS, LAT),
      ...centres,
      field("u", ["time", "cell"], { coordinates: "lonc latc" }),
    ],
    dates: ["2020-01-01T01:00:00", "2020-01-02"],
  },
  {
    name: "ROMS",
    variables: [
      TIME,
      ...plane("lon_rho", "lat_rho"),
      on(["y", "cell"], "lon_u", [11, 11], LON),
      on(["y", "cell"], "lat_u", [40, 43], LAT),
      field("u", ["y", "cell"], { coordinates: "lon_u lat_u" }),
    ],
  },
  {
    name: "GHRSST",
    variables: [...PLACE, time([7305]), field("sst_dtime", ["time", "lat", "lon"], { units: "second" })],
    attributes: { start_time: "20200101T000100Z", stop_time: "20200101T000600Z" },
    dates: ["2020-01-01T00:01:00", "2020-01-01T00:06:00"],
  },
  {
    name: "GHRSST with no stated coverage",
    variables: [
      ...PLACE,
      time([7305]),
      on(
        ["time", "lat", "lon"],
        "sst_dtime",
        [60, 70, -32_768, 360],
        { units: "second", _FillValue: -32_768 },
        "short",
      ),
    ],
    dates: ["2020-01-01T00:01:00", "2020-01-01T00:06:00"],
  },
  {
    name: "TROPOMI",
    variables: [
      ...PLACE,
      time([7305]),
      on(["time", "lat"], "delta_time", [3_600_000, 7_200_000], { units: "milliseconds" }, "int"),
    ],
    dates: ["2020-01-01T01:00:00", "2020-01-01T02:00:00"],
  },
  {
    name: "GOES ABI with no projection",
    variables: [
      TIME,
      on([], "geospatial_lat_lon_extent", [0], {
        geospatial_westbound_longitude: 10,
        geospatial_southbound_latitude: 40,
        geospatial_eastbound_longitude: 12,
        geospatial_northbound_latitude: 43,
      }),
    ],
  },
  {
    name: "GOES GLM with no lightning",
    variables: [
      on([], "product_time", [7305], { ...TIME.attributes, bounds: "product_time_bounds" }),
      on(["t"], "product_time_bounds", [7305, 7306], {}),
      on(["n"], "event_lon", [NaN, NaN, NaN], LON),
      on(["n"], "event_lat", [NaN, NaN, NaN], LAT),
      on(["x"], "lon_field_of_view_bounds", [-200, -70], {}),
      on(["x"], "lat_field_of_view_bounds", [66, -66], {}),
    ],
    bbox: [160, -66, -70, 66],
  },
  {
    name: "IOAPI",
    variables: [on(["t", "cell", "x"], "TFLAG", [2_020_001, 0, 2_020_002, 13_000], {}, "int")],
    attributes: { GDTYP: 1, XORIG: 9.5, YORIG: 39.5, XCELL: 1, YCELL: 1, NCOLS: 3, NROWS: 4 },
    dates: ["2020-01-01", "2020-01-02T01:30:00"],
  },
  {
    name: "EPIC",
    variables: [
      ...PLACE,
      axis("time", [2_458_850, 2_458_851], { units: "True Julian Day" }, "int"),
      on(["time"], "time2", [0, 60_000], { units: "msec since 0:00 GMT" }, "int"),
    ],
    dates: ["2020-01-01", "2020-01-02T00:01:00"],
  },
  {
    name: "MADIS",
    variables: [
      on(["recNum"], "longitude", LONS, {}),
      on(["recNum"], "latitude", LATS, {}),
      on(["recNum"], "timeObs", [18_262, 18_263, 18_262], { units: "days since 1-1-1970" }),
      on(["recNum"], "timeNominal", [18_270, 18_270, 18_270], { units: "days since 1970-1-1" }),
    ],
  },
  {
    name: "CDO's absolute time",
    variables: [...PLACE, axis("time", [20_200_101, 20_200_102.75], { units: "day as %Y%m%d.%f" })],
    dates: ["2020-01-01", "2020-01-02T18:00:00"],
  },
  {
    name: "Ferret",
    variables: [...PLACE, axis("t", [0, 24], { units: "hours", time_origin: "01-JAN-2020 00:00:00" })],
  },
  {
    name: "OceanSITES",
    variables: [TIME, axis("LONGITUDE", [10, 10], LON), axis("LATITUDE", [40, 40], LAT), field("TEMP", ["time"], {})],
    bbox: [10, 40, 10, 40],
  },
  { name: "ISO strings", variables: [...PLACE, texts("t", "time", DAYS.map(at))] },
  {
    name: "GDAL's GeoTransform",
    variables: [
      TIME,
      on([], "crs", [0], { grid_mapping_name: "latitude_longitude", GeoTransform: "9 2 0 44.5 0 -3" }),
      field("v", ["y", "x"], { grid_mapping: "crs" }),
    ],
  },
])("$name", async ({ variables, attributes = {}, bbox = BOX, dates = DAYS }) => {
  const { item, codes } = await described(
    file(variables, { attributes, dimensions: { y: 2, x: 2, t: 2, n: 3, recNum: 3, cell: 1 } }),
  );
  expect([item.bbox, range(item), codes]).toEqual([bbox, dates.map(at), []]);
});

// The boxes are from pyproj, over every cell centre.
test.each<[string, Attributes, number[]]>([
  [
    "IOAPI",
    {
      GDTYP: 2,
      P_ALP: 33,
      P_BET: 45,
      P_GAM: -97,
      XCENT: -97,
      YCENT: 40,
      XORIG: -1_020_000,
      YORIG: 0,
      XCELL: 12_000,
      YCELL: 12_000,
      NCOLS: 30,
      NROWS: 20,
    },
    [-109.2703, 39.4525, -104.8486, 41.8471],
  ],
  [
    "WRF",
    {
      MAP_PROJ: 1,
      TRUELAT1: 30,
      TRUELAT2: 60,
      STAND_LON: 5,
      CEN_LON: 15,
      CEN_LAT: 50,
      DX: 9000,
      DY: 9000,
      "WEST-EAST_GRID_DIMENSION": 31,
      "SOUTH-NORTH_GRID_DIMENSION": 21,
    },
    [13.0004, 49.0489, 17.0497, 50.9262],
  ],
])("a Lambert grid that %s keeps in its attributes", async (_, attributes, bbox) => {
  const variables = [TIME, field("v", ["south_north", "west_east"], {})];
  const { item } = await described(file(variables, { attributes, dimensions: { south_north: 20, west_east: 30 } }));
  expect(item.bbox).toEqual(bbox.map((edge) => expect.closeTo(edge, 2)));
});

test.each([
  ["gets the CRS of its attributes", 0, [2, 2]],
  ["gets none if it moves, and is wherever it has been", 1, undefined],
])("a WRF grid with positions %s", async (_, moved, shape) => {
  const attributes = {
    MAP_PROJ: 3,
    TRUELAT1: 0,
    STAND_LON: 10,
    CEN_LON: 10,
    CEN_LAT: 0,
    DX: 111_177.5,
    DY: 111_177.5,
    "WEST-EAST_GRID_DIMENSION": 3,
    "SOUTH-NORTH_GRID_DIMENSION": 3,
  };
  const [along, lons, lats] = [
    ["t", "south_north", "west_east"],
    [9.5, 10.5, 9.5, 10.5],
    [-0.5, -0.5, 0.5, 0.5],
  ];
  const variables = [
    on(along, "XLONG", [...lons, ...lons.map((lon) => lon + moved)], { units: "degree_east" }),
    on(along, "XLAT", [...lats, ...lats], { units: "degree_north" }),
    texts("t", "Times", ["2020-01-01_00:00:00", "2020-01-02_00:00:00"]),
    field("v", along, {}),
  ];
  const { item, codes } = await described(
    file(variables, { attributes, dimensions: { t: 2, south_north: 2, west_east: 2 } }),
  );
  const bbox = [9.5, -0.5, 10.5 + moved, 0.5].map((edge) => expect.closeTo(edge, 3));
  expect([item.bbox, item.properties["proj:shape"], codes]).toEqual([bbox, shape, []]);
});

test("a mesh that covers the globe is global, however coarse", async () => {
  const cells = steps(0.5, 1, 60);
  const lats = cells.map((cell) => Math.asin(cell / 30 - 1));
  const lons = cells.map((cell) => (cell * 2.399_963) % (2 * Math.PI));
  const sample = file([TIME, on(["n"], "lonCell", lons, {}), on(["n"], "latCell", lats, {})], {
    dimensions: { n: 60 },
  });
  expect((await described(sample)).item.bbox).toEqual([-180, -90, 180, 90]);
});
