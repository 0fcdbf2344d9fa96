import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { harvest, publish } from "../../src/index.js";
import { grids, scratch, scratchFile, serve, tds2stac } from "../support/index.js";
import { officialFaults } from "../support/official.js";
import { DIALECTS, mockApi } from "./mock-api.js";
import { codes, counts, drop, edit, item, items, writeFiles, writeTree } from "./support.js";

const QUICK = { retryDelay: 0.001 };

test("a Collection's relative asset is made absolute, or is left out with a warning", async () => {
  const dir = writeTree({ c: items(1) }, scratch(), { assets: { cube: { href: "./cubes/a.json" } } });
  const api = await mockApi("stac-fastapi");
  expect((await publish(dir, api.url)).problems).toMatchObject([
    { code: "RELATIVE_HREF", message: expect.stringContaining("./cubes/a.json") },
  ]);
  expect(api.collections.get("c").assets).toEqual({});
  expect((await publish(dir, api.url, { baseUrl: "https://example.org/s" })).problems).toEqual([]);
  expect(api.collections.get("c").assets.cube.href).toBe("https://example.org/s/c/cubes/a.json");
});

describe.each(DIALECTS)("%s", (dialect) => {
  test("gets valid documents, then only changes and deletions", async () => {
    const [api, dir] = [await mockApi(dialect), writeTree({ c: items(4) })];
    expect((await publish(dir, api.url, { dryRun: true })).items).toEqual(counts({ sent: 4 }));
    expect([api.writes, existsSync(join(dir, ".tds2stac"))]).toEqual([[], false]);

    expect((await publish(dir, api.url)).items).toEqual(counts({ sent: 4 }));
    expect(api.writes).toHaveLength(dialect === "stac-fastapi" ? 2 : 6);
    expect([...api.items.values(), ...api.collections.values()].flatMap(officialFaults)).toEqual([]);
    expect(api.items.get("c/i0").links).toMatchObject([{ rel: "collection", href: `${api.url}/collections/c` }]);

    api.writes.length = 0;
    expect((await publish(dir, `${api.url}/`)).items).toEqual(counts({ unchanged: 4 }));
    edit(dir, "c/0.json", (changed) => (changed.properties.title = "New"));
    drop(dir, "c", 1);
    api.items.set("c/theirs", item("theirs", { collection: "c" }));
    const change = counts({ sent: 1, unchanged: 2, removed: 1 });
    expect((await publish(dir, api.url, { dryRun: true })).items).toEqual(change);
    expect(api.writes).toEqual([]);
    expect((await publish(dir, api.url)).items).toEqual(change);
    expect([...api.items.keys()].sort()).toEqual(["c/i0", "c/i2", "c/i3", "c/theirs"]);
    expect(api.items.get("c/i0").properties.title).toBe("New");
    expect((await publish(dir, api.url, { full: true })).items).toEqual(counts({ sent: 3 }));
  });

  test("changes and deletes a Collection, or says that it cannot", async () => {
    const [api, dir] = [await mockApi(dialect), writeTree({ a: items(1), b: items(1), shared: items(1) })];
    await publish(dir, api.url);
    api.items.set("shared/theirs", item("theirs", { collection: "shared" }));
    const result = await publish(writeTree({ a: items(1) }, dir, { title: "New" }), api.url);
    const able = dialect === "stac-fastapi";
    expect([...api.items.keys()]).toEqual(["a/i0", "shared/theirs"]);
    expect([api.collections.get("a").title, api.collections.has("b")]).toEqual(
      able ? ["New", false] : [undefined, true],
    );
    expect(codes(result)).toEqual(Array(able ? 1 : 3).fill("TARGET_LIMIT"));
  });

  test.each([400, 500])("lists an Item that gets %i, exits with 3, and tries it again", async (status) => {
    const [api, dir] = [await mockApi(dialect), writeTree({ c: items(7) })];
    api.intercept = ({ url }, response, body) =>
      body.includes('"i3"') &&
      (dialect === "stac-fastapi" || !url!.includes("bulk")) &&
      response.writeHead(status).end();
    const run = await tds2stac(["publish", dir, api.url, "--json", "--retries", "0"]);
    expect([run.status, JSON.parse(run.stdout).items]).toEqual([3, counts({ sent: 6, rejected: 1 })]);
    expect(run.stderr).toContain(`${join(dir, "c/3.json")} was not published: the API answered ${status}`);
    api.intercept = undefined;
    expect((await publish(dir, api.url)).items).toEqual(counts({ sent: 1, unchanged: 6 }));
  });
});

test("keeps batches under a megabyte, and retries when the server is busy", async () => {
  const api = await mockApi();
  let busy = 2;
  api.intercept = ({ url }, response) => url!.includes("bulk") && busy-- > 0 && response.writeHead(429).end();
  const large = items(5).map(({ id }) => item(id, {}, { padding: "é".repeat(200_000) }));
  expect((await publish(writeTree({ c: large }), api.url, QUICK)).items.sent).toBe(5);
  expect(api.writes.filter((line) => line.includes("bulk"))).toHaveLength(2 + 3);
});

test.each([
  { why: "an Item is cut off", files: { "c/0.json": '{"id":' }, held: true },
  {
    why: "a Collection is cut off",
    files: { "c/collection.json": '{"type":"Collection","id":"c","links":[' },
    held: true,
  },
  { why: "an Item has become invalid", files: { "c/0.json": item("renamed", { geometry: 1 }) }, held: false },
])("deletes nothing when $why", async ({ files, held }) => {
  const [api, dir] = [await mockApi(), writeTree({ c: items(2) })];
  await publish(dir, api.url);
  const result = await publish(writeFiles(files as any, dir), api.url);
  expect(codes(result)).toEqual(held ? ["TREE_UNREADABLE", "REMOVAL_HELD"] : ["REJECTED"]);
  expect(api.items.size).toBe(2);
});

test("deletes nothing when a file is missing, links turn absolute, or the root is gone", async () => {
  const [api, dir] = [await mockApi(), writeTree({ c: items(2) })];
  await publish(dir, api.url);
  edit(dir, "catalog.json", (root) => (root.links[0].href = "https://example.org/c/collection.json"));
  expect(codes(await publish(dir, api.url))).toEqual(["OUTSIDE_TREE", "REMOVAL_HELD"]);
  rmSync(join(writeTree({ c: items(2) }, dir), "c/1.json"));
  expect(codes(await publish(dir, api.url))).toEqual(["TREE_UNREADABLE", "REMOVAL_HELD"]);
  rmSync(join(dir, "catalog.json"));
  await expect(publish(dir, api.url)).rejects.toMatchObject({ code: "NOT_A_TREE" });
  expect(api.items.size).toBe(2);
});

test("never deletes an Item that it failed to send", async () => {
  const [api, dir] = [
    await mockApi(),
    writeTree({ c: [item("a:b"), item("local", { assets: { a: { href: "a.nc" } } })] }),
  ];
  api.items.set("c/a:b", item("a:b", { collection: "c" }));
  const { problems } = await publish(dir, api.url);
  expect(problems.map(({ message }) => /--base-url|unfit Item/.exec(message)?.[0])).toEqual([
    "--base-url",
    "unfit Item",
  ]);
  drop(dir, "c", 0);
  await publish(dir, api.url);
  expect([...api.items.keys()]).toEqual(["c/a:b"]);
});

test("holds back the Items of a refused Collection, and refills a server that was emptied", async () => {
  const [api, dir] = [await mockApi(), writeTree({ c: items(2) })];
  api.intercept = ({ method }, response) => method === "POST" && response.writeHead(422).end();
  expect((await publish(dir, api.url)).items).toEqual(counts({ rejected: 2 }));
  expect(api.writes).toEqual(["POST /collections"]);
  api.intercept = undefined;
  await publish(dir, api.url);
  for (const store of [api.collections, api.items]) store.clear();
  expect((await publish(dir, api.url)).items).toEqual(counts({ sent: 2 }));
});

test("keeps a second run out, and goes on after Ctrl-C", async () => {
  const [api, dir] = [await mockApi("stac-server"), writeTree({ c: items(20) })];
  api.intercept = ({ method }) => method === "POST" && api.items.size >= 8;
  const run = tds2stac(["publish", dir, api.url, "--concurrency", "1"]);
  await vi.waitFor(() => expect(api.writes).toHaveLength(2 + 9), 20_000);
  await expect(publish(dir, api.url)).rejects.toMatchObject({ code: "OUTPUT_LOCKED" });
  run.child.kill("SIGINT");
  expect((await run).status).toBe(130);
  api.intercept = undefined;
  expect((await publish(dir, api.url)).items).toEqual(counts({ sent: 12, unchanged: 8 }));
});

test("removes what arrived just before a crash", async () => {
  const [api, dir] = [await mockApi("stac-server"), writeTree({ c: items(2) })];
  const run = tds2stac(["publish", dir, api.url, "--concurrency", "1"]);
  api.intercept = () => api.items.size === 1 && run.child.kill("SIGKILL");
  await run;
  api.intercept = undefined;
  drop(dir, "c", 0);
  await publish(dir, api.url);
  expect([...api.items.keys()]).toEqual(["c/i1"]);
});

test("sends its credentials, and neither shows nor stores them", async () => {
  const [api, dir] = [await mockApi(), writeTree({ c: items(1) })];
  api.intercept = ({ url, headers }, response) =>
    url!.includes("items") && response.writeHead(400).end(`${url} ${JSON.stringify(headers)}`);
  const target = `${api.url.replace("//", "//me:hunter1@")}?api_key=hunter2`;
  const { stdout, stderr } = await tds2stac(["publish", dir, target, "--header", "X-Key: hunter3", "--json"]);
  const basic = btoa("me:hunter1");
  expect(api.requests.at(-1)).toMatchObject({
    url: expect.stringContaining("?api_key=hunter2"),
    headers: { authorization: `Basic ${basic}`, "x-key": "hunter3" },
  });
  const stored = readdirSync(join(dir, ".tds2stac")).map((name) =>
    readFileSync(join(dir, ".tds2stac", name), "latin1"),
  );
  expect(stderr).toContain("x-key");
  expect([stdout, stderr, ...stored].join()).not.toMatch(new RegExp(`hunter|${basic}`));
  await publish(dir, api.url, { auth: { token: "t" } });
  expect(api.requests.at(-1)!.headers.authorization).toBe("Bearer t");
});

test("does not take a login page for success", async () => {
  const api = await mockApi();
  api.intercept = ({ method, url }, response) =>
    url === "/api/login"
      ? response.writeHead(200, { "content-type": "text/html" }).end("<form>")
      : method === "POST" && response.writeHead(302, { location: "/api/login" }).end();
  await expect(publish(writeTree({ c: items(1) }), api.url)).rejects.toThrow("perhaps for a login");
});

describe("harvest --publish", () => {
  test("publishes to each target, without the THREDDS server's credentials", async () => {
    const [api, server, out] = [await mockApi(), await serve(grids(3)), scratch()];
    const home = scratch();
    const netrc = scratchFile(".netrc", "default login thredds password thredds", home);
    const env = { TDS2STAC_TOKEN: "thredds", HOME: home, NETRC: netrc };
    const targets = ["--publish", api.url, "--publish", join(out, "all.ndjson")];
    const run = await tds2stac(
      ["harvest", server.catalog(), "--out", out, "--header", "X-Key: thredds", "--json", ...targets],
      { env },
    );
    expect(run.status).toBe(0);
    expect(JSON.parse(run.stdout).published).toMatchObject([
      { target: api.url, items: { sent: 3 } },
      { target: join(out, "all.ndjson"), items: { sent: 3 } },
    ]);
    for (const { headers } of api.requests)
      expect([headers.authorization, headers["x-key"]]).toEqual([undefined, undefined]);
  });

  test.each<[string, (api: any) => unknown]>([
    ["Cannot reach", (api) => api.close()],
    ["takes no writes", (api) => (api.transactions = false)],
    ["is not the landing page", (api) => (api.intercept = (_: any, response: any) => response.end("<html>"))],
    [
      "refused the credentials",
      (api) => (api.intercept = ({ method }: any, response: any) => method !== "GET" && response.writeHead(401).end()),
    ],
  ])("stops before the harvest with: %s", async (says, spoil) => {
    const [api, server] = [await mockApi(), await serve(grids(1))];
    spoil(api);
    const run = harvest(server.catalog(), { ...QUICK, out: scratch(), publish: api.url });
    await expect(run).rejects.toMatchObject({ code: "TARGET_UNAVAILABLE", message: expect.stringContaining(says) });
    expect(server.requests).toEqual([]);
  });

  test("a dry run writes nothing, and later failures are problems of the report", async () => {
    const [api, server, out] = [await mockApi(), await serve(grids(2)), scratch()];
    const options = { ...QUICK, out, publish: api.url };
    expect((await harvest(server.catalog(), { ...options, dryRun: true })).published).toEqual([]);
    expect(api.writes).toEqual([]);
    let status = 400;
    api.intercept = ({ method, url }, response) =>
      method === "POST" && url!.includes("items") && response.writeHead(status).end();
    expect((await harvest(server.catalog(), options)).problemCounts.REJECTED).toBe(2);
    expect(readFileSync(join(out, ".tds2stac/problems.ndjson"), "utf8")).toContain("REJECTED");
    status = 503;
    const report = await harvest(server.catalog(), options);
    expect([report.items.unchanged, codes(report)]).toEqual([2, ["TARGET_UNAVAILABLE"]]);
  });
});
