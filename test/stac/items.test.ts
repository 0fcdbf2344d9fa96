import { expect, test } from "vitest";
import { catalogXml, documents, grid, harvested, serve } from "../support/index.js";

test("a Collection's extent runs across the antimeridian when its Items do", async () => {
  const server = await serve([grid("a.nc", 0, {}, 165), grid("b.nc", 9, {}, 185)]);
  expect((await harvested(server.catalog())).collections[0].extent.spatial.bbox).toEqual([[165, 45, -165, 55]]);
});

test("every service gets an asset under a stable key", async () => {
  const services = [
    "HTTPServer",
    "OPeNDAP",
    "NetcdfSubset ncss/grid",
    "NetcdfSubset ncss/point",
    "ISO",
    "UDDC",
    "JupyterNotebook",
    "CdmRemote",
  ]
    .map((entry) => entry.split(" "))
    .map(([type, base = type], index) => `<service name="s${index}" serviceType="${type}" base="/t/${base}/"/>`);
  const entry = `<dataset name="f" ID="scan/f.grib2" urlPath="f.grib2" serviceName="all"><date type="modified">2020-01-01</date>
    <property name="size" value="311193420"/><property name="checksum_type" value="SHA256"/><property name="checksum" value="${"AB".repeat(32)}"/></dataset>`;
  const server = await serve({
    intercept: documents({
      "/t/catalog/d/catalog.xml": catalogXml(
        `<service name="all" serviceType="Compound" base="">${services.join("")}</service>${entry}`,
      ),
    }),
  });
  const {
    items: [{ assets, links }],
  } = await harvested(`${server.origin}/t/catalog/d/catalog.html`);
  expect(
    Object.entries<any>(assets).map(([key, { href, type, roles }]) => [
      key,
      href.slice(server.origin.length),
      type,
      roles.join(),
    ]),
  ).toEqual([
    ["http", "/t/HTTPServer/f.grib2", "application/wmo-GRIB2", "data"],
    ["opendap", "/t/OPeNDAP/f.grib2", undefined, "data,opendap"],
    ["ncss", "/t/ncss/grid/f.grib2/dataset.html", "text/html", "subset"],
    ["ncss_point", "/t/ncss/point/f.grib2/dataset.html", "text/html", "subset"],
    ["iso", "/t/ISO/f.grib2", "application/xml", "metadata,iso-19115"],
    ["uddc", "/t/UDDC/f.grib2", "text/html", "metadata"],
    [
      "notebook",
      "/t/notebook/scan/f.grib2?catalog=d/catalog.xml&filename=default_viewer.ipynb",
      "application/x-ipynb+json",
      "example",
    ],
    ["cdmremote", "/t/CdmRemote/f.grib2?req=header", undefined, "service"],
  ]);
  expect(assets.http).toMatchObject({ "file:size": 311_193_420, "file:checksum": `1220${"ab".repeat(32)}` });
  expect(links).toContainEqual({
    rel: "via",
    href: `${server.origin}/t/catalog/d/catalog.html?dataset=scan/f.grib2`,
    type: "text/html",
  });
});

test("a README or a dataset with no service gets an Item and a warning, and one with no time is skipped", async () => {
  const server = await serve([
    grid("README.txt"),
    grid("bare.nc", 0, { services: [] }),
    grid("timeless.nc", 0, { services: ["wcs"], modified: undefined }),
  ]);
  const { items: found, report, collections } = await harvested(server.catalog());
  expect(found.map(({ id, geometry, properties }) => [id, geometry, properties.datetime])).toEqual([
    ["bare", null, "2025-03-01T04:05:06Z"],
    ["readme_txt", null, "2025-03-01T04:05:06Z"],
  ]);
  expect(report).toMatchObject({
    items: { added: 2, skipped: 1 },
    requests: 1,
    problemCounts: { NO_SERVICE: 1, NO_METADATA: 2, NO_TIME: 1, NO_COVERAGE: 2, NO_FOOTPRINT: 3 },
  });
  expect(collections[0].extent.spatial.bbox).toEqual([[-180, -90, 180, 90]]);
});
