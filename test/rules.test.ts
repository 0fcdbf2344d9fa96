import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { harvest, WebServiceContentScraper } from "../src/index.js";
import { compileTimePattern } from "../src/rules/strptime.js";
import { grid, harvested, ROOT, scratch, scratchFile, serve, snapshot, tds2stac } from "./support/index.js";

const get = (path: object, more = {}, service = "ncml") => ({
  tds2stac_mode_analyser: "get",
  tds2stac_webservice_analyser: service,
  ...more,
  ...path,
});
const constant = (value: unknown, mode = "str") => ({ tds2stac_mode_analyser: mode, tds2stac_manual_variable: value });
const check = (path: object) => ({ ...get(path), ...constant("yes", "check") });
const NCML = `<n:netcdf xmlns:n="https://www.unidata.ucar.edu/namespaces/netcdf/ncml-2.2"><n:attribute name="title" value=" Run "/><n:remark> one <b/>two</n:remark>
  <n:variable name="t" type="float"><n:attribute name="units" value="K"/><n:attribute name="note" value="units"/></n:variable><n:variable name="flag" type="int"/></n:netcdf>`;

test.each<[string, object, unknown]>([
  ["str keeps its type", constant(4326), 4326],
  ["list splits at comma and space", constant("[a, 'b',c]", "list"), ["a", "'b',c"]],
  ["list takes a real list", constant(["a"], "list"), ["a"]],
  ["get reads an attribute, untrimmed", get({ netcdf: null, attribute: { name: "title", value: null } }), " Run "],
  ["get reads text by a null step", get({ "ncml:netcdf": null, remark: null }), " one "],
  ["get reads text by an empty step", get({ netcdf: {}, remark: {} }), " one "],
  ["several matches are a list", get({ netcdf: null, variable: { name: null } }), ["t", "flag"]],
  [
    "several nulls go attribute by attribute",
    get({ netcdf: null, variable: { name: null, type: null } }),
    ["t", "flag", "float", "int"],
  ],
  [
    "a reference key lines a list up",
    get({ netcdf: null, variable: null, attribute: { name: "units", value: null } }, { tds2stac_reference_key: "ids" }),
    ["K", null],
  ],
  [
    "a reference key can read the anchor itself",
    get({ netcdf: null, variable: { type: null } }, { tds2stac_reference_key: "ids" }),
    ["float", "int"],
  ],
  ["a null reference key is no step", get({ netcdf: null, remark: null }, { tds2stac_reference_key: null }), " one "],
  ["check gives its value on a match", check({ netcdf: null, variable: { name: "t" } }), "yes"],
  ["a miss leaves the variable as it was", check({ netcdf: null, variable: { name: "u" } }), "before"],
  ["a prefix must fit", get({ "gmd:netcdf": null, remark: null }), "before"],
])("%s", async (_, rule, want) => {
  const json_file = {
    main_metadata: { v: constant("before") },
    group: { ids: get({ netcdf: null, variable: { name: null } }), v: rule },
    idle: { v: constant("idle") },
  };
  expect(
    (await new WebServiceContentScraper("", { root: NCML, json_file, extensions_list: ["group"] }).run()).v,
  ).toEqual(want);
});

test.each<[string, object, number]>([
  ["ncml", { "netcdf:conventions": "CF-1.8, ACDD-1.3" }, 1],
  ["iso", { "iso:abstract": "Six-hourly surface fields on a one-degree grid." }, 2],
  ["wms", { "maps:layers": ["t2m", "msl"] }, 2],
  [
    "dap4",
    { "dap4:institution": "Sample Data Centre", "dap4:dimensions": ["time", "lat", "lon", "124", "181", "360"] },
    2,
  ],
  ["wcs", { "wcs:coverages": ["t2m", "msl"] }, 2],
  ["catalog", { "thredds:megabytes": "1.235", "thredds:url_path": "reanalysis/2024/surface_202401.nc" }, 1],
])("the shipped %s example fills its properties, asking only for what it names", async (name, properties, requests) => {
  const server = await serve();
  const { items, report } = await harvested(server.catalog("reanalysis/2024"), {
    tagConfig: join(ROOT, `tag_configs/${name}.json`),
    limit: 1,
  });
  expect([items[0].properties, report.requests - 1, report.problems]).toEqual([
    expect.objectContaining(properties),
    requests,
    [],
  ]);
});

test("the default config copies ncISO's values without bringing its faults back", async () => {
  const server = await serve();
  const extents = ({ items }: any) =>
    items.map(({ geometry, properties }: any) => [geometry, properties.datetime, properties["cube:variables"]]);
  expect(extents(await harvested(server.catalog(), { tagConfig: join(ROOT, "tag_configs/default.json") }))).toEqual(
    extents(await harvested(server.catalog())),
  );
});

test("well-known variables override what was found, and hooks see the rest filled in", async () => {
  const values = {
    horizontal_extent_lon_min: 200,
    horizontal_extent_lon_max: "220,5",
    temporal_extent_end_datetime: "2021-01-01T00:00:00.000Z",
    title: "By rule",
    license: "CC-BY-4.0",
    gsd: "25",
    created: "2019-05-01",
    providers: "Us",
    horizontal_ids_lon: "longitude",
    vertical_id: "level",
    vertical_extent_lower: "0",
    vertical_extent_upper: "100",
    additional_ids: ["member"],
    additional_type: "ensemble",
    variable_ids: "tas",
    variable_unit: "degC",
  };
  let seen: any;
  const tagConfig = {
    main_metadata: Object.fromEntries(Object.entries(values).map(([name, value]) => [name, constant(value)])),
  };
  const {
    items: [item],
  } = await harvested((await serve([grid("f.nc")])).catalog(), {
    tagConfig,
    plugins: [{ name: "spy", item: (_, { variables }) => void (seen = variables) }],
  });
  expect(item).toMatchObject({
    bbox: [-160, 45, -139.5, 55],
    properties: {
      start_datetime: "2020-01-01T00:00:00Z",
      end_datetime: "2021-01-01T00:00:00Z",
      title: "By rule",
      license: "CC-BY-4.0",
      gsd: 25,
      created: "2019-05-01T00:00:00Z",
      providers: [{ name: "Us" }],
      "cube:dimensions": {
        longitude: { extent: [-160, -139.5] },
        level: { axis: "z", extent: [0, 100] },
        member: { type: "ensemble" },
      },
      "cube:variables": { tas: { unit: "degC", description: "Air temperature" } },
    },
  });
  expect(seen).toMatchObject({
    title: "By rule",
    horizontal_extent_lat_min: "45",
    temporal_id: "time",
    catalog_id: "f.nc",
    item_id: "F",
    variable_description: ["Air temperature"],
  });
  expect(seen.services_tuples[0]).toEqual([expect.stringMatching(/\/thredds\/dodsC\/$/), "", "odap"]);
});

test("a rule whose path does not start at the document's root gets a warning", async () => {
  const tagConfig = { mine: { sorted: get({ attribute: { name: "title", value: null }, netcdf: null }) } };
  const { report } = await harvested((await serve([grid("a.nc")])).catalog(), { tagConfig });
  expect(report.problems).toMatchObject([
    { code: "RULE_UNUSED", message: "The rule sorted can never match: its path starts at attribute, not at netcdf." },
  ]);
});

test("a rule's box that cannot be true is reported and not used", async () => {
  const tagConfig = { main_metadata: { horizontal_extent_lat_max: constant("95") } };
  expect(await harvested((await serve([grid("f.nc")])).catalog(), { tagConfig })).toMatchObject({
    codes: ["RULE_UNUSED"],
    items: [{ bbox: [5, 45, 15, 55] }],
  });
});

describe("files", () => {
  test("as people save them give the same result", async () => {
    const [server, clean] = [
      await serve([grid("f.nc", 0, { attributes: { Conventions: "CF" } })]),
      readFileSync(join(ROOT, "tag_configs/ncml.json"), "utf8"),
    ];
    const messy = `\ufeff// notes\n${clean.replace(/\n\}\s*$/, ", /* more */\n}")}`.replaceAll("\n", "\r\n");
    const trees = [];
    for (const content of [clean, messy, Buffer.from(messy, "utf16le"), Buffer.from(messy, "utf16le").swap16()]) {
      trees.push(
        snapshot((await harvested(server.catalog(), { tagConfig: scratchFile("tag_config.json", content) })).out),
      );
    }
    expect([trees[0]["catalog/f/f.json"], trees.slice(1)]).toEqual([
      expect.stringContaining("netcdf:conventions"),
      [trees[0], trees[0], trees[0]],
    ]);
  });

  test.each([
    [
      '{ "g": {\n"v": {\n"tds2stac_mode_analyser": "gett" } } }',
      'line 3: rule g.v: tds2stac_mode_analyser must be one of str, list, get, check. Did you mean "get"?',
    ],
    [JSON.stringify({ g: { v: get({ "gmx2:a": null }) } }, null, 1), 'line 6: rule g.v: "gmx2" is not a known prefix'],
    [
      JSON.stringify({ g: { v: get({ a: null }, {}, "wfs") } }, null, 1),
      "line 5: rule g.v: tds2stac_webservice_analyser must be one of",
    ],
    [
      JSON.stringify({ g: { v: get({ a: null }, { tds2stac_reference_key: "w" }) } }, null, 1),
      "line 6: rule g.v: tds2stac_reference_key must name a rule",
    ],
    ['{ "g": {\n"v": {}\n', "line 3: not valid JSON: close brace expected"],
    ['{ "g": {},\n"g": {} }', 'line 2: "g" is given twice'],
  ])("with the mistake %j are refused before any request", async (content, message) => {
    const [server, path] = [await serve(), scratchFile("tag_config.json", content)];
    await expect(harvest(server.catalog(), { out: scratch(), tagConfig: path })).rejects.toMatchObject({
      code: "BAD_CONFIG",
      message: expect.stringContaining(`${path}, ${message}`),
    });
    expect(server.requests).toEqual([]);
  });

  test("of extra metadata apply last, with their placeholders left out", async () => {
    const extraMetadata = scratchFile(
      "extra.json",
      `{
      "collection": { "keywords": ["k"], "license": "MIT", "providers": [{ "name": "Us", "url": "" }], "extra_fields": { "top": 1 }, },
      "item": { "title": "Fixed", "gsd": "", "instruments": [], "created": "the date goes here", "properties": { "p": 2 }, "extra_fields": { "top": 3 }, "geometry": "x" } }`,
    );
    const {
      items: [item],
      collections,
      codes,
    } = await harvested((await serve([grid("f.nc")])).catalog(), {
      extraMetadata,
      plugins: [{ name: "t", item: ({ properties }) => void (properties.title = "Plugin") }],
    });
    expect([item, collections[0], codes]).toMatchObject([
      { top: 3, properties: { title: "Fixed", p: 2 } },
      { keywords: ["k"], license: "MIT", providers: [{ name: "Us" }], top: 1 },
      ["UNUSED_OPTION"],
    ]);
    expect(Object.keys(item.properties).filter((key) => ["gsd", "instruments", "created"].includes(key))).toEqual([]);
    await expect(
      harvest("http://127.0.0.1/", { extraMetadata: scratchFile("e.json", '{ "item": {\n"gsd": "far" } }') }),
    ).rejects.toThrow("line 2: in item, gsd must be number");
  });
});

describe("--config", () => {
  test("runs several catalogs, with paths relative to the file and flags on top", async () => {
    const server = await serve();
    const config = scratchFile(
      "c.yaml",
      `out: tree\nlimit: 3\ncatalogs:\n  - ${server.catalog("stations")}\n  - ${server.catalog("none")}\n  - url: ${server.catalog("regional")}\n    include: "tas_*"\n`,
    );
    const { status, stdout } = await tds2stac(["harvest", "--config", config, "--limit", "1", "--json"]);
    expect([status, JSON.parse(stdout)]).toMatchObject([3, { items: { added: 2 }, catalogs: { read: 2, failed: 1 } }]);
    expect(Object.keys(snapshot(join(config, "../tree")))).toContain("catalog_regional/regional_tas_eur_11_2001");
  });

  test.each([
    [
      "c.yaml",
      "url: http://127.0.0.1/\n\nmodifedAfter: 7d\n",
      'line 3: "modifedAfter" is not an option. Did you mean "modifiedAfter"?',
    ],
    [
      "c.json",
      '{ "catalogs": [{ "url": "http://127.0.0.1/",\n "depth": -1 }] }',
      "line 2: depth must be a whole number",
    ],
    ["c.yml", "rename:\n  - { match: a, tittle: b }\n", 'It has "tittle". Did you mean "title"?'],
    ["c.yaml", "out: a\n\tdepth: 1\n", "not valid YAML"],
  ])("says where %s is wrong", async (name, content, message) =>
    expect(await tds2stac(["harvest", "--config", scratchFile(name, content)])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    }),
  );
});

describe("patterns", () => {
  test.each([
    ["e%y%m%d%H.%M%S%f", "e2271407.590015", "2022-07-14T07:59:00.150Z"],
    ["t_%y%j.nc", "t_69032.nc", "1969-02-01T00:00:00Z"],
    ["*_%d%b%Y_%I%p%z.nc", "any_3Mar2020_12am+0100.nc", "2020-03-02T23:00:00Z"],
    ["%Y%m%d", "20200101.nc", undefined],
  ])("%s on %s gives %s", (pattern, name, want) => expect(compileTimePattern(pattern)(name)).toBe(want));

  test("the name's time beats the file's, and a mismatch keeps the file's", async () => {
    const { items, codes } = await harvested((await serve([grid("a_19991231.nc"), grid("b.nc")])).catalog(), {
      timePattern: "a_%Y%m%d.nc",
    });
    expect([items.map(({ properties }) => [properties.datetime, properties.end_datetime]), codes]).toEqual([
      [
        ["1999-12-31T00:00:00Z", undefined],
        ["2020-01-01T00:00:00Z", "2020-01-01T12:00:00Z"],
      ],
      ["PATTERN_MISMATCH"],
    ]);
  });

  test("named groups become properties and times", async () => {
    const { items } = await harvested((await serve([grid("tas_185001-201412.nc")])).catalog(), {
      pathPattern: String.raw`(?P<my__variable>[a-z]+)_(?<start>\d+)-(?<end>\d+)`,
    });
    expect(items[0].properties).toMatchObject({
      "my:variable": "tas",
      start_datetime: "1850-01-01T00:00:00Z",
      end_datetime: "2014-12-31T23:59:59Z",
    });
  });

  test("files that share a key become one Item, which follows its members", async () => {
    const member = (variable: string, day: number, west = 5) => {
      const file = grid(`d/${variable}_day${day}.nc`, day, { services: ["ncml", "http"] }, west);
      file.variables[3].name = variable;
      return file;
    };
    const files = [member("pr", 1), member("tas", 1, 10), member("pr", 2)];
    const [server, options] = [
      await serve(files),
      { pathPattern: String.raw`(?<variable>[a-z]+)_(?<key>day\d)`, groupBy: "key" },
    ];
    const {
      items: [first],
      ids,
      out,
    } = await harvested(server.catalog(), options);
    expect([ids, first.bbox, first.properties.key, first.properties.variable]).toEqual([
      ["d_day1", "d_day2"],
      [5, 45, 20, 55],
      "day1",
      undefined,
    ]);
    expect([Object.keys(first.assets), Object.keys(first.properties["cube:variables"])]).toEqual([
      ["pr_ncml", "pr_http", "tas_ncml", "tas_http"],
      ["pr", "tas"],
    ]);
    files.push(member("tas", 2));
    expect((await harvested(server.catalog(), { ...options, out, prune: true })).report.items).toMatchObject({
      updated: 1,
      unchanged: 1,
      removed: 0,
    });
  });
});
