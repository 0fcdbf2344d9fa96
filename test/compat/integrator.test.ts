import { expect, test, vi } from "vitest";
import { grid, grids, scratchFile, serve } from "../support/index.js";
import { integrate, quietWarnings } from "../support/integrator.js";

quietWarnings();

test("space, time, assets and extra metadata are translated, aliases included", async () => {
  const server = await serve([grid("d/e2271407.590015")]);
  const {
    items: [item],
    collections: [collection],
    messages,
  } = await integrate(server.catalog("d"), {
    spatial_information: [1, 2, 3, 4],
    item_geometry_linestring: true,
    temporal_format_by_dataname: "e%y%m%d%H.%M%S%f",
    extra_metadata: {
      extra_metadata: true,
      extra_metadata_file: scratchFile("extra.json", '{ "item": { "platform": "lidar" }, }'),
    },
    asset_properties: {
      assets_list_allowed: ["http", "wms", "iso"],
      assets_list_avoided: ["iso"],
      item_thumbnail: true,
      item_overview: true,
      item_getminmax_thumbnail: true,
      explore_data: true,
      verify_explore_data: true,
      jupyter_notebook: true,
      collection_thumbnail: "link",
      collection_link: "https://x.example/t.png",
      collection_overview: "wms",
      item_custom_asset: [{ key: "docs", href: "https://x.example/d", role: "metadata" }],
      collection_custom_assets: [{ key: "paper", href: "https://x.example/p", media_type: "application/pdf" }],
    },
  });
  expect(item).toMatchObject({
    bbox: [1, 3, 2, 4],
    geometry: { type: "LineString" },
    properties: { datetime: "2022-07-14T07:59:00.150Z", platform: "lidar" },
    assets: { docs: { title: "docs", roles: ["metadata"] } },
  });
  expect([Object.keys(item.assets), messages]).toEqual([
    ["http", "wms", "thumbnail", "rendered_preview", "explore_data", "jupyter_notebook", "docs"],
    [],
  ]);
  expect(collection.assets).toMatchObject({
    thumbnail: { title: collection.id },
    rendered_preview: { roles: ["visual"], href: expect.stringContaining("271.3,303.9") },
    paper: { type: "application/pdf", roles: ["data"] },
  });
});

test("an update keeps the root, skips what it knows, and adds a limited number", async () => {
  const server = await serve(grids(5).map((file, index) => ({ ...file, modified: `2023-0${index + 1}-01T00:00:00Z` })));
  const { stac_dir, ids } = await integrate(server.catalog("data"), {
    stac_id: "first",
    datetime_filter: ["2023-04-01T00:00:00.000Z", null],
  });
  const update = await integrate(server.catalog("data").replace("html", "xml"), {
    stac_dir,
    stac_existence: true,
    stac_existence_collection: true,
    limited_number: 2,
  });
  expect([
    ids.length,
    update.root.id,
    update.collections.length,
    update.report.items,
    update.report.requests,
  ]).toMatchObject([2, "first", 1, { added: 2, unchanged: 2 }, 5]);
});

test("unknown keys at any level get a warning", async () => {
  const options: any = {
    depth_nummber: 1,
    asset_properties: { item_scientific: true, item_custom_asset: [{ key: "a", href: "b", rols: [] }] },
  };
  const { messages } = await integrate((await serve(grids(1))).catalog(), options);
  expect(messages).toEqual([
    expect.stringContaining('depth_nummber is unknown and was ignored. Did you mean "depth_number"?'),
    expect.stringContaining("item_scientific has no effect"),
    expect.stringContaining("item_custom_asset.rols"),
  ]);
  expect(vi.spyOn(process, "emitWarning")).toHaveBeenCalledTimes(3);
});

test("requests_properties reach the service documents too", async () => {
  const server = await serve({
    archive: grids(1),
    intercept: (request, response, proceed) =>
      request.headers.authorization === `Basic ${btoa("me:pw")}` ? proceed() : response.writeHead(401).end(),
  });
  expect(
    (await integrate(server.catalog(), { requests_properties: { auth: ["me", "pw"], timeout: 2.5 } })).items[0].bbox,
  ).toEqual([5, 45, 15, 55]);
});
