import fc from "fast-check";
import { expect, test } from "vitest";
import { projectionsOf } from "../../src/cf/crs/projection.js";
import { boxFootprint, enclosing, holds, normaliseBox } from "../../src/geo/box.js";
import { cutRing } from "../../src/geo/cut.js";
import { trackFootprint } from "../../src/geo/positions.js";
import { projectedFootprint } from "../../src/geo/projected.js";
import type { Bbox } from "../../src/geo/types.js";
import reference from "../fixtures/projections.json" with { type: "json" };
import { distanceTo, inBox, ringFaults } from "../support/geometry.js";

const projectionOf = async (...args: Parameters<typeof projectionsOf>) => (await projectionsOf(...args))[0];

test.each<[string, Bbox, number | undefined, Bbox]>([
  ["a full turn but for one step", [0, -90, 358.75, 90], 1.25, [-180, -90, 180, 90]],
  ["the western half in 0..360", [200, 0, 300, 10], undefined, [-160, 0, -60, 10]],
  ["the Pacific", [120, 0, 290, 10], undefined, [120, 0, -70, 10]],
  ["across Greenwich in 0..360", [350, 0, 10, 10], undefined, [-10, 0, 10, 10]],
  ["up to the antimeridian", [100, 0, 180, 10], undefined, [100, 0, 180, 10]],
  ["from the antimeridian", [180, 0, 200, 10], undefined, [-180, 0, -160, 10]],
  ["swapped global edges", [180, 90, -180, -90], undefined, [-180, -90, 180, 90]],
  ["nearly a turn, on a fine grid", [0, 0, 357, 10], 0.5, [0, 0, -3, 10]],
  ["cell edges past the poles", [0, -90.25, 10, 90.25], undefined, [0, -90, 10, 90]],
])("a box: %s", (_, box, step, want) => expect(normaliseBox(box, step)).toEqual(want));

test("boxes on both sides of the antimeridian join across it", () =>
  expect(
    enclosing([
      [170, 0, 175, 5],
      [-175, -5, -170, 0],
    ]),
  ).toEqual([170, -5, -170, 5]));

test("a bent ring that crosses the antimeridian twice is cut into three", () => {
  const parts = cutRing([
    [170, 0],
    [190, 0],
    [190, 2],
    [175, 2],
    [175, 8],
    [190, 8],
    [190, 10],
    [170, 10],
    [170, 0],
  ]);
  expect(parts).toHaveLength(3);
  const geometry = { type: "MultiPolygon", coordinates: parts.map((ring) => [ring]) };
  expect([ringFaults(geometry), distanceTo(geometry, [185, 1]), distanceTo(geometry, [178, 5])]).toEqual([[], 0, 3]);
});

test.each(reference.cases)("$name agrees with pyproj", async ({ mapping, units, x, y, points }) => {
  const { unproject } = (await projectionOf(mapping as any, units))!;
  const { geometry, bbox } = projectedFootprint(unproject, x as any, y as any)!;
  for (const [east, north, lon, lat] of points) {
    const [ourLon, ourLat] = unproject(east, north)!;
    expect([Math.abs(((ourLon - lon + 540) % 360) - 180), Math.abs(ourLat - lat)].map((off) => off < 1e-4)).toEqual([
      true,
      true,
    ]);
    expect(distanceTo(geometry, [lon, lat])).toBeLessThan(0.05);
    expect(inBox(bbox, [lon, lat], 0.005)).toBe(true);
  }
  expect(ringFaults(geometry)).toEqual([]);
  expect(JSON.stringify(geometry).split("],[").length).toBeLessThan(250);
});

test("a full disk ends at the limb, and may cross the antimeridian", async () => {
  const { unproject } = (await projectionOf(
    {
      grid_mapping_name: "geostationary",
      perspective_point_height: 35_785_863,
      longitude_of_projection_origin: 140.7,
      fixed_angle_axis: "x",
    },
    "rad",
  ))!;
  const { bbox, geometry } = projectedFootprint(unproject, [-0.1537, 0.1537], [-0.1537, 0.1537])!;
  expect(bbox.map(Math.round)).toEqual([59, -81, -138, 81]);
  expect([geometry.type, ringFaults(geometry)]).toEqual(["MultiPolygon", []]);
});

test("a rotated grid over the whole globe is the whole globe", async () => {
  const { unproject } = (await projectionOf({ grid_north_pole_latitude: 30, grid_north_pole_longitude: 20 }))!;
  expect(projectedFootprint(unproject, [-180, 179], [-89.5, 89.5])!.bbox).toEqual([-180, -90, 180, 90]);
});

const between = (min: number, max: number) =>
  fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
const boxes = fc
  .tuple(between(-360, 360), between(0, 360), between(-90, 90), between(-90, 90))
  .map(([west, width, a, b]): Bbox => [west, a, west + width, b]);

test("a box keeps its own points, and is wound as RFC 7946 asks", () =>
  fc.assert(
    fc.property(boxes, between(0, 1), between(0, 1), ([west, south, east, north], u, v) => {
      fc.pre(west !== east && south !== north);
      const { bbox, geometry } = boxFootprint(normaliseBox([west, south, east, north]));
      const point = [west + u * (east - west), south + v * (north - south)];
      expect([ringFaults(geometry), inBox(bbox, point)]).toEqual([[], true]);
      expect(Math.min(distanceTo(geometry, point), distanceTo(geometry, [point[0] - 1e-6, point[1]]))).toBeLessThan(
        1e-4,
      );
    }),
    { seed: 1, numRuns: 1000 },
  ));

test("a collection's extent holds each of its Items, in any order", () =>
  fc.assert(
    fc.property(
      fc.array(
        boxes.map((box) => normaliseBox([box[0], box[1], box[0] + (box[2] - box[0]) / 4, box[3]])),
        { minLength: 1, maxLength: 8 },
      ),
      (all) => {
        const extent = enclosing(all)!;
        expect(all.every((box) => holds(extent, box) && inBox(extent, box) && inBox(extent, box.slice(2)))).toBe(true);
        expect(enclosing(all.toReversed())).toEqual(extent);
      },
    ),
    { seed: 2, numRuns: 1000 },
  ));

const mappings = fc.oneof(
  fc
    .record({ grid_north_pole_latitude: between(-90, 90), grid_north_pole_longitude: between(-180, 180) })
    .map((mapping) => ({ mapping, scale: 1 })),
  fc
    .tuple(fc.constantFrom("lambert_azimuthal_equal_area", "stereographic"), between(-90, 90), between(-180, 360))
    .map(([name, lat, lon]) => ({
      mapping: {
        grid_mapping_name: name,
        latitude_of_projection_origin: lat,
        longitude_of_projection_origin: lon,
        earth_radius: 6_371_229,
      },
      scale: 1e5,
    })),
);

test("every point of a projected grid lies within 0.05° of its footprint", () =>
  fc.assert(
    fc.asyncProperty(
      mappings,
      between(-30, 10),
      between(1, 50),
      between(-30, 10),
      between(1, 50),
      async ({ mapping, scale }, x, width, y, height) => {
        const { unproject } = (await projectionOf(mapping as any))!;
        const { geometry, bbox } = projectedFootprint(
          unproject,
          [x * scale, (x + width) * scale],
          [y * scale, (y + height) * scale],
        )!;
        const points = Array.from({ length: 14 * 14 }, (_, at) =>
          unproject((x + (width * (at % 14)) / 13) * scale, (y + (height * Math.floor(at / 14)) / 13) * scale)!,
        );
        expect(ringFaults(geometry)).toEqual([]);
        expect(Math.max(...points.map((point) => distanceTo(geometry, point)))).toBeLessThan(0.05);
        expect(points.every((point) => inBox(bbox, point, 0.05))).toBe(true);
      },
    ),
    { seed: 4, numRuns: 120 },
  ));

test("a track stays on its positions and within ±180", () =>
  fc.assert(
    fc.property(
      between(-180, 360),
      fc.array(fc.tuple(between(0.01, 9), between(-2, 2)), { minLength: 2, maxLength: 40 }),
      (start, moves) => {
        let [lon, lat] = [start, 0];
        const positions = moves.map(([east, north]): [number, number] => [(lon += east) % 360, (lat += north)]);
        const { geometry } = trackFootprint(positions);
        expect(
          Math.max(
            ...positions.map((position) =>
              Math.min(distanceTo(geometry, position), distanceTo(geometry, [position[0] - 1e-6, position[1]])),
            ),
          ),
        ).toBeLessThan(0.05);
        expect((geometry.coordinates as any[]).flat(2).every((value) => Math.abs(value) <= 180)).toBe(true);
      },
    ),
    { seed: 5, numRuns: 300 },
  ));

test("a global grid on a cylinder ends at its last rows, and not at the poles", () =>
  expect(projectedFootprint((x, y) => [x, y], [-179.8, 179.8], [-84.7, 83])!.bbox).toEqual([-180, -84.7, 180, 83]));
