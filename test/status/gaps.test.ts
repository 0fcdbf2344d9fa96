import { expect, test } from "vitest";
import { findGaps, type SeriesTimes } from "../../src/status/gaps.js";
import { gapDates, gapSpan } from "../../src/status/types.js";

/** Days of January 2024 are bare numbers, and other dates of that year need no year. */
function time(text: string) {
  const full = /^\d\d?(T|$)/.test(text)
    ? `2024-01-${text.replace(/^\d(?!\d)/, "0$&")}`
    : text.replace(/^(?=\d\d-)/, "2024-");
  return Date.parse(full.includes("T") ? `${full.replace(/T\d\d$/, "$&:00")}Z` : full);
}

/** A file is `start`, `start/end` or `start/end/run`. */
function judged(files: string, more: Partial<SeriesTimes> = {}) {
  const times = files.split(" ").map((file) => {
    const [start, end = start, run] = file.split("/").map(time);
    return { start: start!, end: end!, run };
  });
  const { frequency, gaps } = findGaps({ id: "s", files: times.reverse(), ...more });
  return [frequency ?? "unknown", ...gaps.map(gapDates)].join(", ").replaceAll("2024-", "");
}

const daily = { frequency: "P1D", hasSteps: true };
const hourly = { frequency: "PT1H", hasSteps: true };

test.each<[string, string, string, Partial<SeriesTimes>?]>([
  ["the smallest step is the frequency", "1 3 5 6", "P1D, 01-02, 01-04"],
  ["a stated one goes first", "1 3 5", "P1D, 01-02, 01-04", { frequency: "P1D" }],
  ["every other day is otherwise a frequency", "1 3 5", "P2D"],
  ["a long hole is one gap", "1 2 3 10 11", "P1D, 01-04 to 01-09"],
  ["January and March, by days", "1/31 03-01/03-31", "P1D, 02-01 to 02-29", daily],
  ["… with bounds", "1/02-01 03-01/04-01", "P1D, 02-01 to 02-29", daily],
  ["… as means", "1/02-01 03-01/04-01", "P1M, 02", { frequency: "P1M" }],
  ["… as stated periods", "1/31T23:59:59 03-01/03-31T23:59:59", "P1M, 02"],
  ["… as instants", "16 03-16", "P1M, 02"],
  ["one missing day between bounds", "1/2 3/4", "P1D, 01-02", { frequency: "P1D" }],
  ["two steps are no bounds", "1/2 3/4", "P1D", daily],
  ["a day of hours", "1/1T23 2/2T23 4/4T23", "PT1H, 01-03 00:00 to 01-03 23:00", hourly],
  ["a day that ends a second early", "1/1T23:59:59 3/3T23:59:59", "P1D, 01-02", { frequency: "P1D" }],
  ["months of unequal length", "31 02-29 03-31 04-30 06-30", "P1M, 05"],
  ["years", "2001-07-02 2002-07-02 2005-07-02", "P1Y, 2003 to 2004"],
  ["a missing run", "1/4 1T06/4T06 1T18/4T18 2/5", "PT6H, 01-01 12:00", hourly],
  ["… with a file for each lead time", "1/1/1 2/2/1 2/2/2 3/3/2 3/3/3 4/4/3 5/5/5", "P1D, 01-04"],
  ["monthly, then daily", "1 02-01 03-01 04-01 04-02 04-03", "P1D"],
  ["… with a gap in each", "1 02-01 03-01 05-01 06-01 06-02 06-04", "P1D, 04, 06-03"],
  ["daily, then six-hourly", "1 2 3 4 4T06 4T12", "PT6H"],
  ["stamps that wander", "1T11:58 2T12:03 3T12:01 5T11:55 6T12:00", "P1D, 01-04"],
  ["eight-day means begin anew each year", "2023-12-11 2023-12-19 2023-12-27 1 9 17 02-02", "P8D, 01-25"],
  ["a first file that is short", "15/31 02-01/02-29 03-01/03-31 04-01/04-30", "P1M"],
  ["a file twice", "1 1 2 2 4", "P1D, 01-03"],
  ["no leap day", "02-27 02-28 03-01 03-03", "P1D, 03-02", { ...daily, calendar: "noleap" }],
  [
    "thirty days a month",
    "1/30 02-01/02-29 03-01/03-30 05-01/05-30",
    "P1D, 04-01 to 04-30",
    { ...daily, calendar: "360_day" },
  ],
  ["casts come when they come", "1T03:10 1T09:47 4T13:05 9T22:31 11T01:15 20T08:00", "unknown"],
  ["one step shows nothing", "1 5", "unknown"],
  ["nor does one file", "1", "unknown"],
])("%s", (_, files, want, more) => {
  expect(judged(files, more)).toBe(want);
});

test("a gap starts at the first missing time, and spans the months that it names", () => {
  const { gaps } = findGaps({
    id: "s",
    frequency: "P1M",
    files: ["16", "04-16"].map((day) => ({ start: time(day), end: time(day) })),
  });
  expect(gaps).toEqual([{ series: "s", start: "2024-02-16T00:00:00Z", end: "2024-03-16T00:00:00Z", frequency: "P1M" }]);
  expect(gapSpan(gaps[0]!)).toEqual({ start: time("02-01"), end: time("04-01") - 1 });
});
