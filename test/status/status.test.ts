import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { axis, field, LAT, LON, sampleFile } from "../../examples/sample-server/model.js";
import { harvest } from "../../src/index.js";
import { readRuns } from "../../src/status/runs.js";
import { statusOfTree } from "../../src/status/status.js";
import type { FaultyFile } from "../../src/status/types.js";
import { failing, grid, grids, harvested, scratch, serve, tds2stac } from "../support/index.js";
import { filesOf } from "../serve/serve.js";
import { treeOf } from "../validate/trees.js";

const SOUND = { attributes: { title: "Sound", license: "CC-BY-4.0" } };
const place = [axis("lat", [50, 51], LAT), axis("lon", [5, 6], LON)];

async function faultsIn(dir: string) {
  const files: FaultyFile[] = [];
  await statusOfTree(dir, { onFaultyFile: (file) => void files.push(file) });
  return Object.fromEntries(files.map(({ name, faults }) => [name, faults.map(({ fault }) => fault).join()]));
}

test("a fault lasts through quiet nights, until its file is mended", async () => {
  const oddTime = axis("time", [1, 2], { units: "days since 2020-01-01", calendar: "martian" });
  const archive = [
    grid("sound.nc", 0, SOUND),
    grid("bare.nc", 1),
    sampleFile("static.nc", [...place, field("depth", ["lat", "lon"], {})], SOUND),
    sampleFile("guessed.nc", [oddTime, field("tas", ["time"], { units: "K" })], SOUND),
    sampleFile("timeless.nc", place, { ...SOUND, modified: undefined }),
  ];
  const server = await serve(archive);
  const { out } = await harvested(server.catalog());
  expect((await harvested(server.catalog(), { out })).report.items.unchanged).toBe(4);
  const lasting = { "static.nc": "time,units", "guessed.nc": "place,guess", "timeless.nc": "time" };
  expect(await faultsIn(out)).toEqual({ ...lasting, "bare.nc": "title,license" });
  expect((await statusOfTree(out)).collections).toMatchObject([
    { items: 4, newestData: "2020-01-03T00:00:00Z", gaps: [], faults: { time: 2, place: 1, guess: 1 } },
  ]);
  archive[1] = grid("bare.nc", 1, { ...SOUND, modified: "2025-04-01T00:00:00Z" });
  await harvested(server.catalog(), { out });
  expect(await faultsIn(out)).toEqual(lasting);
});

test("each tile has its own gaps, also in a tree that does not name its series", async () => {
  const tile = (name: string, days: number[], west: number) =>
    days.map((day) => grid(`${name}_2020010${day + 1}.nc`, day, {}, west));
  const server = await serve([...tile("east", [0, 1, 2], 20), ...tile("west", [0, 2], 5)]);
  const { out, item } = await harvested(server.catalog());
  const series = item("west").properties["tds2stac:series"];
  expect((await statusOfTree(out)).collections[0]!.gaps).toMatchObject([
    { series, start: "2020-01-02T00:00:00Z", end: "2020-01-02T12:00:00Z" },
  ]);
  const days = ["a_20200101", "a_20200102", "a_20200104", "b_20200103"];
  const items = days.map((id) => [id, { properties: { datetime: `2020-01-${id.slice(-2)}T00:00:00Z` } }]);
  expect((await statusOfTree(treeOf(filesOf(Object.fromEntries(items))))).collections).toMatchObject([
    { series: [{ frequency: "P1D" }, { frequency: null }], gaps: [{ start: "2020-01-03T00:00:00Z" }] },
  ]);
});

test("runs are logged however they end, without secrets, and can be read while one is under way", async () => {
  let [isDown, during]: [boolean, any] = [true, undefined];
  const out = scratch();
  const server = await serve({
    archive: grids(2),
    intercept: (request, response, proceed) => {
      if (isDown) return failing(/./, 500)(request, response, proceed);
      if (request.url!.includes("f000")) during ??= statusOfTree(out);
      return failing(/f001/, 503)(request, response, proceed);
    },
  });
  const url = `${server.catalog().replace("//", "//me:hunter2@")}?token=hunter2`;
  await expect(harvest(url, { out, retries: 0 })).rejects.toThrow();
  isDown = false;
  await harvest(url, { out, retries: 0 });
  await harvest(url, { out, retries: 0, dryRun: true });
  expect((await during).runs.map(({ outcome }: any) => outcome)).toEqual(["running", "failed"]);
  const file = join(out, ".tds2stac/runs.ndjson");
  const log = readFileSync(file, "utf8");
  expect(log).not.toContain("hunter2");
  const killed = { ...JSON.parse(log.split("\n").at(-2)!), pid: 2 ** 30 };
  appendFileSync(file, `\n${JSON.stringify(killed)}\n{"url":`);
  expect(readRuns(out)).toMatchObject([
    { outcome: "stopped" },
    {
      outcome: "partial",
      seconds: expect.any(Number),
      items: { added: 1, failed: 1 },
      errors: [{ code: "SERVER_ERROR" }],
    },
    { outcome: "failed", errorCount: 1 },
  ]);
  for (let pid = 0; pid < 150; pid++) appendFileSync(file, `\n${JSON.stringify({ ...killed, pid: 2 ** 30 + pid })}`);
  await harvest(url, { out, retries: 0 });
  expect(readRuns(out)).toHaveLength(100);
});

test("the command prints text, JSON and CSV, and fails for a stale Collection, with no request", async () => {
  const attributes = { creator_name: '=cmd|"x"\u001b[2J', creator_email: "ops@example.org", title: "Air" };
  const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000).toISOString();
  const server = await serve([
    ...[0, 2].map((day) => grid(`live/f${day}.nc`, day, { attributes, modified: hoursAgo(30) })),
    grid("slow/f.nc", 0, { ...SOUND, modified: hoursAgo(200) }),
    grid("done/f.nc", 0, SOUND),
  ]);
  const collections = Object.entries({ live: undefined, slow: "2w", done: "none" }).map(([id, stale]) => ({
    id,
    include: [`${id}/**`],
    stale,
  }));
  const { out } = await harvested(server.catalog(), { collections });
  server.requests.length = 0;
  const text = await tds2stac(["status", out, "--stale", "2d"]);
  expect(text).toMatchObject({ status: 0, stderr: "" });
  expect(text.stdout).toMatch(
    /done .*4 added.*live: Air.*1 gap: 2020-01-02 00:00 to 2020-01-02 12:00.*2 files without a licence/s,
  );
  const json = await tds2stac(["status", out, "--json", "--stale", "1d"]);
  expect(json).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/^stale: live has no file newer than 1d[^\n]*\n$/),
  });
  expect(JSON.parse(json.stdout).collections.map(({ stale }: any) => stale)).toEqual([false, true, false]);
  const [header, row, ...rest] = (await tds2stac(["status", out, "--csv"])).stdout.trimEnd().split("\n");
  expect([header, rest.length]).toEqual(["collection,file,fault,attribute,message,contact,email,url", 1]);
  expect(row).toContain(
    `"live","live/f0.nc","license","license","It states no licence.","'=cmd|""x""[2J","ops@example.org"`,
  );
  expect(server.requests).toEqual([]);
});
