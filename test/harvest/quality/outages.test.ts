import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { axis, unreadableFile } from "../../../examples/sample-server/model.js";
import type { Intercept } from "../../../examples/sample-server/server.js";
import { dap2 } from "../../../src/describe/routes/dap2/index.js";
import { archive, LATER, SERVICES } from "../../support/archive.js";
import { loginPage, loseLedger } from "../../support/mishaps.js";
import { failing, grid, grids, harvested, serve, snapshot, tds2stac } from "../../support/index.js";

const loginElsewhere = async () =>
  failing(SERVICES, 302, Infinity, { location: (await serve({ host: "127.0.0.2" })).origin });

const OUTAGES: [string, () => Intercept | Promise<Intercept>][] = [
  ["404", () => failing(SERVICES, 404)],
  ["403", () => failing(SERVICES, 403)],
  ["a login on another host", loginElsewhere],
  ["a login page", () => loginPage],
];

test.each(OUTAGES)(
  "when the services give %s, Items stay, the operator is told, and the next run heals",
  async (_, outage) => {
    const { files, server, out, again, expectFresh } = await archive(grids(2));
    const before = snapshot(join(out, "catalog/data_f000"));
    files[0] = grid("data/f000.nc", 50, { modified: LATER });
    files.push(grid("data/new.nc", 9));
    server.options.intercept = await outage();
    const { status, stderr } = await tds2stac(["harvest", server.catalog(), "--out", out, "--quiet", "--retries", "0"]);
    // The summary names one file for each cause, whichever came first.
    expect([status, stderr]).toEqual([3, expect.stringMatching(/(f000|new)\.nc/)]);
    expect(readFileSync(join(out, ".tds2stac/problems.ndjson"), "utf8")).toMatch(/"error".*f000\.nc/);
    await again({ retries: 0, full: true });
    expect(snapshot(join(out, "catalog/data_f000"))).toEqual(before);
    server.options.intercept = undefined;
    expect((await again()).codes).toEqual([]);
    await expectFresh();
    expect((await again()).report.requests).toBe(2);
  },
);

test("a new file that no service answers for is told of under --quiet, and healed outside the date filter", async () => {
  const { files, server, out, again, expectFresh } = await archive(grids(1));
  files.push(grid("data/new.nc", 9));
  server.options.intercept = failing(SERVICES, 404);
  const { status, stderr } = await tds2stac(["harvest", server.catalog(), "--out", out, "--quiet"]);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/DESCRIPTION_OWED: data\/new\.nc/)]);
  server.options.intercept = undefined;
  await again({ modifiedAfter: "1d" });
  await expectFresh();
});

test("while only ncISO's summary is to be had, a measured Item stays and a new one is made, and both heal", async () => {
  const { files, again, server, expectFresh } = await archive(grids(2));
  files.splice(0, 1, grid("data/f000.nc", 50, { modified: LATER }), grid("data/new.nc", 9));
  server.options.intercept = failing(/dodsC|dap4|fileServer/, 503);
  const { codes, items } = await again({ retries: 0 });
  expect(codes.toSorted()).toEqual(["ITEM_KEPT", "SOURCE_FAILED"]);
  expect(items.map(({ properties }) => properties.datetime.slice(0, 10))).toEqual([
    "2020-01-01",
    "2020-01-02",
    "2020-01-10",
  ]);
  server.options.intercept = undefined;
  await again();
  await expectFresh();
});

test("Items of a tree without its ledger stay through an outage too", async () => {
  const { server, out, again } = await archive(grids(2));
  const before = snapshot(out);
  loseLedger(out);
  server.options.intercept = failing(SERVICES, 403);
  const { codes, report } = await again();
  expect([codes, report.items.failed, snapshot(out)]).toEqual([["ITEM_KEPT", "ITEM_KEPT"], 2, before]);
});

test("what a hook took from a service stays while that document is missing", async () => {
  const plugins = [
    {
      name: "iso",
      item: async (item: any, { document }: any) => void (item.properties.iso = (await document("iso"))?.name),
    },
  ];
  const { server, again } = await archive(grids(1), { plugins });
  server.options.intercept = failing(/\/iso\//, 404);
  const { codes, items } = await again({ full: true });
  expect([codes, items[0].properties.iso]).toEqual([["ITEM_KEPT"], expect.stringMatching(/Metadata/)]);
});

test.each([500, 404])("an Item follows its file while NcML gives %d for good and DAP2 works", async (status) => {
  const { files, server, again, expectFresh } = await archive(grids(1), { retries: 0 });
  server.options.intercept = failing(/\/ncml\//, status);
  files[0] = grid("data/f000.nc", 50, { modified: LATER });
  expect((await again()).items[0].properties.datetime).toBe("2020-02-20T00:00:00Z");
  await expectFresh();
});

test("a service that no file has is not asked for again, until it answers for one", async () => {
  const files = grids(2);
  const server = await serve({ archive: files, intercept: failing(/dodsC/, 404) });
  const { out } = await harvested(server.catalog());
  const described = async () => {
    server.requests.length = 0;
    await harvested(server.catalog(), { out });
    return new Set(server.requests.flatMap((url) => /\w+\.nc/.exec(url) ?? [])).size;
  };
  const quiet = await described();
  server.options.intercept = undefined;
  files.push(grid("data/new.nc"));
  expect([quiet, await described(), await described(), await described()]).toEqual([0, 1, 2, 0]);
});

test.each<[string, Intercept]>([
  ["an HTML 500", (_, response) => response.writeHead(500, { "content-type": "text/html" }).end("<html></html>")],
  ["an empty 200", (_, response) => response.end()],
  ["a 503", (_, response) => response.writeHead(503).end()],
])("fall-backs that give %s cost no Item and fail no run", async (what, fault) => {
  const unplaced = { ...grid("unplaced.nc"), variables: [axis("x", [1, 2], {})] };
  const server = await serve({
    archive: [unplaced, unreadableFile("empty.nc"), unreadableFile("scene.tif", Buffer.from("II*\0"))],
    intercept: (...args) => (/\/(ncml|iso|ncss|wms)\//.test(args[0].url!) ? fault(...args) : args[2]()),
  });
  const { out, report } = await harvested(server.catalog());
  expect(report.items).toMatchObject({ added: 3, failed: 0 });
  server.requests.length = 0;
  expect((await harvested(server.catalog(), { out })).report.items.failed).toBe(0);
  // Only an outage makes it worth asking about the file that was read.
  expect(server.requests.some((url) => url.includes("unplaced"))).toBe(what === "a 503");
});

test("a login without the role is told as a 403, whatever WMS answers", async () => {
  const { report } = await harvested((await serve([grid("f.nc", 0, { fault: "forbidden" })])).catalog());
  expect(report.items.failed).toBe(0);
  expect(report.problems.find(({ code }) => code === "DESCRIPTION_OWED")?.message).toMatch(/403/);
});

test("a fault of our own is reported as one, and not put down to a service", async () => {
  const open = vi.spyOn(dap2, "open").mockRejectedValue(new TypeError("x is not a function"));
  onTestFinished(() => open.mockRestore());
  expect((await harvested((await serve([grid("f.nc")])).catalog())).codes).toEqual(["INTERNAL"]);
});

test("a file that no service can open has the catalog's metadata, and is soon left in peace", async () => {
  const refuse: Intercept = (request, response, proceed) =>
    SERVICES.test(request.url!)
      ? response.writeHead(500, { "content-type": "text/plain" }).end("java.io.IOException: not a valid CDM file")
      : proceed();
  const server = await serve({ archive: [grid("broken.nc", 0, { services: ["ncml", "odap"] })], intercept: refuse });
  const { out, report } = await harvested(server.catalog());
  expect(report.items).toMatchObject({ added: 1, failed: 0 });
  const requests = async () => (await harvested(server.catalog(), { out })).report.requests;
  expect([await requests(), await requests(), await requests()]).toEqual([report.requests, 1, 1]);
});

test("a poorer description replaces an Item when every service answers", async () => {
  const { files, again, expectFresh } = await archive(grids(2));
  files[0] = { ...grid("data/f000.nc", 0, { modified: LATER }), variables: [] };
  expect((await again()).items[0].geometry).toBeNull();
  await expectFresh();
});

test("a .ncml aggregation in a scan is refreshed though its wrapper's date stays, whatever the date filter", async () => {
  const { files, again } = await archive([grid("all.ncml", 0)]);
  files[0] = grid("all.ncml", 50);
  expect((await again()).report.requests).toBe(1);
  expect((await again({ refreshAfter: "0", modifiedAfter: "1d" })).items[0].properties.datetime).toMatch(/^2020-02-20/);
});
