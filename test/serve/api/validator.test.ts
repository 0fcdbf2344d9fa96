import { join } from "node:path";
import { expect, test } from "vitest";
import { grid, harvested, serve } from "../../support/index.js";
import { SCHEMAS } from "../../support/official.js";
import { peer } from "../../support/peers.js";
import { run } from "../../support/process.js";
import { preview } from "../serve.js";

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
  "filter",
];

test.skipIf(!VALIDATOR || !SCHEMAS)("stac-api-validator finds no error", { timeout: 600_000 }, async () => {
  const files = ["a", "b", "c"].flatMap((folder, place) =>
    Array.from({ length: 12 }, (_, day) => grid(`${folder}/f${day}.nc`, day, {}, 5 + 20 * place)),
  );
  const { out, collections } = await harvested((await serve(files)).catalog(), { depth: 1 });
  const { api, log } = await preview(out);
  const options = {
    "root-url": api,
    collection: collections[0].id,
    geometry: JSON.stringify({ type: "Point", coordinates: [10, 50] }),
    "fields-nested-property": "properties.title",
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
