import { expect, test } from "vitest";
import { field, LAT, LON, steps, type Attributes, type SampleVariable } from "../../../examples/sample-server/model.js";
import { described, file, on, texts, time } from "../../support/described.js";
import { distanceTo } from "../../support/geometry.js";

const at = (dimensions: string[], lons: number[], lats: number[]) => [
  on(dimensions, "lon", lons, LON),
  on(dimensions, "lat", lats, LAT),
];
const geometryOf = async (
  variables: SampleVariable[],
  dimensions: Record<string, number>,
  attributes: Attributes = {},
) => {
  const { item, codes } = await described(file(variables, { dimensions, attributes }));
  expect(codes).toEqual([]);
  return item.geometry;
};
const TRAJECTORY = { featureType: "trajectory" };
const times = (count: number) => on(["obs"], "time", steps(0, 1, count), time([]).attributes);
const TWO_LINES = {
  type: "MultiLineString",
  coordinates: [
    [
      [0, 5],
      [1, 6],
    ],
    [
      [2, 7],
      [3, 5],
    ],
  ],
};
const ONE_AFTER_THE_OTHER = [...at(["obs"], [0, 1, 2, 3], [5, 6, 7, 5]), times(4)];
const IN_TURN = [0, 2, 1, 3];

test.each<[string, SampleVariable[], Record<string, number>, Attributes?]>([
  [
    "their counts",
    [...ONE_AFTER_THE_OTHER, on(["n"], "size", [2, 2], { sample_dimension: "obs" })],
    { obs: 4, n: 2 },
    TRAJECTORY,
  ],
  [
    "an index",
    [...at(["obs"], IN_TURN, [5, 7, 6, 5]), times(4), on(["obs"], "i", [0, 1, 0, 1], { instance_dimension: "n" })],
    { obs: 4 },
    TRAJECTORY,
  ],
  [
    "their names",
    [...ONE_AFTER_THE_OTHER, texts("obs", "ship", ["a", "a", "b", "b"], { cf_role: "trajectory_id" })],
    { obs: 4 },
    TRAJECTORY,
  ],
  ["a number that is only called so", [...ONE_AFTER_THE_OTHER, on(["obs"], "track", [7, 7, 9, 9], {})], { obs: 4 }],
  ["the first dimension", [...at(["n", "obs"], [0, 1, 2, 3], [5, 6, 7, 5]), times(2)], { n: 2, obs: 2 }, TRAJECTORY],
  ["the second dimension", [...at(["time", "particle"], IN_TURN, [5, 7, 6, 5]), time([0, 1])], { particle: 2 }],
])("tracks are told apart by %s", async (_, variables, dimensions, attributes) =>
  expect(await geometryOf(variables, dimensions, attributes)).toEqual(TWO_LINES),
);

test("tracks that nothing tells apart are cut where they jump", async () => {
  const geometry = await geometryOf([...at(["obs"], [0, 0.1, 0.2, 20, 20.1, 20.2], [5, 5, 5, 9, 9, 9]), times(6)], {
    obs: 6,
  });
  expect(geometry.coordinates).toEqual([
    [
      [0, 5],
      [0.2, 5],
    ],
    [
      [20, 9],
      [20.2, 9],
    ],
  ]);
});

test.each(["station", "n"])("two stations along (time, %s) are two points", async (name) =>
  expect(await geometryOf([...at(["time", name], [1, 2, 1, 2], [5, 6, 5, 6]), time([0, 1])], { [name]: 2 })).toEqual({
    type: "MultiPoint",
    coordinates: [
      [1, 5],
      [2, 6],
    ],
  }),
);

const square = (west: number, south: number, side: number) => [
  [west, south],
  [west + side, south],
  [west + side, south + side],
  [west, south + side],
];

function shapes(type: string, parts: number[][][], holes: number[], mapping?: Attributes) {
  const nodes = ["x", "y"].map((name, axis) =>
    on(
      ["node"],
      name,
      parts.flat().map((node) => node[axis]),
      { axis: name.toUpperCase(), ...(mapping ? { units: "m" } : [LON, LAT][axis]) },
    ),
  );
  const container = {
    geometry_type: type,
    node_coordinates: "x y",
    part_node_count: "counts",
    interior_ring: "holes",
    grid_mapping: "crs",
  };
  const variables = [
    time([0]),
    ...nodes,
    on(
      ["part"],
      "counts",
      parts.map(({ length }) => length),
      {},
    ),
    on(["part"], "holes", holes, {}),
    on([], "shapes", [0], container),
    on([], "crs", [0], mapping ?? { grid_mapping_name: "latitude_longitude" }),
    field("v", ["time"], { geometry: "shapes" }),
  ];
  return geometryOf(variables, { node: parts.flat().length, part: parts.length });
}

test("polygons that adjoin are one area, less its holes, also across 180°", async () => {
  const geometry = await shapes("polygon", [square(170, 0, 6), square(172, 2, 2), square(176, 0, 6)], [0, 1, 0]);
  const away = [
    [171, 1],
    [173, 3],
    [176, 3],
    [-179, 3],
    [-177, 3],
  ].map((point) => distanceTo(geometry, point));
  expect([geometry.type, geometry.coordinates.length, away]).toEqual(["MultiPolygon", 2, [0, 1, 0, 0, 1]]);
});

test("polygons in a projection are areas, and lines are lines", async () => {
  const area = await shapes("polygon", [square(490_000, 5e6, 20_000)], [0], { epsg_code: "EPSG:32633" });
  expect([area.type, distanceTo(area, [15, 45.25])]).toEqual(["Polygon", 0]);
  expect(await shapes("line", TWO_LINES.coordinates, [0, 0])).toEqual(TWO_LINES);
});
