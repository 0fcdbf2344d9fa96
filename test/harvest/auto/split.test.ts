import { expect, test } from "vitest";
import { splitFor } from "../../../src/harvest/auto/auto.js";

test.each([
  ["a small Collection", { "2020-01": 500, "2021-01": 500 }, "none"],
  ["many years", { "2020-01": 500, "2021-01": 501 }, "year"],
  ["one full year", { "2020-01": 600, "2020-02": 600 }, "month"],
  ["a year that is too full", { "2020-01": 3000, "2020-02": 3000, "2021-01": 1 }, "month"],
  ["Items that all start at once", { "1850-01": 9000 }, "none"],
])("the split of %s", (_, counts, split) =>
  expect(splitFor(Object.entries(counts).map(([month, count]) => ({ month, count })))).toBe(split),
);

test.each([
  ["one full year may be joined by another", { "2020-01": 600, "2020-02": 600 }, 1, "none"],
  ["a year may grow too full", { "2020-01": 4000, "2021-01": 1 }, 1001, "none"],
  ["they are too few to matter", { "2020-01": 4000, "2021-01": 1 }, 1000, "year"],
])("with files that are not described yet, where %s", (_, counts, undescribed, split) =>
  expect(
    splitFor(
      Object.entries(counts).map(([month, count]) => ({ month, count })),
      undescribed,
    ),
  ).toBe(split),
);
