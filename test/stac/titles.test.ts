import { expect, test } from "vitest";
import { commonTitle } from "../../src/stac/collection-title.js";
import { collectionTitle } from "../../src/stac/collection.js";
import { itemTitle } from "../../src/stac/item-title.js";
import { validate } from "../../src/index.js";
import { grid, harvested, serve } from "../support/index.js";
import { gridOf, plainFile, sst, SST } from "../support/products.js";

test.each([
  ["Daily SST", "2020/01/sst_20200102.nc", "2020-01-02T12:00:00Z", "", "Daily SST – 2020-01-02"],
  ["Daily SST", "2020/01/02.nc", "2020-01-02T12:00:00Z", "", "Daily SST – tas, 2020-01-02"],
  [
    "Model",
    "tas_r1_185001-201412.nc",
    "1850-01-16T00:00:00Z",
    "2014-12-16T00:00:00Z",
    "Model – tas r1, 1850-01 to 2014-12",
  ],
  ["Reanalysis", "t2m_202001.nc", "2020-01-01T00:00:00Z", "", "Reanalysis – t2m, 2020-01"],
  ["Gauges", "brest/2020.nc", "2020-01-01T00:00:00Z", "2020-12-31T00:00:00Z", "Gauges – brest, 2020"],
  ["Radar", "KTLX_20200102_0607.nc", "2020-01-02T06:07:30Z", "", "Radar – KTLX, 2020-01-02 06:07"],
  ["Run", "fc_2020010100_006.nc", "2020-01-01T06:00:00Z", "", "Run – fc 2020010100 006, 2020-01-01 06:00"],
  ["Model", "gn_185001-201412.nc", "1850-01-01T00:00:00Z", "2015-01-01T00:00:00Z", "Model – gn, 1850-01 to 2014-12"],
  ["Model", "gn_201501.nc", "2015-01-01T00:00:00Z", "2015-02-01T00:00:00Z", "Model – gn, 2015-01"],
  [
    "Model",
    "gn_19601101-19601230.nc",
    "1960-11-01T00:00:00Z",
    "1961-01-01T00:00:00Z",
    "Model – gn, 1960-11-01 to 1960-12-31",
  ],
  ["Arctic 2.5 km", "det_2_5km_20240131.nc", "2024-01-31T00:00:00Z", "", "Arctic 2.5 km – det 2_5km, 2024-01-31"],
  ["Gauge at Brest", "brest.nc", "2020-01-01T00:00:00Z", "", "Gauge at Brest"],
  ["Wind and waves", "wind.nc", "2020-01-01T00:00:00Z", "", "Wind and waves – wind"],
])("a file titled %s at %s", (own, path, start, end, title) => {
  const description: any = {
    attributes: {},
    variables: [{ name: path.startsWith("t2m") ? "t2m" : "tas", role: "data" }],
    time: { start, end: end || start },
  };
  const folders = path.split("/");
  expect(itemTitle(own, folders.pop()!, { folders, alone: false }, description)).toBe(title);
});

test.each([{ title: "One title" }, {}])(
  "Items with the attributes %j differ in title as in path",
  async (attributes) => {
    const paths = ["01/x_20200102.nc", "02/x_20200102.nc", "a/data.nc", "b/data.nc", "data.nc", "a/u.nc", "a/v.nc"];
    const { items } = await harvested((await serve(paths.map((path) => grid(path, 1, { attributes })))).catalog());
    expect(new Set(items.map(({ properties }) => properties.title)).size).toBe(paths.length);
  },
);

test.each([
  [["SST – 2020", "SST – 2021", "README.txt"], "SST"],
  [["Tide gauge at Brest", "Tide gauge at Vigo – 2020"], "Tide gauge"],
  [["Buoy 41001 weather", "Buoy 41002 weather"], "Buoy weather"],
  [["ERA5: wind", "ERA5: rain"], "ERA5"],
  [["Waves from a buoy located at Brest", "Waves from a buoy located off Vigo"], "Waves from a buoy"],
  [["Weather station records at Fendt, 2022", "Weather station records at Bad Tölz, 2023"], "Weather station records"],
  [["Profiles taken in May by gliders", "Profiles taken in June by gliders"], "Profiles by gliders"],
  [["Sea surface temperature", "Sea surface salinity"], undefined],
  [["Long records from the National Sanct…"], "Long records"],
  [["Daily wind", "Daily rain"], undefined],
  [["Global sea level", "Global wind speed"], undefined],
  [["a.nc", "b.nc"], undefined],
])("the titles %j have %j in common", (titles, common) => expect(commonTitle(titles)).toBe(common));

test.each(["No title", "/scratch/run/out"])("a file titled %s has its name", async (title) => {
  const { items } = await harvested((await serve([grid("a.nc", 0, { attributes: { title } })])).catalog());
  expect(items[0].properties.title).toBe("a.nc");
});

const AT = "https://host.example/twitcher/ows/proxy/thredds/catalog";

test.each([
  ["ocean/sst", ["sst", "Ocean temperatures"], "Files", "Ocean temperatures"],
  ["ocean/sst", ["sst", "data/sst/"], "Files", "Files"],
  ["sst/daily/2020", ["2020"], "Daily SST", "Daily SST (2020)"],
  ["ocean/sea_ice", ["sea_ice"], undefined, "Files of sea_ice"],
  ["mod_2_5km_daily_x", [], "Waves", "Waves (2_5km, daily)"],
  [
    "",
    ["THREDDS Server Default Catalog : You must change this to fit your server!"],
    undefined,
    "Files of host.example",
  ],
])("the Collection of %j, named %j, with files titled %j", (path, names, ofFiles, title) =>
  expect(collectionTitle({ url: `${AT}/${path}/catalog.xml`, names, metadata: {} }, ofFiles)).toBe(title),
);

test("a Collection that nobody described gets its words from its data", async () => {
  const { collections } = await harvested(
    (await serve([grid("data/arm/a.nc"), grid("data/arm/b.nc", 9)])).catalog("data/arm"),
  );
  expect(collections[0]).toMatchObject({
    title: "12-hour air temperature",
    description:
      "12-hour gridded data of air temperature, on a grid of 1°. The files cover the area from 45°N to 55°N and from 5°E to 15°E, from 2020-01-01 to 2020-01-10.",
  });
});

test("files without metadata take nothing from their Collection, and do not move its time", async () => {
  const files = [sst(2020), sst(2021), plainFile("sst/md5sums.txt"), gridOf("sst/mask.nc", "mask", 5, {})];
  const { collections, out } = await harvested((await serve(files)).catalog("sst"));
  expect(collections[0]).toMatchObject({
    title: SST.title,
    description: SST.summary,
    license: SST.license,
    "sci:doi": SST.doi,
    extent: { temporal: { interval: [["2020-01-01T00:00:00Z", "2021-01-01T00:00:00Z"]] } },
    links: expect.arrayContaining([expect.objectContaining({ rel: "cite-as" })]),
  });
  const { findings } = await validate(out, { schemas: out });
  expect(findings.map(({ code }) => code)).not.toContain("OUTSIDE_EXTENT");
});

test("a file with metadata of its own and no licence does take the licence away", async () => {
  const files = [sst(2020), gridOf("sst/other.nc", "sst", 5, { title: "Another" })];
  expect((await harvested((await serve(files)).catalog("sst"))).collections[0].license).toBe("other");
});
