import { join } from "node:path";
import { expect, test } from "vitest";
import { grid, harvested, serve } from "../../support/index.js";
import { SCHEMAS } from "../../support/official.js";
import { peer } from "../../support/peers.js";
import { run } from "../../support/process.js";
import { served } from "../serve.js";

const VALIDATOR = peer("validator");

/** All of the declared classes that it knows. */
const CLASSES = [
  "core",
  "collections",
  "features",
  "features#sort",
  "features#fields",
  "item-search",
  "item-search#sort",
  "item-search#fields",
  "item-search#query",
  "features#query",
  "filter",
];

test.skipIf(!VALIDATOR || !SCHEMAS)("stac-api-validator finds no error", { timeout: 600_000 }, async () => {
  const files = ["a", "b", "c"].flatMap((folder, place) =>
    Array.from({ length: 12 }, (_, day) => grid(`${folder}/f${day}.nc`, day, {}, 5 + 20 * place)),
  );
  const addLevel = (item: any) => {
    const level = Number(/\d+$/.exec(item.id));
    return { ...item, properties: { ...item.properties, level, label: `day ${level} of 12`, tags: [`t${level}`] } };
  };
  const plugins = [{ name: "levels", item: addLevel }];
  const { out, collections } = await harvested((await serve(files)).catalog(), { depth: 1, plugins });
  const { api, log } = await served(out);
  const options = {
    "root-url": api,
    collection: collections[0].id,
    geometry: JSON.stringify({ type: "Point", coordinates: [10, 50] }),
    "fields-nested-property": "properties.title",
    "query-comparison-field": "level",
    ...Object.fromEntries(["eq", "neq", "lt", "lte", "gt", "gte"].map((name) => [`query-${name}-value`, "5"])),
    "query-substring-field": "label",
    "query-starts-with-value": "day 1",
    "query-ends-with-value": "3 of 12",
    "query-contains-value": "4",
    "query-in-field": "tags",
    "query-in-values": "t1,t2",
    "log-level": "INFO",
  };
  const { stdout } = await run(join(VALIDATOR!, "python"), [
    join(import.meta.dirname, "offline.py"),
    SCHEMAS!,
    "stac_api_validator",
    "--validate-pagination",
    ...Object.entries(options).map(([name, value]) => `--${name}=${value}`),
    ...CLASSES.map((name) => `--conformance=${name}`),
  ]).catch((failure) => ({ stdout: failure.stdout + failure.stderr }));
  expect(stdout).toContain("Errors: none");
  expect(stdout).toContain("Advanced Comparison Operators");
  expect(stdout).not.toContain("Refused to reach");
  expect(log.filter((line) => !line.startsWith("debug"))).toEqual([]);
});
