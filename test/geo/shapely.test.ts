import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { projectionsOf } from "../../src/cf/crs/projection.js";
import { cellsFootprint, cloudOf } from "../../src/geo/cloud.js";
import { gridOutline } from "../../src/geo/curvilinear.js";
import { projectedFootprint } from "../../src/geo/projected.js";
import { swathFootprint } from "../../src/geo/swath.js";
import { distanceTo, inBox } from "../support/geometry.js";
import { peer } from "../support/peers.js";

const bin = peer("netcdf");
const JUDGE = `
import json, sys, shapely
reasons = (shapely.is_valid_reason(shapely.geometry.shape(one)) for one in json.load(sys.stdin))
print(json.dumps([reason for reason in reasons if reason != "Valid Geometry"]))`;

const faultsOf = (geometries: unknown[]) =>
  JSON.parse(execFileSync(`${bin}/python`, ["-c", JUDGE], { input: JSON.stringify(geometries), encoding: "utf8" }));

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
/** Strips anywhere on the globe, from tiny to nearly a whole orbit, and some of them twisted. */
const strips = fc.record({
  poleLat: between(-90, 90),
  poleLon: between(-180, 180),
  length: fc.constantFrom(0.05, 3, 40, 170, 280, 355),
  width: fc.constantFrom(0.03, 2, 25, 90),
  twist: fc.constantFrom(0, 0, 0, 1.5),
});

test.skipIf(!bin)("shapely finds every footprint valid", async () => {
  const geometries = [];
  for (const { poleLat, poleLon, length, width, twist } of fc.sample(strips, { seed: 4, numRuns: 150 })) {
    const [{ unproject }] = await projectionsOf({
      grid_north_pole_latitude: poleLat,
      grid_north_pole_longitude: poleLon,
    });
    const cells = Array.from({ length: 60 * 12 }, (_, index) => {
      const [along, across] = [(index % 60) / 59, Math.floor(index / 60) / 11 - 0.5];
      return unproject(along * length, across * width * (1 - twist * along))!;
    });
    const lattice = { ...cloudOf(cells), columns: 60 };
    geometries.push((gridOutline(lattice, lattice, lattice) ?? cellsFootprint(lattice)).geometry);
    geometries.push(projectedFootprint(unproject, [0, length], [-width / 2, width / 2])!.geometry);
  }
  expect(faultsOf(geometries)).toEqual([]);
  expect(geometries.filter(({ coordinates }) => coordinates.flat(2).length > 10).length).toBeGreaterThan(100);
});

const orbits = fc.record({
  inclination: fc.constantFrom(35, 66, 90, 98),
  lon: between(-180, 180),
  length: fc.constantFrom(360, 380, 700),
  width: fc.constantFrom(1, 12, 24),
  isTransposed: fc.boolean(),
});

test("an orbit is a band, which holds its positions and not the rest of the globe", async () => {
  const geometries = [];
  for (const { inclination, lon, length, width, isTransposed } of fc.sample(orbits, { seed: 5, numRuns: 10 })) {
    const [{ unproject }] = await projectionsOf({
      grid_north_pole_latitude: 90 - inclination,
      grid_north_pole_longitude: lon,
    });
    const cells = Array.from({ length: 500 * 9 }, (_, index): [number, number] => {
      const [scan, pixel] = isTransposed ? [index % 500, Math.floor(index / 500)] : [Math.floor(index / 9), index % 9];
      const along = (scan / 499) * length;
      const [east, north] = unproject(along, (pixel / 8 - 0.5) * width)!;
      // The Earth turns below it.
      return [east - along / 14, north];
    });
    const lattice = { ...cloudOf(cells), columns: isTransposed ? 500 : 9 };
    const { geometry, bbox } = (await swathFootprint(lattice, lattice, lattice))!;
    const sample = cells.filter((_, index) => index % 29 === 0);
    expect(sample.filter((cell) => distanceTo(geometry, cell) > 0.2 || !inBox(bbox, cell))).toEqual([]);
    const globe = Array.from({ length: 100 }, (_, index) => [index * 36.7, ((index * 7) % 60) - 30]);
    expect(globe.filter((point) => distanceTo(geometry, point) === 0).length).toBeLessThan(60);
    geometries.push(geometry);
  }
  if (bin) expect(faultsOf(geometries)).toEqual([]);
});

test("a coarse grid is not outlined as a swath, which would reach beyond its cells", async () => {
  const cells = [0, 90, 180, 270].flatMap((lon, row) =>
    [0, 8].map((up): [number, number] => [lon, (row < 2 ? 40 : -48) + up]),
  );
  const lattice = { ...cloudOf(cells), columns: 2 };
  expect(await swathFootprint(lattice, lattice, lattice)).toBeUndefined();
});
