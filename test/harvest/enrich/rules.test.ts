import { expect, test } from "vitest";
import { grid, harvested, serve } from "../../support/index.js";
import { constant, get } from "../../support/rules.js";

test("well-known variables override what was found, and hooks see the rest filled in", async () => {
  const values = {
    horizontal_extent_lon_min: 200,
    horizontal_extent_lon_max: "220,5",
    temporal_extent_end_datetime: "2021-01-01T00:00:00.000Z",
    title: "By rule",
    license: "CC-BY-4.0",
    gsd: "25",
    created: "2019-05-01",
    providers: "Us",
    horizontal_ids_lon: "longitude",
    vertical_id: "level",
    vertical_extent_lower: "0",
    vertical_extent_upper: "100",
    additional_ids: ["member"],
    additional_type: "ensemble",
    variable_ids: "tas",
    variable_unit: "degC",
  };
  let seen: any;
  const tagConfig = {
    main_metadata: Object.fromEntries(Object.entries(values).map(([name, value]) => [name, constant(value)])),
  };
  const {
    items: [item],
  } = await harvested((await serve([grid("f.nc")])).catalog(), {
    tagConfig,
    plugins: [{ name: "spy", item: (_, { variables }) => void (seen = variables) }],
  });
  expect(item).toMatchObject({
    bbox: [-160, 45, -139.5, 55],
    properties: {
      start_datetime: "2020-01-01T00:00:00Z",
      end_datetime: "2021-01-01T00:00:00Z",
      title: "By rule",
      license: "CC-BY-4.0",
      gsd: 25,
      created: "2019-05-01T00:00:00Z",
      providers: [{ name: "Us" }],
      "cube:dimensions": {
        longitude: { extent: [-160, -139.5] },
        level: { axis: "z", extent: [0, 100] },
        member: { type: "ensemble" },
      },
      "cube:variables": { tas: { unit: "degC", description: "Air temperature" } },
    },
  });
  expect(seen).toMatchObject({
    title: "By rule",
    horizontal_extent_lat_min: "45",
    temporal_id: "time",
    catalog_id: "f.nc",
    item_id: "F",
    variable_description: ["Air temperature"],
  });
  expect(seen.services_tuples[0]).toEqual([expect.stringMatching(/\/thredds\/dodsC\/$/), "", "odap"]);
});

test("a rule's box that cannot be true is reported and not used", async () => {
  const tagConfig = { main_metadata: { horizontal_extent_lat_max: constant("95") } };
  expect(await harvested((await serve([grid("f.nc")])).catalog(), { tagConfig })).toMatchObject({
    codes: ["RULE_UNUSED"],
    items: [{ bbox: [5, 45, 15, 55] }],
  });
});

test("a renamed dimension has its new name everywhere, and does not come back under its old one", async () => {
  const main_metadata = {
    horizontal_ids_lon: constant("Longitude"),
    additional_ids: get({ netcdf: null, dimension: { name: null } }),
    variable_ids: get({ netcdf: null, variable: { name: null } }),
  };
  const { items } = await harvested((await serve([grid("f.nc")])).catalog(), { tagConfig: { main_metadata } });
  const { "cube:dimensions": dimensions, "cube:variables": variables } = items[0].properties;
  expect(Object.keys(dimensions).sort()).toEqual(["Longitude", "lat", "time"]);
  expect(variables).toEqual({ tas: expect.objectContaining({ dimensions: ["time", "lat", "Longitude"] }) });
});
