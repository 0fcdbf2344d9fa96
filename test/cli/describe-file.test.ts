import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { netcdf } from "../../examples/sample-server/netcdf.js";
import { describeFile } from "../../src/harvest/describe-file.js";
import { settingsOf } from "../../src/harvest/options/index.js";
import { describe } from "../../src/index.js";
import { essence } from "../support/described.js";
import { grid, scratch, serve, tds2stac } from "../support/index.js";
import { officialFaults } from "../support/official.js";

test("a local file gives the Item that its download would", async () => {
  const [cwd, sample] = [scratch(), grid("f.nc")];
  const path = join(cwd, "a #1%.nc");
  writeFileSync(path, netcdf(sample).bytes(0, netcdf(sample).size));
  const { status, stdout } = await tds2stac(["describe", "a #1%.nc", "--json"], { cwd });
  const { item } = JSON.parse(stdout);
  const served = await describe(`${(await serve([sample])).catalog()}?dataset=f.nc`);
  expect([status, essence(item), officialFaults(item)]).toEqual([0, essence(served.item), []]);
  expect(item.assets.http.href).toBe(pathToFileURL(path).href);
});

test("says so if --sources leaves out the only source of a local file", async () => {
  const described = describeFile("a.nc", settingsOf({ sources: ["dap2"] }));
  await expect(described).rejects.toMatchObject({ code: "BAD_OPTION" });
});

test.each([
  ["empty.nc", "NOT_A_DATASET", "is empty"],
  ["none.nc", "BAD_URL", "there is none"],
  [".", "BAD_URL", "not a plain file"],
])("says why %s cannot be described", async (name, code, why) => {
  const folder = scratch();
  writeFileSync(join(folder, "empty.nc"), "");
  const described = describeFile(join(folder, name), settingsOf({}));
  await expect(described).rejects.toMatchObject({ code, message: expect.stringContaining(why) });
});
