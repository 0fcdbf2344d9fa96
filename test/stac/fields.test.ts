import { expect, test } from "vitest";
import { axis, field, LAT, LON, sampleFile, steps, type Attributes } from "../../examples/sample-server/model.js";
import { described, file, lonLat, on, time, timed } from "../support/described.js";
import { harvested, serve } from "../support/index.js";

const GRID = ["time", "lat", "lon"];
const typesOf = ({ properties }: any) =>
  Object.fromEntries(Object.entries<any>(properties["cube:variables"]).map(([name, { type }]) => [name, type]));

test("flags, constants and cell areas are not data, unless they are all that a file has", async () => {
  const flag = field("cover", GRID, { flag_values: [1, 2], flag_meanings: "land sea" });
  const others = [field("v_qc", GRID, {}), on([], "gravity", [9.8], {}), field("area", ["lat", "lon"], {})];
  const measured = field("w", GRID, { cell_measures: "area: area" });
  const { item } = await described(timed(time([0, 1]), flag, measured, ...others));
  expect(
    Object.entries(typesOf(item))
      .filter(([, type]) => type === "data")
      .map(([name]) => name),
  ).toEqual(["v", "w"]);
  const alone = await described(file([time([0, 1]), axis("lat", [1, 2], LAT), axis("lon", [1, 2], LON), flag]));
  expect(typesOf(alone.item)).toEqual({ cover: "data" });
});

test("a packed variable states its scale and offset, and its range in true values", async () => {
  const packing = { scale_factor: 0.01, add_offset: 273.15, actual_range: [-500, 3000] };
  const { item } = await described(timed(time([0]), on(["lat"], "t", [1, 2, 3], packing, "short")));
  expect(item.properties["cube:variables"].t).toMatchObject({ scale: 0.01, offset: 273.15, extent: [268.15, 303.15] });
});

test("a forecast states how far ahead it starts and how long it runs", async () => {
  const run = on([], "run", [0], { standard_name: "forecast_reference_time", units: "days since 2000-01-01" });
  const { item } = await described(timed(time([0.25, 2.75]), run));
  expect(item.properties).toMatchObject({ "forecast:horizon": "PT6H", "forecast:duration": "PT60H" });
});

test("a Collection's longitudes are in its files' own range", async () => {
  const { collections } = await harvested((await serve([lonLat(steps(0, 30, 12))])).catalog());
  expect(collections[0]["cube:dimensions"].lon).toMatchObject({ extent: [0, 330], step: 30 });
});

function profile(path: string, depths: number[], stated: Attributes) {
  const variables = [
    on([], "time", [0], { standard_name: "time", units: "days since 2000-01-01" }),
    on([], "lat", [1], LAT),
    on([], "lon", [2], LON),
    on(["obs"], "depth", depths, { positive: "down", units: "m" }),
    on(["obs"], "temp", [9, 4], { units: "degC", coordinates: "time lat lon depth", ...stated }),
  ];
  return sampleFile(path, variables, { attributes: { featureType: "profile" }, dimensions: { obs: 2 } });
}

test("profiles have their vertical extent, and their Collection the range of all", async () => {
  const files = [
    profile("a.nc", [5, 50], { actual_range: [4, 9] }),
    profile("b.nc", [2, 30], { actual_range: [6, 12] }),
  ];
  const { items, collections } = await harvested((await serve(files)).catalog());
  expect(items[0].properties["cube:dimensions"].z).toMatchObject({ axis: "z", extent: [5, 50], unit: "m" });
  expect(collections[0]["cube:dimensions"].z.extent).toEqual([2, 50]);
  expect(collections[0]["cube:variables"].temp.extent).toEqual([4, 12]);
});

test("an Item keeps why its extent is a guess, until an option settles it", async () => {
  const guessed = timed(time([0, 1], { calendar: "martian" }));
  const { item } = await described(guessed);
  expect(item.properties["tds2stac:guessed"]).toEqual({ time: expect.stringContaining("martian") });
  const url = (await serve([{ ...guessed, path: "2020.nc" }])).catalog();
  expect((await harvested(url, { timePattern: "%Y.nc" })).items[0].properties).not.toHaveProperty("tds2stac:guessed");
});

test("the addresses in a contact attribute become contacts", async () => {
  const { item } = await described({
    ...lonLat([0, 5]),
    attributes: { contact: "Data desk (desk@example.org), b@example.org." },
  });
  expect(item.properties.contacts.map(({ name, emails }: any) => [name, emails[0].value])).toEqual([
    ["Data desk", "desk@example.org"],
    ["b@example.org", "b@example.org"],
  ]);
});
