import { once } from "node:events";
import { createServer, request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { officialFaults } from "../../support/official.js";
import { catalog, collection, item, link, treeOf } from "../../validate/trees.js";
import { served, servedItems } from "../serve.js";

const hrefOf = (document: any, rel: string) => document.links.find((entry: any) => entry.rel === rel)?.href;

test("behind a proxy with a prefix, every link leads through the proxy to an answer", async () => {
  const { url } = await servedItems({ a: {}, b: {} });
  const proxy = createServer((incoming, response) => {
    if (!incoming.url!.startsWith("/data/v1/")) return void response.writeHead(404).end();
    const headers = { "x-forwarded-host": incoming.headers.host, "x-forwarded-prefix": "/data/v1/" };
    request(url + incoming.url!.slice("/data/v1/".length), { headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    ).end();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => proxy.close().closeAllConnections());
  await once(proxy, "listening");
  const site = `http://127.0.0.1:${(proxy.address() as any).port}/data/v1`;
  const hrefs = new Set([`${site}/api`, `${site}/api/search?limit=1`, `${site}/stac`]);
  for (const href of hrefs) {
    expect(href.startsWith(`${site}/`), href).toBe(true);
    const response = await fetch(href);
    expect(response.status, href).toBe(200);
    if (!href.startsWith(`${site}/api`)) continue;
    const json: any = await response.json();
    for (const document of [json, ...(json.features ?? [])])
      for (const entry of document.links ?? []) hrefs.add(entry.href);
  }
  expect([...hrefs]).toEqual(expect.arrayContaining([`${site}/api/collections/c/items/a`, `${site}/stac/c/b.json`]));
});

test.each([
  [{ forwarded: 'for=x;proto=https;host="data.example:8443", host=inner' }, "https://data.example:8443/api"],
  [
    { "x-forwarded-proto": "https", "x-forwarded-host": "data.example, inner", "x-forwarded-port": "443" },
    "https://data.example/api",
  ],
  [
    { "x-forwarded-host": "data.example", "x-forwarded-port": "81", "x-forwarded-prefix": "//a b?" },
    "http://data.example:81/a%20b%3F/api",
  ],
  [{ "x-forwarded-proto": "javascript" }, undefined],
])("%j gives %s", async (headers, self) => {
  const { status, json } = await (await servedItems({})).ask("", undefined, headers);
  expect(self ? hrefOf(json, "self") : status).toBe(self ?? 400);
});

test("documents are valid, keep their own links, and have no relative href", async () => {
  const id = "å/b?#%2F";
  const own = [link("via", "http://127.0.0.1:9/x"), link("license", "../terms.png#top"), link("self", "./old.json")];
  const { ask, api, url } = await served(
    treeOf({
      "catalog.json": catalog([link("child", "c/collection.json"), link("item", "loose.json")]),
      "c/collection.json": collection([link("item", "a.json")], { id, assets: { logo: { href: "./logo.png" } } }),
      "c/a.json": item({ id, collection: undefined, links: own, assets: { small: { href: "a%20b.png" } } }),
      "loose.json": item({ id: "loose", collection: undefined, links: [] }),
    }),
  );
  const [first, loose] = (await ask("/search")).json.features;
  expect(first).toMatchObject({ collection: id, assets: { small: { href: `${url}stac/c/a%20b.png` } } });
  expect([hrefOf(first, "via"), hrefOf(first, "license")]).toEqual([own[0]!.href, `${url}stac/terms.png#top`]);
  expect((await ask(hrefOf(first, "self").slice(api.length))).json).toEqual(first);
  expect(hrefOf(loose, "self")).toBe(`${url}stac/loose.json`);
  const parent = (await ask(hrefOf(first, "collection").slice(api.length))).json;
  expect([parent.id, parent.assets.logo.href, hrefOf(parent, "item")]).toEqual([
    id,
    `${url}stac/c/logo.png`,
    undefined,
  ]);
  expect([first, loose, parent, (await ask("/")).json].flatMap(officialFaults)).toEqual([]);
});

test("a published tree's files are linked where they are published", async () => {
  const base = "https://data.example/stac/";
  const { ask } = await served(
    treeOf({
      "catalog.json": catalog([link("self", `${base}catalog.json`), link("child", `${base}c/collection.json`)]),
      "c/a.json": item({ assets: { data: { href: "./a.nc" } } }),
    }),
  );
  const { json } = await ask("/collections/c/items/a");
  expect([json.assets.data.href, hrefOf(json, "canonical")]).toEqual([`${base}c/a.nc`, `${base}c/a.json`]);
});

test("any origin may search, and every path of the OpenAPI description answers", async () => {
  const { ask, api } = await servedItems({ a: {} });
  const asking = {
    origin: "http://localhost:1",
    "access-control-request-method": "POST",
    "access-control-request-headers": "content-type",
  };
  expect(
    Object.fromEntries((await fetch(`${api}/search`, { method: "OPTIONS", headers: asking })).headers),
  ).toMatchObject({
    "access-control-allow-origin": "*",
    "access-control-allow-methods": expect.stringContaining("POST"),
    "access-control-allow-headers": "content-type",
  });
  expect((await ask("/search?limit=0")).headers.get("access-control-allow-origin")).toBe("*");
  for (const [path, { get }] of Object.entries<any>((await ask("/openapi.json")).json.paths)) {
    const { status, headers } = await ask(path.replace("{collectionId}", "c").replace("{itemId}", "a"));
    expect([status, headers.get("content-type")], path).toEqual([200, Object.keys(get.responses[200].content)[0]]);
  }
});
