import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/index.js";
import { peer } from "../../support/peers.js";
import { openBytes, read } from "../../support/routes.js";

const bin = peer("netcdf");

test.skipIf(!bin)("files that netCDF4 writes, in each of its formats, read as netCDF4 reads them", async () => {
  const printed = execFileSync(join(bin!, "python"), [join(import.meta.dirname, "written.py"), scratch()]);
  const files = Object.entries<any>(JSON.parse(printed.toString()));
  expect(files).toHaveLength(5);
  for (const [path, want] of files) {
    const dataset = await openBytes(readFileSync(path));
    const { attributes, variables: all } = dataset.header;
    const variables = all.filter(({ shape }) => shape);
    for (const { name, type } of all) expect(type === "opaque").toBe(/(pairs|ragged)$/.test(name));
    const values = Object.fromEntries(
      await Promise.all(variables.map(async ({ name }) => [name, await read(dataset, name)])),
    );
    expect({ attributes, variables, values }, path).toEqual(want);
  }
});
