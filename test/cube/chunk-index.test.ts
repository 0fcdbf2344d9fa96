// The chunk indexes of files that the HDF5 library wrote.
import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { File, ready } from "h5wasm";
import { expect, test } from "vitest";
import { bytesOf, FormatError } from "../../src/formats/bytes.js";
import { storedArray } from "../../src/formats/chunks/stored.js";
import { lookup3 } from "../../src/formats/hdf5/checksum.js";
import { openNetcdf } from "../../src/formats/netcdf.js";

const CASES = [
  { index: "btree1", libver: "v108", shape: [40, 6], maxshape: [null, 6] },
  { index: "single", shape: [1, 2] },
  { index: "fixed array", shape: [4, 6], maxshape: [5, 9] },
  { index: "fixed array", shape: [400, 6] },
  { index: "extensible array", shape: [100, 6], maxshape: [null, 9] },
  { index: "extensible array", shape: [3, 40], maxshape: [4, null] },
  { index: "btree2", shape: [40, 6], maxshape: [null, null] },
];

/** Each value is its own place in the array. */
async function written({ libver = "latest", shape, maxshape }: (typeof CASES)[number], compression?: number) {
  const { FS } = await ready;
  const file = new File("chunks.h5", "w", { libver } as any);
  const data = Int16Array.from({ length: shape[0]! * shape[1]! }, (_, at) => at);
  file.create_dataset({ name: "v", data, shape, maxshape, chunks: [1, 2], compression });
  file.close();
  return Buffer.from(FS.readFile("chunks.h5"));
}

const chunksIn = async (bytes: Buffer) => storedArray(await openNetcdf(bytesOf(bytes)), "v", bytes.length);

test.each(CASES)("a $index over $shape gives the bytes of every chunk, deflated or not", async (one) => {
  for (const compression of [undefined, 1]) {
    const bytes = await written(one, compression);
    expect((await openNetcdf(bytesOf(bytes))).variables[0]).toMatchObject({ storage: { index: one.index } });
    const { chunks } = await chunksIn(bytes);
    const found = chunks.map(({ start, size }) => {
      const stored = bytes.subarray(start, start + size);
      return (compression ? inflateSync(stored) : stored).readInt16LE();
    });
    expect(found).toEqual(chunks.map(({ corner: [row, column] }) => row! * one.shape[1]! + column!));
    expect(found).toHaveLength((one.shape[0]! * one.shape[1]!) / 2);
  }
});

/** Changes a byte of a structure, and mends the structure's checksum so that the change is believed. */
function spoil(bytes: Buffer, start: number, offset: number, value: number) {
  let end = start + 8;
  const isEnd = () => lookup3(bytes.subarray(start, end)) === bytes.readUInt32LE(end);
  while (end < Math.min(start + 600, bytes.length - 4) && !isEnd()) end += 1;
  const hasChecksum = isEnd();
  bytes[start + 4 + (offset % (end - start - 4))] = value;
  if (hasChecksum) bytes.writeUInt32LE(lookup3(bytes.subarray(start, end)), end);
}

test("a damaged index is refused, or gives chunks that lie in the file", async () => {
  const files = await Promise.all(CASES.filter(({ shape }) => shape[0]! <= 100).map((one) => written(one, 1)));
  const marks = files.flatMap((bytes) =>
    [...bytes.toString("latin1").matchAll(/TREE|[FE]A(HD|DB|IB|SB)|BT(HD|IN|LF)/g)].map(({ index }) => ({
      bytes,
      index,
    })),
  );
  const outcomes = new Set<string>();
  const change = fc.tuple(fc.constantFrom(...marks), fc.oneof(fc.nat(24), fc.nat(600)), fc.nat(255));
  const property = fc.asyncProperty(change, async ([mark, offset, value]) => {
    const bytes = Buffer.from(mark.bytes);
    spoil(bytes, mark.index, offset, value);
    const result = await chunksIn(bytes).catch((error: unknown) => error);
    outcomes.add(result instanceof FormatError ? "refused" : "read");
    if (result instanceof FormatError) return;
    if (result instanceof Error) throw result;
    expect((result as any).chunks.every(({ start, size }: any) => size > 0 && start + size <= bytes.length)).toBe(true);
  });
  await fc.assert(property, { seed: 25, numRuns: 400 });
  expect(outcomes.size).toBe(2);
});
