/** Adoption of trees that the real TDS2STAC wrote. */
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { harvest, validate, type HarvestOptions } from "../../../src/index.js";
import { loadTree } from "../../compat/python/compare.js";
import { PYTHON, runPython } from "../../compat/python/run.js";
import { SCENARIOS, startSite } from "../../compat/python/site.js";
import { harvested, scratch, scratchFile, stamps } from "../../support/index.js";
import { loseLedger } from "../../support/mishaps.js";
import { integrate, quietWarnings } from "../../support/integrator.js";

quietWarnings();

const { First, Second, Fourth, Fifth, Ninth } = SCENARIOS;
const NO_ASSETS = { assets_list_allowed: [], assets_list_avoided: ["iso"] };
const TUPLE = ["catalog_fifth", "old", "Old title", "Old words"];

/** The folders of a tree's Items, as they are on disk, linked or not. */
const itemFolders = (out: string) =>
  Object.entries(loadTree(out))
    .filter(([, { type }]) => type === "Feature")
    .map(([path]) => path.replace(/\/[^/]*$/, ""))
    .sort();
const idsIn = (out: string) =>
  itemFolders(out)
    .map((folder) => folder.split("/")[1])
    .sort();

describe.skipIf(!PYTHON)("a tree that TDS2STAC wrote", () => {
  let site: Awaited<ReturnType<typeof startSite>>;
  let dir: string;

  beforeAll(async () => {
    site = await startSite();
    dir = mkdtempSync(join(tmpdir(), "tds2stac-test-"));
    const extra = { collection: { license: "CC0-1.0", keywords: ["old"] } };
    const extra_metadata = {
      extra_metadata: true,
      extra_metadata_file: scratchFile("extra.json", JSON.stringify(extra), dir),
    };
    const script = join(import.meta.dirname, "../../compat/python/extension.py");
    const elsewhere = (path: string) => site.at(path).replace("127.0.0.1", "localhost");
    const trees: Record<string, [string, object?]> = {
      listing: [site.at(Fifth)],
      "depth 0": [site.at(Second)],
      "depth 1": [site.at(Second), { depth_number: 1 }],
      "depth 2": [site.at(Second), { depth_number: 2 }],
      ninth: [site.at(Ninth), { depth_number: 1 }],
      first: [site.at(First), { depth_number: 1, extra_metadata }],
      "no assets": [site.at(Second), { depth_number: 1, asset_properties: NO_ASSETS }],
      "other host": [elsewhere(Second), { depth_number: 1 }],
      "named, on another host": [
        elsewhere(Fifth),
        { collection_tuples: [TUPLE], datetime_filter: ["2023-02-01T00:00:00.000Z", "2030-01-01T00:00:00.000Z"] },
      ],
      named: [site.at(Fifth), { collection_tuples: [TUPLE], extra_metadata }],
      empty: [site.at(Fourth)],
      twins: [site.at("twins/catalog.html")],
      extended: [
        site.at(Fifth),
        {
          extension_properties: { item_extensions: [["contact_extension", "contact", script]] },
          asset_properties: { item_custom_asset: [{ key: "docs", href: "https://data.example.org/" }] },
        },
      ],
    };
    const calls = Object.entries(trees).map(([name, [TDS_catalog, more]]) => ({
      name: "TDS2STACIntegrator",
      keywords: { TDS_catalog, stac_dir: join(dir, name), ...more },
    }));
    expect((await runPython(calls)).filter(({ error }) => error)).toEqual([]);
  }, 300_000);

  afterAll(async () => {
    await site.close();
    rmSync(dir, { recursive: true, force: true });
  });

  /** A folder as Python leaves it after these runs: each overwrites files, and removes none. */
  function after(...runs: string[]) {
    const stac_dir = scratch();
    for (const name of runs) cpSync(join(dir, name), stac_dir, { recursive: true });
    return { stac_dir, out: join(stac_dir, "stac") };
  }

  /** Harvests, and checks that the tree is sound and that a second run changes nothing. */
  async function adopted(out: string, path: string, options: HarvestOptions = {}) {
    const tree = await harvested(site.at(path), { ...options, out });
    expect(tree.items).toHaveLength(itemFolders(out).length);
    const { findings } = await validate(out, { schemas: process.env["STAC_SCHEMAS"] ?? scratch() });
    expect(findings.filter(({ code }) => code !== "SCHEMA_UNAVAILABLE")).toEqual([]);
    const before = stamps(out);
    const again = await harvested(site.at(path), { ...options, out });
    expect([stamps(out), again.report.items.added]).toEqual([before, 0]);
    return { ...tree, collectionIds: tree.collections.map(({ id }) => id) };
  }

  test.each([
    ["depth 0", 0],
    ["depth 1", 1],
    ["depth 2", 2],
    ["depth 2", 0],
    ["depth 2", 1],
    ["no assets", 1],
    ["other host", 1],
  ])("with %s keeps its folders at depth %i", async (name, depth) => {
    const { out } = after(name);
    const folders = itemFolders(out);
    const { report } = await adopted(out, Second, { depth });
    expect([itemFolders(out), report.items.updated, folders.length]).toEqual([folders, 6, 6]);
  });

  test.each([
    ["depth 0", 1, ["catalog_fifth", "catalog_first_a"]],
    ["depth 0", 2, ["catalog_fifth", "catalog_first_a_1", "catalog_first_a_2"]],
    ["depth 1", 2, ["catalog_fifth_collection", "catalog_first_a_1", "catalog_first_a_2"]],
    ["no assets", 2, ["catalog_fifth_collection", "catalog_first_a_1", "catalog_first_a_2"]],
  ])("with %s is cut anew at depth %i", async (name, depth, collections) => {
    const { out } = after(name);
    const ids = idsIn(out);
    expect([(await adopted(out, Second, { depth })).collectionIds, idsIn(out)]).toEqual([collections, ids]);
  });

  test("in runs at two depths has each dataset once", async () => {
    const { out } = after("depth 0", "depth 1");
    expect(itemFolders(out)).toHaveLength(12);
    await adopted(out, Second, { depth: 1 });
    expect(itemFolders(out)).toEqual(itemFolders(after("depth 1").out));
  });

  test("with loose files lost and others doubled has each dataset once", async () => {
    const { out } = after("ninth");
    await adopted(out, Ninth, { depth: 1 });
    expect(itemFolders(out)).toEqual([
      "catalog_ninth/ninth_x",
      "catalog_ninth/ninth_y",
      "catalog_ninth_a/ninth_a_1_f",
      "catalog_ninth_my_data_collection/ninth_my_data_f",
    ]);
  });

  test("keeps a Collection's own name, though the host is another and the first dataset is new", async () => {
    const { collections, ids } = await adopted(after("named, on another host").out, Fifth);
    expect([collections, ids.length]).toMatchObject([[{ id: "old", title: "Old title" }], 3]);
  });

  test("leaves an id with the dataset whose Item has it", async () => {
    const { items } = await adopted(after("twins").out, "twins/catalog.html");
    expect(items.map(({ id, assets }) => [id, assets.http.href.split("/").at(-1)])).toEqual([
      ["twins_t_2m", "t_2m.nc"],
      [expect.stringMatching(/^twins_t_2m_\w{8}$/), "T-2m.nc"],
    ]);
  });

  test("keeps what was chosen for a Collection, and not Python's defaults", async () => {
    expect((await adopted(after("named").out, Fifth)).collections).toMatchObject([
      { id: "old", title: "Old title", license: "CC0-1.0", keywords: ["old"] },
    ]);
    const [{ title, description, license }] = (await harvested(site.at(Fifth))).collections;
    expect((await adopted(after("listing").out, Fifth)).collections).toMatchObject([{ title, description, license }]);
  });

  test.each(["listing", "named"])("%s follows a new --rename", async (name) => {
    const { out } = after(name);
    const { collections, ids } = await adopted(out, Fifth, {
      rename: { match: "catalog_fifth", id: "new", title: "New" },
    });
    expect([collections, ids]).toMatchObject([[{ id: "new", title: "New" }], idsIn(after(name).out)]);
  });

  test.each([
    ["at once", "old", false],
    ["a night later", "old", true],
    ["with another id", "new", false],
  ])("follows new collection_tuples and extra_metadata %s", async (_, id, later) => {
    const { stac_dir } = after("named");
    if (later) await integrate(site.at(Fifth), { stac_dir });
    const extra = { collection: { license: "MIT", keywords: ["new"] } };
    const { collections } = await integrate(site.at(Fifth), {
      stac_dir,
      collection_tuples: [["catalog_fifth", id, "New title", "New words"]],
      extra_metadata: { extra_metadata: true, extra_metadata_file: scratchFile("extra.json", JSON.stringify(extra)) },
    });
    expect(collections).toMatchObject([
      { id, title: "New title", description: expect.stringMatching(/^New words/), license: "MIT", keywords: ["new"] },
    ]);
  });

  test("tells what a Collection that was cut anew had, and keeps its file", async () => {
    const { report } = await adopted(after("first").out, First, { depth: 2 });
    const { message } = report.problems.find(({ code }) => code === "NOT_CARRIED_OVER")!;
    expect(message).toMatch(/catalog_first_a.*license, keywords/);
    expect(JSON.parse(readFileSync(/\S+\.json\S*(?=\.$)/.exec(message)![0], "utf8")).license).toBe("CC0-1.0");
  });

  test("loses its empty Collections, which are invalid", async () => {
    const { collectionIds } = await adopted(after("empty", "listing").out, Fifth);
    expect(collectionIds).toEqual(["catalog_fifth_catalog_html_collection"]);
  });

  test("warns of fields that no extension writes any more, and keeps the old files", async () => {
    const { stac_dir, out } = after("extended");
    const before = loadTree(out);
    const { messages } = await integrate(site.at(Fifth), {
      stac_dir,
      stac_existence: true,
      stac_existence_collection: true,
    });
    expect(messages).toEqual([expect.stringMatching(/^3 Items .*: assets.docs, properties.my:roles\./)]);
    const kept = loadTree(join(out, ".tds2stac/from-python"));
    expect([Object.keys(kept).length, before]).toMatchObject([3, kept]);
  });

  test("gives no such warning once they are ported", async () => {
    const { messages } = await integrate(site.at(Fifth), {
      stac_dir: after("extended").stac_dir,
      extension_properties: { item_extensions: [["mine", (item) => (item.properties["my:roles"] = ["author"])]] },
      asset_properties: { item_custom_asset: [{ key: "docs", href: "https://data.example.org/" }] },
    });
    expect(messages).toEqual([]);
  });

  test("keeps its asset keys, also for new Items and without the ledger, until told otherwise", async () => {
    const { out } = after("named, on another host");
    const keys = async (options = {}) =>
      (await adopted(out, Fifth, options)).items.map(({ assets }) => ("odap" in assets ? "odap" : "opendap"));
    expect(await keys()).toEqual(["odap", "odap", "odap"]);
    loseLedger(out);
    expect(await keys()).toEqual(["odap", "odap", "odap"]);
    expect(await keys({ assetKeys: "type" })).toEqual(["opendap", "opendap", "opendap"]);
  });

  test("is left as it is by a dry run", async () => {
    const { out } = after("depth 0", "empty");
    const before = stamps(out);
    const report = await harvest(site.at(Second), { out, depth: 1, dryRun: true });
    expect([report.items, stamps(out), existsSync(join(out, ".tds2stac"))]).toMatchObject([
      { added: 0, updated: 6 },
      before,
      false,
    ]);
  });
});
