import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { grid, harvested, scratch, scratchFile, serve, snapshot, stamps } from "../../support/index.js";
import { archive } from "../../support/archive.js";
import { loseLedger } from "../../support/mishaps.js";

describe("adoption", () => {
  test.each(["none", "year"] as const)(
    "of a tree whose ledger is gone changes no file, with split %s",
    async (split) => {
      const { again, out, files, expectFresh } = await archive(
        [grid("d/a_b.nc"), grid("d/x.nc"), grid("d/y.nc"), grid("lone.nc")],
        { depth: 1, split },
      );
      files.unshift(grid("d/A-B.nc", 400));
      await again();
      const before = stamps(out);
      loseLedger(out);
      expect([(await again()).report.items, stamps(out)]).toEqual([
        expect.objectContaining({ unchanged: 5, added: 0 }),
        before,
      ]);
      loseLedger(out);
      files.shift();
      await again({ prune: true });
      await expectFresh();
    },
  );

  test("of a TDS2STAC tree keeps ids and folders, links orphans and doubles nothing", async () => {
    const [server, out] = [await serve([grid("run/a b.nc"), grid("run/new.nc")]), scratch()];
    const write = (path: string, document: object) =>
      scratchFile(path, JSON.stringify({ stac_version: "1.0.0", stac_extensions: [], ...document }, null, 2), out);
    const pythonCollection = (id: string, item: string, file: string) => {
      const root = { rel: "root", href: "../catalog.json", type: "application/json", title: "TDS2STAC" };
      const extent = { spatial: { bbox: [[0, 0, 1, 1]] }, temporal: { interval: [["2023-01-01T00:00:00Z", null]] } };
      write(`${id}/collection.json`, {
        type: "Collection",
        id,
        title: "From Python",
        description: "[Link to TDS](x)",
        license: "proprietary",
        extent,
        links: [root, { rel: "item", href: `./${item}/${item}.json` }],
      });
      const assets = { http: { href: `${server.origin}/thredds/fileServer/${file}`.replace("orphan b", "orphan") } };
      write(`${id}/${item}/${item}.json`, {
        type: "Feature",
        id: item,
        geometry: null,
        properties: { datetime: "2023-04-12T09:30:00Z" },
        assets,
        links: [],
      });
    };
    pythonCollection("catalog_run_catalog_html_collection", "python_s_own_id", "run/a b.nc");
    pythonCollection("catalog_orphan_collection", "orphan", "orphan/gone.nc");
    write("catalog.json", {
      type: "Catalog",
      id: "TDS2STAC",
      description: "Python's",
      links: [{ rel: "child", href: "./catalog_run_catalog_html_collection/collection.json" }],
    });
    const orphan = snapshot(join(out, "catalog_orphan_collection"));
    for (const unchanged of [0, 2]) {
      const { paths, root, report, item } = await harvested(server.catalog("run"), { out, prune: true, force: true });
      expect(paths.filter((path) => path.split("/").length === 3).map((path) => path.replace(/\/[^/]*$/, ""))).toEqual([
        "catalog_orphan_collection/orphan",
        "catalog_run_catalog_html_collection/python_s_own_id",
        "catalog_run_catalog_html_collection/run_new",
      ]);
      expect([
        root.id,
        report.items.unchanged,
        item("python").bbox,
        snapshot(join(out, "catalog_orphan_collection")),
      ]).toEqual(["TDS2STAC", unchanged, [5, 45, 15, 55], orphan]);
    }
  });
});
