import { expect, test } from "vitest";
import { meet } from "../../../src/geo/box.js";
import { drawingOf, thinned } from "../../../src/geo/drawing.js";

test("boxes overlap across 180°", () => {
  expect(meet([170, 0, -170, 10], [-175, 5, -160, 6])).toBe(true);
  expect(meet([170, 0, -170, 10], [0, 5, 10, 6])).toBe(false);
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
