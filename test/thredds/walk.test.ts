import { describe, expect, test } from "vitest";
import { catalogXml, documents, grid, harvested, serve, tds2stac } from "../support/index.js";

describe("walking", () => {
  const ref = (href: string) => `<catalogRef xlink:href="${href}" xlink:title="x"/>`;
  const file = (name: string) => `<dataset name="${name}" urlPath="${name}"/>`;
  const list = async (url: string, ...flags: string[]) => {
    const result = await tds2stac(["list", url, "--json", ...flags]);
    return {
      ...result,
      names: result.stdout
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line).name),
    };
  };

  test("whatever is reached twice is taken once, and cycles end", async () => {
    const server = await serve({
      intercept: documents({
        "/a.xml": catalogXml(file("1") + ref("b.xml") + ref("c.html") + ref("a.xml")),
        "/b.xml": catalogXml(file("2") + file("1") + ref("c.xml") + ref("a.xml")),
        "/c.xml": catalogXml(file("3") + ref("b.xml")),
      }),
    });
    expect(await list(`${server.origin}/a.html`)).toMatchObject({ status: 0, names: ["1", "2", "3"] });
    expect(server.requests.toSorted()).toEqual(["/a.xml", "/b.xml", "/c.xml"]);
    expect((await list(`${server.origin}/a.html`, "--max-depth", "0")).names).toEqual(["1"]);
  });

  test("references resolve against the URL after redirects, and a broken one costs only itself", async () => {
    const routes = documents({
      "/new/root.xml": catalogXml(ref("gone.xml") + ref("b.xml")),
      "/new/b.xml": catalogXml(file("2")),
    });
    const server = await serve({
      intercept: (request, response, ...rest) =>
        request.url === "/old.xml"
          ? response.writeHead(302, { location: "new/root.xml" }).end()
          : routes(request, response, ...rest),
    });
    expect(await list(`${server.origin}/old.xml`)).toMatchObject({
      status: 3,
      names: ["2"],
      stderr: expect.stringContaining("/new/gone.xml answered 404"),
    });
  });

  test("linked THREDDS metadata is merged", async () => {
    const block =
      '<metadata xmlns="http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0"><timeCoverage><start>2001-01-01</start><duration>P3M</duration></timeCoverage></metadata>';
    const server = await serve({
      intercept: documents({
        "/m.xml": block,
        "/a.xml": catalogXml(
          `<dataset name="p"><metadata inherited="true" metadataType="THREDDS" xlink:href="m.xml"/>${file("1")}</dataset>`,
        ),
      }),
    });
    expect((await harvested(`${server.origin}/a.xml`)).items[0].properties).toMatchObject({
      start_datetime: "2001-01-01T00:00:00Z",
      end_datetime: "2001-04-01T00:00:00Z",
    });
  });

  test("odd names and any context path work from the listing to the asset", async () => {
    const names = ["a b/sst 01.nc", "run:01/a+b,c.nc", "x[1]/50#é?.nc"];
    const server = await serve({ archive: names.map((name) => grid(name)), context: "/proxy/ows/tds" });
    const { items, codes } = await harvested(server.catalog());
    expect([items.length, codes]).toEqual([3, []]);
    for (const { assets, links } of items) {
      for (const href of [
        assets.http.href,
        assets.wms.href,
        assets.ncss.href,
        `${assets.opendap.href}.dds`,
        links.find(({ rel }: any) => rel === "via").href,
      ]) {
        expect((await fetch(href)).status, href).toBe(200);
      }
    }
    expect((await harvested(`${server.catalog("run:01")}?dataset=run:01/a+b,c.nc`)).ids).toEqual(["01_a_b_c"]);
  });
});
