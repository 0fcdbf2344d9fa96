import { expect, test } from "vitest";
import { axis, field, LAT, LON, steps, type SampleVariable } from "../../../examples/sample-server/model.js";
import { projectionsOf } from "../../../src/cf/crs/projection.js";
import { described, file, on, time } from "../../support/described.js";
import { distanceTo, inBox, ringFaults } from "../../support/geometry.js";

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
    corner: positions.at(-1)!,
  };
}
const rotated = async (lat: number, lon: number, perDegree = 4) => {
  const [{ unproject }] = await projectionsOf({ grid_north_pole_latitude: lat, grid_north_pole_longitude: lon });
  return (row: number, column: number) =>
    unproject(column / perDegree - 20, row / perDegree - 15)!.map((value, which) =>
      which ? value : ((value + 540) % 360) - 180,
    );
};

test.each([
  ["across 180", 49, 49, 40, 17, 4, "MultiPolygon"],
  ["over the pole", 132, 168, 3, 0, 4, "Polygon"],
  ["that is too large to read whole", 510, 510, 40, -162, 16, "Polygon"],
])("a curved grid %s", async (_, rows, columns, poleLat, poleLon, perDegree, type) => {
  const { item, worst, corner } = await mesh(rows, columns, await rotated(poleLat, poleLon, perDegree));
  expect([item.geometry.type, ringFaults(item.geometry), inBox(item.bbox, corner)]).toEqual([type, [], true]);
  expect(worst).toBeLessThan(0.05);
});

test("a grid whose rim crosses itself gets its box", async () => {
  const { item, worst } = await mesh(11, 11, (row, column) => [10 + row, 40 + ((column - 5) * (row - 5.5)) / 10]);
  expect([item.geometry.coordinates[0].length, ringFaults(item.geometry), worst]).toEqual([5, [], 0]);
});

test("cells that were left at 0, 0 are not part of it, and it says so", async () => {
  const { item, codes } = await mesh(9, 9, (row, column) => (row < 2 ? [0, 0] : [100 + column, 40 + row]));
  expect([item.bbox, codes]).toEqual([[100, 42, 108, 48], ["EXTENT_GUESSED"]]);
});

test("a global ocean grid is a global box", async () =>
  expect((await mesh(60, 90, (row, column) => [(column * 4 + 73) % 360, -78 + row * 2.8])).item.bbox).toEqual([
    -180, -78, 180, 90,
  ]));

test("fill values do not leak", async () =>
  expect((await mesh(20, 20, (row, column) => (row === 0 ? [-999, -999] : [10 + column, 40 + row]))).item.bbox).toEqual(
    [10, 41, 29, 59],
  ));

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

test("a moving nest holds every position that it had", async () => {
  const dimensions = ["time", "y", "x"];
  const lons = on(dimensions, "lon", [10, 11, 10, 11, 14, 15, 14, 15], LON);
  const lats = on(dimensions, "lat", [40, 40, 41, 41, 43, 43, 44, 44], LAT);
  const sample = file([time([0, 1]), lons, lats, field("v", dimensions, {})], { dimensions: { y: 2, x: 2 } });
  expect((await described(sample)).item.bbox).toEqual([10, 40, 15, 44]);
});

test("signed longitudes outlive a valid range of 0 to 360", async () => {
  const lons = on(["y", "x"], "lon", [-5, 5, 15, -5, 5, 15], { ...LON, valid_min: 0, valid_max: 360 });
  const sample = file([time([0]), lons, on(["y", "x"], "lat", [1, 1, 1, 2, 2, 2], LAT)], {
    dimensions: { y: 2, x: 3 },
  });
  expect((await described(sample)).item.bbox).toEqual([-5, 1, 15, 2]);
});

test("--bounds runs to the vertices, in whatever order they are given", async () => {
  const [lons, lats] = [
    [10, 12, 10, 12],
    [40, 40, 42, 42],
  ];
  const vertices = (centres: number[], signs: number[]) =>
    centres.flatMap((centre) => signs.map((sign) => centre + sign));
  const variables = [
    time([0]),
    on(["y", "x"], "lon", lons, { ...LON, bounds: "lon_v" }),
    on(["y", "x"], "lat", lats, { ...LAT, bounds: "lat_v" }),
    on(["y", "x", "nv"], "lon_v", vertices(lons, [1, 1, -1, -1]), {}),
    on(["y", "x", "nv"], "lat_v", vertices(lats, [1, -1, -1, 1]), {}),
  ];
  const { item } = await described(file(variables, { dimensions: { y: 2, x: 2, nv: 4 } }), { bounds: true });
  expect([item.bbox, distanceTo(item.geometry, [12.9, 39.1])]).toEqual([[9, 39, 13, 43], 0]);
});
