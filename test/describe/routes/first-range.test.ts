import { expect, test } from "vitest";
import { axis, field, LAT, LON, sampleFile, steps } from "../../../examples/sample-server/model.js";
import { harvested, serve } from "../../support/index.js";

/** About 260 kB, nearly all of it data, after a header of the given length. */
const download = (day: number, history = 0) =>
  sampleFile(
    `f${String(day).padStart(3, "0")}.nc`,
    [
      axis("time", [day], { standard_name: "time", units: "days since 2020-01-01" }),
      axis("lat", steps(-90, 1, 181), LAT),
      axis("lon", steps(0, 1, 360), LON),
      field("tas", ["time", "lat", "lon"], {}),
    ],
    { services: ["http"], attributes: { history: "x".repeat(history) } },
  );

async function harvestedBy(files: ReturnType<typeof download>[], heeds = (_range?: string) => true) {
  const ranges: string[] = [];
  const server = await serve({
    archive: files,
    intercept(request, _, proceed) {
      if (request.headers.range) ranges.push(request.headers.range);
      if (!heeds(request.headers.range)) delete request.headers.range;
      proceed();
    },
  });
  const { items, codes } = await harvested(server.catalog(), { concurrency: 1 });
  return { ranges, codes, days: items.map(({ properties }) => properties.datetime.slice(8, 10)) };
}

const days = steps(0, 1, 12);
const DAYS = days.map((day) => String(day + 1).padStart(2, "0"));

test("later files of a series are asked for as little as the first needed", async () => {
  const { ranges, ...result } = await harvestedBy(days.map((day) => download(day)));
  expect([ranges.length, ranges[0], ranges.at(-1)]).toEqual([12, "bytes=0-524287", "bytes=0-32767"]);
  expect(result).toEqual({ days: DAYS, codes: [] });
});

test("a file with a longer header than its siblings is read whole all the same", async () => {
  const { days: found, codes } = await harvestedBy(days.map((day) => download(day, day === 11 ? 100_000 : 0)));
  expect([found, codes]).toEqual([DAYS, []]);
});

test.each([
  ["every range", () => false],
  ["a short range", (range?: string) => range !== "bytes=0-32767"],
])("a proxy that ignores %s still gives every small file", async (_, heeds) => {
  const { days: found, codes } = await harvestedBy(
    days.map((day) => download(day)),
    heeds,
  );
  expect([found, codes]).toEqual([DAYS, []]);
});
