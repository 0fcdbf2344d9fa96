import { expect, test } from "vitest";
import { catalogXml, documents, grid, harvested, scratch, serve, snapshot, tds2stac } from "../../support/index.js";
import { loseLedger } from "../../support/mishaps.js";

const refs = (...hrefs: string[]) =>
  catalogXml(hrefs.map((href) => `<catalogRef xlink:href="${href}" xlink:title="x"/>`).join(""));
const listing = (base: string, type = "HTTPServer") =>
  catalogXml(`<service name="s" serviceType="${type}" base="${base}"/>
    <dataset name="sst.nc" urlPath="sst.nc" serviceName="s"><date type="modified">2020-01-01</date></dataset>`);
const hrefsById = ({ items }: { items: any[] }) =>
  Object.fromEntries(items.map(({ id, assets }) => [id, Object.values<any>(assets)[0].href]));

test.each([
  ["in the service base, as pydap has it", "/north/", "/south/"],
  ["in the base of a TDS's service", "/thredds/fileServer/north/", "/thredds/fileServer/south/"],
  ["in a base that is unlike the catalog's", "/get/n/", "/get/s/"],
  ["under two contexts", "/one/fileServer/", "/two/fileServer/"],
])("files of one name whose folder is %s each keep an Item of their own", async (_, north, south) => {
  const routes = {
    "/c.xml": refs("/north/c.xml", "/south/c.xml"),
    "/north/c.xml": listing(north),
    "/south/c.xml": listing(south),
  };
  const [server, out] = [await serve({ intercept: documents(routes) }), scratch()];
  const again = async () =>
    hrefsById(await harvested(`${server.origin}/c.xml`, { out, prune: true, force: true, sources: "catalog" }));
  const first = await again();
  expect(Object.values(first)).toEqual([north, south].map((base) => `${server.origin}${base}sst.nc`));
  expect((await tds2stac(["list", `${server.origin}/c.xml`])).stdout.match(/sst/g)).toHaveLength(2);
  routes["/c.xml"] = refs("/south/c.xml", "/north/c.xml");
  expect(await again()).toEqual(first);
  loseLedger(out);
  expect(await again()).toEqual(first);
  routes["/c.xml"] = refs("/south/c.xml");
  expect(Object.entries(await again())).toEqual(Object.entries(first).slice(1));
});

test("files under two ports keep their Items, also when the first server is down or comes later", async () => {
  const [one, two] = [await serve([grid("f.nc", 0)]), await serve([grid("f.nc", 50)])];
  const routes = { "/c.xml": refs(one.catalog(), two.catalog()) };
  const [root, out] = [await serve({ intercept: documents(routes) }), scratch()];
  const again = () => harvested(`${root.origin}/c.xml`, { out, prune: true, force: true, retries: 0 });
  expect((await again()).items.map(({ properties }) => properties.datetime.slice(0, 10))).toEqual([
    "2020-01-01",
    "2020-02-20",
  ]);
  const before = snapshot(out);
  routes["/c.xml"] = refs(two.catalog(), one.catalog());
  await again();
  one.options.intercept = (_, response) => void response.writeHead(404).end();
  await again();
  expect(snapshot(out)).toEqual(before);
});

test("one file that two catalogs list with different services has one Item", async () => {
  const routes = {
    "/c.xml": refs("/a.xml", "/b.xml"),
    "/a.xml": listing("/thredds/fileServer/"),
    "/b.xml": listing("/thredds/dodsC/", "OPENDAP"),
  };
  const server = await serve({ intercept: documents(routes) });
  expect((await harvested(`${server.origin}/c.xml`, { sources: "catalog" })).ids).toEqual(["sst"]);
});

test("a listing whose service base changes keeps its ids", async () => {
  const routes = { "/c.xml": listing("/old/fileServer/") };
  const [server, out] = [await serve({ intercept: documents(routes) }), scratch()];
  await harvested(`${server.origin}/c.xml`, { out, sources: "catalog" });
  routes["/c.xml"] = listing("/new/fileServer/");
  expect(hrefsById(await harvested(`${server.origin}/c.xml`, { out, sources: "catalog" }))).toEqual({
    sst: `${server.origin}/new/fileServer/sst.nc`,
  });
});
