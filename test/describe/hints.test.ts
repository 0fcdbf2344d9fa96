import { expect, test } from "vitest";
import { axis, field, sampleFile, steps, type SampleFile } from "../../examples/sample-server/model.js";
import { describeDataset } from "../../src/describe/describe.js";
import { DatasetClient } from "../../src/describe/documents.js";
import { Hints, numbersAside } from "../../src/describe/hints.js";
import { SOURCES } from "../../src/describe/provenance.js";
import { fetchCatalog } from "../../src/thredds/fetch-catalog.js";
import { range } from "../support/described.js";
import { grid, grids, harvested, serve } from "../support/index.js";
import { client } from "../support/routes.js";

/** A scan whose NcML makes `change` to every file. The downloads show the files as they are stored. */
async function scan(stored: SampleFile[], change: (file: SampleFile) => unknown, delay = () => 0) {
  const disk = await serve(stored);
  const served = structuredClone(stored);
  served.forEach(change);
  return serve({
    archive: served,
    intercept(request, response, proceed) {
      const redirect = () => response.writeHead(307, { location: disk.origin + request.url }).end();
      setTimeout(request.url!.includes("/fileServer/") ? redirect : proceed, delay());
    },
  });
}

const timeAttributes = (file: SampleFile) => file.variables[0].attributes;
const services = (requests: string[]) =>
  requests.slice(1).map((url) => /fileServer|\.(ddx|dds|das|dods)/.exec(url)?.[0]);

test("a series costs one range a file, once one of them has agreed with DAP2", async () => {
  const files = grids(20);
  files.forEach((file, day) => (file.attributes.history = `Wed Jan ${String(day + 1).padStart(2)} 2020: made`));
  const server = await serve(files);
  const { items } = await harvested(server.catalog("data"));
  // The second file shows that the history is each file's own.
  expect(services(server.requests).filter((name) => name !== "fileServer")).toEqual([".ddx", ".dods", ".ddx", ".dods"]);
  expect(server.requests.length).toBe(1 + 20 + 4);
  expect((await harvested(server.catalog("data"), { sources: "dap2" })).items).toEqual(items);
});

test("a series that DAP2 refuses for its types is not asked of it again", async () => {
  const files = grids(20);
  for (const file of files) Object.assign(file.variables[0], { type: "int64", values: [1, 2] });
  const server = await serve(files);
  const { codes } = await harvested(server.catalog("data"));
  // A DDX, a DDS and one look at the time axis.
  expect([codes, server.requests.length]).toEqual([[], 1 + 20 + 3]);
});

test.each(["ncss", "ncml"])("%s shows the calendar that NcML gives to files that DAP2 refuses", async (service) => {
  const stored = [0, 1, 2, 60, 61].map((day) => grid(`f${day}.nc`, day));
  stored.forEach(({ variables }, at) => Object.assign(variables[0], { type: "int64", values: [at * 30, at * 30 + 1] }));
  for (const file of stored.slice(0, 3)) timeAttributes(file).calendar = "noleap";
  const server = await scan(stored, (file) => (timeAttributes(file).calendar = "noleap"));
  const { items, codes } = await harvested(server.catalog(), { sources: ["dap2", "file", "dap4", service] });
  expect([range(items[4]), codes]).toEqual([["2020-05-01T00:00:00Z", "2020-05-02T00:00:00Z"], []]);
});

test("a series with a folder for each day costs one range a file too", async () => {
  const server = await serve(steps(10, 1, 12).map((day) => grid(`data/2020/01/${day}/sst.nc`, day)));
  await harvested(server.catalog("data"));
  expect(server.requests.filter((url) => url.includes("/dodsC/")).length).toBeLessThanOrEqual(6);
});

test.each([
  ["no scan made", { modified: undefined, bytes: undefined }],
  ["has no siblings", {}],
])("an entry that %s is read by DAP2 alone, and its axes are asked for without brackets", async (_, more) => {
  const server = await serve([grid("best.nc", 0, more)]);
  await harvested(server.catalog());
  expect(server.requests.slice(1)).toEqual(["/thredds/dodsC/best.nc.ddx", "/thredds/dodsC/best.nc.dods?lon,lat,time"]);
});

test("a server with no DDX is asked for one once", async () => {
  const server = await serve({
    archive: grids(3).map((file) => ({ ...file, services: ["odap"] as const })),
    intercept: (request, response, proceed) =>
      request.url!.endsWith(".ddx") ? response.writeHead(400).end() : proceed(),
  });
  const { out, codes } = await harvested(server.catalog("data"), { limit: 1 });
  expect([codes, services(server.requests)]).toEqual([[], [".ddx", ".dds", ".das", ".dods"]]);
  expect((await harvested(server.catalog("data"), { out, limit: 1 })).report.requests).toBe(1);
});

test("a calendar that NcML supplies reaches the newer files, which alone lack it", async () => {
  const stored = [0, 1, 2, 60, 61].map((day) => grid(`f${day}.nc`, day));
  for (const file of stored.slice(0, 3)) timeAttributes(file).calendar = "noleap";
  const server = await scan(stored, (file) => (timeAttributes(file).calendar = "noleap"));
  const { items, codes } = await harvested(server.catalog());
  expect([range(items[4])[0], codes]).toEqual(["2020-03-03T00:00:00Z", []]);
});

test("files whose times are spread over them cost two requests each, and only one is tried by ranges", async () => {
  const files = grids(6).map((file) => {
    const [time, ...others] = file.variables;
    const variables = [{ ...time, values: steps(0, 1, 24) }, ...others, field("big", ["time", "cell"], {})];
    return sampleFile(file.path, variables, { unlimited: "time", dimensions: { cell: 200_000 } });
  });
  const server = await serve(files);
  expect((await harvested(server.catalog("data"))).codes).toEqual([]);
  expect(server.requests.length).toBe(1 + 2 * 6 + 1);
});

test("where DAP2 shows no extent and the download has one, the download's is used", async () => {
  const server = await scan(grids(3), (file) => file.variables.forEach((variable) => (variable.attributes = {})));
  const { items, codes } = await harvested(server.catalog("data"));
  expect([items[2].bbox, range(items[2])[0], codes]).toEqual([[5, 45, 15, 55], "2020-01-03T00:00:00Z", []]);
});

test.each([
  ["Mon Jan  3 04:05:06 2020: ncks -d lat,-1.5e3", "Thu Dec 24 15:00:00 2026: ncks -d lat,2"],
  ["hdl:21.1/0a1b2c3d-aaaa-4bbb-8ccc-0123456789ab", "hdl:21.1/ffffffff-0000-4000-9000-abcdefabcdef"],
  ["sst_September2020.nc", "sst_Feb2021.nc"],
])("%s is like %s", (one, other) => expect(numbersAside(one)).toBe(numbersAside(other)));

/** What may set one stored file apart from its siblings, and what a scan's NcML may do to them all. */
const ODDITIES: ((file: SampleFile, pick: number) => unknown)[] = [
  (file, pick) => (timeAttributes(file).units = `days since ${2000 + pick}-01-01`),
  (file, pick) => (timeAttributes(file).calendar = ["noleap", "360_day", "365_day"][pick]),
  (file, pick) => (file.variables[0].values = [[9, 1, 5], [1, 2, 0], [3]][pick]),
  (file, pick) => (file.attributes.title = `Run ${pick}`),
  (file, pick) => file.variables.push(axis("level", [0, 1 + pick, 10], { positive: "down", units: "m" })),
  (file) => file.variables.push(axis("member", [1], {}, "int64")),
  (file) => (file.variables[2].attributes = {}),
  (file, pick) => (file.variables[1].values = steps(pick, 1, 11)),
];
const NCML: ((file: SampleFile) => unknown)[] = [
  () => undefined,
  (file) => (timeAttributes(file).units = "days since 2020-01-01"),
  (file) => (timeAttributes(file).calendar = "360_day"),
  (file) => (file.attributes.title = "Run 1"),
  (file) => (file.variables[1].values = steps(45, 1, 11)),
  (file) => (file.variables[2].attributes = { units: "degrees_east", standard_name: "longitude" }),
];

/** Every oddity meets every NcML. */
test.each(ODDITIES.flatMap((_, oddity) => NCML.map((__, ncml) => [oddity, ncml])))(
  "hints change no description, in any order and at any latency (oddity %d, NcML %d)",
  async (oddity, ncml) => {
    const seed = oddity * NCML.length + ncml;
    let state = seed * 7919 + 1;
    const below = (limit: number) => (state = (state * 48_271) % 2_147_483_647) % limit;
    const stored = grids(6);
    const oddities = [ODDITIES[below(ODDITIES.length)], ODDITIES[oddity]];
    for (const file of stored) {
      if (below(2)) oddities[below(2)](file, below(3));
      for (const { name, values } of file.variables) if (values) file.dimensions[name] = values.length;
    }
    const server = await scan(stored, NCML[ncml], () => below(4));
    const http = client(server.origin);
    const limits = { maxXmlDepth: 100, maxEntityExpansion: 10_000 };
    const { listing } = await fetchCatalog(server.catalog("data").replace(".html", ".xml"), http, limits as any);

    const describeAll = (hintsFor: () => Hints) =>
      Promise.all(
        listing!.datasets.map(async (dataset) => {
          await new Promise((resolve) => setTimeout(resolve, below(15)));
          const documents = new DatasetClient(http, limits, hintsFor());
          const { description, misses, warnings } = await describeDataset(dataset, documents, {
            sources: SOURCES,
            bounds: false,
          });
          return { ...description, sources: undefined, misses, warnings };
        }),
      );
    const shared = new Hints();
    expect(await describeAll(() => shared)).toEqual(await describeAll(() => new Hints()));
  },
);
