import { expect, test } from "vitest";
import {
  axis,
  field,
  LAT,
  LON,
  steps,
  type Attributes,
  type SampleVariable,
} from "../../../examples/sample-server/model.js";
import { DAY } from "../../../src/cf/calendar.js";
import { spacingOf } from "../../../src/cf/time-range.js";
import { dropUnsetTimes } from "../../../src/describe/measure/time/faults.js";
import { described, file, on, range, time, timed } from "../../support/described.js";

const at = (date: string) => (date.includes("T") ? `${date}:00Z` : `${date}T00:00:00Z`);
const RUN = { standard_name: "forecast_reference_time", units: "days since 2022-05-01" };
const sample = (variables: SampleVariable[], attributes: Attributes = {}) =>
  file([...variables, axis("lat", [0, 5], LAT), axis("lon", [0, 5], LON), field("v", ["time", "lat", "lon"], {})], {
    attributes,
    dimensions: { time: variables[0]!.values!.length },
  });
const PALAEO = [34, 31, 32, 30, 29, 27, 28, 28, 28, 32, 32, 34];

test.each<[string, SampleVariable[], string[], Attributes?]>([
  [
    "Julian day numbers",
    [time([2_451_545.25], { units: "days since -4713-01-01", calendar: "julian" })],
    ["2000-01-01T06:00", "2000-01-01T06:00"],
  ],
  [
    "Julian days from the astronomers' year",
    [time([2_451_545], { units: "days since -4712-01-01 12:00" })],
    ["2000-01-01T12:00", "2000-01-01T12:00"],
  ],
  ["a unit with a factor", [time([0, 9], { units: "3 hours since 2020-01-01" })], ["2020-01-01", "2020-01-02T03:00"]],
  [
    "months of 30 days by their lengths",
    [time([360, 391], { month_lengths: Array(12).fill(30) })],
    ["2001-01-01", "2001-02-02"],
  ],
  ["months of other lengths", [time([34, 365 + 97.5], { month_lengths: PALAEO })], ["2000-02-01", "2001-04-01T12:00"]],
  [
    "a leap day in January",
    [time([35, 366], { month_lengths: PALAEO, leap_year: 1996, leap_month: 1 })],
    ["2000-02-01", "2001-01-01"],
  ],
  [
    "lead times in months",
    [axis("time", [0, 61], RUN), axis("lead", [1, 5], { standard_name: "forecast_period", units: "months" })],
    ["2022-06-01", "2022-12-01"],
  ],
  [
    "an FMRC's constant forecast",
    [
      on(["time"], "run", [0, 0.5], RUN),
      on(["time"], "offset", [18, 6], { units: "hours since 2022-05-01", _CoordinateAxisType: "TimeOffset" }),
    ],
    ["2022-05-01T18:00", "2022-05-01T18:00"],
  ],
  ["days as integers", [on(["time"], "date", [20_190_131, 20_190_201], {}, "int")], ["2019-01-31", "2019-02-01"]],
  ["days by a format", [time([20_190_131], { units: "%Y%m%d" })], ["2019-01-31", "2019-01-31"]],
  [
    "days and their fractions, among other words",
    [time([20_190_131.25], { units: "date as YYYYMMDD.dddd (UTC)" })],
    ["2019-01-31T06:00", "2019-01-31T06:00"],
  ],
  [
    "hours as integers",
    [on(["time"], "time", [2_019_013_106, 2_019_013_118], {}, "int")],
    ["2019-01-31T06:00", "2019-01-31T18:00"],
  ],
  [
    "hours since the midnight of a day in three attributes",
    [time([0.5, 23], { units: "decimal hours since midnight" })],
    ["2019-05-07T00:30", "2019-05-07T23:00"],
    { year: "2019", month: "05", day: 7 },
  ],
  [
    "seconds since the midnight of a day in one",
    [time([60, 120], { units: "seconds since 00:00 UTC" })],
    ["2019-05-07T00:01", "2019-05-07T00:02"],
    { Date: "20190507" },
  ],
  [
    "hours since a midnight in the units",
    [time([1, 2], { units: "hours since midnight on 2019-05-07" })],
    ["2019-05-07T01:00", "2019-05-07T02:00"],
  ],
])("%s", async (_, variables, want, attributes = {}) => {
  const { item, codes } = await described(sample(variables, attributes));
  expect([range(item), codes]).toEqual([want.map(at), []]);
});

test("a fill among the bounds is left out, with a warning", async () => {
  const bounds = on(["time", "nv"], "edges", [10, 11, 11, 12, 12, 28_000], {});
  const { item, codes } = await described(timed(time([10.5, 11.5, 12.5], { bounds: "edges" }), bounds));
  expect([range(item), codes]).toEqual([["2000-01-11", "2000-01-13T12:00"].map(at), ["EXTENT_GUESSED"]]);
});

test("a count that passes for a date only here and there is no time", async () => {
  const { codes } = await described(sample([on(["time"], "date", [20_190_131, 20_190_132], {}, "int")]));
  expect(codes).toEqual(["NO_COVERAGE"]);
});

test.each<[string, number[], number[]]>([
  ["a fill in the future", [28_000, 8000, 8001, 8002], [28_000]],
  ["one at the end, twice", [8000, 8001, 8002, 28_000, 28_000], [28_000, 28_000]],
  ["one at each end", [1, 8000, 8001, 8002, 28_000], [1, 28_000]],
  ["one out of order in a long series", [...steps(5000, 30, 100), 28_000, 8000], [28_000]],
  ["one after a long series", [...steps(5000, 30, 100), 28_000], [28_000]],
  ["nines within a year of the others", [9900, 9900.01, 9900.02, 9999], [9999]],
  ["the largest integer beside one time", [8000, 8000, 32_767], [32_767]],
  ["nothing from a day that happens to be nines", [9998, 9999], []],
  ["nothing after a pause", [8000, 8001, 8002, 8200], []],
  ["nothing from a few time slices", [100, 8000, 8001], []],
  ["nothing from times that run backwards", [8002, 8001, 8000, 7900], []],
])("outliers: %s", (_, days, dropped) => {
  const values = Float64Array.from(days);
  const said = dropUnsetTimes(values, DAY);
  expect([days.filter((_, index) => Number.isNaN(values[index])), said !== undefined]).toEqual([
    dropped,
    dropped.length > 0,
  ]);
});

test.each<[number[], object]>([
  [[0, 1, 2], { step: "P1D" }],
  [[0, 1, 3, 4], { usualStep: "P1D" }],
  [[0, 31, 59, 90], { step: "P1M" }],
  [[0, 31, 90, 120], { usualStep: "P1M" }],
  [[0, 1, 3, 7], {}],
])("the spacing of days %j", (days, want) =>
  expect(
    spacingOf(
      days.map((day) => day * DAY),
      "noleap",
    ),
  ).toEqual(want),
);
