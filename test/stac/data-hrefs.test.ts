import { join } from "node:path";
import { expect, test } from "vitest";
import { splitAccessUrl } from "../../src/thredds/urls.js";
import { grid, harvested, scratch, serve } from "../support/index.js";
import { peer } from "../support/peers.js";
import { run } from "../support/process.js";

const bin = peer("netcdf");

const OPEN = `
import json, sys, urllib.request, netCDF4, xarray
download, *services = sys.argv[1:]
for href in [urllib.request.urlretrieve(download, "downloaded.nc")[0], *services]:
    with netCDF4.Dataset(href) as plain:
        found = [plain.data_model, plain["lat"][:2].tolist()]
    with xarray.open_dataset(href, engine="netcdf4") as labelled:
        print(json.dumps([*found, str(labelled.time.values[-1])[:13], labelled.tas.values.shape]))
`;

test("the DAP4 href leads back to its dataset", async () => {
  const { assets } = (await harvested((await serve([grid("a/f.nc")])).catalog())).items[0];
  expect([assets.dap4.href.endsWith("?dap4.checksum=true#dap4"), splitAccessUrl(assets.dap4.href)?.path]).toEqual([
    true,
    "a/f.nc",
  ]);
});

test.skipIf(!bin)("netCDF4 and xarray open the href of each data asset, by its own protocol", async () => {
  const { assets } = (await harvested((await serve([grid("f.nc")])).catalog())).items[0];
  const hrefs = ["http", "opendap", "dap4"].map((key) => assets[key].href);
  const { stdout } = await run(join(bin!, "python"), ["-c", OPEN, ...hrefs], { cwd: scratch() });
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual(
    ["NETCDF3_64BIT_OFFSET", "NETCDF3_CLASSIC", "NETCDF4"].map((model) => [
      model,
      [45, 46],
      "2020-01-01T12",
      [2, 11, 11],
    ]),
  );
});
