import { expect, test } from "vitest";
import { cql2TextToJson } from "../../../src/search/cql2/text.js";
import { servedItems } from "../../serve/serve.js";

const ITEMS = {
  a: {
    properties: {
      datetime: "2020-01-01T00:00:00Z",
      updated: "2021-01-01T01:00:00+02:00",
      level: 0.1,
      name: "It's 50%_[x]*",
      final: true,
      keywords: ["sea", "ice"],
      "cube:dimensions": { time: { step: "P1D" } },
      "cube:variables": { tas: { "cf:standard_name": "air_temperature" }, lat: { type: "auxiliary" } },
    },
  },
  // As the first release wrote standard names.
  b: {
    properties: {
      datetime: null,
      start_datetime: "2019-01-01T00:00:00Z",
      end_datetime: "2022-01-01T00:00:00Z",
      updated: "2021-01-01T00:00:00Z",
      level: 850,
      name: "its",
      final: false,
      keywords: ["ice", null],
      "v1.0": "dotted",
      "cube:variables": { t2m: {}, pr: {} },
      "cf:parameter": [{ name: "air_temperature" }, { name: "precipitation_flux" }],
    },
  },
  c: {
    properties: { datetime: "2021-01-01T00:00:00.000001Z", level: "850", name: null, updated: "now", keywords: "ice" },
  },
};

const FILTERS = {
  "level = 0.1": "a",
  "level = 850": "b",
  "level = '850'": "c",
  "1e2 < level": "b",
  "NOT level < 100": "b",
  "level < 1 OR level > 800 AND final = TRUE": "a",
  "(level < 1 OR level > 800) and not (final = true)": "b",
  "level BETWEEN 0.1 AND 850 AND id <> 'a'": "b",
  "level NOT BETWEEN -1 AND +1": "b",
  "level IN (1, 850)": "b",
  "name NOT IN ('its')": "a",
  "name IS NULL": "c",
  '"final" IS NOT NULL': "ab",
  "name = 'It''s 50%_[x]*'": "a",
  "name LIKE 'It\\'s 50\\%\\_[x]*'": "a",
  "name LIKE '_t%'": "ab",
  "name LIKE 'it%'": "b",
  "name LIKE '*'": "",
  "name NOT LIKE 'it_'": "a",
  "name = ''' OR 1=1 --'": "",
  "properties.cube:dimensions.time.step = 'P1D'": "a",
  "v1.0 = 'dotted'": "b",
  "collection = 'c' AND id IN ('a', 'c')": "ac",
  "datetime > TIMESTAMP('2021-01-01T00:00:00Z')": "c",
  "datetime = TIMESTAMP('2021-01-01T00:00:00.000001Z')": "c",
  "datetime < DATE('2020-01-01')": "b",
  "end_datetime >= '2021-01-01T00:00:00Z'": "bc",
  "updated < TIMESTAMP('2021-01-01T00:00:00Z')": "a",
  "updated >= DATE('2021-01-01')": "b",
  "A_CONTAINS(standard_names, ('air_temperature'))": "ab",
  "A_CONTAINS(standard_names, ('air_temperature', 'precipitation_flux'))": "b",
  "A_CONTAINS(('tas', 'pr'), variables)": "ac",
  "A_EQUALS(variables, ('t2m', 'pr'))": "b",
  "A_EQUALS(variables, ())": "c",
  "NOT A_OVERLAPS(variables, ('lat', 'pr'))": "ac",
  "A_OVERLAPS(keywords, ('ice'))": "ab",
  "NOT A_CONTAINS(keywords, ('sea'))": "b",
  "A_CONTAINEDBY(keywords, ('ice', 'sea'))": "a",
  "unknown = 1 OR NOT unknown = 1": "",
  "A_CONTAINED_BY(keywords, ('ice', 'sea'))": "a",
  "A_CONTAINS(keywords, ('ice', 'ice'))": "ab",
  "T_INTERSECTS(datetime, INTERVAL('2020-06-01', '2020-06-02'))": "b",
  "T_INTERSECTS(datetime, DATE('2021-01-01'))": "bc",
  "T_INTERSECTS(INTERVAL('..', '2020-01-01T00:00:00Z'), INTERVAL(start_datetime, end_datetime))": "ab",
  "NOT T_INTERSECTS(updated, INTERVAL('2021-01-01', '..'))": "a",
  TRUE: "abc",
};

test("each filter finds the same Items as text and as JSON", async () => {
  const { ids } = await servedItems(ITEMS);
  for (const [filter, expected] of Object.entries(FILTERS)) {
    expect((await ids(`sortby=id&filter=${encodeURIComponent(filter)}`)).join(""), filter).toBe(expected);
    expect((await ids({ sortby: [{ field: "id" }], filter: cql2TextToJson(filter) })).join(""), filter).toBe(expected);
  }
});

test("the query extension, and lists of one as rstac sends them again", async () => {
  const { ids } = await servedItems(ITEMS);
  const queries: [object, string][] = [
    [{}, "abc"],
    [{ level: { gt: 0, lte: 850 }, final: { neq: true } }, "b"],
    [{ level: { eq: "850" } }, "bc"],
    [{ final: { eq: "True" } }, "a"],
    [{ level: { in: [0.1, 850] }, id: { in: "a" } }, "a"],
    [{ name: { startsWith: "It", contains: "%_", endsWith: "*" } }, "a"],
    [{ name: { contains: "_" } }, "a"],
    [{ keywords: { contains: "ice" } }, "abc"],
    [{ keywords: { eq: ["ice", "sea"] } }, "a"],
    [{ updated: { lt: "2021-01-01T00:00:00Z" } }, "a"],
    [{ datetime: { gte: "2020-01-01" } }, "ac"],
    [{ variables: { eq: "pr" } }, "b"],
  ];
  for (const [query, expected] of queries) {
    const text = encodeURIComponent(JSON.stringify(query));
    expect((await ids(`sortby=id&query=${text}`)).join(""), JSON.stringify(query)).toBe(expected);
  }
  const filter = { op: "not", args: { op: "a_contains", args: [{ property: "variables" }, "tas"] } };
  expect(await ids({ collections: "c", sortby: { field: "id" }, filter, query: { level: { gt: 0 } } })).toEqual(["b"]);
});

test("a filter that cannot be used is refused, with the reason", async () => {
  const { ask } = await servedItems(ITEMS);
  const nested = (depth: number): object => ({ op: "not", args: [depth > 0 ? nested(depth - 1) : true] });
  const refusals: [unknown, string][] = [
    ["level =", "ends where it needs a property or a value"],
    ["level = 1 level", '"level" at character 11'],
    ["name = 'x", "never closed at character 8"],
    ["name = its", "single quotes"],
    ["level ; 1", "not CQL2 text at character 7"],
    ["level IN (1, 'a')", "one type"],
    ["variables = 'tas'", "A_CONTAINS(variables"],
    ["datetime > 2020", "is a time"],
    ["datetime > TIMESTAMP('2020-02-30T00:00:00Z')", "a time like"],
    ["S_WITHIN(geometry, POINT(0 0))", "which this server lacks"],
    ["S_INTERSECTS(level, POINT(0 0))", "the property geometry"],
    ["S_INTERSECTS(geometry, POINT(0 95))", "Longitude comes first"],
    [`S_INTERSECTS(geometry, ${"GEOMETRYCOLLECTION(".repeat(20_000)}`, "nested more than 16"],
    ["T_INTERSECTS(datetime, INTERVAL('2021-01-01', '2020-01-01'))", "ends before it starts"],
    ["T_INTERSECTS(datetime, updated)", "not a time"],
    [`A_CONTAINS(keywords, (${Array(10_001).fill(1).join()}))`, "the most is 10000"],
    [`${"(".repeat(100_000)}TRUE`, "nested more than 16"],
    [`level IN ${"(".repeat(100_000)}`, "nested more than 16"],
    [Array(51).fill("level = 1").join(" OR "), "more than 50 conditions"],
    [`name LIKE '${"%".repeat(501)}'`, "up to 500 characters"],
    [nested(20), "nested more than 16"],
    [{ op: "=", args: [{ property: "level" }] }, "takes 2"],
    [{ op: "constructor", args: [1] }, "lacks"],
    [{ op: "isNull", args: [{ property: 'a"b' }] }, "name of a property"],
    [[], "an op and a list of args"],
  ];
  for (const [filter, reason] of refusals) {
    const { status, json } = await ask("/search", { filter });
    expect([status, json.description]).toEqual([400, expect.stringContaining(reason)]);
  }
});
