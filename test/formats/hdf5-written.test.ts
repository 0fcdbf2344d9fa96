import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bytesOf } from "../../src/formats/bytes.js";
import { openNetcdf } from "../../src/formats/netcdf.js";
import { describeFile } from "../../src/harvest/describe-file.js";
import { settingsOf } from "../../src/harvest/options/index.js";
import { scratch } from "../support/index.js";
import { peer } from "../support/peers.js";

const bin = peer("h5py");

async function contentsOf(path: string) {
  const file: any = await openNetcdf(bytesOf(readFileSync(path)));
  const values: Record<string, unknown[]> = {};
  for (const variable of file.variables) {
    const whole = variable.dimensions.map(({ length }: any) => [0, 1, length - 1]);
    values[variable.name] = Array.from(await file.read(variable, whole));
  }
  const numbers = ([name, value]: any) => [name, [value].flat()];
  return { values, attributes: Object.fromEntries(file.attributes.map(numbers)) };
}

test.skipIf(!bin)("unusual files read as the HDF5 library reads them, or say what cannot be read", async () => {
  const folder = scratch();
  const script = join(import.meta.dirname, "hdf5-written.py");
  const printed = execFileSync(join(bin!, "python"), [script, folder], { encoding: "utf8", maxBuffer: 1e8 });
  const files = Object.entries(JSON.parse(printed));
  expect(files).toHaveLength(7);
  for (const [name, want] of files) expect(await contentsOf(join(folder, name)), name).toEqual(want);

  const { sources, problems } = await describeFile(join(folder, "unreadable"), settingsOf({}));
  const told = problems.filter(({ code }) => code === "UNREAD_VALUES").map(({ message }) => message);
  expect(told.join()).toMatch(/lat was not read: .*Snappy.* time was not read: .*other files/);
  expect(sources.variables).toBe("file");
  const { variables } = await openNetcdf(bytesOf(readFileSync(join(folder, "unreadable"))));
  expect(variables.filter(({ tabular }) => tabular).map(({ name }) => name)).toEqual(["linked", "null", "table"]);
});
