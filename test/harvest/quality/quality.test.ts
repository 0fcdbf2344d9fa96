import { expect, test } from "vitest";
import { isRoute } from "../../../src/describe/provenance.js";
import { retryOf, isDue } from "../../../src/harvest/quality/retry.js";
import { reportOn, qualityOfItem, reasonToKeep, type FileAnswers } from "../../../src/harvest/quality/quality.js";

/** `asked` as in "ncml:absent dap2", with only those misses that may have cost something; `trust` for the footprint and the time alike. */
function file(asked: string, trust?: string, path = "f.nc"): FileAnswers {
  const entries = (asked.match(/\S+/g) ?? []).map((word): any => {
    const [, source, outcome] = /^(.*?)(?::(absent|refused|failed))?$/.exec(word)!;
    return { source, url: "", outcome, problem: outcome };
  });
  const variables = entries.find(({ problem, source }) => !problem && source !== "wms")?.source;
  const origin: any = trust && { source: variables ?? "catalog", basis: "", trust };
  const sources = { footprint: origin, time: origin, variables, rejected: [], asked: entries };
  return {
    path,
    sources,
    wasRead: isRoute(variables),
    misses: entries.filter(({ problem }) => problem),
    documents: [],
  };
}

const described = (asked: string, trust?: string) => reportOn([file(asked, trust)]);
/** A group of the files named, each read well unless it is marked as one that gives 404. */
const group = (names: string) =>
  reportOn(
    names
      .split(" ")
      .map(([path, mark]) => (mark ? file("dap2:absent", undefined, path) : file("dap2", "measured", path))),
  );
const then = (...args: Parameters<typeof described>) => described(...args).quality;
const FOUND = { footprint: 1, time: 1, headers: 1 };

test.each<[string, any, any, string?]>([
  ["no service answers", then("ncml", "computed"), described("ncml:absent dap2:absent"), "ncml"],
  ["only the catalog's box is left", then("ncml", "computed"), described("ncml:absent", "catalog"), "ncml"],
  ["no service can open the file", then("dap2", "measured"), described("dap2:refused"), "dap2"],
  ["the values are not to be had", then("ncml dap2", "measured"), described("ncml dap2:absent", "rough"), "dap2"],
  ["another service than before is silent", then("ncml", "computed"), described("dap2:absent"), "dap2"],
  [
    "a rule's document is missing",
    then("ncml document:iso", "computed"),
    described("ncml document:iso:absent", "computed"),
    "document:iso",
  ],
  ["an Item found in the tree would lose all", FOUND, described("ncml:absent wms", "computed"), "ncml"],
  ["an Item found in the tree would lose its extent", FOUND, described("ncml dap2:absent"), "dap2"],
  ["another route makes up for the first", then("ncml", "computed"), described("ncml:failed dap2", "measured")],
  ["the values give a rougher extent", then("ncml", "computed"), described("ncml:failed dap2", "rough")],
  ["all answer, and the file has lost its axes", then("ncml", "computed"), described("ncml")],
  ["what is silent never answered", then("ncml:absent dap2", "measured"), described("ncml:absent dap2 wms:refused")],
  ["an Item found in the tree lacks only a summary", FOUND, described("ncml:absent dap2")],
  ["a rule's document never was there", then("ncml", "computed"), described("ncml document:iso:absent", "computed")],
  ["a member of a group falls silent", group("a b").quality, group("a b! c"), "dap2"],
  ["a group loses a member beside one that never answered", group("a b c!").quality, group("a c!")],
  ["a group gains a member that does not answer", group("a b").quality, group("a c!")],
])("which miss keeps the stored Item when %s", (_, stored, fresh, want) => {
  expect(reasonToKeep(stored, fresh)?.source).toBe(want);
});

test.each([
  ["a range", { start_datetime: "a", datetime: "a", updated: "a" }, 1],
  ["an instant of ours", { "tds2stac:identity": "x", datetime: "a", updated: "b" }, 1],
  ["the modified date", { "tds2stac:identity": "x", datetime: "a", updated: "a" }, 0],
  ["TDS2STAC's datetime", { datetime: "a" }, 0],
])("whether an Item with %s shows the time of its data", (_, properties, want) => {
  expect(qualityOfItem({ properties }).time).toBe(want);
});

test.each<[string, any, any]>([
  ["all answered", described("ncml"), undefined],
  ["the file stood in for a DAP that failed", described("dap2:failed file", "measured"), { cause: "failed" }],
  ["the file stood in for an absent DAP", described("dap2:absent file"), { cause: "absent", awaits: ["dap2"] }],
  ["a fall-back could add nothing", described("dap2 wms:refused"), { cause: "partial", awaits: ["wms"] }],
  ["nothing could open it", described("ncml:refused dap2:refused"), { cause: "refused" }],
  ["one service was absent", described("ncml:absent dap2:refused"), { cause: "absent" }],
])("what is owed when %s", (_, qualityReport, want) => {
  expect(retryOf(qualityReport, 1)).toEqual(want && { ...want, tries: 1 });
});

test.each([
  ["unwritten", 365],
  ["absent", 23],
  ["refused", 17],
] as const)("in a year of nights a retry that is %s costs %d tries", (cause, want) => {
  let [tries, last] = [1, 0];
  for (let night = 1; night < 365; night++) {
    if (isDue({ cause, tries }, (night - last) * 86_400_000, () => true)) [tries, last] = [tries + 1, night];
  }
  expect(tries).toBe(want);
});

test("a last try that is stamped in the future is due now", () => {
  expect(isDue({ cause: "refused", tries: 9 }, -1, () => true)).toBe(true);
});
