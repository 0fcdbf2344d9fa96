import fc from "fast-check";
import { expect, test } from "vitest";
import { axis, field, LAT, LON, steps, type SampleFile } from "../../../examples/sample-server/model.js";
import { all } from "../../../src/describe/measure/slices.js";
import { ValueReader } from "../../../src/describe/measure/values.js";
import { Refusal } from "../../../src/net/refusal.js";
import { describe } from "../../../src/index.js";
import { file, on, range, texts, time } from "../../support/described.js";
import { serve } from "../../support/index.js";

/** Records of 2 MB each, by the download alone. */
async function fromDownload(variables: SampleFile["variables"], record: string, dimensions: object) {
  const sample = file([...variables, field("heavy", [record, "bulk"], {})], {
    services: ["http"],
    unlimited: record,
    dimensions: { bulk: 500_000, ...dimensions },
  });
  const server = await serve([sample]);
  const { item, problems } = await describe(`${server.catalog()}?dataset=f.nc`);
  return {
    item: item!,
    told: problems.map(({ code, message }) => `${code} ${message}`).join(),
    requests: server.requests,
  };
}

test("a WRF file of 121 records keeps its place and time, from a sample", async () => {
  const hours = steps(0, 1, 121);
  const stamp = (hour: number) => new Date(Date.UTC(2020, 0, 1, hour)).toISOString().slice(0, 19).replace("T", "_");
  const plane = (name: string, values: number[], units: string) =>
    on(
      ["Time", "south_north", "west_east"],
      name,
      hours.flatMap(() => values),
      { units },
      "float",
    );
  const { item, told, requests } = await fromDownload(
    [
      texts("Time", "Times", hours.map(stamp)),
      plane("XLAT", [40, 40, 42, 42], "degree_north"),
      plane("XLONG", [5, 8, 5, 8], "degree_east"),
    ],
    "Time",
    { Time: 121, south_north: 2, west_east: 2 },
  );
  expect([item.bbox, range(item)]).toEqual([
    [5, 40, 8, 42],
    ["2020-01-01T00:00:00Z", "2020-01-06T00:00:00Z"],
  ]);
  expect(told).toMatch(/^UNREAD_VALUES .*sample of 16 of the 121 records of Times.* of XLONG/);
  expect(requests.length).toBeLessThan(20);
});

test("a time that is too costly steps down alone, and the one beside it is read whole", async () => {
  const units = { standard_name: "time", units: "days since 2000-01-01" };
  const { item, told } = await fromDownload(
    [
      time(steps(10, 1, 300)),
      axis("time1", [0, 1, 2], units),
      axis("lat", [0, 1], LAT),
      axis("lon", [0, 1], LON),
      field("a", ["time", "lat", "lon"], {}),
      field("b", ["time1", "lat", "lon"], {}),
    ],
    "time",
    {},
  );
  expect(range(item)).toEqual(["2000-01-01T00:00:00Z", "2000-11-05T00:00:00Z"]);
  expect([told.includes("300 records of time were"), told.includes("time1")]).toEqual([true, false]);
});

test("each step down keeps the first and the last record, in order, and says how many were seen", async () => {
  const property = fc.asyncProperty(fc.integer({ min: 3, max: 400 }), fc.constantFrom(2, 16), async (length, most) => {
    const reader = new ValueReader({
      strings: async () => [],
      async numbers(_, [[start, stride, stop]]) {
        const count = (stop - start) / stride + 1;
        if (count > most) throw new Refusal("TOO_LARGE", "", "");
        return steps(start, stride, count);
      },
    });
    const stored = { name: "t", type: "double", dimensions: ["t"], shape: [length], attributes: {} };
    const computed = { ...stored, compute: (values: any) => values.numbers(stored) };
    const [values, again] = await reader.stepDown(stored, (thin) =>
      Promise.all([reader.slab(thin(stored), all), reader.slab(thin(computed), all)]),
    );
    expect([values[0], values.at(-1), values.toSorted(), again]).toEqual([0, length - 1, values, values]);
    const seen = values.length === 2 ? "the first and the last" : `a sample of ${values.length} `;
    expect(reader.errors.map(String)).toEqual(values.length === length ? [] : [expect.stringContaining(seen)]);
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});
