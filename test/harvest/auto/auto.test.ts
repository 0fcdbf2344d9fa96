import { describe, expect, test } from "vitest";
import { archive, LATER, SERVICES } from "../../support/archive.js";
import { failing, grid, harvested, serve, snapshot } from "../../support/index.js";
import { loseLedger } from "../../support/mishaps.js";
import { gridOf, plainFile, productArchive, sst } from "../../support/products.js";

const sizes = ({ items }: { items: any[] }) =>
  items.reduce((counts, { collection }) => ({ ...counts, [collection]: (counts[collection] ?? 0) + 1 }), {});
const filesOf = ({ assets }: any) => Object.values<any>(assets).map(({ href }) => href.split("/").at(-1));
const named = (documents: any[], id: string) => documents.find((document) => document.id === id);

describe("a first run", () => {
  test("makes a Collection of each product, with sidecars as assets", async () => {
    const tree = await harvested((await serve(productArchive())).catalog(), { auto: true });
    expect([sizes(tree), tree.codes]).toEqual([{ cmip6: 2, sst: 2, wind: 1 }, []]);
    const collection = named(tree.collections, "sst");
    expect(collection).toMatchObject({ title: "Daily analysis", license: "CC-BY-4.0", "sci:doi": "10.5555/sst" });
    expect(filesOf(collection)).toEqual(expect.arrayContaining(["README.md", "LICENSE"]));
    expect(filesOf(named(tree.items, "sst_2020_sst_20200101"))).toContain("sst_20200101.nc.md5");
    expect(filesOf(named(tree.items, "sst_2021_sst_20210101"))).toContain("sst_20210101.png");
  });

  test("applies a project's plugin only to its files, and draws thumbnails", async () => {
    const { items, collections } = await harvested((await serve(productArchive())).catalog(), { auto: true });
    const withProject = items.filter(({ properties }) => properties["cmip6:variable_id"]);
    expect(withProject.map(({ collection }) => collection)).toEqual(["cmip6", "cmip6"]);
    expect(items.at(-1).assets.thumbnail.href).toMatch(/\/wms\/wind\/.*GetMap/);
    expect(named(collections, "wind").assets.thumbnail.href).toBe("./thumbnail.png");
  });

  test("makes no Item of a picture that is alone in its folder", async () => {
    const pictures = ["sst/map.png", "sst/2019/quicklook.png", "camera/sky_20200101.png"].map(plainFile);
    const tree = await harvested((await serve([sst(2020), ...pictures])).catalog(), { auto: true });
    expect(sizes(tree)).toEqual({ camera: 1, sst: 1 });
    expect(filesOf(named(tree.collections, "sst"))).toEqual(expect.arrayContaining(["map.png", "quicklook.png"]));
  });

  test("leaves to the user what the user has chosen", async () => {
    const options = { auto: true, depth: 0, thumbnail: false };
    const { collections, items } = await harvested((await serve(productArchive())).catalog(), options);
    expect([collections.length, items.length, items.filter(({ assets }) => assets.thumbnail)]).toEqual([1, 5, []]);
  });

  test("splits a large product by year", async () => {
    const files = Array.from({ length: 1001 }, (_, day) => grid(`daily/f_${1000 + day}.nc`, day));
    const { report, catalogs } = await harvested((await serve(files)).catalog(), { auto: true });
    expect([report.choices![0].splits, catalogs.length]).toEqual([{ daily: "year" }, 1 + 3]);
  });
});

describe("later runs", () => {
  test("ask only for listings, and rewrite nothing", async () => {
    const { again, out, server } = await archive(productArchive(), { auto: true });
    const before = snapshot(out);
    await again();
    expect([server.requests.filter((url) => SERVICES.test(url)), snapshot(out)]).toEqual([[], before]);
  });

  test.each([false, true])("add a year to its product and a product to the tree; ledger lost: %s", async (isLost) => {
    const { again, files, out } = await archive(productArchive(), { auto: true });
    if (isLost) loseLedger(out);
    files.push(sst(2022), gridOf("ice/ice_20200101.nc", "concentration", 0, { title: "Sea ice" }));
    const tree = await again({ auto: undefined });
    expect(sizes(tree)).toEqual({ cmip6: 2, ice: 1, sst: 3, wind: 1 });
    expect(tree.report.choices![0].products.map(({ id }) => id)).toEqual(["ice"]);
  });

  test("move the Items of a plain harvest with their ids, and turn its sidecars into assets", async () => {
    const { again, expectFresh } = await archive(productArchive());
    expect(sizes(await again({ auto: true }))).toEqual({ cmip6: 2, sst: 2, wind: 1 });
    await expectFresh({ auto: true });
  });

  test("keep a Collection's id when its files are renamed, but not for the next version", async () => {
    const named = (...names: string[]) =>
      names.map((path) =>
        gridOf(path, path.includes("ice") ? "ice" : "hs", 0, { title: path.includes("ice") ? "Sea ice" : "Waves" }),
      );
    const first = ["all/ice_2020.nc", "all/hs_2020.nc", "one/hs_2020.nc", "two/ice_v1_2020.nc", "two/ice_v2_2020.nc"];
    const { again, files } = await archive(named(...first), { auto: true, prune: true, force: true });
    const before = sizes(await again());
    files.splice(0, 4, ...named("all/seaice_2020.nc", "all/waves_2020.nc", "one/swell_2020.nc", "two/ice_v3_2020.nc"));
    const { two_v1, ...others } = before;
    expect(sizes(await again())).toEqual({ ...others, two_v3: two_v1 });
  });

  test("take a sidecar that is new or gone", async () => {
    const { again, files, expectFresh } = await archive(productArchive(), { auto: true });
    files.splice(0, files.length, ...files.filter(({ path }) => !path.includes("README")), plainFile("wind/README"));
    files.push(plainFile("wind/wind_20200101.nc.sha256"));
    const { collections } = await again();
    expect(filesOf(named(collections, "wind"))).toContain("README");
    await expectFresh();
  });
});

describe("a bad night", () => {
  test.each([
    ["the folder of quicklooks fails", /quicklooks\/catalog/, false],
    ["a year's listing fails", /2020\/catalog/, false],
    ["the services fail", SERVICES, false],
    ["the ledger is lost and the folder of quicklooks fails", /quicklooks\/catalog/, true],
    ["the ledger is lost and a year's listing fails", /2020\/catalog/, true],
  ])("costs no asset when %s", async (_, pattern, isLost) => {
    const files = [...productArchive(), plainFile("sst/2020/md5sums.txt")];
    const { again, server, out, expectFresh } = await archive(files, { auto: true });
    const assetsOf = ({ items, collections }: any) => [...items, ...collections].map((one) => new Set(filesOf(one)));
    const before = assetsOf(await again());
    if (isLost) loseLedger(out);
    files[1] = { ...files[1], modified: LATER };
    server.options.intercept = failing(pattern, 503);
    const night = await again({ retries: 0 });
    expect([assetsOf(night), night.codes.length > 0]).toEqual([before, true]);
    server.options.intercept = undefined;
    await again();
    await expectFresh();
  });

  test.each([
    [503, SERVICES],
    [404, SERVICES],
    [403, /wave/],
    [403, /^(?!.*catalog).*t_2020/],
    [503, /model\/t\/catalog/],
  ])("as the first one does not fix the products: %i for %s", async (status, pattern) => {
    const more = [2020, 2021].flatMap((year) => [
      ...["ice", "wave"].map((name) => gridOf(`all/${name}_${year}.nc`, name, 0, { title: `All about ${name}s` })),
      ...["t", "q"].map((name) => gridOf(`model/${name}/${name}_${year}.nc`, name, 0, { title: "Model" })),
    ]);
    const server = await serve({ archive: [...productArchive(), ...more], intercept: failing(pattern, status) });
    const { out } = await harvested(server.catalog(), { auto: true, retries: 0 });
    await harvested(server.catalog(), { retries: 0, out });
    server.options.intercept = undefined;
    await harvested(server.catalog(), { out });
    expect(snapshot(out)).toEqual(snapshot((await harvested(server.catalog(), { auto: true })).out));
  });
});
