import { expect, test } from "vitest";
import { axis, LAT, LON, sampleFile } from "../../examples/sample-server/model.js";
import { sidecarAssets, sidecarsIn, serviceAssets } from "../../src/stac/assets.js";
import { on, time } from "../support/described.js";
import { grid, harvested, serve } from "../support/index.js";

const STOCK =
  "OpenDAP dodsC,DAP4 dap4,HTTPServer fileServer,WCS wcs,WMS wms,NetcdfSubset ncss/grid,NetcdfSubset ncss/point";
const header = (type = "float", shape = [2]) => ({ variables: [{ type, shape }], sources: { variables: "dap4" } });
const GRID = { ...header(), featureType: "grid" };
const LINE_TIMES = { type: "int", role: "auxiliary", dimensions: ["line"], attributes: { units: "s since 2000-1-1" } };
const refusedBy = (source: string) => ({ source, outcome: "refused", problem: "no" });
const UNLISTED = { size: undefined, undated: true };

test.each([
  ["a grid", "f.nc", {}, GRID, "opendap dap4 http wcs wms ncss"],
  ["a station", "f.nc", {}, { ...header(), featureType: "timeSeries" }, "opendap dap4 http ncss_point"],
  ["a track", "f.nc", {}, { ...header(), featureType: "trajectory" }, "opendap dap4 http"],
  ["a swath of one time", "f.nc", {}, { ...header(), featureType: "swath" }, "opendap dap4 http wcs wms ncss"],
  [
    "a swath with a time for each line",
    "f.nc",
    {},
    { variables: [LINE_TIMES], featureType: "swath" },
    "opendap dap4 http",
  ],
  [
    "an aggregation named as a file",
    "f.nc",
    { ...UNLISTED, name: "SST (aggregated)" },
    GRID,
    "opendap dap4 wcs wms ncss",
  ],
  ["a mesh", "f.nc", {}, { ...header(), featureType: "mesh" }, "opendap dap4 http"],
  ["an index with no place", "f.nc", {}, header(), "opendap dap4 http"],
  ["a file with 64-bit integers", "f.nc", {}, header("int64"), "dap4 http netcdf"],
  ["a file with an empty dimension", "f.nc", {}, header("int", [0]), "dap4 http netcdf"],
  ["a damaged file", "f.nc", {}, { sources: { asked: [refusedBy("dap2"), refusedBy("file")] } }, "http"],
  ["a picture", "f.tif", {}, {}, "http"],
  ["an aggregation", "joined/sst", UNLISTED, GRID, "opendap dap4 wcs wms ncss"],
  ["a file that is listed by hand", "f.nc", UNLISTED, GRID, "opendap dap4 http wcs wms ncss"],
  ["an unread grid", "f.nc", { metadata: { dataType: "GRID" } }, {}, "opendap dap4 http wcs wms ncss"],
  ["an unread station", "f.nc", { metadata: { dataType: "STATION" } }, {}, "opendap dap4 http ncss_point"],
  ["an unknown dataset", "f.nc", {}, {}, "opendap dap4 http wcs wms ncss ncss_point"],
])("%s gets only the services that can serve it", (_, path, listed, known, keys) => {
  const services = STOCK.split(",").map((service) => service.split(" "));
  const access = services.map(([type, base]) => ({ name: type, type, url: `http://h/${base}/${path}` }));
  const dataset: any = { path, access, metadata: {}, size: { bytes: 9 }, ...listed };
  const description: any = { variables: [], layers: [], sources: {}, ...known };
  const assets = serviceAssets(dataset, description, { assetKeys: "type" });
  expect(assets.map(([key]) => key).join(" ")).toBe(keys);
});

test("a station beside a grid has no WMS asset, link or thumbnail", async () => {
  const place = [axis("lat", [5], LAT), axis("lon", [5], LON)];
  const station = sampleFile("station.nc", [time([0, 1]), ...place, on(["time", "lat", "lon"], "t", [1, 2], {})]);
  const { item } = await harvested((await serve([station, grid("grid.nc")])).catalog(), { thumbnail: true });
  const drawn = ({ assets, links }: any) => [assets.wms, assets.thumbnail, links.find(({ rel }: any) => rel === "wms")];
  expect(drawn(item("grid"))).not.toContain(undefined);
  expect(drawn(item("station"))).toEqual([undefined, undefined, undefined]);
});

test("sidecars are read back from their assets, whatever a person calls them", () => {
  const sidecars = [
    { name: "docs/a b.pdf", role: "documentation", href: "http://h/docs/a%20b.pdf" },
    { name: "b.txt", role: "documentation", href: "http://h/b.txt" },
    { name: "t.png", role: "thumbnail", href: "http://h/t.png" },
  ] as const;
  const assets = sidecarAssets([...sidecars]).map(([key, asset]) => [key, { ...asset, title: "Edited" }]);
  const others = { manual: { href: "http://h/m", title: "Metadata: ours", roles: ["metadata"] } };
  expect(sidecarsIn({ ...Object.fromEntries(assets), ...others })).toEqual(sidecars);
});
