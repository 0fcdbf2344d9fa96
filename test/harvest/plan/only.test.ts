import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { archive, LATER } from "../../support/archive.js";
import { catalogXml, COMMAND, documents, grid, grids, harvested, readTree, serve } from "../../support/index.js";
import { plainFile, productArchive, sst } from "../../support/products.js";

const listed = ({ requests }: { requests: string[] }) =>
  requests.flatMap((url) => /^\/thredds\/catalog\/(.*)catalog\.xml$/.exec(url)?.[1] ?? []);

describe("--only", () => {
  test.each([{}, { depth: 2 }, { auto: true }, { collections: [{ id: "all", include: "a" }] }])(
    "reads just the listings of its datasets, and gives what a walk gives, with %j",
    async (options) => {
      const files = [...grids(2, "a/2020/01"), ...grids(2, "a/2020/02"), grid("a/loose.nc"), ...grids(1, "b")];
      const { again, server, expectFresh } = await archive(files, options);
      files[0] = { ...files[0], modified: LATER };
      files.push(grid("a/2020/02/f002.nc"), grid("a/2021/01/f000.nc"));
      const only = [`${server.origin}/thredds/fileServer/a/2020/01/f000.nc`, "/a/2020/02/f002.nc"];
      const { report, codes } = await again({ only });
      expect([listed(server), report.items, codes]).toMatchObject([
        ["a/2020/01/", "a/2020/02/"],
        { added: 1, updated: 1 },
        [],
      ]);
      await again({ only: ["a/2021/01/f000.nc"] });
      expect(listed(server)).toEqual(["a/", "a/2021/", "a/2021/01/"]);
      await expectFresh();
    },
  );

  test("prunes nothing elsewhere, keeps sidecars, and tells of a path that is not listed", async () => {
    const files = [...productArchive(), { ...sst(2020), path: "sst/2020/sst_20200102.nc" }];
    const { again, expectFresh } = await archive(files, { auto: true, prune: true });
    const gone = files.splice(
      files.findIndex(({ path }) => path.startsWith("CMIP6")),
      1,
    );
    files.pop();
    files[1] = { ...files[1], modified: LATER };
    const { report, codes } = await again({ only: ["sst/2020/sst_20200102.nc", "sst/2021", "sst/none.nc"] });
    expect([report.items, codes]).toMatchObject([{ removed: 1, updated: 1 }, ["NOTHING_MATCHED"]]);
    files.push(...gone);
    await expectFresh();
  });

  test("takes lines from standard input, and is not remembered", async () => {
    const files = [grid("a/x.nc"), grid("b/x.nc")];
    const { out } = await archive(files);
    files.push(grid("a/y z.nc"), grid("b/y.nc"));
    const countAfter = async (input: string, ...flags: string[]) => {
      const child = spawn(process.execPath, [COMMAND, "update", out, ...flags], {
        stdio: ["pipe", "ignore", "ignore"],
      });
      child.stdin.end(input);
      return [(await once(child, "close"))[0], readTree(out).items.length];
    };
    expect([await countAfter("\na/y z.nc\r\n", "--only", "-"), await countAfter("")]).toEqual([
      [0, 3],
      [0, 4],
    ]);
  });
});

test.each([false, true])("the server's own files and Zarr stores are no datasets; --auto: %s", async (auto) => {
  const stores = ["a.zarr/.zgroup", "a.zarr/t/0.0", "b/zarr.json", "b/t/c/0", "c/0.0", "c/0.1", "e/0"];
  const others = ["x.grib2.gbx9", "x.grib2.ncx4", "y.nc", ...stores];
  const server = await serve([grid("d/x.grib2"), grid("d/y.nc.gz"), ...others.map((name) => plainFile(`d/${name}`))]);
  const { items, codes } = await harvested(server.catalog("d"), { auto });
  expect(items.map(({ properties }) => properties["tds2stac:dataset_id"])).toEqual(["d/x.grib2", "d/y.nc.gz"]);
  expect([codes, new Set(listed(server))]).toEqual([
    Array(4).fill("LEFT_OUT"),
    new Set(["d/", "d/b/", "d/c/", "d/e/"]),
  ]);
  expect(JSON.stringify(items)).not.toMatch(/gbx9|ncx4/);
  expect((await harvested(server.catalog("d"), { auto, include: "*.nc" })).ids).toEqual(["d_y"]);
});

test("a store that a scan lists both as a folder and as a dataset is told of once, and not asked about", async () => {
  const listing = catalogXml(`<service name="dap" serviceType="OpenDAP" base="/thredds/dodsC/"/>
    <dataset name="d/"><property name="DatasetScan" value="true"/>
      <catalogRef xlink:href="store/catalog.xml" xlink:title="store"/>
      <dataset name="store" urlPath="d/store" serviceName="dap"/></dataset>`);
  const server = await serve({ archive: [], intercept: documents({ "/thredds/catalog/d/catalog.xml": listing }) });
  const { codes, report } = await harvested(server.catalog("d"));
  expect([codes.filter((code) => code !== "EMPTY_CATALOG"), report.requests]).toEqual([["LEFT_OUT"], 1]);
});
