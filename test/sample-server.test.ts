/** The sample server must go wrong as a real TDS does, and its downloads must be real netCDF. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { axis, field, sampleFile, steps, unreadableFile, type SampleFile } from "../examples/sample-server/model.js";
import { netcdf } from "../examples/sample-server/netcdf.js";
import { demo } from "./support/demo.js";
import { grid, readTree, scratchFile, serve } from "./support/index.js";
import { peer } from "./support/peers.js";
import { run } from "./support/process.js";

const PYTHON = peer("netcdf");
const REQUESTS = [
  "dodsC/*.dds",
  "dodsC/*.ddx",
  "dodsC/*.dods?lat",
  "dap4/*.dmr.xml",
  "ncss/grid/*/dataset.xml",
  "wms/*?request=GetCapabilities",
  "wcs/*?request=GetCapabilities",
  "ncml/*",
  "iso/*",
  "fileServer/*",
];

const plus = (file: SampleFile, ...variables: SampleFile["variables"]) => ({
  ...file,
  variables: [...file.variables, ...variables],
});

// The statuses are those of TDS 5.8.
test.each([
  ["a grid", grid("f.nc"), "200 200 200 200 200 200 200 200 200 200"],
  ["an unreadable file", unreadableFile("f.nc", Buffer.from("text")), "500 500 500 200 500 500 400 500 500 200"],
  [
    "a station",
    grid("f.nc", 0, { attributes: { featureType: "timeSeries" } }),
    "200 200 200 200 404 400 400 200 200 200",
  ],
  [
    "64-bit integers",
    plus(grid("f.nc"), { ...field("n", [], {}), type: "int64" }),
    "500 500 500 200 200 200 200 200 200 200",
  ],
  ["an empty dimension", grid("f.nc", 0, { dimensions: { none: 0 } }), "200 200 500 200 200 200 200 200 200 200"],
  ["a missing role", grid("f.nc", 0, { fault: "forbidden" }), "403 403 403 403 403 500 403 403 403 403"],
  ["an aggregation", grid("f.nc", 0, { bytes: undefined }), "200 200 200 200 200 200 200 200 200 404"],
  ["a percent sign", grid("5%.nc"), "400 400 400 400 400 400 400 400 400 400"],
])("each service answers for %s as on a real TDS", async (_, file, statuses) => {
  const { origin } = await serve([file]);
  const urls = REQUESTS.map((path) => `${origin}/thredds/${path.replace("*", encodeURIComponent(file.path))}`);
  const answers = await Promise.all(urls.map((url) => fetch(url)));
  expect(answers.map(({ status }) => status).join(" ")).toBe(statuses);
});

test("DAP4 of 5.8 starts again after 65,535 bytes, under the checksum of the true values", async () => {
  const server = await serve([sampleFile("f.nc", [axis("n", steps(0, 1, 20_000), {}, "int")])]);
  const lastChunk = async () => {
    const answer = await fetch(`${server.origin}/thredds/dap4/f.nc.dap?dap4.checksum=true`);
    return Buffer.from(await answer.arrayBuffer()).subarray(-4 - (80_004 - 65_535), -4);
  };
  const sound = await lastChunk();
  server.options.version = "5.8";
  const garbled = await lastChunk();
  expect([sound.readInt32LE(1), garbled.readInt32LE(0), garbled.readInt32LE(4)]).toEqual([16_384, 0, 1]);
  expect(garbled.subarray(-4)).toEqual(sound.subarray(-4));
});

const python = async (code: string, ...args: string[]) =>
  JSON.parse((await run(join(PYTHON!, "python"), ["-c", `import json, sys, netCDF4\n${code}`, ...args])).stdout);

test.skipIf(!PYTHON).each([
  ["padded", [axis("t", [0, 1], {})]],
  ["of a lone variable", []],
])("netCDF-C reads records %s, from any ranges", async (_, more) => {
  const values = { ...field("v", ["t", "x"], {}, (t, x) => 10 * t + x), type: "short" as const };
  const file = sampleFile("f.nc", [values, axis("x", [1, 2, 3], {}), ...more], {
    dimensions: { t: 2 },
    unlimited: "t",
  });
  const { size, bytes } = netcdf(file);
  const parts = steps(0, 7, Math.ceil(size / 7)).map((start) => bytes(start, Math.min(start + 7, size)));
  const path = scratchFile("f.nc", Buffer.concat(parts));
  expect(await python('print(netCDF4.Dataset(sys.argv[1])["v"][:].tolist())', path)).toEqual([
    [1, 2, 3],
    [11, 12, 13],
  ]);
});

test.skipIf(!PYTHON)(
  "the demo stays up, and netCDF-C gets the same three years from both of its services",
  async () => {
    const items = readTree((await demo()).out).items.filter(({ id }) => id.includes("tas_202"));
    const [downloaded, served] = await python(
      `from urllib.request import urlopen
def series(open_one, urls): return [value for url in urls for value in open_one(url)["tas"][:, 15, 20].tolist()]
download = lambda url: netCDF4.Dataset("f", memory=urlopen(url).read())
print(json.dumps([series(download, sys.argv[1::2]), series(netCDF4.Dataset, sys.argv[2::2])]))`,
      ...items.flatMap(({ assets }) => [assets.http.href, assets.opendap.href]),
    );
    expect([downloaded.length, served]).toEqual([1095, downloaded]);
    expect(downloaded[200] - downloaded[20], "summer is warmer than winter").toBeGreaterThan(10);
  },
);
