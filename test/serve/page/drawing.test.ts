import { expect, test } from "vitest";
import { coverageOf } from "../../../src/serve/page/time/coverage.js";
import { overlap } from "../../../src/serve/page/model.js";
import { drawingOf, thinned } from "../../../src/geo/drawing.js";

const spans = (text: string) =>
  (text.match(/\S+/g) ?? []).map((span) => {
    const [start, end = start] = span.split("-").map(Number);
    return { start: start!, end: end! };
  });

test.each([
  { why: "a complete series has none", files: "0-23 24-47 48-71", gaps: "" },
  { why: "a missing file is one", files: "0-23 24-47 72-95", gaps: "47-72" },
  { why: "two files can have one", files: "0-23 72-95", gaps: "23-72" },
  { why: "months of unequal length have none", files: "0 31 59 90 120", gaps: "" },
  { why: "a missing instant is one", files: "0 1 2 4 5", gaps: "2-4" },
  { why: "an aggregation hides none", files: "0-119 0-23 24-47 72-95 96-119", gaps: "47-72" },
  { why: "a long file among short ones is no aggregation", files: "0-9 10-99 100-109 110-119", gaps: "" },
  { why: "overlapping forecasts have none", files: "0-72 6-78 12-84 24-96", gaps: "" },
  { why: "a file for each variable changes nothing", files: "0-9 0-9 10-19 10-19 30-39 30-39", gaps: "19-30" },
  { why: "one file has none", files: "5", gaps: "" },
])("gaps: $why", ({ files, gaps }) => {
  expect(coverageOf(spans(files)).gaps).toEqual(spans(gaps));
});

test("boxes overlap across 180°", () => {
  expect(overlap([170, 0, -170, 10], [-175, 5, -160, 6])).toBe(true);
  expect(overlap([170, 0, -170, 10], [0, 5, 10, 6])).toBe(false);
});

test("an edge along 180° is drawn only if the data ends there", () => {
  const alongSeam = (bbox: [number, number, number, number]) =>
    drawingOf({ bbox }).lines.some((line) =>
      line.some(([lon], at) => Math.abs(lon) === 180 && line[at + 1]?.[0] === lon),
    );
  expect([alongSeam([170, 0, -170, 10]), alongSeam([-180, 60, 180, 90])]).toEqual([false, false]);
  expect(alongSeam([170, 0, 180, 10])).toBe(true);
});

test("thinning keeps some of each of several series that alternate", () => {
  const kept = thinned(
    Array.from({ length: 50_000 }, (_, index) => index % 5),
    1000,
  );
  expect(Math.abs(kept.length - 1000)).toBeLessThan(10);
  expect(new Set(kept).size).toBe(5);
});
