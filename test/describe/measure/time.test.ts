import { expect, test } from "vitest";
import { axis, field, LAT, LON, type SampleVariable } from "../../../examples/sample-server/model.js";
import { described, file, on, range, time, timed } from "../../support/described.js";
import { harvested, serve } from "../../support/index.js";

test.each<[string, SampleVariable[], string[], string?]>([
  [
    "noleap",
    [time([51_465.5, 58_764.5], { units: "days since 1850-01-01", calendar: "365_day" })],
    ["1991-01-01T12:00:00Z", "2010-12-31T12:00:00Z"],
    "noleap",
  ],
  [
    "noleap from year 1",
    [time([674_900.5], { units: "days since 0001-01-01", calendar: "NOLEAP" })],
    ["1850-01-16T12:00:00Z", "1850-01-16T12:00:00Z"],
    "noleap",
  ],
  [
    "30 February",
    [time([360, 419.5], { calendar: "360_day" })],
    ["2001-01-01T00:00:00Z", "2001-02-28T12:00:00Z"],
    "360_day",
  ],
  [
    "a Julian origin",
    [time([17_522_904], { units: "hours since 1-1-1 00:00:0.0" })],
    ["2000-01-01T00:00:00Z", "2000-01-01T00:00:00Z"],
  ],
  [
    "a proleptic origin",
    [time([730_119], { units: "days since 0001-01-01", calendar: "proleptic_gregorian" })],
    ["2000-01-01T00:00:00Z", "2000-01-01T00:00:00Z"],
  ],
  ["months", [time([0, 23], { units: "months since 1960-01-01" })], ["1960-01-01T00:00:00Z", "1961-12-01T00:00:00Z"]],
])("%s, also when the axis cannot be read", async (_, variables, want, calendar) => {
  const { item } = await described(timed(...variables));
  const recovered = (await harvested((await serve([{ ...timed(...variables), services: ["ncml"] }])).catalog()))
    .items[0];
  expect([range(item), range(recovered), item.properties["tds2stac:calendar"]]).toEqual([want, want, calendar]);
});

test.each<[string, SampleVariable[], string[]]>([
  [
    "a climatology",
    [time([15, 45], { climatology: "cb" }), on(["time", "nv"], "cb", [-3652, 31, -3621, 60], {})],
    ["1990-01-01T00:00:00Z", "2000-03-01T00:00:00Z"],
  ],
  [
    "valid time, not the reference time",
    [
      time([1, 2]),
      on([], "reftime", [0], { standard_name: "forecast_reference_time", units: "days since 2000-01-01" }),
    ],
    ["2000-01-02T00:00:00Z", "2000-01-03T00:00:00Z"],
  ],
  [
    "several GRIB time axes",
    [time([1, 2]), axis("time1", [0, 72], { units: "Hour since 2000-01-01T00:00:00Z" })],
    ["2000-01-01T00:00:00Z", "2000-01-04T00:00:00Z"],
  ],
  [
    "a reference time and lead times",
    [
      axis("lead", [6, 48], { standard_name: "forecast_period", units: "hours" }),
      on([], "run", [1], { standard_name: "forecast_reference_time", units: "days since 2000-01-01" }),
    ],
    ["2000-01-02T06:00:00Z", "2000-01-04T00:00:00Z"],
  ],
  [
    "the bounds of members joined out of order",
    [time([5, 0, 9, 2], { bounds: "b" }), on(["time", "nv"], "b", [5, 6, 0, 1, 9, 10, 2, 3], {})],
    ["2000-01-01T00:00:00Z", "2000-01-11T00:00:00Z"],
  ],
  ["members joined out of order", [time([5, 0, 9, 2])], ["2000-01-01T00:00:00Z", "2000-01-10T00:00:00Z"]],
  ["a calendar called 360", [time([0, 360], { calendar: "360" })], ["2000-01-01T00:00:00Z", "2001-01-01T00:00:00Z"]],
  [
    "bounds in units of their own",
    [time([0.5], { bounds: "b" }), on(["time", "nv"], "b", [24, 48], { units: "hours since 1999-12-31" })],
    ["2000-01-01T00:00:00Z", "2000-01-02T00:00:00Z"],
  ],
  [
    "bounds that were left in the old units",
    [time([10, 11], { bounds: "b" }), on(["time", "nv"], "b", [9000, 9001, 9001, 9002], {})],
    ["2000-01-11T00:00:00Z", "2000-01-12T00:00:00Z"],
  ],
  [
    "bounds that were never written",
    [time([7305], { bounds: "b" }), on(["time", "nv"], "b", [0, 0], {})],
    ["2020-01-01T00:00:00Z", "2020-01-01T00:00:00Z"],
  ],
  [
    "an axis that ends in an unwritten record",
    [time([0, 1, 9.969_209_968_386_869e36])],
    ["2000-01-01T00:00:00Z", "2000-01-02T00:00:00Z"],
  ],
])("%s", async (_, variables, want) => {
  const sample = timed(...variables);
  sample.variables[3].dimensions[0] = variables[0].name;
  expect(range((await described({ ...sample, modified: undefined })).item)).toEqual(want);
});

test.each([
  ["an empty axis", time([])],
  ["year 0, an old mark of a climatology", time([15, 45], { units: "days since 0000-01-01" })],
  ["the calendar none", time([0, 1], { calendar: "none" })],
])("%s gives no time, and the modified date stands in", async (_, variable) => {
  const { item, codes } = await described({ ...timed(variable), services: ["ncml", "dap4"] });
  expect([item.properties.datetime, codes]).toEqual(["2025-03-01T04:05:06Z", ["NO_COVERAGE"]]);
});

test("months that are read as calendar months say so", async () =>
  expect((await described(timed(time([0, 1], { units: "months since 1960-01-01" })))).codes).toEqual([
    "CALENDAR_MONTHS",
  ]));

test.each<[string, SampleVariable, string]>([
  ["an unknown calendar", time([1, 2], { calendar: "lunar" }), "2000-01-02T00:00:00Z"],
  [
    "days since a year 0 that its calendar lacks",
    time([730_486], { units: "days since 0000-01-01" }),
    "2000-01-02T00:00:00Z",
  ],
  [
    "records that were left at 0",
    time([10_958, 10_959, 0], { units: "days since 1970-01-01" }),
    "2000-01-02T00:00:00Z",
  ],
])("%s gives a time, and a warning that it is a guess", async (_, variable, start) => {
  const { item, codes } = await described({ ...timed(variable), modified: undefined });
  expect([range(item)[0], codes]).toEqual([start, ["EXTENT_GUESSED"]]);
});

test.each([
  ["evenly spaced values", [0, 0.25, 0.5], "PT6H"],
  ["the middles of months", [15.5, 45.5, 75.5, 106], "P1M"],
  ["a gap", [0, 1, 2, 7, 8], undefined],
])("the step of %s", async (_, values, step) => {
  const { item } = await described({ ...timed(time(values)), services: ["odap"] });
  expect(item.properties["cube:dimensions"].time.step).toBe(step);
});

test("a timeless file that has no modified date is dated by its own attributes", async () => {
  const variables = [axis("lat", [0, 1], LAT), axis("lon", [0, 1], LON), field("depth", ["lat", "lon"], {})];
  const { item, codes } = await described(
    file(variables, { modified: undefined, attributes: { date_created: "2019-06-01" } }),
  );
  expect([item.properties.datetime, codes]).toEqual(["2019-06-01T00:00:00Z", ["NO_COVERAGE"]]);
});
