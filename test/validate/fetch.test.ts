import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { validate } from "../../src/index.js";
import { scratch, scratchFile, serve, tds2stac } from "../support/index.js";
import { collection, item, link, standIns, treeOf } from "./trees.js";

/** Serves schemas on loopback. The core schemas are always in the cache already, so nothing else is ever asked. */
async function schemaHost(routes: Record<string, unknown>) {
  const asked: { url?: string; authorization?: string }[] = [];
  const server = await serve({
    intercept: ({ url, headers }, response) => {
      asked.push({ url, authorization: headers.authorization });
      const body = routes[url!];
      if (body === undefined) response.writeHead(404).end();
      else response.end(typeof body === "string" ? body : JSON.stringify(body));
    },
  });
  return { asked, url: new URL("/s.json", server.catalog()).href };
}

const using = (url: string) => treeOf({ "c/a.json": item({ stac_extensions: [url] }) });
const DEMANDING = {
  "/s.json": { $id: "https://example.org/misspelt", $ref: "part.json" },
  "/part.json": { required: ["x"] },
};

test("a schema and its references are fetched once, and then come from the cache", async () => {
  const { url, asked } = await schemaHost(DEMANDING);
  const [dir, cache] = [using(url), standIns()];
  const first = await validate(dir, { cache });
  expect(first.findings).toMatchObject([{ code: "SCHEMA", file: "c/a.json", field: "x" }]);
  expect(await validate(dir, { cache })).toEqual(first);
  expect(asked.map(({ url }) => url)).toEqual(["/s.json", "/part.json"]);

  for (const name of readdirSync(join(cache, "_other"))) writeFileSync(join(cache, "_other", name), "{");
  expect(await validate(dir, { cache })).toEqual(first);
  expect(asked).toHaveLength(4);
});

test("the command's cache is in the user's cache folder", async () => {
  const { url } = await schemaHost({ "/s.json": {} });
  const home = scratch();
  const cache = standIns({}, join(home, "tds2stac/schemas"));
  expect(await tds2stac(["validate", using(url)], { env: { XDG_CACHE_HOME: home } })).toMatchObject({ status: 0 });
  expect(readdirSync(join(cache, "_other"))).toHaveLength(1);
});

test("no credentials go with a request", async () => {
  const { url, asked } = await schemaHost({ "/s.json": {} });
  vi.stubEnv("NETRC", scratchFile("netrc", "machine 127.0.0.1 login me password secret"));
  vi.stubEnv("TDS2STAC_TOKEN", "secret");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await validate(using(url), { cache: standIns() })).valid).toBe(true);
  const withLogin = await validate(using(url.replace("//", "//me:secret@")), { cache: standIns() });
  expect(withLogin.findings).toMatchObject([{ code: "SCHEMA_UNAVAILABLE" }]);
  expect(JSON.stringify(withLogin)).not.toContain("secret");
  expect(asked).toEqual([{ url: "/s.json", authorization: undefined }]);
});

test.each([
  { why: "is missing", body: undefined, says: "404" },
  { why: "is a web page", body: "<html>", says: "JSON object" },
  { why: "is huge", body: { title: "x".repeat(5_100_000) }, says: "larger than 5 MB" },
  { why: "is not a schema", body: { type: 7 }, says: "not a valid schema" },
  { why: "refers to a missing one", body: { $ref: "gone.json" }, says: "gone.json answered 404" },
  { why: "refers to a file", body: { $ref: "file:///s.json" }, says: "not an http or https address" },
  { why: "refers to itself", body: { allOf: [{ $ref: "#" }] }, says: "could not be" },
  { why: "is in a later draft", body: { $schema: "https://example.org/draft/2020-12/schema" }, says: "draft-07" },
])("a schema that $why is an error", async ({ body, says }) => {
  const { url } = await schemaHost({ "/s.json": body });
  expect(await validate(using(url), { cache: standIns() })).toMatchObject({
    valid: false,
    findings: [{ code: "SCHEMA_UNAVAILABLE", field: "stac_extensions.0", message: expect.stringContaining(says) }],
  });
});

test("an asynchronous schema does not pass everything", async () => {
  const { url } = await schemaHost({ "/s.json": { $async: true, required: ["x"] } });
  expect((await validate(using(url), { cache: standIns() })).findings).toMatchObject([{ field: "x" }]);
});

test("--schemas fetches nothing, and a schema that it lacks is one finding for all its documents", async () => {
  const { url, asked } = await schemaHost({ "/s.json": {} });
  const dir = treeOf({
    "c/collection.json": collection([link("item", "a.json")], { stac_extensions: [url] }),
    "c/a.json": item({ stac_extensions: [url] }),
  });
  const { findings } = await validate(dir, { schemas: standIns() });
  expect(findings).toMatchObject([{ code: "SCHEMA_UNAVAILABLE", message: expect.stringContaining("2 documents") }]);
  expect(asked).toEqual([]);
});

test("an address cannot name a file outside --schemas", async () => {
  const outer = scratch();
  scratchFile("s.json", "{}", outer);
  const schemas = standIns({}, join(outer, "schemas"));
  for (const url of ["https://../s.json", "https://example.org/%2e%2e/%2e%2e/s.json"])
    expect((await validate(using(url), { schemas })).findingCounts).toEqual({ SCHEMA_UNAVAILABLE: 1 });
});

test("a cache that cannot be written is a warning", async () => {
  const { url } = await schemaHost({ "/s.json": {} });
  const result = await validate(using(url), { cache: standIns({ _other: "a file in the way" }) });
  expect(result).toMatchObject({ valid: true, findingCounts: { SCHEMA_NOT_CACHED: 1 } });
});
