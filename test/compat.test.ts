import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import {
  NestedCollectionInspector,
  Recognizer,
  TDS2STACIntegrator,
  WebServiceContentScraper,
  WebServiceListScraper,
  type IntegratorOptions,
} from "../src/index.js";
import { failing, grid, grids, readTree, ROOT, scratch, scratchFile, serve } from "./support/index.js";

beforeEach(() => void vi.spyOn(process, "emitWarning").mockImplementation(() => undefined));
afterEach(() => void vi.restoreAllMocks());

async function integrate(url: string, options: IntegratorOptions = {}) {
  const stac_dir = options.stac_dir ?? scratch();
  const report = await new TDS2STACIntegrator(url, { ...options, stac_dir }, { retries: 0 }).run();
  return {
    report,
    stac_dir,
    messages: report.problems.map(({ message }) => message),
    ...readTree(join(stac_dir, "stac")),
  };
}

const TREE = [
  grid("t/a/1/f.nc"),
  grid("t/a/2/f.nc"),
  grid("t/a/lone+1.nc"),
  grid("t/my data/F-1.nc"),
  grid("t/x.nc"),
  grid("t/y.nc"),
  grid("agg/all", 0, { modified: undefined, bytes: undefined }),
];

test.each<[string, number | null, string[]]>([
  ["t/a/1/catalog.html", null, ["catalog_t_a_1_catalog_html_collection"]],
  ["t/a/1/catalog.xml", 3, ["catalog_t_a_1_collection"]],
  ["t/catalog.html?dataset=t/x.nc", null, ["catalog_t_catalog_html_dataset_t_x_single"]],
  ["agg/catalog.xml?dataset=agg/all", null, ["catalog_agg_dataset_agg_all_aggregated"]],
  ["t/catalog.html", 0, ["catalog_t"]],
  ["t/catalog.html", 1, ["catalog_t_a", "catalog_t_collection", "catalog_t_my_data_collection"]],
  [
    "t/a/catalog.html",
    1,
    ["catalog_t_a_1_collection", "catalog_t_a_2_collection", "catalog_t_a_dataset_t_a_lone+1_single"],
  ],
])("%s at depth %s gets Python's folders", async (path, depth_number, ids) => {
  const { collections, paths } = await integrate(`${(await serve(TREE)).origin}/thredds/catalog/${path}`, {
    depth_number,
  });
  expect([collections.map(({ id }) => id), paths[1]]).toEqual([ids, `${ids[0]}/collection.json`]);
});

test("names, asset keys and descriptions are Python's", async () => {
  const server = await serve(TREE);
  const collection_tuples = [
    ["catalog_t_a", "mine", "Mine", ' Two\n"lines" '],
    ["catalog_t_my_data", "", "", ""],
    ["catalog_none", "x", "", ""],
  ] as const;
  const { root, collections, item, messages } = await integrate(server.catalog("t"), {
    depth_number: 1,
    collection_tuples,
  });
  expect(root).toMatchObject({
    id: "TDS2STAC",
    title: "TDS2STAC",
    description: `[This is a STAC catalog created by tds2stac](${server.catalog("t")})`,
  });
  expect(collections.map(({ id, title, description }) => [id, title, description])).toEqual([
    ["catalog_t_collection", "Catalog T Collection", `[Link to TDS](${server.catalog("t")})`],
    ["catalog_t_my_data", "Catalog T My Data Collection", `[Link to TDS](${server.catalog("t/my data")})`],
    ["mine", "Mine", `Two\n\nlines\n\n [Link to TDS](${server.catalog("t")})`],
  ]);
  expect([Object.keys(item("t_a_lone+1").assets), messages]).toEqual([
    ["odap", "http", "ncml", "iso", "wms", "ncss", "dap4", "wcs"],
    [expect.stringContaining("catalog_none")],
  ]);
});

test("space, time, assets and extra metadata are translated, aliases included", async () => {
  const server = await serve([grid("d/e2271407.590015")]);
  const {
    items: [item],
    collections: [collection],
    messages,
  } = await integrate(server.catalog("d"), {
    spatial_information: [1, 2, 3, 4],
    item_geometry_linestring: true,
    temporal_format_by_dataname: "e%y%m%d%H.%M%S%f",
    extra_metadata: {
      extra_metadata: true,
      extra_metadata_file: scratchFile("extra.json", '{ "item": { "platform": "lidar" }, }'),
    },
    asset_properties: {
      assets_list_allowed: ["http", "wms", "iso"],
      assets_list_avoided: ["iso"],
      item_thumbnail: true,
      item_overview: true,
      item_getminmax_thumbnail: true,
      explore_data: true,
      verify_explore_data: true,
      jupyter_notebook: true,
      collection_thumbnail: "link",
      collection_link: "https://x.example/t.png",
      collection_overview: "wms",
      item_custom_asset: [{ key: "docs", href: "https://x.example/d", role: "metadata" }],
      collection_custom_assets: [{ key: "paper", href: "https://x.example/p", media_type: "application/pdf" }],
    },
  });
  expect(item).toMatchObject({
    bbox: [1, 3, 2, 4],
    geometry: { type: "LineString" },
    properties: { datetime: "2022-07-14T07:59:00.150Z", platform: "lidar" },
    assets: { docs: { title: "docs", roles: ["metadata"] } },
  });
  expect([Object.keys(item.assets), messages]).toEqual([
    ["http", "wms", "thumbnail", "rendered_preview", "explore_data", "jupyter_notebook", "docs"],
    [],
  ]);
  expect(collection.assets).toMatchObject({
    thumbnail: { title: collection.id },
    rendered_preview: { roles: ["visual"], href: expect.stringContaining("271.3,303.9") },
    paper: { type: "application/pdf", roles: ["data"] },
  });
});

test("an update keeps the root, skips what it knows, and adds a limited number", async () => {
  const server = await serve(grids(5).map((file, index) => ({ ...file, modified: `2023-0${index + 1}-01T00:00:00Z` })));
  const { stac_dir, ids } = await integrate(server.catalog("data"), {
    stac_id: "first",
    datetime_filter: ["2023-04-01T00:00:00.000Z", null],
  });
  const update = await integrate(server.catalog("data").replace("html", "xml"), {
    stac_dir,
    stac_existence: true,
    stac_existence_collection: true,
    limited_number: 2,
  });
  expect([
    ids.length,
    update.root.id,
    update.collections.length,
    update.report.items,
    update.report.requests,
  ]).toMatchObject([2, "first", 1, { added: 2, unchanged: 2 }, 3]);
});

test("extensions of every form run in order, with the variables of their groups", async () => {
  const constant = (value: string) => ({ tds2stac_mode_analyser: "str", tds2stac_manual_variable: value });
  const config = scratchFile(
    "tag_config.json",
    JSON.stringify({ one: { a: constant("A") }, whole: { b: constant("B") }, idle: { a: constant("idle") } }),
  );
  const script = scratchFile(
    "custom.ts",
    `export function plain(item: any) { item.properties.trail += "p"; return "unused"; }
    export class Custom { mark = "c"; item(item: any) { item.properties.trail += this.mark; } }`,
  );
  const {
    items: [{ properties }],
    collections,
    messages,
  } = await integrate((await serve(grids(1))).catalog("data"), {
    webservice_properties: { web_service_config_file: config },
    extension_properties: {
      item_extensions: [
        "common_metadata",
        "item_datacube_extension",
        ["one", (item, vars) => (item.properties.trail = vars.a)],
        ["two", "plain", script],
        ["three", "Custom.item", script],
        ["four", "plane", script],
      ],
      collection_extensions: [["whole", (collection, vars) => (collection.mark = [vars.b, vars.collection_bbox])]],
    },
  });
  expect([properties.trail, collections[0].mark, messages]).toEqual([
    "Apc",
    ["B", [5, 45, 15, 55]],
    [expect.stringContaining('exports no plane, so the extension four does nothing. Did you mean "plain"?')],
  ]);
  expect(properties.description).toMatch(/^\[Link to the data catalog in TDS\]\(.*dataset=data\/f000.nc\)$/);
});

test("a Python extension is refused with directions", () =>
  expect(
    integrate("http://127.0.0.1/", { extension_properties: { item_extensions: [["g", "f", "./custom.py"]] } }),
  ).rejects.toMatchObject({
    message: expect.stringContaining("cannot run Python"),
    hint: expect.stringContaining("Rewrite the function"),
  }));

test("unknown keys at any level get a warning", async () => {
  const options: any = {
    depth_nummber: 1,
    asset_properties: { item_scientific: true, item_custom_asset: [{ key: "a", href: "b", rols: [] }] },
  };
  const { messages } = await integrate((await serve(grids(1))).catalog(), options);
  expect(messages).toEqual([
    expect.stringContaining('depth_nummber is unknown and was ignored. Did you mean "depth_number"?'),
    expect.stringContaining("item_scientific has no effect"),
    expect.stringContaining("item_custom_asset.rols"),
  ]);
  expect(vi.spyOn(process, "emitWarning")).toHaveBeenCalledTimes(3);
});

test("requests_properties reach the service documents too", async () => {
  const server = await serve({
    archive: grids(1),
    intercept: (request, response, proceed) =>
      request.headers.authorization === `Basic ${btoa("me:pw")}` ? proceed() : response.writeHead(401).end(),
  });
  expect(
    (await integrate(server.catalog(), { requests_properties: { auth: ["me", "pw"], timeout: 2.5 } })).items[0].bbox,
  ).toEqual([5, 45, 15, 55]);
});

test("the helper classes answer in Python's shapes", async () => {
  const server = await serve(TREE);
  const at = `${server.origin}/thredds/catalog/t/a`;
  expect([
    await new Recognizer(server.catalog("t")).run(),
    await new Recognizer(server.catalog("t"), { nested_check: true }).run(),
  ]).toEqual([
    ["Ninth Scenario", 0],
    ["Ninth Scenario", 2],
  ]);
  expect(await new NestedCollectionInspector(`${at}/catalog.html`).aslist()).toEqual([
    [
      `${at}/catalog.xml`,
      "catalog_t_a",
      "Catalog T A",
      [`${at}/1/catalog.xml`, `${at}/2/catalog.xml`, `${at}/catalog.xml?dataset=t/a/lone%2B1.nc`],
    ],
  ]);
  expect((await new NestedCollectionInspector(`${at}/catalog.html`, { nested_number: 1 }).aslist())[0]).toEqual([
    `${at}/1/catalog.xml`,
    "catalog_t_a_1",
    "Catalog T A 1",
    [],
  ]);
  expect(await new WebServiceListScraper(server.catalog("t")).aslist()).toEqual([
    "odap",
    "http",
    "ncml",
    "iso",
    "wms",
    "ncss",
    "dap4",
    "wcs",
  ]);
  const harvesting_vars = { kept: 1 };
  await new WebServiceContentScraper(`${server.origin}/thredds/ncml/t/x.nc`, {
    json_file: join(ROOT, "tag_configs/default.json"),
    harvesting_vars,
  }).run();
  expect(harvesting_vars).toMatchObject({
    kept: 1,
    horizontal_extent_lon_min: "5.0",
    variable_unit: ["days since 2020-01-01", "degrees_north", "degrees_east", "K"],
  });
});

describe("logger handlers", () => {
  const logged = async (logger_properties: IntegratorOptions["logger_properties"]) =>
    integrate((await serve({ archive: grids(2), intercept: failing(/f001/, 500) })).catalog(), {
      logger_properties: {
        logger_level: "WARNING",
        logger_formatter: "%(levelname)-6s%(name)s %(message)s",
        ...logger_properties,
      },
    });
  const LINE = /^ERROR INSUPDEL4STAC data\/f001.nc was not described/m;

  /** A TCP server that keeps what it is sent, and answers as `reply` says. */
  async function listener(greeting = "", reply: (text: string) => string = () => "") {
    const received = { text: "" };
    const server = createServer((socket) =>
      socket
        .on("data", (data) => void ((received.text += String(data)), socket.write(reply(String(data)))))
        .write(greeting),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return { received, port: (server.address() as any).port as number };
  }

  test("stream", async () => {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    await logged({ logger_handler: "StreamHandler" });
    expect(write.mock.calls.flat()).toEqual([expect.stringMatching(LINE)]);
  });

  test.each([
    ["FileHandler", "w", false],
    ["WatchedFileHandler", "a", true],
  ] as const)("%s in mode %s, as JSON", async (logger_handler, logger_handler_mode, keeps) => {
    const path = scratchFile("log", '{"msg":"earlier"}\n');
    await logged({
      logger_handler,
      logger_handler_mode,
      logger_handler_filename: path,
      logger_formatter: null,
      logger_level: "INFO",
      logger_msg: "hello",
    });
    const messages = readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).msg);
    expect([messages[0], messages.at(-1)]).toEqual([
      keeps ? "earlier" : "hello",
      expect.stringMatching(/^Done: 1 added.*1 failed/),
    ]);
  });

  test("socket", async () => {
    const { received, port } = await listener();
    await logged({ logger_handler: "SocketHandler", logger_handler_host: "127.0.0.1", logger_handler_port: port });
    await vi.waitFor(() => expect(received.text).toMatch(LINE));
  });

  test("HTTP", async () => {
    const sink = await serve({ intercept: (_, response) => void response.end() });
    await logged({
      logger_handler: "HTTPHandler",
      logger_handler_host: "127.0.0.1",
      logger_handler_port: new URL(sink.origin).port,
      logger_handler_url: "/log",
      logger_handler_method: "GET",
    });
    expect(sink.requests.map((url) => new URL(url, sink.origin).searchParams.get("levelname"))).toEqual(["ERROR"]);
  });

  test("SMTP", async () => {
    const { received, port } = await listener("220 ready\r\n", (text) =>
      text.startsWith("DATA")
        ? "354 go on\r\n"
        : /^(EHLO|MAIL|RCPT)|\r\n\.\r\n$|^\.\r\n$/.test(text)
          ? "250 ok\r\n"
          : "",
    );
    await logged({
      logger_handler: "SMTPHandler",
      logger_handler_mailhost: ["127.0.0.1", port],
      logger_handler_fromaddr: "a@example.org",
      logger_handler_toaddrs: ["b@example.org"],
      logger_handler_subject: "Night",
    });
    expect(received.text).toMatch(/RCPT TO:<b@example.org>[^]*Subject: Night[^]*ERROR INSUPDEL4STAC/);
  });

  test("one that cannot work costs a warning, not the harvest", async () => {
    const [incomplete, unwritable] = [
      await logged({ logger_handler: "FileHandler" }),
      await logged({ logger_handler: "FileHandler", logger_handler_filename: join(scratch(), "no/log") }),
    ];
    expect([incomplete.messages[0], unwritable.messages[0], unwritable.ids]).toEqual([
      expect.stringContaining("needs logger_handler_filename"),
      expect.stringContaining("could not log"),
      ["data_f000"],
    ]);
  });
});
