import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { publish, validate } from "../../src/index.js";
import { startS3, TARGET } from "../publish/s3-server.js";
import { served } from "../serve/serve.js";
import { scratch } from "../support/index.js";
import { collection, link, treeOf } from "../validate/trees.js";

test.each([
  { encoding: "latin1", mark: "" },
  { encoding: "utf16le", mark: "\ufeff" },
] as const)("a Collection saved in $encoding is warned of, and passed on as UTF-8", async ({ encoding, mark }) => {
  const dir = treeOf();
  const text = JSON.stringify({ ...collection([link("item", "a.json")]), title: "Tromsø" });
  writeFileSync(join(dir, "c/collection.json"), mark + text, encoding);
  const { findings } = await validate(dir, { schemas: scratch() });
  expect(findings.filter(({ code }) => code === "NOT_UTF8")).toMatchObject([
    { severity: "warning", file: "c/collection.json" },
  ]);
  const { url, ask } = await served(dir);
  expect((await ask("/collections/c")).json.title).toBe("Tromsø");
  const s3 = await startS3();
  await publish(dir, TARGET);
  for (const reply of [await fetch(`${url}stac/c/collection.json`), await s3.fetch("c/collection.json")])
    expect(await reply.text()).toBe(text);
});
