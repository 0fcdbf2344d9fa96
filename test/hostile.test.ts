import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sampleArchive } from "../examples/sample-server/archive.js";
import { listingXml } from "../examples/sample-server/catalog.js";
import { ascii, das, dds } from "../examples/sample-server/dap2.js";
import { dmr, iso, ncml, ncss, wms } from "../examples/sample-server/documents.js";
import type { Intercept } from "../examples/sample-server/server.js";
import { HarvestError } from "../src/common/errors.js";
import { addReading, noEvidence } from "../src/describe/evidence.js";
import { merge } from "../src/describe/merge.js";
import { readAscii } from "../src/describe/readers/dap2-ascii.js";
import { joinDap2, readDas, readDds } from "../src/describe/readers/dap2.js";
import { readDmr } from "../src/describe/readers/dap4.js";
import { readIso } from "../src/describe/readers/iso.js";
import { readNcml } from "../src/describe/readers/ncml.js";
import { readNcss } from "../src/describe/readers/ncss.js";
import { readWms } from "../src/describe/readers/wms.js";
import { inspect } from "../src/index.js";
import { itemFaults } from "../src/stac/check.js";
import { buildItem } from "../src/stac/item.js";
import { readCatalog } from "../src/thredds/catalog.js";
import { parseXml } from "../src/xml/parse.js";
import { catalogXml, documents, grid, harvested, readTree, scratch, serve, tds2stac } from "./support/index.js";

const laughs = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`).join(
  "",
);

test.each<[string, string, Intercept]>([
  [
    "a gzip bomb",
    "TOO_LARGE",
    (_, response) =>
      void response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(20e6, " "))),
  ],
  [
    "an endless body",
    "TOO_LARGE",
    (_, response) => void response.on("drain", () => response.write(Buffer.alloc(1e6))).write(Buffer.alloc(1e6)),
  ],
  ["deep nesting", "TOO_DEEP", (_, response) => void response.end(catalogXml("<dataset>".repeat(50_000)))],
  [
    "a billion laughs",
    "ENTITY_LIMIT",
    (_, response) =>
      void response.end(`<!DOCTYPE catalog [<!ENTITY e0 "ha">${laughs}]>${catalogXml('<dataset name="&e12;"/>')}`),
  ],
  [
    "an entity that holds itself",
    "ENTITY_LIMIT",
    (_, response) => void response.end(`<!DOCTYPE catalog [<!ENTITY a "&a;">]>${catalogXml("&a;")}`),
  ],
  [
    "endless redirects",
    "TOO_MANY_REDIRECTS",
    (request, response) => void response.writeHead(302, { location: `${request.url}x` }).end(),
  ],
  [
    "a redirect to a file",
    "HOST_NOT_ALLOWED",
    (_, response) => void response.writeHead(302, { location: "file:///nowhere" }).end(),
  ],
])("%s is refused by name, and not retried", async (_, code, intercept) => {
  const server = await serve({ intercept });
  await expect(inspect(`${server.origin}/c.xml`, { maxResponseSize: 5 })).rejects.toMatchObject({
    code,
    message: expect.stringContaining("/c.xml"),
  });
  expect(server.requests.filter((url) => url === "/c.xml")).toHaveLength(1);
});

test("internal entities are expanded, and external ones are never fetched", async () => {
  const server = await serve();
  const doctype = `<!DOCTYPE catalog SYSTEM "${server.origin}/dtd" [<!ENTITY far SYSTEM "${server.origin}/entity"><!ENTITY near "ours">]>`;
  server.options.intercept = documents({
    "/c.xml":
      doctype +
      catalogXml('<dataset name="&near; &far;" urlPath="f"><date type="modified">2020-01-01</date></dataset>'),
  });
  expect([(await harvested(`${server.origin}/c.xml`)).items[0].properties.title, server.requests]).toEqual([
    "ours &far;",
    ["/c.xml"],
  ]);
});

test.each([1, 3])("an endless tree that forks %d ways ends", async (forks) => {
  const refs = Array.from({ length: forks }, (_, index) => `<catalogRef xlink:href="${index}/catalog.xml"/>`).join("");
  const server = await serve({ intercept: (_, response) => void response.end(catalogXml(refs)) });
  const { problems } = await inspect(`${server.origin}/catalog.xml`);
  expect([new Set(problems.map(({ code }) => code)), server.requests.length < 2000]).toEqual([
    new Set(["CATALOG_TOO_DEEP"]),
    true,
  ]);
});

test("no name from a server leaves the folder or reaches the terminal raw", async () => {
  const names = [
    "../../../escape",
    "/etc/escape",
    "..",
    ".tds2stac/ledger.sqlite",
    "a&#27;[2J&#7;&#155;&#x202e;b",
    "__proto__",
    "x&#0;y&#xd800;",
  ];
  const entries = names.map(
    (name) =>
      `<dataset name="${name}" ID="${name}" urlPath="${name}"><date type="modified">2020-01-01</date></dataset>`,
  );
  const server = await serve({
    intercept: documents({
      "/c.xml": catalogXml(
        `<dataset name="${names[4]}">${entries.join("")}<catalogRef xlink:href="none" xlink:title="${names[4]}"/></dataset>`,
      ),
    }),
  });
  const [dir, url] = [scratch(), `${server.origin}/c.xml`];
  const out = join(dir, "a/b/stac");
  const commands = [
    ["harvest", url, "--out", out, "--verbose", "--split", "directory"],
    ["list", url],
    ["list", url, "--json"],
    ["inspect", url],
  ];
  for (const { status, stdout, stderr } of await Promise.all(commands.map((args) => tds2stac(args)))) {
    expect([status, (stdout + stderr).replace(/[\n\t]/g, "").match(/[\p{Cc}\u202e]/gu)]).toEqual([3, null]);
  }
  expect([readTree(out).ids.length, readdirSync(dir), readdirSync(join(dir, "a/b"))]).toEqual([
    names.length,
    ["a"],
    ["stac"],
  ]);
});

test("variables named like JavaScript's own members are only names", async () => {
  const file = grid("f.nc");
  file.variables.push(...["__proto__", "constructor"].map((name) => ({ ...file.variables[3], name })));
  const { items, collections } = await harvested((await serve([file])).catalog());
  expect([items[0].properties, collections[0]].map((fields) => Object.keys(fields["cube:variables"]))).toEqual([
    ["__proto__", "constructor", "tas"],
    ["__proto__", "constructor", "tas"],
  ]);
});

const URL = "http://127.0.0.1/c.xml";
const xml = (text: string) => parseXml(Buffer.from(text), URL, { maxXmlDepth: 100, maxEntityExpansion: 1000 });
const files = sampleArchive().filter(({ path }) => /thetao_2012|ice_|Brest/.test(path));
const [dataset] = readCatalog(xml(listingXml("", { folders: [], files }, "/t")), URL).listing.datasets;

/** Takes a reading all the way to an Item, which must be valid whatever was read. */
const toItem = (source: any, read: (text: string) => any) => async (text: string) => {
  const evidence = noEvidence();
  await addReading(evidence, source, read(text), false);
  const description = merge(evidence);
  const time = description.time ?? { start: "2020-01-01T00:00:00Z", end: "2020-01-01T00:00:00Z" };
  expect(
    itemFaults(
      buildItem({ id: "a", collection: "b", identity: "c", datasets: [dataset] }, description, time, {
        stacVersion: "1.1.0",
        assetKeys: "type",
      }),
    ),
  ).toEqual([]);
};

const PARSERS: [string, string[], (text: string) => unknown][] = [
  ["catalog", [listingXml("a", { folders: ["b"], files }, "/t")], (text) => readCatalog(xml(text), URL)],
  ["NcML", files.map(ncml), toItem("ncml", (text) => readNcml(xml(text), URL))],
  ["ISO", files.map(iso), toItem("iso", (text) => readIso(xml(text), URL))],
  ["WMS", files.map(wms), toItem("wms", (text) => readWms(xml(text), URL))],
  ["NCSS", files.map(ncss), toItem("ncss", (text) => readNcss(xml(text), URL))],
  ["DMR", files.map(dmr), toItem("dap4", (text) => readDmr(xml(text), URL))],
  ["DDS", files.map(dds), toItem("dap2", (text) => joinDap2(readDds(text, URL), readDas(das(files[0]), URL)))],
  ["DAS", files.map(das), toItem("dap2", (text) => joinDap2(readDds(dds(files[0]), URL), readDas(text, URL)))],
  [
    "DAP2 values",
    [true, false].map((hyrax) => ascii(files[0], "lon[0:10:340],time[0:11:11]", hyrax)!),
    (text) => readAscii(text, URL),
  ],
];

const junk = fc.oneof(
  fc.constantFrom(
    "<",
    ">",
    '"',
    "&",
    "{",
    "}",
    ";",
    "[",
    "\\",
    "\0",
    "%",
    "-",
    "NaN",
    "1e999",
    "9".repeat(30),
    "<!--",
    "<![CDATA[",
    "<!DOCTYPE x [",
    "__proto__",
    "&#xd800;",
    "",
  ),
  fc
    .tuple(fc.constantFrom(" ", "<a ", "Grid {", "0", "(", "&a", "\n"), fc.constant(5000))
    .map(([text, times]) => text.repeat(times)),
  fc.string({ unit: "binary", maxLength: 6 }),
);
const edits = fc.array(fc.tuple(fc.nat(9999), fc.nat(30), junk, fc.boolean()), { minLength: 1, maxLength: 3 });

/** Edits bytes anywhere, or a whole quoted value, which leaves the document readable and so goes deeper. */
function mutate(text: string, [where, length, insert, wholeValue]: [number, number, string, boolean]) {
  const values = [...text.matchAll(/"([^"]*)"/g)];
  const value = wholeValue ? values[where % values.length] : undefined;
  const at = value ? value.index + 1 : Math.floor((where / 10_000) * text.length);
  return text.slice(0, at) + insert + text.slice(at + (value ? value[1].length : length));
}

test.each(PARSERS)("a mutated %s gives a value or a typed error", (_, samples, parse) =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, changes) => {
      try {
        await parse(changes.reduce(mutate, sample));
      } catch (error) {
        if (!(error instanceof HarvestError)) throw error;
      }
    }),
    { seed: 9, numRuns: Number(process.env.RUNS ?? 250), endOnFailure: true },
  ),
);
