import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test, vi } from "vitest";
import { scratch, tds2stac } from "../support/index.js";
import { catalog, collection, folderOf, item, link, treeOf } from "../validate/trees.js";
import { served } from "./serve.js";

/** Sends the path as it is written, which `fetch` would tidy. */
async function ask(url: string, path: string, options = {}) {
  const [response] = await once(request(url, { path, ...options }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test("the tree is served with CORS, and the page and its data without", async () => {
  const { url } = await served(treeOf({ "c/å b.json": item(), "c/small.png": "picture" }));
  const document = await ask(url, "/stac/c/%C3%A5%20b.json?v=1");
  expect(JSON.parse(document.body)).toEqual(item());
  expect(document.headers).toMatchObject({ "access-control-allow-origin": "*", "content-type": "application/json" });
  expect(await ask(url, "/stac/c/a.json", { method: "OPTIONS" })).toMatchObject({ status: 204 });
  expect(await ask(url, "/stac/c/a.json", { method: "HEAD" })).toMatchObject({ status: 200, body: "" });
  expect(await ask(url, "/stac/c/a.json", { method: "PUT" })).toMatchObject({ status: 405 });
  expect((await ask(url, "/stac/c/small.png")).headers["content-type"]).toBe("image/png");
  expect((await ask(url, "/stac/")).headers.location).toBe("/stac/catalog.json");
  for (const path of ["/", "/data/problems", "/page/licenses.txt"]) {
    const { status, headers } = await ask(url, path);
    expect([status, headers["access-control-allow-origin"]]).toEqual([200, undefined]);
    expect(headers["content-security-policy"]).toContain("default-src 'none'; script-src 'self';");
  }
});

test("a Collection's own assets are served, by ranges too, and have absolute hrefs in the API", async () => {
  const hrefs = { json: "./cubes/a b.json", parquet: "cubes/b.parq", page: "x.html", all: "./", up: "../" };
  const assets = Object.fromEntries(Object.entries(hrefs).map(([key, href]) => [key, { href }]));
  const files = {
    "a b.json": "{}",
    "b.parq/.zmetadata": "{}",
    "b.parq/t/refs.0.parq": "PAR1",
    "b.parq/.env": "",
    "other.json": "{}",
  };
  const dir = treeOf({
    "c/collection.json": collection([], { assets }),
    "c/x.html": "<script>",
    ...Object.fromEntries(Object.entries(files).map(([name, content]) => [`c/cubes/${name}`, content])),
  });
  symlinkSync(join(dir, "c/cubes/other.json"), join(dir, "c/cubes/b.parq/alias"));
  const { url, ask: askApi } = await served(dir);
  const given = (await askApi("/collections/c")).json.assets;
  expect([given.json.href, given.parquet.href]).toEqual([`${url}stac/c/cubes/a%20b.json`, `${url}stac/c/cubes/b.parq`]);
  expect(await ask(url, "/stac/c/cubes/a%20b.json")).toMatchObject({
    body: "{}",
    headers: { "content-type": "application/json", "access-control-allow-origin": "*" },
  });
  expect(await ask(url, "/stac/c/cubes/b.parq/.zmetadata", { method: "HEAD" })).toMatchObject({
    status: 200,
    headers: { "content-length": "2" },
  });
  expect(await ask(url, "/stac/c/cubes/b.parq/t/refs.0.parq", { headers: { range: "bytes=-2" } })).toMatchObject({
    status: 206,
    body: "R1",
  });
  expect((await ask(url, "/stac/c/x.html")).headers["content-type"]).toBe("application/octet-stream");
  for (const path of ["other.json", "b.parq/.env", "b.parq/alias", "b.parq/t/refs.1.parq", "b.parq/..%2Fother.json"])
    expect((await ask(url, `/stac/c/cubes/${path}`)).status, path).toBe(404);
});

test("nothing hidden, outside the folder or other than STAC is served", async () => {
  const secret = item({ id: "secret" });
  const outer = folderOf({ "out.json": secret, "tree-2/out.json": secret });
  const hidden = ["../out.json", "alias.json", "up/out.json", "state/x.json", ".x.json", "../tree-2/out.json"];
  const dir = treeOf(
    {
      "catalog.json": catalog(hidden.map((href) => link("item", href))),
      ".tds2stac/x.json": secret,
      ".tds2stac/ledger.sqlite": "secret",
      ".x.json": secret,
      "config.json": { auth: { token: "secret" } },
      "notes.txt": "secret",
      "page.html": "secret",
    },
    join(outer, "tree"),
  );
  symlinkSync(join(outer, "out.json"), join(dir, "alias.json"));
  symlinkSync(outer, join(dir, "up"));
  symlinkSync(join(dir, ".tds2stac"), join(dir, "state"));
  symlinkSync(join(dir, "notes.txt"), join(dir, "notes.png"));
  const { url } = await served(dir);
  const paths = [
    ...hidden,
    "%2e%2e/out.json",
    "..%2fout.json",
    "%252e%252e/out.json",
    "c\\..\\..\\out.json",
    "c%5c..%5c..%5cout.json",
    ".tds2stac/ledger.sqlite",
    "%2etds2stac/x.json",
    "c/../.tds2stac/x.json",
    join(outer, "out.json"),
    "config.json",
    "notes.txt",
    "notes.png",
    "page.html",
    "c",
    "c/a.json%00.json",
    "%zz",
    "../../package.json",
  ];
  for (const prefix of ["/stac/", "/api/", "/page/", "/"])
    for (const path of paths) expect([400, 404], prefix + path).toContain((await ask(url, prefix + path)).status);
  expect(JSON.parse((await ask(url, "/api/search")).body).numberMatched).toBe(0);
  expect(JSON.parse((await ask(url, "/data/problems")).body).omissions.count).toBe(hidden.length);
});

test("only addresses, localhost and allowed names are answered", async () => {
  const { url } = await served(treeOf(), { allowHost: ["Preview.example"] });
  const statuses = (hosts: string[]) =>
    Promise.all(hosts.map(async (host) => (await ask(url, "/stac/catalog.json", { headers: { host } })).status));
  expect(await statuses(["localhost:9000", "[::1]:80", "preview.example"])).toEqual([200, 200, 200]);
  expect(await statuses(["other.example", "127.0.0.1.other.example", "localhost:1@x"])).toEqual([403, 403, 403]);
});

test("problems are grouped, errors first, with few examples", async () => {
  const line = (severity: string, code: string) => `${JSON.stringify({ severity, code, url: "u", message: "m" })}\n`;
  const problems = `${line("warning", "NO_FOOTPRINT").repeat(5000)}${line("error", "TIMEOUT")}{"sever`;
  const { url } = await served(treeOf({ ".tds2stac/problems.ndjson": problems }));
  const groups = JSON.parse((await ask(url, "/data/problems")).body).lastRun;
  expect(groups).toMatchObject([
    { code: "TIMEOUT", count: 1, hint: expect.stringContaining("--timeout") },
    { code: "NO_FOOTPRINT", count: 5000, examples: { length: 10 } },
  ]);
});

test("the command prints its address, refuses a busy port, and ends on Ctrl-C with a connection open", async () => {
  const dir = treeOf({ ".tds2stac/problems.ndjson": "" });
  const running = tds2stac(["serve", dir, "--port", "0"]);
  await vi.waitFor(() => expect(running.output.stderr).toContain("Ctrl-C"), 30_000);
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(running.output.stdout)!;
  expect(await (await fetch(`${url}stac/catalog.json`)).json()).toMatchObject({ id: "root" });
  expect(running.output.stdout).toContain(`API:  ${url}api\n`);
  const [busy, empty, misused] = await Promise.all([
    tds2stac(["serve", dir, "--port", port!], { env: { XDG_CACHE_HOME: scratch() } }),
    tds2stac(["serve", scratch(), "--port", "0"]),
    tds2stac(["serve", dir, "--port", "70000"]),
  ]);
  expect(busy).toMatchObject({ status: 1, stderr: expect.stringMatching(/in use.*--port/) });
  expect(empty).toMatchObject({ status: 1, stderr: expect.stringContaining("catalog.json") });
  expect(misused.status).toBe(2);
  running.child.kill("SIGINT");
  expect((await running).status).toBe(0);
});
