import { describe, expect, test } from "vitest";
import { axis, sampleFile, steps, type SampleVariable } from "../../../examples/sample-server/model.js";
import { ROUTES } from "../../../src/describe/routes/index.js";
import { serve } from "../../support/index.js";
import { BASES, failure, open, read } from "../../support/routes.js";

const along = (name: string, type: SampleVariable["type"], dimensions: string[], more: object): SampleVariable => ({
  name,
  type,
  dimensions,
  attributes: {},
  ...more,
});

const FILE = sampleFile(
  "f.nc",
  [
    axis("y", [1.5, 2.5, 3.5], { units: "km", valid_range: [0, 10] }, "float"),
    axis("x", [10, 20, 30, 40], { _ChunkSizes: 4 }, "int"),
    along("grid", "short", ["y", "x"], { values: steps(-5, 1, 12) }),
    along("counts", "short", ["y"], { values: [-1, -2, 3], attributes: { _Unsigned: "true", _FillValue: -1 } }),
    along("flags", "byte", ["y"], { values: [-128, 0, 127] }),
    along("level", "byte", [], { values: [-3] }),
    along("height above ground", "double", [], { values: [2] }),
    along("station", "string", ["y"], { strings: ["Zürich", "", "Oslo"] }),
  ],
  { attributes: { title: 'A "quoted" \\ title; {with} braces', _NCProperties: "version=2" } },
);

describe.each(ROUTES.map(({ source }) => source))("%s", (source) => {
  async function opened(file = FILE) {
    const server = await serve([file]);
    return { server, ...(await open(source, `${server.origin}${BASES[source]}f.nc`)) };
  }

  test("spells the header as every route does", async () => {
    expect((await opened()).header).toEqual({
      attributes: { title: 'A "quoted" \\ title; {with} braces' },
      dimensions: [
        { name: "y", length: 3 },
        { name: "x", length: 4 },
      ],
      variables: [
        { name: "y", type: "float", dimensions: ["y"], shape: [3], attributes: { units: "km", valid_range: [0, 10] } },
        { name: "x", type: "int", dimensions: ["x"], shape: [4], attributes: {} },
        { name: "grid", type: "short", dimensions: ["y", "x"], shape: [3, 4], attributes: {} },
        { name: "counts", type: "ushort", dimensions: ["y"], shape: [3], attributes: { _FillValue: 65_535 } },
        { name: "flags", type: "byte", dimensions: ["y"], shape: [3], attributes: {} },
        { name: "level", type: "byte", dimensions: [], shape: [], attributes: {} },
        { name: "height above ground", type: "double", dimensions: [], shape: [], attributes: {} },
        { name: "station", type: "string", dimensions: ["y"], shape: [3], attributes: {} },
      ],
    });
  });

  test("reads every variable, in one request for those begun together", async () => {
    const dataset = await opened();
    const before = dataset.server.requests.length;
    expect(await Promise.all(FILE.variables.map(({ name }) => read(dataset, name)))).toEqual([
      [1.5, 2.5, 3.5],
      [10, 20, 30, 40],
      steps(-5, 1, 12),
      [65_535, 65_534, 3],
      [-128, 0, 127],
      [-3],
      [2],
      ["Zürich", "", "Oslo"],
    ]);
    expect(dataset.server.requests.length - before).toBe(source === "file" ? 0 : 1);
  });

  test("reads several hyperslabs of one variable at once", async () => {
    const dataset = await opened();
    const [corners, column] = [
      read(dataset, "grid", [
        [0, 2, 2],
        [0, 3, 3],
      ]),
      read(dataset, "grid", [
        [0, 1, 2],
        [1, 9, 3],
      ]),
    ];
    expect([await corners, await column]).toEqual([
      [-5, -2, 3, 6],
      [-4, 0, 4],
    ]);
  });

  test("reads a long axis whole", async () => {
    const values = steps(0, 0.5, 200_000);
    expect(await read(await opened(sampleFile("f.nc", [axis("time", values, {})])), "time")).toEqual(values);
  });

  test("asks nothing for a slice that is out of range, or too large", async () => {
    const dataset = await opened(sampleFile("f.nc", [along("v", "float", ["n"], {})], { dimensions: { n: 1e8 } }));
    const before = dataset.server.requests.length;
    expect(await failure(read(dataset, "v"))).toMatchObject({ outcome: "refused", code: "TOO_LARGE" });
    await expect(read(dataset, "v", [[0, 1, 1e8]])).rejects.toMatchObject({ code: "INTERNAL" });
    expect(dataset.server.requests).toHaveLength(before);
  });

  test("gives 64-bit integers as numbers, unless it is DAP2", async () => {
    const reading = opened(sampleFile("f.nc", [axis("time", [-1, 2 ** 40], {}, "int64")])).then((dataset) =>
      read(dataset, "time"),
    );
    const refusal = { outcome: "refused", message: expect.stringMatching(/500 .*data type = long/) };
    expect(await (source === "dap2" ? failure(reading) : reading)).toMatchObject(
      source === "dap2" ? refusal : [-1, 2 ** 40],
    );
  });
});

test.each([
  { why: "where it is listed", access: { OPENDAP: "http://h/a", DAP4: "http://h/b" }, want: ["http://h/b"] },
  { why: "at Hyrax's OPeNDAP address", access: { OPeNDAP: "http://h/opendap/f.nc" }, want: ["http://h/opendap/f.nc"] },
  { why: "never at a TDS's", access: { OPENDAP: "http://h/thredds/dodsC/f.nc" }, want: [] },
])("DAP4 is tried $why", ({ access, want }) => {
  const dataset = { access: Object.entries(access).map(([type, url]) => ({ name: type, type, url })) };
  expect(ROUTES.find(({ source }) => source === "dap4")!.addresses(dataset as any)).toEqual(want);
});
