import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { harvest, type HarvestOptions } from "../../../src/index.js";
import { failing, grid, grids, harvested, scratch, scratchFile, serve, stamps, tds2stac } from "../../support/index.js";
import { archive, LATER } from "../../support/archive.js";

const filesIn = (requests: string[]) => new Set(requests.flatMap((url) => /\w+\.nc/.exec(url) ?? [])).size;

describe("an update", () => {
  test("with no change makes one request a listing and rewrites no file", async () => {
    const { again, out } = await archive([
      ...grids(5),
      grid("data/README.txt"),
      grid("agg.ncml", 0, { modified: undefined }),
    ]);
    const before = stamps(out);
    expect((await again({ prune: true })).report).toMatchObject({
      requests: 2,
      items: { unchanged: 7, added: 0, updated: 0 },
    });
    expect(stamps(out)).toEqual(before);
  });

  test("describes only what changed, and ends as a fresh harvest does, shrinking too", async () => {
    const { files, again, expectFresh, server } = await archive([
      ...grids(5),
      grid("data/far.nc", 300, { attributes: { platform: "buoy" } }, 100),
    ]);
    files.splice(5, 1, grid("data/a-new.nc", 7));
    files[0] = grid("data/f000.nc", 2, { modified: LATER }, 6);
    files[1] = grid("data/f001.nc", 3, { bytes: 9 });
    expect((await again({ prune: true })).report.items).toMatchObject({
      added: 1,
      updated: 2,
      removed: 1,
      unchanged: 3,
    });
    expect(filesIn(server.requests)).toBe(3);
    await expectFresh();
  });

  test("describes again what is undated and old, and everything when asked or when options change", async () => {
    const { again, server } = await archive([...grids(2), grid("agg.ncml", 0, { modified: undefined })]);
    const requests = async (options: HarvestOptions) => {
      await again(options);
      return filesIn(server.requests);
    };
    expect([
      await requests({ refreshAfter: "0" }),
      await requests({ full: true }),
      await requests({ concurrency: 1, title: "New" }),
      await requests({ bounds: true }),
    ]).toEqual([1, 3, 0, 3]);
  });

  test("notices an edit to a plugin, or to a file that it imports", async () => {
    const dir = scratch();
    const plugin = scratchFile(
      "mark.ts",
      'import { MARK } from "./value.js";\nexport default { name: "mark", item(item: any) { item.properties.mark = MARK; } };',
      dir,
    );
    scratchFile("value.ts", "export const MARK = 1;", dir);
    const { again } = await archive(grids(1), { plugin });
    expect((await again()).report.items.unchanged).toBe(1);
    scratchFile("value.ts", "export const MARK = 2;", dir);
    expect((await again()).items[0].properties.mark).toBe(2);
  });

  test("keeps the earlier Item of a dataset that fails, and tries it again", async () => {
    const { files, again, server, expectFresh } = await archive(grids(2));
    files[0] = grid("data/f000.nc", 50, { modified: LATER });
    server.options.intercept = failing(/f000/, 500);
    expect(await again({ retries: 0 })).toMatchObject({
      report: { items: { failed: 1 } },
      items: [{ properties: { datetime: "2020-01-01T00:00:00Z" } }, {}],
    });
    server.options.intercept = undefined;
    expect((await again()).report.items.updated).toBe(1);
    await expectFresh();
  });

  test("keeps the title of a file whose namesake is in a listing that fails", async () => {
    const { again, server, out } = await archive([grid("a/f.nc"), grid("b/f.nc")]);
    const before = stamps(out);
    server.options.intercept = failing(/a\/catalog/, 404);
    await again();
    expect(stamps(out)).toEqual(before);
  });

  test("never changes an id, even when a dataset comes earlier that would have had it", async () => {
    const { files, again } = await archive([grid("a_b.nc")]);
    files.unshift(grid("A-B.nc"));
    expect((await again()).items.map(({ id, properties }) => [id.slice(0, 4), properties.title])).toEqual([
      ["a_b", "a_b.nc"],
      ["a_b_", "A-B.nc"],
    ]);
  });

  test("follows a change of --depth or a renaming, leaving nothing behind", async () => {
    const { again, expectFresh } = await archive([...grids(2, "a"), ...grids(2, "b")]);
    for (const options of [
      { depth: 1 },
      { depth: 1, rename: { match: "catalog_a", id: "first", title: "First" } },
      { depth: 0 },
    ]) {
      await again(options);
      await expectFresh(options);
    }
  });

  test("writes a missing file again", async () => {
    const { again, out, expectFresh } = await archive(grids(3));
    for (const path of ["catalog/data_f001", "catalog/collection.json", "catalog.json"])
      rmSync(join(out, path), { recursive: true });
    expect((await again()).report.requests).toBe(2 + 2);
    await expectFresh();
  });

  test("takes dates with offsets, and ages", async () => {
    const recent = new Date(Date.now() - 86_400_000).toISOString();
    const server = await serve([
      grid("old.nc", 0, { modified: "2024-03-01T23:30:00Z" }),
      grid("new.nc", 0, { modified: recent }),
      grid("undated.nc", 0, { modified: undefined }),
    ]);
    const ids = async (options: HarvestOptions) => (await harvested(server.catalog(), options)).ids.join();
    expect([
      await ids({ modifiedAfter: "7d" }),
      await ids({ modifiedBefore: "2024-03-02" }),
      await ids({ modifiedAfter: "2024-03-02T01:00+02:00", modifiedBefore: new Date("2024-03-01T23:30:00Z") }),
    ]).toEqual(["new,undated", "old,undated", "old,undated"]);
    await expect(ids({ modifiedAfter: "2024-02-30" })).rejects.toThrow("is not a date");
  });

  test("as a dry run says what it would do, and does none of it", async () => {
    const { files, server, out, again } = await archive(grids(4));
    files.splice(0, 2, grid("data/f001.nc", 1, { modified: LATER }), grid("data/new.nc"));
    const before = stamps(out);
    const { stdout } = await tds2stac(["harvest", server.catalog(), "--out", out, "--prune", "--dry-run"]);
    expect(stdout).toContain(
      "would update catalog/data_f001\nwould add catalog/data_new\nwould remove catalog/data_f000\nDry run",
    );
    expect([stamps(out), (await again({ prune: true })).report.items]).toEqual([
      before,
      expect.objectContaining({ added: 1, updated: 1, removed: 1 }),
    ]);
    const fresh = join(scratch(), "new");
    expect([(await harvest(server.catalog(), { out: fresh, dryRun: true })).items.added, existsSync(fresh)]).toEqual([
      4,
      false,
    ]);
  });
});
