import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readHarvestConfig } from "../../src/harvest/options/config.js";
import { archive, SERVICES } from "../support/archive.js";
import { grid, harvested, readTree, scratchFile, serve, snapshot, tds2stac } from "../support/index.js";
import { loseLedger } from "../support/mishaps.js";
import { gridOf, plainFile, productArchive } from "../support/products.js";

const FROM_FILE = { license: "Free for research: https://example.org/terms", keywords: "Land", doi: "10.5555/old" };

const eobs = () =>
  ["v28", "v29"].flatMap((version) =>
    ["0.1deg", "0.25deg"].map((step) => gridOf(`knmi/eobs/tg_${step}_${version}.nc`, "tg", 0, FROM_FILE)),
  );

const EOBS = {
  id: "eobs_{version}",
  include: "knmi/eobs/*0.25deg*",
  pathPattern: String.raw`_(?<version>v\d+)`,
  title: "E-OBS {version}",
  license: "CC-BY-NC-4.0",
  keywords: ["Europe", "{version}"],
  providers: [{ name: "Example Institute", roles: ["producer"] }],
  doi: "https://doi.org/10.5555/eobs",
};

const idsBy = ({ items }: { items: any[] }) =>
  items.reduce((all, { collection, id }) => ({ ...all, [collection]: [...(all[collection] ?? []), id] }), {});

describe("entries", () => {
  test("take datasets in order, fill their templates, and pass their terms on to the Items", async () => {
    const server = await serve([...eobs(), grid("knmi/eobs/mask_0.25deg.nc"), grid("other/a.nc")]);
    const more = {
      description: "Gridded {{tg}}, {version}.",
      contacts: [{ name: "Desk", email: "desk@example.org" }],
      links: [{ rel: "about", href: "https://example.org/{version} notes" }],
      thumbnail: "https://example.org/{version}.png",
      split: "year" as const,
      stale: "2d",
    };
    const collections = [
      { ...EOBS, ...more },
      { id: "rest", include: "knmi", exclude: "mask*" },
      { id: "no", include: "x" },
    ];
    const tree = await harvested(server.catalog(), { collections, license: "MIT" });
    expect(idsBy(tree)).toEqual({
      catalog: ["knmi_eobs_mask_0_25deg", "other_a"],
      eobs_v28: ["knmi_eobs_tg_0_25deg_v28"],
      eobs_v29: ["knmi_eobs_tg_0_25deg_v29"],
      rest: ["knmi_eobs_tg_0_1deg_v28", "knmi_eobs_tg_0_1deg_v29"],
    });
    expect(tree.codes).toEqual(["PATTERN_MISMATCH", "NOTHING_MATCHED"]);
    const shared = { license: "CC-BY-NC-4.0", providers: EOBS.providers, "sci:doi": "10.5555/eobs" };
    const [, v28, , rest] = tree.collections;
    expect(v28).toMatchObject({
      ...shared,
      title: "E-OBS v28",
      description: "Gridded {tg}, v28.",
      keywords: ["Europe", "v28"],
      contacts: [{ name: "Desk", emails: [{ value: "desk@example.org" }] }],
      assets: { thumbnail: { href: "https://example.org/v28.png" } },
      summaries: { version: ["v28"] },
      "tds2stac:stale": "2d",
    });
    expect(v28.links.slice(2).map(({ href }: any) => href)).toEqual([
      server.catalog("knmi/eobs").replace(".xml", ".html"),
      "https://doi.org/10.5555/eobs",
      "https://example.org/v28%20notes",
      "./2020/catalog.json",
    ]);
    const { properties, links } = tree.item("0_25deg_v29");
    expect(properties).toMatchObject({ ...shared, keywords: ["Europe", "v29", "Land"], version: "v29" });
    expect(JSON.stringify([properties, links])).not.toMatch(/example.org\/terms|5555\/old/);
    expect(rest.license).toBe("MIT");
  });

  test("with one id fill one Collection, which the first describes", async () => {
    const server = await serve([grid("d/a/x.nc"), grid("d/b/x.nc")]);
    const collections = [
      { id: "one", include: "d/b", title: "First" },
      { id: "one", include: "d/a" },
    ];
    const tree = await harvested(server.catalog(), { collections });
    expect([idsBy(tree), tree.collections[0].title]).toEqual([{ one: ["d_a_x", "d_b_x"] }, "First"]);
    expect(tree.collections[0].links[2].href).toMatch(/\/d\/catalog\.html$/);
  });

  test("shape their own Items only", async () => {
    const files = ["a_20240301.bin", "b_20240301.bin", "u_1_x.nc", "u_1_y.nc", "v_1_x.nc"];
    const server = await serve(files.map((name) => (name.endsWith("bin") ? plainFile : grid)(`d/${name}`)));
    const grouped = { pathPattern: String.raw`_(?<run>\d)_`, groupBy: "run" };
    const tree = await harvested(server.catalog(), {
      sources: ["dap2"],
      collections: [
        { id: "a", include: "a_*", timePattern: "a_%Y%m%d.bin", fallbackBbox: [1, 2, 3, 4] },
        { id: "u", include: "u_*", ...grouped },
        { id: "v", include: "v_*", ...grouped },
      ],
    });
    expect(idsBy(tree)).toMatchObject({ u: ["d_1"], v: ["d_1"] });
    const [a, b] = [tree.item("d_a"), tree.item("d_b")];
    expect([a.bbox, a.properties.datetime, b.bbox]).toEqual([[1, 2, 3, 4], "2024-03-01T00:00:00Z", undefined]);
  });

  test.each([false, true])("move Items with their ids as they change; ledger lost: %s", async (isLost) => {
    const { again, expectFresh, out } = await archive([...productArchive(), ...eobs()], { auto: true });
    const { ids } = await again();
    for (const collections of [[{ id: "sst", include: "sst/2020" }, EOBS], [{ ...EOBS, id: "{version}" }]]) {
      if (isLost) loseLedger(out);
      expect((await again({ collections })).ids.sort()).toEqual(ids.sort());
    }
    const tree = await again({ collections: [] });
    expect([tree.ids.sort(), tree.collections.filter((one) => one["tds2stac:curated"])]).toEqual([ids, []]);
    const collections = [{ id: "all", include: "*.nc" }];
    await again({ collections });
    await expectFresh({ collections });
  });

  test("take back a split that is no longer asked for, also under --auto", async () => {
    const { again, expectFresh } = await archive(eobs(), { auto: true, collections: [{ id: "a", split: "year" }] });
    await again({ collections: [{ id: "a" }] });
    await expectFresh({ collections: [{ id: "a" }] });
  });

  test("cost no request when only a Collection's words change, and stay for a run that names none", async () => {
    const { again, server, out } = await archive(eobs(), { collections: [EOBS] });
    const { collections } = await again({ collections: [{ ...EOBS, title: "New {version}" }] });
    expect([collections[1].title, server.requests.filter((url) => SERVICES.test(url))]).toEqual(["New v28", []]);
    const before = snapshot(out);
    await again({ collections: undefined });
    expect(snapshot(out)).toEqual(before);
  });

  test.each([
    ["  - id: a\n    titel:\n      b\n", 'line 3: "titel" is not an option. Did you mean "title"?'],
    ["  - id: a\n  - title: b\n", "line 3: this entry of collections has no id."],
    [
      "  - id: a\n    pathPattern: (?<year>a)\n    keywords:\n      - b\n      - x{yaer}\n",
      "line 6: {yaer} is not a group",
    ],
    ["  - id: a\n  - id: b\n    timePattern: x_%m.nc\n", 'line 4: The time pattern "x_%m.nc" has no year'],
    ["  - id: a\n    fallbackBbox: [0, 60, 10, 50]\n", "line 3: fallbackBbox 0,60,10,50 cannot be true"],
    ["  - id: a\nstart: someday\n", "line 3: start"],
    ["  - id: {a}\n", "line 2: id must be text, in quotes"],
    ["  - id: a\n    license: CC BY 4\n", "line 3: license must be an SPDX id"],
    ["  - id: a\n    pathPattern: (\n", "line 3: pathPattern cannot be used"],
    ["  - id: a\n    providers:\n      - name: b\n      - name: c\n        role: host\n", "line 6: providers must be"],
    [
      "  - id: a\n    contacts:\n      - name: b\n        email: nowhere\n",
      "line 4: contacts.0.emails.0.value must be",
    ],
  ])("are refused with their line: %j", (entries, message) =>
    expect(readHarvestConfig(scratchFile("c.yaml", `collections:\n${entries}`))).rejects.toThrow(message),
  );
});

test("update follows the config file and every catalog in it, and the record once the file is gone", async () => {
  const files = [grid("d/a1.nc"), grid("d/b1.nc")];
  const url = (await serve(files)).catalog();
  const text = (id: string) =>
    JSON.stringify({
      out: "tree",
      collections: [{ id, include: "a*" }],
      catalogs: ["a*", "b*"].map((include) => ({ url, include })),
    });
  const config = scratchFile("c.json", text("first"));
  const out = join(config, "../tree");
  const run = async (...args: string[]) => {
    const { status, stderr } = await tds2stac(args);
    return [status, /NOTHING_MATCHED|is gone/.exec(stderr)?.[0], idsBy(readTree(out)), readTree(out).root.title];
  };
  await run("harvest", "--config", config, "--title", "Flag");
  writeFileSync(config, text("second"));
  files.push(grid("d/a2.nc"));
  expect(await run("update", out)).toEqual([0, undefined, { catalog: ["d_b1"], second: ["d_a1", "d_a2"] }, "Flag"]);
  rmSync(config);
  files.push(grid("d/a3.nc"), grid("d/b2.nc"));
  const all = { catalog: ["d_b1", "d_b2"], second: ["d_a1", "d_a2", "d_a3"] };
  expect(await run("update", out, "--quiet")).toEqual([0, "is gone", all, "Flag"]);
});

test("a key that is deleted from the config file is undone, and what the tree had before that file stays", async () => {
  const { server, out } = await archive([grid("a/x.nc"), grid("b/y.nc")], { split: "year" });
  const config = scratchFile("c.yaml", `url: ${server.catalog()}\ndepth: 1\n`);
  await tds2stac(["harvest", "--config", config, "--out", out]);
  expect(readTree(out).collections).toHaveLength(2);
  writeFileSync(config, `url: ${server.catalog()}\n`);
  await tds2stac(["update", out]);
  expect(snapshot(out)).toEqual(snapshot((await harvested(server.catalog(), { split: "year" })).out));
});

test("no two Collections share a title, and one that is left alone has the plain one again", async () => {
  const titled = (path: string) => gridOf(path, "rain", 0, { title: "Rainfall" });
  const files = [titled("rain/east/a.nc")];
  const { again, expectFresh } = await archive(files, { depth: 2, prune: true, force: true });
  const titles = async (more = {}) => (await again(more)).collections.map(({ title }) => title);
  files.push(titled("rain/west_2_5/a.nc"));
  expect(await titles()).toEqual(["Rainfall (east)", "Rainfall (west 2.5)"]);
  await expectFresh();
  const collections = [{ id: "mine", include: "west*", title: "Rainfall" }];
  expect(await titles({ collections })).toEqual(["Rainfall (catalog rain east)", "Rainfall"]);
  files.pop();
  expect(await titles({ collections: [] })).toEqual(["Rainfall"]);
});

test.each([["--auto"], ["--depth", "1"]])(
  "inspect %s --yaml gives a file that makes the same tree",
  async (...flags) => {
    const odd = ["sst/normals/n (1).nc", "sst/normals/n (2).nc"].map((path) =>
      gridOf(path, "n", 0, { title: "No: #1" }),
    );
    const mixed = [1, 2].flatMap((day) => [
      gridOf(`all/ice_2020010${day}.nc`, "ice", day, { title: "Sea ice" }),
      gridOf(`all/wave_2020010${day}.nc`, "hs", day, { title: "Wave heights" }),
    ]);
    const url = (await serve([...productArchive(), ...odd, ...mixed])).catalog();
    const { stdout } = await tds2stac(["inspect", url, ...flags, "--yaml"]);
    const [{ url: listed, ...options }] = await readHarvestConfig(scratchFile("c.yaml", stdout));
    const curated = await harvested(String(listed), options);
    const direct = await harvested(url, flags[0] === "--auto" ? { auto: true } : { depth: 1 });
    const unmarked = (collection: object) =>
      Object.entries(collection).filter(([key]) => !/^tds2stac:(product|curated|generated)$/.test(key));
    expect([curated.items, curated.collections.map(unmarked)]).toEqual([
      direct.items,
      direct.collections.map(unmarked),
    ]);
    expect(curated.collections.filter((collection) => !collection["tds2stac:curated"])).toEqual([]);
    for (const { title } of direct.collections) expect(stdout).toContain(`# title: ${JSON.stringify(title)}`);
    for (const { id, title } of direct.report.choices?.[0].products ?? [])
      expect(direct.collections).toContainEqual(expect.objectContaining({ id, title }));
  },
);
