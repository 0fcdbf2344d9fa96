import { expect, test } from "vitest";
import { axis, sampleFile } from "../../../examples/sample-server/model.js";
import { bigEndian } from "../../../examples/sample-server/values.js";
import { readDas } from "../../../src/describe/routes/dap2/das.js";
import { grid, serve } from "../../support/index.js";
import { failure, open, read } from "../../support/routes.js";

/** A server that gives these documents, and these values whatever is asked. */
async function fixed(dds: string, das = "", dods = "", ...data: Buffer[]) {
  const replies = {
    dds: `Dataset {\n${dds}\n} f;`,
    das: `Attributes {\n${das}\n}`,
    dods: Buffer.concat([Buffer.from(`Dataset {\n${dods}\n} f;\nData:\n`), ...data]),
  };
  const server = await serve({
    intercept: ({ url }, response) => void response.end(replies[/\.(\w+)/.exec(url!)![1] as "dds"]),
  });
  return { server, ...(await open("dap2", `${server.origin}/f`)) };
}

const ints = (...values: number[]) => bigEndian("int", values);

test.each([
  { why: "a string that ends in a bare backslash", line: 'String odd "D:\\data\\";', want: "D:\\data\\" },
  { why: "bare quotes", line: 'String odd "the "best" run; so far";', want: 'the "best" run; so far' },
  { why: "a string that is never closed", line: 'String odd "open;', want: "open" },
  {
    why: "a string over several lines",
    line: 'String odd "a;\n  String b \\"c\\";\n}";',
    want: 'a;\n  String b "c";\n}',
  },
  { why: "libdap's octal escapes", line: 'String odd "20\\302\\260C\\012";', want: "20°C\n" },
  { why: "a list of strings", line: 'String odd "a", "b";', want: "a\nb" },
  { why: "a missing semicolon", line: "Int32 odd 1 2", want: "1 2" },
  { why: "no value", line: "Float32 odd ;", want: "" },
  { why: "a word for a number", line: "Float32 odd none;", want: "none" },
  { why: "C's NaN", line: "Float32 odd nan;", want: "NaN" },
  { why: "a float with a double's digits", line: "Float32 odd 0.100000001490116, 1.0E20;", want: [0.1, 1e20] },
  { why: "a line that is no attribute", line: "?!", want: undefined },
])("a DAS with $why keeps its other attributes", ({ line, want }) => {
  const das = `Attributes {\n  v {\n    Int16 before 1;\n    ${line}\n    String after "x";\n  }\n  w {\n    ${line}\n  }\n}\n`;
  const containers = readDas(das, "url");
  expect([Object.fromEntries(containers.get("v")!), Object.fromEntries(containers.get("w")!)]).toEqual([
    { before: 1, odd: want, after: "x" },
    { odd: want },
  ]);
});

test.each(['Attributes { v { String a "cut', "Attributes { v { Int32 a 1; }", ""])(
  "a DAS that ends at %j is cut off",
  (das) => {
    expect(() => readDas(das, "url")).toThrow(expect.objectContaining({ code: "CUT_OFF" }));
  },
);

test("dimensions that a TDS names bare are put in their groups", async () => {
  const { header } = await fixed(
    "Float64 time[time = 2]; Float32 /a/x[x = 3]; Float32 /a/b/v[time = 2][x = 3][n = 4]; Float32 /c/time[time = 5];",
    '/a/x { String units "m"; } NC_GLOBAL { String title "T"; } DODS_EXTRA { String Unlimited_Dimension "time"; }',
  );
  expect([
    header.attributes,
    header.variables.map(({ name, dimensions, attributes }) => [name, dimensions, attributes]),
  ]).toEqual([
    { title: "T" },
    [
      ["time", ["time"], {}],
      ["a/x", ["a/x"], { units: "m" }],
      ["a/b/v", ["time", "a/x", "a/b/n"], {}],
      ["c/time", ["c/time"], {}],
    ],
  ]);
});

test("reads a member of a structure and an axis that is only a map, and gives a table's columns no shape", async () => {
  const dataset = await fixed(
    "Structure { Int32 n[2]; } s; Grid { Array: Byte v[x = 2]; Maps: UInt16 x[x = 2]; } v; Sequence { Float32 t; } rows;",
    's { n { String units "1"; } }',
    "Structure { Int32 n[2]; } s; Structure { UInt16 x[x = 2]; } v;",
    ints(2, 2, 7, 8, 2, 2, 1, 65_000),
  );
  expect(dataset.header.variables).toMatchObject([
    { name: "s/n", attributes: { units: "1" } },
    { name: "v", type: "ubyte" },
    { name: "rows/t" },
    { name: "x" },
  ]);
  expect(dataset.header.variables[2]).not.toHaveProperty("shape");
  expect(await Promise.all([read(dataset, "s/n"), read(dataset, "x")])).toEqual([
    [7, 8],
    [1, 65_000],
  ]);
  expect(decodeURIComponent(dataset.server.requests.at(-1)!)).toBe("/f.dods?s.n,v.x");
});

test.each([
  { why: "another shape", dods: "Int32 v[3][2];", data: ints(6, 6, 1, 2, 3, 4, 5, 6), outcome: "refused" },
  { why: "another variable", dods: "Int32 w[2][3];", data: ints(6, 6, 1, 2, 3, 4, 5, 6), outcome: "refused" },
  { why: "a wrong count", dods: "Int32 v[2][3];", data: ints(5, 5, 1, 2, 3, 4, 5, 6), outcome: "refused" },
  { why: "nothing after its DDS", dods: "Int32 v[2][3];", data: Buffer.alloc(0), outcome: "refused" },
  { why: "too few bytes", dods: "Int32 v[2][3];", data: ints(6, 6, 1, 2), outcome: "failed" },
])("a reply with $why gives no values", async ({ dods, data, outcome }) => {
  expect(await failure(read(await fixed("Int32 v[2][3];", "", dods, data), "v"))).toMatchObject({ outcome });
});

test("a variable that the server cannot read costs only itself", async () => {
  const server = await serve({
    archive: [grid("f.nc")],
    intercept: ({ url }, response, proceed) =>
      /dods\?.*lat/.test(url!)
        ? response.writeHead(500).end('Error { code = 500; message = "Cant read lat"; };')
        : proceed(),
  });
  const dataset = await open("dap2", `${server.origin}/thredds/dodsC/f.nc`);
  const results = await Promise.allSettled(["time", "lat", "lon"].map((name) => read(dataset, name)));
  expect(results.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
});

test("many reads are spread over addresses that Tomcat accepts", async () => {
  const axes = Array.from({ length: 300 }, (_, index) => axis(`a_rather_long_name_${index}`, [index], {}));
  const server = await serve([sampleFile("f.nc", axes)]);
  const dataset = await open("dap2", `${server.origin}/thredds/dodsC/f.nc`);
  expect(await Promise.all(axes.map(({ name }) => read(dataset, name)))).toEqual(axes.map(({ values }) => values));
  expect(server.requests.length).toBeLessThan(8);
  expect(Math.max(...server.requests.map(({ length }) => length))).toBeLessThan(4000);
});

test("a DDX keeps line breaks, and gives a grid back the attribute that a TDS moved into its map", async () => {
  const text = (name: string, value: string) =>
    `<Attribute name="${name}" type="String"><value>${value}</value></Attribute>`;
  const array = '<Float32/><dimension name="time" size="2"/>';
  const ddx = `<Dataset><Attribute name="NC_GLOBAL" type="Container">${text("history", "\na\r\nb &lt;")}</Attribute>
    <Grid name="cl"><Array name="cl">${array}</Array><Map name="time">${text("time", "mean")}${array}</Map></Grid></Dataset>`;
  const server = await serve({ intercept: (_, response) => response.end(ddx) });
  const { header } = await open("dap2", `${server.origin}/dodsC/f.nc`);
  expect([header.attributes, ...header.variables.map(({ name, attributes }) => [name, attributes])]).toEqual([
    { history: "\na\r\nb <" },
    ["cl", { time: "mean" }],
    ["time", {}],
  ]);
});

test("an axis that has grown since its header was read gives the values that the header declares", async () => {
  expect(await read(await fixed("Int32 t[2];", "", "Int32 t[3];", ints(3, 3, 7, 8, 9)), "t")).toEqual([7, 8]);
});
