// Cubes of files on the sample server, read back with zarrita.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { axis, field, LAT, LON, sampleFile, type SampleFile } from "../../examples/sample-server/model.js";
import { ncml } from "../../examples/sample-server/documents.js";
import { netcdf } from "../../examples/sample-server/netcdf.js";
import { harvest } from "../../src/index.js";
import { failing, harvested, readJson, serve, snapshot, stamps, tds2stac } from "../support/index.js";
import { cubed, daily, dailyHdf5, expected } from "./support.js";

const cubesOf = async (files: SampleFile[]) => cubed((await serve(files)).catalog());

describe("a series", () => {
  test("is one array, though each file has its own epoch and length, and the names are out of order", async () => {
    const cube = await cubesOf([
      daily(1, { attributes: { long_name: "Air", history: "a" } }),
      daily(2, { hours: [0], path: "data/tas_20200109.nc", attributes: { long_name: "Air", history: "b" } }),
      daily(3, { attributes: { long_name: "Air" } }),
    ]);
    const hours = [0, 12, 24, 48, 60];
    expect(await cube.hours()).toEqual(hours);
    expect(await cube.read("tas")).toEqual({
      values: expected(hours),
      attributes: { units: "K", long_name: "Air", _ARRAY_DIMENSIONS: ["time", "lat", "lon"] },
    });
    expect((await cube.read("lon")).values).toEqual([5, 6, 7]);
    expect(cube.report).toMatchObject({ cubes: 1, problems: [] });
    expect(cube.assets["cube"]).toMatchObject({
      roles: ["data", "references"],
      "cube:dimensions": {
        time: { extent: ["2020-01-01T00:00:00Z", "2020-01-03T12:00:00Z"] },
        lon: { extent: [5, 7] },
      },
      "cube:variables": { tas: { type: "data", unit: "K", dimensions: ["time", "lat", "lon"] } },
    });
  });

  test.each([
    { why: "contiguous", storage: {} },
    { why: "deflated, with chunks that overhang the grid", storage: { chunks: [2, 2, 2], compression: 4 } },
    { why: "in plain chunks that overhang its times", storage: { chunks: [3, 1, 2], maxshape: [null, 2, 3] } },
  ])("of HDF5 files is read when $why", async ({ storage }) => {
    const cube = await cubesOf([await dailyHdf5(1, storage), await dailyHdf5(2, storage)]);
    expect((await cube.read("tas")).values).toEqual(expected([0, 12, 24, 36]));
  });

  test("shares a cube with the other variables of its member, and with none of another", async () => {
    const file = (name: string, member: number, day: number) =>
      daily(day, { name, path: `${name}_mem${member}_2020010${day}.nc` });
    const all = [1, 2].flatMap((member) =>
      ["tasmin", "tasmax"].flatMap((name) => [1, 2].map((day) => file(name, member, day))),
    );
    const { assets, pathOf } = await cubesOf(all);
    const held = Object.keys(assets).map((key) =>
      [...new Set(readFileSync(pathOf(key), "utf8").match(/tasm.._mem\d/g))].join(),
    );
    expect(held.sort()).toEqual(["tasmax_mem1,tasmin_mem1", "tasmax_mem2,tasmin_mem2"]);
    expect(Object.keys((await cubesOf([...all.slice(0, 2), ...all.slice(6)])).assets)).toHaveLength(2);
  });

  test("decodes the bounds of CDO's absolute times as it does the times", async () => {
    const units = "day as %Y%m%d.%f";
    const file = (day: number) => {
      const { path, variables } = daily(day);
      const time = axis("time", [20_200_100.5 + day], { units, bounds: "time_bnds" });
      const values = [20_200_100 + day, 20_200_101 + day];
      const bounds = { ...axis("time_bnds", values, { units }), dimensions: ["time", "nv"] };
      const tas = field("tas", ["time", "lat", "lon"], {}, () => day);
      return sampleFile(path, [time, bounds, ...variables.slice(1, 3), tas], { dimensions: { nv: 2 } });
    };
    const cube = await cubesOf([file(1), file(2)]);
    expect(await cube.hours()).toEqual([12, 36]);
    expect((await cube.read("time")).attributes.bounds).toBe("time_bnds");
    const { values } = await cube.read("time_bnds");
    expect(values.map((hours) => hours - Date.UTC(2020, 0) / 3_600_000)).toEqual([0, 24, 24, 48]);
  });

  test("starts another cube where one inner longitude moves", async () => {
    const cube = await cubesOf([1, 2, 3, 4].map((day) => daily(day, { lon: [5, day > 2 ? 6.5 : 6, 7] })));
    const found = await Promise.all(["cube", "cube_2"].map(async (key) => (await cube.read("tas", key)).values));
    expect(found).toEqual(expect.arrayContaining([expected([0, 12, 24, 36]), expected([48, 60, 72, 84], [5, 6.5, 7])]));
  });

  test("needs no cube, warning or request if it is a station or a lone file", async () => {
    const station = (day: number) =>
      sampleFile(`data/buoy_2020010${day}.nc`, [
        axis("time", [day], { units: "days since 2020-01-01" }),
        axis("lat", [45], LAT),
        axis("lon", [5], LON),
        field("sst", ["time", "lat", "lon"], {}),
      ]);
    const server = await serve([station(1), station(2), daily(1)]);
    const { out } = await harvested(server.catalog());
    server.requests.length = 0;
    expect(await cubed(server.catalog(), { out })).toMatchObject({ warnings: [], report: { cubes: 0 } });
    expect(server.requests.filter((request) => request.includes(".nc"))).toEqual([]);
  });
});

describe("a file that does not fit", () => {
  const served = (options: Parameters<typeof daily>[1]) => daily(2, options, { content: netcdf(daily(2)) });

  test.each([
    { odd: daily(2, { attributes: { scale_factor: 2 } }), says: /in the scale_factor of tas, and no other/ },
    { odd: daily(2, { attributes: { units: "degC" } }), says: /in the units of tas/ },
    { odd: daily(2, { attributes: { _FillValue: -1 } }), says: /in the fill value of tas/ },
    { odd: daily(2, { name: "sst", path: "data/tas_20200102.nc" }), says: /in whether it has sst/ },
    { odd: daily(2, { lon: [6, 7, 8] }), says: /in the values of lon/ },
    { odd: daily(2, { hours: [-12, 0] }), says: /overlaps \S+20200101.nc in time/ },
    { odd: daily(2, { hours: [12, 0] }), says: /times that are missing, repeat or go back/ },
    { odd: daily(2, {}, { services: ["odap"] }), says: /has no download/ },
    { odd: daily(2, {}, { content: { ...netcdf(daily(2)), size: netcdf(daily(2)).size - 4 } }), says: /cut short/ },
    { odd: served({ attributes: { add_offset: 1 } }), says: /changed by its server.* the add_offset of tas/ },
    { odd: served({ lon: [5, 6.5, 7] }), says: /changed by its server.* the values of lon/ },
  ])("is named, and left out: $says", async ({ odd, says }) => {
    const cube = await cubesOf([daily(1), odd, daily(3)]);
    expect(cube.warnings).toEqual([expect.stringMatching(says)]);
    expect(cube.warnings[0]).toMatch(/^\S+tas_20200102.nc is in no cube/);
    expect((await cube.read("tas")).values).toEqual(expected([0, 12, 48, 60]));
  });

  test("may differ in a grid that only its attributes define", async () => {
    const file = (day: number, XORIG: number) => {
      const { path, variables } = daily(day);
      const grid = { GDTYP: 1, XORIG, YORIG: 45, XCELL: 1, YCELL: 1, NCOLS: 3, NROWS: 2 };
      const ozone = field("O3", ["time", "ROW", "COL"], {}, () => 1);
      return sampleFile(path, [variables[0]!, ozone], {
        attributes: grid,
        dimensions: { time: 2, ROW: 2, COL: 3 },
      });
    };
    const cube = await cubesOf([file(1, 5), file(2, 9), file(3, 5)]);
    expect(cube.warnings).toEqual([expect.stringMatching(/20200102.nc .* the grid that its attributes define/)]);
  });

  test("cannot be told where no service answers, and one warning says so", async () => {
    const server = await serve([daily(1), daily(2)]);
    server.options.intercept = failing(/dodsC|dap4/, 404);
    const cube = await cubed(server.catalog());
    expect(cube.warnings).toEqual([expect.stringMatching(/takes 2 files as stored, starting with \S+20200101.nc/)]);
    expect(await cube.hours()).toEqual([0, 12, 24, 36]);
  });

  test("may overhang its times only as the last", async () => {
    const storage = { chunks: [2, 2, 3], compression: 1 };
    const file = (day: number, hours: number[]) => dailyHdf5(day, storage, { hours });
    const cube = await cubesOf([await file(1, [0, 6]), await file(2, [0, 6, 12]), await file(3, [0, 6, 12])]);
    expect(cube.warnings).toEqual([expect.stringMatching(/20200102.nc .* chunks that reach past its last time/)]);
    expect((await cube.read("tas")).values).toEqual(expected([0, 6, 48, 54, 60]));
  });

  test("gives no cube from a server that ignores Range", async () => {
    const server = await serve([daily(1), daily(2)]);
    server.options.intercept = (request, _, proceed) => {
      delete request.headers.range;
      proceed();
    };
    const { assets, warnings } = await cubed(server.catalog());
    expect(assets).toEqual({});
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining("not served in byte ranges")));
  });

  test("loses a variable with no time that differs between files, and keeps one that does not", async () => {
    const files = [1, 2].map((day) => daily(day));
    files.forEach(({ variables }, index) =>
      variables.push(
        field("mask", ["lat", "lon"], {}, () => 1),
        field("ice", ["lat", "lon"], {}, () => index),
      ),
    );
    const cube = await cubesOf(files);
    expect(cube.warnings).toEqual([expect.stringContaining("lacks its variable ice")]);
    expect(Object.keys(cube.assets["cube"]["cube:variables"])).toEqual(["tas", "mask"]);
    expect((await cube.read("mask")).values).toEqual([1, 1, 1, 1, 1, 1]);
  });
});

test("no login, token or signed address is written", async () => {
  const server = await serve([1, 2, 3].map((day) => daily(day)));
  const signer = {
    name: "signer",
    item(item: any) {
      if (item.id.endsWith("3")) item.assets.http.href += "?X-Amz-Signature=abc";
      return item;
    },
  };
  const cube = await cubed(`${server.catalog("data").replace("//", "//me:hush@")}?token=hush`, { plugins: [signer] });
  expect(await cube.hours()).toEqual([0, 12, 24, 36]);
  expect(readFileSync(cube.pathOf("cube"), "utf8") + cube.warnings).not.toMatch(/hush|Signature/);
  expect(cube.warnings).toEqual([expect.stringContaining("has a signed address")]);
});

describe("an update", () => {
  async function started(files = [1, 2, 3].map((day) => daily(day))) {
    const server = await serve(files);
    const first = await cubed(server.catalog());
    const again = (options = {}) => {
      server.requests.length = 0;
      return cubed(server.catalog(), { out: first.out, retries: 0, ...options });
    };
    const asked = () => [...new Set(server.requests.flatMap((request) => request.match(/\d{8}/) ?? []))];
    return { ...first, server, files, again, asked };
  }
  const rewritten = (day: number) => daily(day, { hours: [1, 13] }, { modified: "2025-04-01T00:00:00Z" });

  test("reads only new and changed files, and gives the tree of a fresh harvest", async () => {
    const { server, files, out, again, asked } = await started();
    const before = stamps(out);
    expect((await again()).codes).toEqual([]);
    expect([asked(), stamps(out)]).toEqual([[], before]);

    files.splice(1, 1, rewritten(2), daily(4));
    expect(await tds2stac(["update", out])).toMatchObject({ status: 0 });
    expect(asked().sort()).toEqual(["20200102", "20200104"]);
    const fresh = await cubed(server.catalog());
    expect(await fresh.hours()).toEqual([0, 12, 25, 37, 48, 60, 72, 84]);
    expect(snapshot(out)).toEqual(snapshot(fresh.out));
  });

  test.each([false, true])("on a bad night keeps the cube as it was; with the cache lost: %s", async (isLost) => {
    const { server, files, out, again } = await started();
    const before = snapshot(out);
    if (isLost) rmSync(join(out, ".tds2stac/cubes.sqlite"));
    files.push(daily(4));
    server.options.intercept = failing(/\.nc/, 503);
    await again();
    expect(snapshot(out)).toEqual(before);
    server.options.intercept = undefined;
    expect(await (await again()).hours()).toHaveLength(8);
  });

  test.each([/fileServer.*tasmax/, /tasmax/])("keeps one variable from running ahead when %s fails", async (failed) => {
    const both = (day: number) => ["tasmin", "tasmax"].map((name) => daily(day, { name }));
    const { server, files, assets, again } = await started([1, 2].flatMap(both));
    files.push(...both(3));
    server.options.intercept = failing(failed, 500);
    expect((await again({ sources: ["dap2"] })).assets).toEqual(assets);
    server.options.intercept = undefined;
    const mended = await again({ sources: ["dap2"] });
    expect([Object.keys(mended.assets), (await mended.hours()).length]).toEqual([["cube"], 6]);
  });

  test("drops a changed file though it is stopped while it reads that file for the cube", async () => {
    const { server, files, again, pathOf } = await started();
    files[1] = rewritten(2);
    const stop = new AbortController();
    server.options.intercept = ({ url }, _, proceed) => (url!.includes("fileServer") ? stop.abort() : proceed());
    await expect(again({ sources: ["dap2"], signal: stop.signal })).rejects.toThrow("aborted");
    expect([...new Set(readFileSync(pathOf("cube"), "utf8").match(/\d\d(?=\.nc)/g))]).toEqual(["01", "03"]);
  });

  test("never points into a changed file, though it cannot be read, or the run is stopped", async () => {
    const { server, files, out, again, pathOf } = await started([1, 2, 3, 4].map((day) => daily(day)));
    files[1] = rewritten(2);
    server.options.intercept = failing(/20200102/, 404);
    expect((await (await again()).read("tas")).values).toEqual(expected([0, 12, 48, 60, 72, 84]));

    files[2] = rewritten(3);
    const stop = new AbortController();
    server.options.intercept = (request, _, proceed) => (request.url!.includes(".nc") ? stop.abort() : proceed());
    await expect(harvest(server.catalog(), { out, cubes: true, signal: stop.signal })).rejects.toThrow("aborted");
    expect([...new Set(readFileSync(pathOf("cube"), "utf8").match(/\d{8}(?=\.nc)/g))]).toEqual([
      "20200101",
      "20200104",
    ]);
  });

  test("notices a change that a catalog with no dates does not show", async () => {
    const { files, again } = await started([1, 2].map((day) => daily(day, {}, { modified: undefined })));
    files[1] = daily(2, { hours: [0, 6, 12] }, { modified: undefined });
    expect((await (await again()).read("tas")).values).toEqual(expected([0, 12, 24, 30, 36]));
  });

  test("keeps an edit beside the cube, and takes the cube away with the option or with its Items", async () => {
    const { server, files, out, again, collections } = await started();
    const path = join(out, collections[0].id, "collection.json");
    const plain = snapshot((await harvested(server.catalog())).out);
    await again({ cubes: false });
    expect(snapshot(out)).toEqual(plain);

    await again();
    const edited = readJson(path);
    edited.assets.paper = { href: "https://example.org/paper.pdf" };
    writeFileSync(path, JSON.stringify(edited));
    files.push(daily(4));
    expect(Object.keys((await again()).assets).sort()).toEqual(["cube", "paper"]);

    const other = await started([daily(1), daily(2), daily(1, { path: "rest/a.nc" })]);
    other.files.splice(0, 2);
    await other.again({ prune: true, force: true });
    expect(Object.keys(snapshot(other.out)).filter((name) => /cubes|data/.test(name))).toEqual([]);
  });
});

test("NcML on a file with 64-bit integers is noticed through cdmremote", async () => {
  const files = [1, 2, 3].map((day) => daily(day, {}, { services: ["http", "odap", "dap4"] }));
  for (const file of files) {
    file.variables.push({ name: "count", type: "int64", dimensions: ["time"], attributes: {}, values: [1, 2] });
    file.entry = `<access serviceName="remote" urlPath="${file.path}"/>`;
  }
  const server = await serve(files);
  const service = '<service name="remote" serviceType="CdmRemote" base="/thredds/cdmremote/"/>';
  server.options.intercept = ({ url }, response, proceed, usual) => {
    const file = files.find(({ path }) => url!.includes(`cdmremote/${path}`));
    if (url!.includes("catalog.xml")) return response.end(String(usual().body).replace("<service", `${service}$&`));
    if (!file) return proceed();
    if (url!.endsWith("req=ncml")) return response.end(ncml(file));
    // Each array is a mark and a protocol buffer, as a TDS 5.8 sends them.
    const arrays = [[0, 12], [45, 46], file === files[1] ? [6, 7, 8] : [5, 6, 7]].flatMap((values) => [
      Buffer.of(0xab, 0xeb, 0xbe, 0xba, 4 + 8 * values.length, 0x28, 3, 0x52, 8 * values.length),
      Buffer.from(Float64Array.from(values).buffer),
    ]);
    return response.end(Buffer.concat(arrays));
  };
  const cube = await cubed(server.catalog());
  expect(cube.warnings).toEqual([expect.stringMatching(/20200102.nc .* as NcML does, in the values of lon/)]);
  expect(await cube.hours()).toEqual([0, 12, 48, 60]);
});
