import { expect, test } from "vitest";
import { hdf5 } from "../../support/hdf5.js";
import { serve } from "../../support/index.js";
import { failure, open, openBytes, ranges, read } from "../../support/routes.js";

const counting = (length: number) => Float64Array.from({ length }, (_, index) => index);

test("reads scales, attributes and compressed values in one request", async () => {
  const dataset = await openBytes(await hdf5());
  expect(dataset.header).toEqual({
    attributes: { title: "Made up" },
    dimensions: [
      { name: "lat", length: 2 },
      { name: "lon", length: 3 },
    ],
    variables: [
      { name: "lat", type: "float", dimensions: ["lat"], shape: [2], attributes: {} },
      { name: "lon", type: "double", dimensions: ["lon"], shape: [3], attributes: {} },
      { name: "tas", type: "short", dimensions: ["lat", "lon"], shape: [2, 3], attributes: { units: "K" } },
    ],
  });
  expect([
    await read(dataset, "tas", [
      [0, 1, 1],
      [0, 2, 2],
    ]),
    dataset.server.requests.length,
  ]).toEqual([[1, 3, 4, 6], 1]);
});

test("finds the file after a user block", async () => {
  expect(await read(await openBytes(Buffer.concat([Buffer.alloc(2048, "#"), await hdf5()])), "lon")).toEqual([5, 6, 7]);
});

test("links that go round or nowhere are passed over, and one to another file is only listed", async () => {
  const bytes = await hdf5((file) => {
    file.create_group("g").create_dataset({ name: "v", data: Int32Array.of(1) });
    file.create_hard_link("/", "g/up");
    file.create_soft_link("/nothing", "dangling");
    file.create_external_link("/etc/other.h5", "/v", "outside");
  });
  expect((await openBytes(bytes)).header.variables.map(({ name }) => name)).toEqual([
    "lat",
    "lon",
    "tas",
    "outside",
    "g/v",
  ]);
});

test("asks for more at a time while the library reads straight on", async () => {
  const dataset = await openBytes(
    await hdf5((file) => file.create_dataset({ name: "n", data: counting(1e6), chunks: [500] })),
  );
  const values = await read(dataset, "n");
  expect([values.length, values.every((value, index) => value === index)]).toEqual([1e6, true]);
  expect(dataset.server.requests.length).toBeLessThan(10);
});

test("gives up early on a read of scattered chunks, and then reads their ends", async () => {
  const [rows, row] = [120, 100_000];
  const data = counting(rows * row);
  const dataset = await openBytes(
    await hdf5((file) => file.create_dataset({ name: "v", data, shape: [rows, row], chunks: [1, 1000] })),
  );
  const column = (stride: number) =>
    read(dataset, "v", [
      [0, stride, rows - 1],
      [0, 1, 0],
    ]);
  expect(await failure(column(1))).toMatchObject({ outcome: "refused", code: "TOO_LARGE" });
  expect(await column(rows - 1)).toEqual([0, (rows - 1) * row]);
  expect(dataset.server.requests.length).toBeLessThan(20);
});

test("a cut file is refused, and costs the files beside it nothing", async () => {
  const whole = await hdf5();
  const [cut, good] = [failure(openBytes(whole.subarray(0, -50))), openBytes(whole)];
  expect(await cut).toMatchObject({ outcome: "refused", message: expect.stringContaining("truncated file") });
  expect(await read(await good, "lat")).toEqual([45, 46]);
});

test("a server that fails in the middle is a failure, not a damaged file", async () => {
  const server = await serve({
    intercept: ranges(await hdf5((file) => file.create_dataset({ name: "n", data: counting(2e5) }))),
  });
  const dataset = await open("file", `${server.origin}/f.nc`);
  server.options.intercept = (_, response) => void response.writeHead(503).end();
  expect(await failure(read(dataset, "n"))).toMatchObject({ outcome: "failed", code: "SERVER_ERROR" });
});

test("a file that waits for its server does not hold up another", async () => {
  const large = ranges(await hdf5((file) => file.create_dataset({ name: "n", data: counting(2e5) })));
  const server = await serve({ intercept: large });
  const dataset = await open("file", `${server.origin}/f.nc`);
  const held = new Promise<Parameters<typeof large>>(
    (resolve) => (server.options.intercept = (...args) => resolve(args)),
  );
  const slow = read(dataset, "n", [[199_999, 1, 199_999]]);
  const request = await held;
  expect(await read(await openBytes(await hdf5()), "lat")).toEqual([45, 46]);
  large(...request);
  expect(await slow).toEqual([199_999]);
});
