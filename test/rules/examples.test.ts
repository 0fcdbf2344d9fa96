import { join } from "node:path";
import { expect, test } from "vitest";
import { harvested, ROOT, serve } from "../support/index.js";

test.each<[string, object, number]>([
  ["ncml", { "netcdf:conventions": "CF-1.8, ACDD-1.3" }, 1],
  ["iso", { "iso:abstract": "Six-hourly surface fields on a one-degree grid." }, 1],
  ["wms", { "maps:layers": ["t2m", "msl"] }, 1],
  [
    "dap4",
    { "dap4:institution": "Sample Data Centre", "dap4:dimensions": ["time", "lat", "lon", "124", "181", "360"] },
    1,
  ],
  ["wcs", { "wcs:coverages": ["t2m", "msl"] }, 1],
  ["catalog", { "thredds:megabytes": "1.235", "thredds:url_path": "reanalysis/2024/surface_202401.nc" }, 0],
])("the shipped %s example fills its properties, asking only for what it names", async (name, properties, requests) => {
  const server = await serve();
  const { items, report } = await harvested(server.catalog("reanalysis/2024"), {
    tagConfig: join(ROOT, `tag_configs/${name}.json`),
    limit: 1,
  });
  // The listing takes one request, and DAP2 two.
  expect([items[0].properties, report.requests - 3, report.problems]).toEqual([
    expect.objectContaining(properties),
    requests,
    name === "ncml" ? [expect.objectContaining({ message: "1 rule matched in no dataset: file.has_depth." })] : [],
  ]);
});

test("the default config copies ncISO's values without bringing its faults back", async () => {
  const server = await serve();
  const extents = ({ items }: any) =>
    items.map(({ geometry, properties }: any) => [geometry, properties.datetime, properties["cube:variables"]]);
  expect(extents(await harvested(server.catalog(), { tagConfig: join(ROOT, "tag_configs/default.json") }))).toEqual(
    extents(await harvested(server.catalog())),
  );
});
