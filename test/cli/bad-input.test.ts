import { chmodSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { harvest } from "../../src/index.js";
import {
  catalogXml,
  documents,
  failing,
  grid,
  grids,
  readTree,
  scratch,
  scratchFile,
  serve,
  tds2stac,
} from "../support/index.js";

describe("bad input", () => {
  const routes = {
    "/page.xml": "<!DOCTYPE html><html><body>Log in</body></html>",
    "/cut.xml": catalogXml("<dataset name='a'/>").slice(0, -4),
    "/text.xml": "hello",
    "/other.xml": "<rss/>",
    "/bad.xml": catalogXml("\n<a></b>"),
  };

  test.each([
    ["/none.xml", /none\.xml answered 404 Not Found\. Check the address/],
    ["/page.xml", /Expected a THREDDS catalog at \S+page\.xml, but got an HTML page\. Use the address of/],
    ["/cut.xml", /cut\.xml ends before its XML is complete\. Run again later/],
    ["/text.xml", /text\.xml, but got text that starts "hello"/],
    ["/other.xml", /got XML with the root <rss>/],
    ["/bad.xml", /bad\.xml is not well-formed XML: <\/b> closes <a> on line 2/],
  ])("the start catalog %s gets one line and status 1", async (path, message) => {
    const [server, out] = [await serve({ intercept: documents(routes) }), scratch()];
    const { status, stdout, stderr } = await tds2stac([
      "harvest",
      server.origin + path,
      "--out",
      out,
      "--retries",
      "0",
    ]);
    expect([status, stdout, stderr.trim().split("\n"), existsSync(join(out, "catalog.json"))]).toEqual([
      1,
      "",
      [expect.stringMatching(message)],
      false,
    ]);
  });

  test.each([
    [["htp:/host/catalog.xml"], '"htp:/host/catalog.xml" is not an http or https address'],
    [[], "No catalog was given"],
    [["URL", "--depth", "deep"], '--depth must be a whole number, 0 or more, not "deep"'],
    [["URL", "--dept", "1"], "Did you mean --depth?"],
    [["URL", "--sources", "ncml,netcdf"], "--sources must be a list, each entry one of dap2, file"],
    [
      ["URL", "--modified-after", "03/04/2024"],
      "is ambiguous: the day and the month could be either way round. Give a date (2024-04-03)",
    ],
    [["URL", "--bbox", "-10,95,10,99"], "latitude 95 is beyond ±90"],
    [["URL", "--time-pattern", "%Y%Q"], "unknown directive %Q"],
    [["URL", "--plugin", "cmip7"], 'Did you mean "cmip6"?'],
  ])("%j is refused with status 2 before anything is done", async (args, message) => {
    const [server, cwd] = [await serve(), scratch()];
    const { status, stderr } = await tds2stac(
      ["harvest", ...args.map((arg) => (arg === "URL" ? server.catalog() : arg))],
      { cwd },
    );
    expect([status, stderr, server.requests, readdirSync(cwd)]).toEqual([2, expect.stringContaining(message), [], []]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test("an unwritable folder is named", async () => {
    const file = scratchFile("file", "");
    chmodSync(file, 0o444);
    const { status, stderr } = await tds2stac(["harvest", (await serve()).catalog(), "--out", join(file, "stac")]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^error: Cannot write \S+file\/stac.* Check that --out/),
    ]);
  });

  test("the library throws typed errors, and suggests the option that was meant", async () => {
    await expect(harvest("http://127.0.0.1/c.xml", { maxdepth: 1 } as any)).rejects.toMatchObject({
      name: "HarvestError",
      code: "BAD_OPTION",
      message: '"maxdepth" is not an option. Did you mean "maxDepth"?',
    });
  });

  test("one bad dataset or sub-catalog costs only itself, with status 3", async () => {
    const [server, out] = [
      await serve({ archive: [...grids(3), grid("other/g.nc")], intercept: failing(/f001|other\/catalog/, 500) }),
      scratch(),
    ];
    const { status, stdout } = await tds2stac(["harvest", server.catalog(), "--out", out, "--retries", "0", "--json"]);
    const { items: counts, catalogs, problems } = JSON.parse(stdout);
    expect([status, counts.failed, catalogs.failed, readTree(out).ids]).toEqual([3, 1, 1, ["data_f000", "data_f002"]]);
    expect(
      problems
        .map(({ url }: any) => url.slice(server.origin.length))
        .sort((a: string, b: string) => a.localeCompare(b)),
    ).toEqual(["/thredds/catalog/other/catalog.xml", "/thredds/dodsC/data/f001.nc.dds"]);
  });
});
