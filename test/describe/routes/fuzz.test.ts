import fc from "fast-check";
import { expect, test } from "vitest";
import { axis, sampleFile } from "../../../examples/sample-server/model.js";
import type { OpenDataset } from "../../../src/describe/routes/route.js";
import { hdf5 } from "../../support/hdf5.js";
import { grid, serve } from "../../support/index.js";
import { BASES, client, documentsOf, open, ranges, read } from "../../support/routes.js";

const BYTES = [0, 1, 0x22, 0x39, 0x5c, 0x7b, 0x7d, 0x7f, 0x80, 0xff];

/** Overwrites a few bytes, and may cut off the end. */
const damages = fc
  .tuple(
    fc.array(fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.constantFrom(...BYTES), fc.nat(255))), {
      minLength: 1,
      maxLength: 4,
    }),
    fc.option(fc.nat(), { freq: 2 }),
  )
  .map(([edits, cut]) => (whole: Buffer) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of edits) bytes[at % bytes.length] = value;
    return cut === null || cut % 2 ? bytes : bytes.subarray(0, cut % bytes.length);
  });

/** Whatever the bytes, there are as many values as were asked for, or an error of our own that is not a fault of ours. */
async function survives(opening: Promise<OpenDataset>) {
  const ours = (error: any) => {
    expect([error.name, error.code], error.stack).toEqual(["HarvestError", expect.not.stringMatching("INTERNAL")]);
    return undefined;
  };
  const dataset = await opening.catch(ours);
  const readable = dataset?.header.variables.filter(({ shape }) => shape?.every((length) => length > 0)) ?? [];
  const counts = await Promise.all(
    readable.map(async ({ name, shape }) => {
      const values = await read(dataset!, name).catch(ours);
      if (values) expect(values).toHaveLength(shape!.reduce((size, length) => size * length, 1));
      return values;
    }),
  );
  dataset?.close();
  return dataset !== undefined && counts.every(Boolean);
}

const FILE = sampleFile("f.nc", [
  ...grid("f.nc").variables.slice(0, 2),
  axis("flag", [1, -2, 3], { note: 'a "b"', range: [1, 2] }, "byte"),
  { name: "id", type: "string", dimensions: ["time"], attributes: {}, strings: ["one", "three"] },
  { name: "v", type: "short", dimensions: ["time", "flag"], attributes: {} },
]);
const CDF5 = sampleFile("f.nc", [...FILE.variables, axis("n", [1, 2], {}, "int64")]);

test.each([
  ["dap2", ".ddx", FILE],
  ["dap2", ".dds", FILE],
  ["dap2", ".das", FILE],
  ["dap2", ".dods", FILE],
  ["dap4", ".dmr", CDF5],
  ["dap4", ".dap?", CDF5],
  ["file", ".nc", FILE],
  ["file", "f.nc", CDF5],
] as const)("%s survives damage to %s", async (source, part, file) => {
  const server = await serve([file]);
  const http = client(server.origin, { retries: 0 });
  const results = new Set<boolean>();
  const property = fc.asyncProperty(damages, async (damage) => {
    server.options.intercept = (request, response, proceed, usual) => {
      // A DDX and the two other documents stand in for each other.
      const isOtherHeader = { ".ddx": /\.dds/, ".dds": /\.ddx/, ".das": /\.ddx/ }[part as string]?.test(request.url!);
      if (isOtherHeader) return response.writeHead(404).end();
      if (!request.url!.includes(part)) return proceed();
      const bytes = damage(Buffer.from(usual().body));
      return source === "file" ? ranges(bytes)(request, response, proceed, usual) : response.end(bytes);
    };
    results.add(await survives(open(source, `${server.origin}${BASES[source]}f.nc`, documentsOf(http))));
  });
  await fc.assert(property, { seed: 12, numRuns: 200, endOnFailure: true });
  expect(results).toContain(false);
});

test("HDF5 survives damage, and reads a good file rightly after each", async () => {
  const [whole, server] = [await hdf5(), await serve()];
  const http = client(server.origin);
  const opening = (bytes: Buffer) => {
    server.options.intercept = ranges(bytes);
    return open("file", `${server.origin}/f.nc`, documentsOf(http));
  };
  const property = fc.asyncProperty(damages, async (damage) => {
    await survives(opening(damage(whole)));
    expect(await read(await opening(whole), "tas")).toEqual([1, 2, 3, 4, 5, 6]);
  });
  await fc.assert(property, { seed: 12, numRuns: 12, endOnFailure: true });
});
