import { expect, test } from "vitest";
import { harvest } from "../../../src/index.js";
import { grid, harvested, scratchFile, serve } from "../../support/index.js";

test("extra metadata applies last, with its placeholders left out", async () => {
  const extraMetadata = scratchFile(
    "extra.json",
    `{
      "collection": { "keywords": ["k"], "license": "MIT", "providers": [{ "name": "Us", "url": "" }], "extra_fields": { "top": 1 }, },
      "item": { "title": "Fixed", "gsd": "", "instruments": [], "created": "the date goes here", "properties": { "p": 2 }, "extra_fields": { "top": 3 }, "geometry": "x" } }`,
  );
  const {
    items: [item],
    collections,
    codes,
  } = await harvested((await serve([grid("f.nc")])).catalog(), {
    extraMetadata,
    plugins: [{ name: "t", item: ({ properties }) => void (properties.title = "Plugin") }],
  });
  expect([item, collections[0], codes]).toMatchObject([
    { top: 3, properties: { title: "Fixed", p: 2 } },
    { keywords: ["k"], license: "MIT", providers: [{ name: "Us" }], top: 1 },
    ["UNUSED_OPTION"],
  ]);
  expect(Object.keys(item.properties).filter((key) => ["gsd", "instruments", "created"].includes(key))).toEqual([]);
  await expect(
    harvest("http://127.0.0.1/", { extraMetadata: scratchFile("e.json", '{ "item": {\n"gsd": "far" } }') }),
  ).rejects.toThrow("line 2: in item, gsd must be number");
});

test("an extra field that would be invalid is left out, with a warning unless it is blank", async () => {
  const extraMetadata = { collection: { extra_fields: { gsd: "far", license: "", mine: 1 } } };
  const { collections, report } = await harvested((await serve([grid("f.nc")])).catalog(), { extraMetadata });
  expect([collections[0].mine, collections[0].gsd, collections[0].license]).toEqual([1, undefined, "other"]);
  expect(report.problems).toMatchObject([
    { message: expect.stringContaining("gsd must be number, so it is left out") },
  ]);
});
