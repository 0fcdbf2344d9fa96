import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { axis, field, LAT, LON, sampleFile, steps, type SampleFile } from "../../examples/sample-server/model.js";
import { failing, grid, grids, harvested, serve } from "../support/index.js";

const [DARK, BRIGHT, CLEAR, INK] = ["68,1,84,255", "253,231,37,255", "0,0,0,0", "23,105,194,255"];
const DRAWN = { collectionThumbnail: true, retries: 0 };

const pictureIn = ({ out, collections }: any, index = 0) =>
  join(out, collections[index].id, collections[index].assets.thumbnail.href);

/** The colour at shares of a picture's width and height. */
function coloursAt(file: string, ...places: [number, number][]) {
  const png = readFileSync(file);
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const rows = inflateSync(png.subarray(png.indexOf("IDAT") + 4));
  const offsets = places.map(([x, y]) => Math.floor(y * height) * (1 + 4 * width) + 1 + 4 * Math.floor(x * width));
  return offsets.map((at) => rows.subarray(at, at + 4).join());
}

const corners = (file: string) => coloursAt(file, [0.1, 0.1], [0.9, 0.1], [0.1, 0.9], [0.9, 0.9]);

/** High in the north-west, fill in the south-east, and low elsewhere. */
function quarters(lon: number, lat: number) {
  const isWest = Math.sin((lon * Math.PI) / 180) < 0;
  if (lat > 0) return isWest ? 9 : 1;
  return isWest ? 1 : -999;
}

const ATTRIBUTES = { units: "K", _FillValue: -999 };

const plain = (lons: number[], lats: number[], more: Partial<SampleFile> = {}) =>
  sampleFile(
    "a.nc",
    [
      axis("lat", lats, LAT),
      axis("lon", lons, LON),
      field("t", ["lat", "lon"], ATTRIBUTES, (lat, lon) => quarters(lon, lat)),
    ],
    more,
  );

/** Its rows run west, and its columns south. */
function curvilinear() {
  const cells = steps(0, 1, 400).map((at) => [9.5 - Math.floor(at / 20), 9.5 - (at % 20)] as const);
  const over = (name: string, attributes: any, values: number[]) => ({
    ...field(name, ["j", "i"], attributes),
    values,
  });
  const variables = [
    over(
      "lon",
      LON,
      cells.map(([lon]) => lon),
    ),
    over(
      "lat",
      LAT,
      cells.map(([, lat]) => lat),
    ),
    over(
      "t",
      { ...ATTRIBUTES, coordinates: "lon lat" },
      cells.map(([lon, lat]) => quarters(lon, lat)),
    ),
  ];
  return sampleFile("a.nc", variables, { dimensions: { j: 20, i: 20 } });
}

test.each<[string, SampleFile]>([
  ["south first", plain(steps(-9.5, 1, 20), steps(-9.5, 1, 20))],
  ["north first, by its download", plain(steps(-9.5, 1, 20), steps(9.5, -1, 20), { services: ["http"] })],
  ["from 0° to 360°, by DAP4", plain(steps(5, 10, 36), steps(-85, 10, 18), { services: ["dap4"] })],
  ["curvilinear and turned", curvilinear()],
])("a grid is drawn north up with its fill clear: %s", async (_, file) => {
  const tree = await harvested((await serve([file])).catalog(), DRAWN);
  expect(corners(pictureIn(tree))).toEqual([BRIGHT, DARK, DARK, CLEAR]);
});

test("a large grid costs one strided read, and none on later nights", async () => {
  const archive = [plain(steps(-9.995, 0.01, 2000), steps(-9.995, 0.01, 2000), { path: "t_2020.nc" })];
  const server = await serve(archive);
  const reads = () =>
    server.requests
      .splice(0)
      .map(decodeURIComponent)
      .filter((url) => /[?,]t[[.]/.test(url));
  const first = await harvested(server.catalog(), { auto: true });
  const drawn = readFileSync(pictureIn(first));
  expect(reads()).toEqual([expect.stringContaining("t[0:7:1995][0:7:1995]")]);
  archive.push({ ...archive[0]!, path: "t_2021.nc" });
  await harvested(server.catalog(), { out: first.out });
  expect([reads(), readFileSync(pictureIn(first))]).toEqual([[], drawn]);
});

test("stations are drawn as their footprints", async () => {
  const station = (lon: number) =>
    sampleFile(`s${lon}.nc`, [axis("lat", [0], LAT), axis("lon", [lon], LON), field("t", ["lat", "lon"], ATTRIBUTES)]);
  const tree = await harvested((await serve([station(170), station(-170)])).catalog(), DRAWN);
  expect(coloursAt(pictureIn(tree), [1 / 12, 0.5], [0.5, 0.5], [11 / 12, 0.5])).toEqual([INK, CLEAR, INK]);
});

test("a read that fails is a warning, and the next night gives the picture of a fresh harvest", async () => {
  const server = await serve({
    archive: [grid("a.nc", 0, { services: ["odap"] })],
    intercept: failing(/\.dods\?.*tas/, 503, 1),
  });
  const bad = await harvested(server.catalog(), DRAWN);
  expect(bad.report.problems).toMatchObject([{ severity: "warning", code: "NO_PICTURE" }]);
  const footprints = readFileSync(pictureIn(bad));
  await harvested(server.catalog(), { ...DRAWN, out: bad.out });
  const fresh = readFileSync(pictureIn(await harvested(server.catalog(), DRAWN)));
  expect([fresh.equals(readFileSync(pictureIn(bad))), fresh.equals(footprints)]).toEqual([true, false]);
});

test("the download stands in for a service that is switched off", async () => {
  const server = await serve({
    archive: [plain(steps(-9.5, 1, 20), steps(-9.5, 1, 20))],
    intercept: failing(/dodsC/, 404),
  });
  expect(corners(pictureIn(await harvested(server.catalog(), DRAWN)))).toEqual([BRIGHT, DARK, DARK, CLEAR]);
});

test("a picture goes with its Collection or its option, and a person's own is left alone", async () => {
  const archive = [...grids(2, "kept"), grid("pruned/a.nc")];
  const server = await serve(archive);
  const tree = await harvested(server.catalog(), { ...DRAWN, depth: 1 });
  writeFileSync(pictureIn(tree), "mine");
  expect(existsSync(pictureIn(tree, 1))).toBe(true);
  archive.pop();
  await harvested(server.catalog(), { ...DRAWN, out: tree.out, prune: true, force: true });
  expect(readdirSync(tree.out)).not.toContain(tree.collections[1].id);
  expect(readFileSync(pictureIn(tree), "utf8")).toBe("mine");
  const other = await harvested(server.catalog(), DRAWN);
  await harvested(server.catalog(), { out: other.out });
  expect(existsSync(pictureIn(other))).toBe(false);
});
