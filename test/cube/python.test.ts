// Cubes in the real readers: xarray, kerchunk and xpystac.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { demoArchive } from "../../examples/sample-server/archive.js";
import { axis, contentOf, field, LAT, LON, sampleFile, steps } from "../../examples/sample-server/model.js";
import { served } from "../serve/serve.js";
import { demo } from "../support/demo.js";
import { ROOT, scratch, scratchFile, serve } from "../support/index.js";
import { peer } from "../support/peers.js";
import { run } from "../support/process.js";
import { cubed } from "./support.js";

const XARRAY = peer("xarray");

/** Runs code that can reach only loopback. @returns the lines that it prints */
async function python(code: string) {
  const dir = scratch();
  scratchFile("example.py", code, dir);
  const args = [join(ROOT, "test/serve/api/offline.py"), dir, "example"];
  const { stdout } = await run(join(XARRAY!, "python"), args, { env: { PYTHONPATH: dir } });
  return stdout.trim().split("\n");
}

describe.skipIf(!XARRAY)("xarray", { timeout: 300_000 }, () => {
  test("goes from a search to three years at a point as the README says, and through xpystac", async () => {
    const { api } = await served((await demo()).out);
    const [code] = /(?<=```python\n)[^`]*/.exec(readFileSync(join(ROOT, "README.md"), "utf8"))!;
    const printed = await python(`${code.replace("http://127.0.0.1:8080/api", api)}
print(munich.size, str(munich.time.values[-1])[:13], round(float(munich[0]), 2))
print(bool((xarray.open_dataset(cube).tas[-1] == ds.tas[-1]).all()))`);
    const tas = demoArchive()
      .find(({ path }) => path.endsWith("tas_202101.nc"))!
      .variables.at(-1)!;
    expect(printed).toEqual([`1095 2023-12-31T12 ${Number(tas.formula!(0.5, 48, 12).toFixed(2))}`, "True"]);
  });

  test("reads Parquet references from serve, for a series of more than 200,000 chunks", async () => {
    const names = steps(0, 1, 21).map((number) => `v${number}`);
    const part = (year: number) =>
      sampleFile(
        `data/long_${2020 + year}.nc`,
        [
          axis("time", steps(5000 * year, 1, 5000), { units: "hours since 2020-01-01" }),
          axis("lat", [45, 46], LAT),
          axis("lon", [5], LON),
          ...names.map((name, at) => field(name, ["time", "lat", "lon"], {}, (hour, lat) => hour * 100 + at + lat!)),
        ],
        { unlimited: "time", services: ["http"] },
      );
    const { out, assets, collections } = await cubed((await serve([0, 1, 2].map(part))).catalog());
    expect(assets["cube"].href).toMatch(/\.parq$/);
    const { api } = await served(out);
    const printed = await python(`
import pystac_client, xarray
cube = pystac_client.Client.open("${api}").get_collection("${collections[0].id}").assets["cube"]
for ds in xarray.open_dataset(cube.href, **cube.extra_fields["xarray:open_kwargs"]), xarray.open_dataset(cube, chunks=None):
    print(ds.time.size, *ds.v20[[0, 9999, 10000, 14999], 1, 0].values.astype(int))`);
    expect(printed).toEqual(Array(2).fill("15000 66 999966 1000066 1499966"));
  });

  test("gives what netCDF gives, for each way in which it stores a variable", async () => {
    const dir = scratch();
    const script = readFileSync(join(import.meta.dirname, "storage.py"), "utf8");
    await python(`${script}\nwrite("${dir}")`);
    const files = ["a_2020.nc", "a_2021.nc"].map((name) =>
      sampleFile(name, [], { services: ["http"], content: contentOf(readFileSync(join(dir, name))) }),
    );
    const { pathOf, warnings } = await cubed((await serve(files)).catalog());
    expect(warnings).toEqual([expect.stringMatching(/lacks its variable checked_doubles, which is shuffled after/)]);
    expect(await python(`${script}\ncompare("${dir}", "${pathOf("cube")}")`)).toEqual(["['checked_doubles']"]);
  });
});
