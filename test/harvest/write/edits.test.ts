import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { grid, grids } from "../../support/index.js";
import { archive } from "../../support/archive.js";
import { loseLedger } from "../../support/mishaps.js";

describe("edits by hand", () => {
  const edits = {
    title: "Mine",
    description: "My words.",
    license: "CC0-1.0",
    keywords: ["mine"],
    providers: [{ name: "Me" }],
    "my:field": { a: 1 },
  };
  const link = { rel: "about", href: "https://me.example/" };

  test.each(["kept", "lost"])("survive updates, with the ledger %s", async (state) => {
    const { again, edit, files, out } = await archive(grids(2));
    edit("catalog/collection.json", (document) =>
      Object.assign(document, edits, {
        links: [...document.links, link],
        summaries: { ...document.summaries, "my:summary": [1] },
      }),
    );
    edit("catalog.json", (document) =>
      Object.assign(document, { id: "mine", title: "Root", links: [...document.links, link] }),
    );
    if (state === "lost") loseLedger(out);
    for (const day of [10, 20]) {
      files.push(grid(`data/new${day}.nc`, day, { attributes: { platform: "buoy" } }));
      const {
        collections: [collection],
        root,
        codes,
      } = await again();
      expect(collection).toMatchObject({
        ...edits,
        summaries: { "my:summary": [1], platform: ["buoy"] },
        extent: { temporal: { interval: [["2020-01-01T00:00:00Z", `2020-01-${day + 1}T12:00:00Z`]] } },
      });
      expect([collection.links, root.links, root.id, root.title, codes]).toEqual([
        expect.arrayContaining([link]),
        expect.arrayContaining([link, expect.objectContaining({ rel: "child", title: "Mine" })]),
        "mine",
        "Root",
        [],
      ]);
    }
  });

  test("give way to a new option, and a removed field stays removed", async () => {
    const { again, edit } = await archive(grids(1));
    edit("catalog/collection.json", (document) => Object.assign(document, { license: "MIT", providers: undefined }));
    const {
      collections: [collection],
    } = await again({ license: "CC0-1.0" });
    expect([collection.license, collection.providers]).toEqual(["CC0-1.0", undefined]);
  });

  test("that break the JSON are set aside, not lost", async () => {
    const { again, out } = await archive(grids(1));
    writeFileSync(join(out, "catalog/collection.json"), '{ "title": "Half an edit');
    const { report } = await again();
    expect(readFileSync(/the old file is (\S+)\.$/.exec(report.problems[0].message)![1], "utf8")).toBe(
      '{ "title": "Half an edit',
    );
  });
});
