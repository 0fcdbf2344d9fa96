import { expect, test } from "vitest";
import { axis, field, LAT, LON, sampleFile, steps, type Attributes } from "../../examples/sample-server/model.js";
import { undatedPath } from "../../src/stac/series.js";
import { on } from "../support/described.js";
import { harvested, serve } from "../support/index.js";

test.each([
  ["2020/01/sst_20200102.nc", "2021/12/sst_20211231.nc4"],
  ["2020/01/02.nc", "2020/11/30.nc"],
  ["2020/sst_01.nc", "2021/sst_12.nc"],
  ["sst_jan_2020.nc", "sst_Feb_2020.nc"],
  ["sst_2020Q3.nc", "sst_2021Q1.nc"],
  ["sst_2020-W09.nc", "sst_2020-W10.nc"],
  ["out_9.nc", "out_10.nc"],
  ["his_0999.nc", "his_2000.nc"],
  ["tas_r1i1p1f1_185001-189912.nc", "tas_r1i1p1f1_190001-201412.nc"],
  ["gfs.20200101/00/gfs.t00z.0p25.f006", "gfs.20200102/12/gfs.t12z.0p25.f120"],
  ["mean_20201230_R20210106.nc", "mean_20210107_R20210113.nc"],
  ["nemo_y2020m01d01.nc", "nemo_y2021m12d31.nc"],
  ["wrfout_d01_2020-01-01_00:00:00", "wrfout_d01_2020-02-03_06:00:00"],
])("%s and %s differ only in time", (a, b) => expect(undatedPath(a)).toBe(undatedPath(b)));

test.each([
  ["sst_20200101.nc", "sst_202001.nc"],
  ["daily/sst_2020.nc", "monthly/sst_2020.nc"],
  ["t_2020_mem01.nc", "t_2020_mem02.nc"],
  ["t_20200101_m01.nc", "t_20200101_m02.nc"],
  ["t_01_20200101.nc", "t_02_20200101.nc"],
  ["member_1.nc", "member_2.nc"],
  ["run1/out_1.nc", "run2/out_1.nc"],
  ["tas_ssp126_2020.nc", "tas_ssp585_2020.nc"],
  ["tas_r1i1p1f1_2020.nc", "tas_r1i1p1f2_2020.nc"],
  ["tg_v28.0e.nc", "tg_v29.0e.nc"],
  ["t_2020_850hPa.nc", "t_2020_1000hPa.nc"],
])("%s and %s differ in more", (a, b) => expect(undatedPath(a)).not.toBe(undatedPath(b)));

function grid(path: string, days: number[], attributes: Attributes = {}, west = 0, name = "sst") {
  const variables = [
    axis("time", days, { standard_name: "time", units: "days since 2020-01-01" }),
    axis("lat", steps(45, 1, 3), LAT),
    axis("lon", steps(west, 1, 3), LON),
    field(name, ["time", "lat", "lon"], { units: "K" }),
  ];
  return sampleFile(path, variables, { attributes });
}

function member(path: string, days: number[], number: number) {
  const file = grid(path, days);
  file.variables.at(-1)!.attributes["coordinates"] = "realization";
  file.variables.push(on([], "realization", [number], {}));
  return file;
}

function track(path: string, days: number[], west: number) {
  const variables = [
    axis("time", days, { standard_name: "time", units: "days since 2020-01-01" }),
    on(["time"], "lat", [1, 2], LAT),
    on(["time"], "lon", [west, west + 1], LON),
    on(["time"], "temp", [5, 6], { units: "K", coordinates: "lon lat" }),
  ];
  return sampleFile(path, variables, { attributes: { featureType: "Trajectory" } });
}

test("Items share a series exactly when they can be joined in time", async () => {
  const series = [
    [grid("f_1.nc", [0, 1]), grid("f_2.nc", [2, 3, 4]), grid("f_3.nc", [5], { time_coverage_resolution: "PT24H" })],
    [grid("daily_1.nc", [0, 1, 2, 4]), grid("daily_2.nc", [5])],
    [grid("sst.day.mean.2020.nc", [364, 365]), grid("sst.day.mean.2021.nc", [366])],
    [member("f_9.nc", [0, 1], 1), member("f_10.nc", [2, 3], 1)],
    [member("f_11.nc", [0, 1], 2)],
    [grid("f_4.nc", [14, 45, 74])],
    [grid("f_5.nc", [0, 1], {}, 3)],
    [grid("f_6.nc", [0, 1], {}, 0, "ice")],
    [grid("f_7.nc", [0, 1], { scenario: "warm" }), grid("f_8.nc", [2, 3], { scenario: "warm" })],
    [track("t4903218_1.nc", [0, 1], 0), track("t4903218_2.nc", [2, 5], 7)],
    [track("t5906468_1.nc", [0, 1], 0)],
  ];
  const { items, collections } = await harvested((await serve(series.flat())).catalog());
  const of = ({ path }: { path: string }) => items.find(({ assets }) => assets.http.href.endsWith(path)).properties;
  const names = series.flatMap((files) => [...new Set(files.map((file) => of(file)["tds2stac:series"]))]);
  expect(names).toHaveLength(series.length);
  expect(collections[0].summaries).toMatchObject({
    "tds2stac:series": names.map(String).toSorted(),
    "tds2stac:frequency": ["P1D", "P1M", "P3D"],
    "tds2stac:feature_type": ["grid", "trajectory"],
  });
});

test("only an Item whose time is the date of its file is undated", async () => {
  const mask = sampleFile("mask.nc", [axis("lat", [1, 2], LAT), axis("lon", [1, 2], LON)]);
  const dated = { ...grid("sst.nc", [0]), modified: "2020-01-01T00:00:00Z" };
  const { item } = await harvested((await serve([mask, dated])).catalog());
  expect(item("mask").properties["tds2stac:undated"]).toBe(true);
  expect(item("sst").properties).not.toHaveProperty("tds2stac:undated");
});

test("attributes and the groups of a path pattern become properties, which part series and are summarised", async () => {
  const files = [
    grid("sst_2020_1.nc", [0], { Scenario: "warm", gain: 2 }),
    grid("sst_2020_2.nc", [0], { Scenario: "warm" }),
  ];
  const url = (await serve(files)).catalog();
  const options = { attributes: ["scenario", "gain", "absent"], pathPattern: String.raw`(?<year>\d{4})_(?<member>\d)` };
  const { items, collections } = await harvested(url, options);
  expect(items[0].properties).toMatchObject({ scenario: "warm", gain: 2, member: "1" });
  expect(collections[0].summaries).toMatchObject({ scenario: ["warm"], gain: [2], member: ["1", "2"] });
  expect(collections[0].summaries["tds2stac:series"]).toHaveLength(2);
  await expect(harvested(url, { attributes: ["datetime"] })).rejects.toMatchObject({ code: "BAD_OPTION" });
});
