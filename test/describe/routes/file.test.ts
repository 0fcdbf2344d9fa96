import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { axis, field, sampleFile } from "../../../examples/sample-server/model.js";
import { netcdf } from "../../../examples/sample-server/netcdf.js";
import type { Intercept } from "../../../examples/sample-server/server.js";
import { bigEndian } from "../../../examples/sample-server/values.js";
import { download } from "../../../src/describe/routes/file/index.js";
import { TooCostly } from "../../../src/describe/routes/route.js";
import { hdf5 } from "../../support/hdf5.js";
import { grid, serve } from "../../support/index.js";
import { client, documentsOf, failure, open, openBytes, ranges, read } from "../../support/routes.js";

const bytesOf = (file = grid("f.nc")) => netcdf(file).bytes(0, netcdf(file).size);

/** An axis that lies after a field of that many values. */
const late = (y: number, x: number, attributes = {}) =>
  sampleFile("f.nc", [field("v", ["y", "x"], {}), axis("time", [1, 2], {})], { dimensions: { y, x }, attributes });

async function through(intercept: Intercept) {
  const server = await serve({ intercept });
  return { server, opening: open("file", `${server.origin}/f.nc`) };
}

test("a file of six gigabytes costs two requests", async () => {
  const server = await serve([late(30_000, 50_000)]);
  const dataset = await open("file", `${server.origin}/thredds/fileServer/f.nc`);
  expect([await read(dataset, "time"), server.requests.length]).toEqual([[1, 2], 2]);
});

test("a read beyond the budget costs nothing, and those beside it go on", async () => {
  const server = await serve([late(1000, 200_000)]);
  const dataset = await open("file", `${server.origin}/thredds/fileServer/f.nc`);
  const column = (stride: number) =>
    read(dataset, "v", [
      [0, stride, 999],
      [0, 1, 0],
    ]);
  expect(await Promise.all([failure(column(1)), column(999)])).toMatchObject([
    { outcome: "refused", code: "TOO_LARGE" },
    [0, 0],
  ]);
  expect(server.requests).toHaveLength(2);
  await Promise.allSettled(
    Array.from({ length: 990 }, (_, row) =>
      read(dataset, "v", [
        [row, 1, row],
        [0, 1, 0],
      ]),
    ),
  );
  expect(server.requests).toHaveLength(1 + 200);
});

test("a read beyond a ceiling is weighed and not made", async () => {
  const server = await serve([late(1000, 1000)]);
  const url = `${server.origin}/thredds/fileServer/f.nc`;
  const dataset = await download.open(url, documentsOf(client(url)), { requests: 1, bytes: 1e6 });
  const [field] = await Promise.allSettled([read(dataset, "v"), read(dataset, "time")]);
  expect(field).toMatchObject({ reason: { message: expect.stringContaining("would take 1 request and 3.5 MB") } });
  expect([field, server.requests.length]).toMatchObject([{ reason: expect.any(TooCostly) }, 1]);
});

test("reads a header that is longer than the first range", async () => {
  const history = "step ".repeat(300_000);
  expect((await openBytes(bytesOf(late(1, 1, { history })))).header.attributes).toEqual({ history });
});

test("goes on where a server sends less than the range", async () => {
  const { opening } = await through(ranges(bytesOf(late(100, 1000)), {}, 10_000));
  expect(await read(await opening, "time")).toEqual([1, 2]);
});

test.each([3, -1])("counts the records of a classic file whose header says %d", async (stated) => {
  const name = (letter: string) => [1, letter.charCodeAt(0) << 24];
  const header = [0x43_44_46_01, stated, 10, 1, ...name("t"), 0, 0, 0, 11, 1, ...name("v"), 1, 0, 0, 0, 3, 4, 80];
  // A lone record variable is not padded.
  const dataset = await openBytes(Buffer.concat([bigEndian("int", header), bigEndian("short", [7, 8, 9])]));
  expect(await read(dataset, "v")).toEqual([7, 8, 9]);
});

test("a server that ignores Range gives a small file, and is hung up on for a large one", async () => {
  expect(await read(await (await through((_, response) => void response.end(bytesOf()))).opening, "time")).toEqual([
    0, 0.5,
  ]);
  let sent = 0;
  const { server, opening } = await through((_, response) => {
    const pour = () =>
      response.destroyed || response.write(Buffer.alloc(65_536), () => ((sent += 65_536), setImmediate(pour)));
    response.write(bytesOf(), pour);
  });
  expect(await failure(opening)).toMatchObject({
    outcome: "refused",
    message: expect.stringContaining("ignoring Range"),
  });
  expect([server.requests.length, sent < 10e6]).toEqual([1, true]);
});

test.each<[string, Intercept, string, string]>([
  ["a TIFF", ranges(Buffer.from("II*\0 and so on")), "refused", "not a netCDF file"],
  ["an empty file", ranges(Buffer.alloc(0)), "refused", "is empty"],
  [
    "an empty file on a TDS",
    (_, response) => void response.writeHead(206, { "content-range": "bytes 0--1/0" }).end(),
    "refused",
    "is empty",
  ],
  ["a file cut in its header", ranges(bytesOf().subarray(0, 100)), "refused", "ends inside its header"],
  [
    "compressed ranges",
    ranges(gzipSync(bytesOf()).subarray(0, 99), { "content-encoding": "gzip" }),
    "refused",
    "compresses",
  ],
  ["another range", ranges(bytesOf(), { "content-range": "bytes 8-99/100" }), "refused", "another range"],
  ["a login page", (_, response) => void response.end("<html>Log in</html>"), "failed", "an HTML page"],
])("tells %s from a netCDF file", async (_, intercept, outcome, says) => {
  expect(await failure((await through(intercept)).opening)).toMatchObject({
    outcome,
    message: expect.stringContaining(says),
  });
});

test("a file that is cut gives the values that it has, and never zeros for the others", async () => {
  const dataset = await openBytes(bytesOf().subarray(0, -100));
  expect(await Promise.all([read(dataset, "time"), failure(read(dataset, "tas"))])).toMatchObject([
    [0, 0.5],
    { code: "MALFORMED" },
  ]);
});

const LARGE = bytesOf(late(500, 1000));
const [MONDAY, TUESDAY] = ["Mon, 31 Mar 2025 00:00:00 GMT", "Tue, 01 Apr 2025 00:00:00 GMT"];
const stamped = (etag: string, date = MONDAY) => ranges(LARGE, { etag, "last-modified": date });

test.each<[string, string, Intercept]>([
  [`the date ${MONDAY} and then ${TUESDAY}`, 'W/"1"', stamped('W/"1"', TUESDAY)],
  ['the ETag "1" and then "2"', '"1"', stamped('"2"')],
  ["the size 2000168 and then 2000172", '"1"', ranges(Buffer.concat([LARGE, Buffer.alloc(4)]))],
  ["the size 2000168 and then no byte", '"1"', ranges(LARGE.subarray(0, 600_000))],
])("never joins the parts of a file that came with %s", async (seen, etag, afterwards) => {
  const { server, opening } = await through(stamped(etag));
  const dataset = await opening;
  server.options.intercept = afterwards;
  expect(await failure(read(dataset, "time"))).toMatchObject({
    outcome: "failed",
    message: expect.stringContaining(seen),
  });
});

test.each([
  ["two mirrors that take turns", [stamped('"1"'), stamped('"2"')]],
  ["a date that changes under one strong ETag", [stamped('"1"'), ...Array(9).fill(stamped('"1"', TUESDAY))]],
])("reads a file from %s", async (_, answers) => {
  let turn = 0;
  const { opening } = await through((...asked) => answers[turn++ % answers.length](...asked));
  expect(await read(await opening, "time")).toEqual([1, 2]);
});

test("reads from a server that does not say how long a file is, and still notices its end", async () => {
  const sizeless =
    (bytes: Buffer): Intercept =>
    (request, ...rest) => {
      const [start, last] = request.headers.range!.match(/\d+/g)!.map(Number);
      return ranges(bytes, { "content-range": `bytes ${start}-${Math.min(last, bytes.length - 1)}/*` })(
        request,
        ...rest,
      );
    };
  const values = async (bytes: Buffer, name = "time") => read(await (await through(sizeless(bytes))).opening, name);
  expect([await values(LARGE), await values(bytesOf()), await values(await hdf5(), "lat")]).toEqual([
    [1, 2],
    [0, 0.5],
    [45, 46],
  ]);
  for (const cut of [LARGE.subarray(0, -4), LARGE.subarray(0, 600_000), LARGE.subarray(0, 100)]) {
    expect(await failure(values(cut))).toMatchObject({ outcome: "refused", code: "MALFORMED" });
  }
});
