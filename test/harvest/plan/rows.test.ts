import { expect, test } from "vitest";
import { decide } from "../../../src/harvest/plan/decide.js";
import { chooseRow } from "../../../src/harvest/plan/rows.js";

const row = (collection: string, more = {}): any => ({
  collection,
  isOurs: true,
  path: "f.json",
  ...more,
});

test.each([
  { why: "the row in its own Collection", rows: [row("a"), row("here", { path: null })], want: "here" },
  { why: "an adopted row", rows: [row("a", { isOurs: false, isAdopted: true })], want: "a" },
  { why: "the row of an earlier cut that has an Item", rows: [row("a", { path: null }), row("b")], want: "b" },
  { why: "no row of another start URL", rows: [row("a", { isOurs: false })], want: undefined },
])("a dataset goes on with $why", ({ rows, want }) => {
  expect(chooseRow(rows, "here")?.collection).toBe(want);
});

const NONE = { path: null };

test.each<[string, object, object, object]>([
  ["keep", {}, {}, {}],
  ["keep", { described: 91 }, { isUndated: true }, {}],
  ["describe", { described: 90 }, { isUndated: true }, {}],
  ["describe", { described: 101 }, { isUndated: true }, {}],
  ["describe", {}, { fingerprint: "new" }, {}],
  ["describe", {}, {}, { full: true }],
  ["describe", { retry: { cause: "unwritten", tries: 0 } }, {}, {}],
  ["wait", {}, { fingerprint: "new", lacksSidecars: true }, {}],
  ["describe", NONE, { fingerprint: "new", lacksSidecars: true }, {}],
  ["skip", NONE, {}, {}],
  ["skip", { ...NONE, dates: [1, 2] }, {}, { isOutside: () => true }],
  ["describe", { ...NONE, dates: [1, 2] }, {}, {}],
])("the planner says %s of the row %j, listed as %j, under %j", (decision, known, listed, policy) =>
  expect(
    decide(
      row("a", { fingerprint: "old", described: 0, ...known }),
      { fingerprint: "old", isUndated: false, lacksSidecars: false, ...listed },
      { now: 100, full: false, refreshAfter: 10, isOutside: () => false, answers: () => true, ...policy },
    ),
  ).toBe(decision),
);
