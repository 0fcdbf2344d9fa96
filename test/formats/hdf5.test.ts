import fc from "fast-check";
import { File, ready } from "h5wasm";
import { expect, test, vi } from "vitest";
import { bytesOf, FormatError } from "../../src/formats/bytes.js";
import { decodeChunk } from "../../src/formats/hdf5/filters.js";
import { openNetcdf } from "../../src/formats/netcdf.js";
import type { Slice } from "../../src/formats/values.js";

const counting = (length: number) => Int32Array.from({ length }, (_, index) => index);

/** A file that the HDF5 library writes. Unless it keeps the order of things, it uses its oldest structures. */
async function written(fill: (file: File) => void, track_order = false) {
  const { FS } = await ready;
  const file = new File("written.h5", "w", { track_order });
  fill(file);
  file.close();
  return Buffer.from(FS.readFile("written.h5"));
}

async function contentsOf(bytes: Buffer) {
  const file: any = await openNetcdf(bytesOf(bytes));
  const values: Record<string, unknown[]> = {};
  for (const variable of file.variables) {
    const lengths: number[] = variable.dimensions.map(({ length }: any) => length);
    if (lengths.includes(0) || lengths.reduce((size, length) => size * length, 1) > 1e5) continue;
    values[variable.name] = Array.from(
      await file.read(
        variable,
        lengths.map((length) => [0, 1, length - 1]),
      ),
    );
  }
  return { values, attributes: file.attributes.map(([name, value]: any) => [name, value]) };
}

test.each([false, true])("reads hundreds of links and attributes, in order if it is kept (%s)", async (isKept) => {
  const names = Array.from({ length: 400 }, (_, index) => `n${(index * 37) % 401}`);
  const bytes = await written((file) => {
    for (const name of names) {
      file.create_dataset({ name, data: [name] });
      file.create_attribute(name, name.repeat(20));
    }
  }, isKept);
  const { values, attributes } = await contentsOf(bytes);
  const order = isKept ? names : names.toSorted();
  expect(Object.entries(values)).toEqual(order.map((name) => [name, [name]]));
  expect(attributes).toEqual(order.map((name) => [name, name.repeat(20)]));
});

const small = (file: File) => {
  file.create_attribute("title", "Made up");
  file
    .create_group("g")
    .create_dataset({ name: "v", data: counting(6), shape: [2, 3], chunks: [1, 2], compression: 1 });
  file.create_dataset({ name: "s", data: ["a", "bc"] });
  file.create_soft_link("g/v", "alias");
  file.create_soft_link("/circle", "circle");
};

test("follows a soft link, but not in a circle", async () => {
  const v = [0, 1, 2, 3, 4, 5];
  expect((await contentsOf(await written(small))).values).toEqual({ alias: v, s: ["a", "bc"], "g/v": v });
});

test("any hyperslab is the same, however the values are stored", async () => {
  const shape = [7, 11];
  const bytes = await written((file) => {
    file.create_dataset({ name: "plain", data: counting(77), shape });
    file.create_dataset({ name: "chunked", data: counting(77), shape, chunks: [3, 4] });
    file.create_dataset({ name: "deflated", data: counting(77), shape, chunks: [2, 5], compression: 1 });
  });
  const file: any = await openNetcdf(bytesOf(bytes));
  const along = (length: number) =>
    fc.tuple(fc.nat(length - 1), fc.integer({ min: 1, max: 6 }), fc.nat(length)).map(([start, stride, steps]) => {
      const indices = Array.from({ length: steps + 1 }, (_, step) => start + step * stride).filter((at) => at < length);
      return { indices, slice: [start, stride, indices.at(-1)!] as Slice };
    });
  const property = fc.asyncProperty(along(7), along(11), async (rows, columns) => {
    const want = Int32Array.from(rows.indices.flatMap((row) => columns.indices.map((column) => 11 * row + column)));
    const read = (variable: unknown) => file.read(variable, [rows.slice, columns.slice]);
    expect(await Promise.all(file.variables.map(read))).toEqual([want, want, want]);
  });
  await fc.assert(property, { seed: 5, numRuns: 200 });
});

test("damage to structures that have no checksum gives values or a format error, and nothing else", async () => {
  const whole = await written(small);
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(whole.length - 1)), fc.constantFrom(0, 1, 9, 128, 255)), {
    minLength: 4,
  });
  let refused = 0;
  const property = fc.asyncProperty(edits, async (all) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of all) bytes[at] = value;
    await contentsOf(bytes).catch((error) => {
      refused += 1;
      expect(error).toBeInstanceOf(FormatError);
    });
  });
  await fc.assert(property, { seed: 5, numRuns: 500 });
  expect(refused).toBeGreaterThan(50);
});

test("a changed letter in a header with a checksum is noticed", async () => {
  const bytes = await written(small, true);
  bytes.write("j", bytes.indexOf("title"));
  await expect(contentsOf(bytes)).rejects.toThrow("wrong checksum");
});

test("a chunk that the library cannot unpack costs only itself, and an unknown filter is named", async () => {
  const lzf = [{ id: 32_000, values: [4, 261, 3] }];
  // In LZF, a byte below 32 is followed by that many bytes and one more, as they are.
  const [good, bad] = [Buffer.of(2, 7, 8, 9), Buffer.of(255, 255, 255, 255)];
  expect(await Promise.allSettled([decodeChunk(bad, lzf, 3), decodeChunk(good, lzf, 3)])).toMatchObject([
    { reason: { code: "MALFORMED" } },
    { value: Buffer.of(7, 8, 9) },
  ]);
  await expect(decodeChunk(good, [{ id: 32_017, values: [] }], 3)).rejects.toThrow("HDF5 filter 32017");
});

test("a chunk that outlasts its time is given up, and its late answer is not taken for the next", async () => {
  const decode = (byte: number) => decodeChunk(Buffer.of(0, byte), [{ id: 32_000, values: [4, 261, 1] }], 1);
  const timeout = vi.spyOn(AbortSignal, "timeout").mockReturnValue(AbortSignal.abort());
  await expect(decode(1).finally(() => timeout.mockRestore())).rejects.toMatchObject({ code: "MALFORMED" });
  expect(await decode(2)).toEqual(Buffer.of(2));
});
