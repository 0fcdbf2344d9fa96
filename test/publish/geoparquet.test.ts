import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, onTestFinished, test } from "vitest";
import { publish } from "../../src/index.js";
import { harvested, scratch, serve } from "../support/index.js";
import { item, items, writeTree } from "./support.js";

async function written(dir: string) {
  const path = join(scratch(), "items.parquet");
  const result = await publish(dir, path);
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const db = await instance.connect();
  onTestFinished(() => [db, instance].forEach((handle) => handle.closeSync()));
  const query = async (sql: string): Promise<any[]> =>
    (await db.runAndReadAll(sql.replace("FILE", `'${path}'`))).getRowObjectsJS();
  return { result, query };
}

const withoutNulls = (json: string) => JSON.parse(json, (_, value) => value ?? undefined);

test("DuckDB finds harvested Items by box and time, with all their properties and assets", async () => {
  const tree = await harvested((await serve()).catalog(), { depth: 1 });
  const { query } = await written(tree.out);
  const found = await query(`SELECT id, st_astext(geometry) AS shape FROM FILE
    WHERE bbox.xmin > bbox.xmax AND bbox.xmin < 170 AND bbox.ymin < 0 AND bbox.ymax > 0
    AND start_datetime <= TIMESTAMPTZ '2013-06-01 00:00:00Z' AND end_datetime >= TIMESTAMPTZ '2013-06-01 00:00:00Z'`);
  expect(found).toEqual([
    { id: "ocean_pacific_thetao_2013", shape: expect.stringMatching(/^MULTIPOLYGON \(\(\(120 -30/) },
  ]);

  const rows = await query("SELECT to_json(t) AS json, datetime FROM (SELECT * EXCLUDE (geometry) FROM FILE) t");
  expect(rows).toHaveLength(18);
  for (const [index, { properties, assets, id }] of tree.items.entries()) {
    const { datetime, start_datetime: _s, end_datetime: _e, updated: _u, ...rest } = properties;
    expect(withoutNulls(rows[index].json)).toMatchObject(withoutNulls(JSON.stringify({ id, assets, ...rest })));
    expect(rows[index].datetime).toEqual(new Date(datetime));
  }

  const pairs = await query("SELECT decode(key) AS key, decode(value) AS value FROM parquet_kv_metadata(FILE)");
  const metadata = Object.fromEntries(pairs.map(({ key, value }) => [key, JSON.parse(value)]));
  expect(metadata.geo).toMatchObject({ version: "1.1.0", columns: { geometry: { encoding: "WKB" } } });
  expect(Object.keys(metadata["stac-geoparquet"].collections)).toEqual(tree.collections.map(({ id }) => id));
});

test("loses nothing when Items disagree on their shapes", async () => {
  const first = {
    n: 1,
    mixed: "a",
    empty: {},
    id: "clash",
    cased: { T: 1, t: 2 },
    created: "soon",
    deep: [[1, null], []],
    level: "top",
    band: { nodata: "nan" },
  };
  const second = { n: 2.5, mixed: { a: [1] }, big: 2 ** 40, constructor: true, created: "2020-01-01T00:00:00Z" };
  const { result, query } = await written(
    writeTree({
      c: [
        item(
          "a",
          { bbox: [5, 45, -10, 15, 55, 0], extra: "top" },
          { ...first, datetime: "0850-01-01T00:00:00.000001Z" },
        ),
        item("b", { geometry: null, bbox: undefined, assets: {} }, { ...second, level: 850, band: { nodata: -1 } }),
      ],
    }),
  );
  const [a, b] = await query("SELECT *, epoch_us(datetime) AS us FROM FILE");
  expect(a).toMatchObject({ id: "a", "properties.id": "clash", n: 1, mixed: '"a"', empty: { _: null }, extra: "top" });
  expect(a).toMatchObject({ created: "soon", deep: [[1n, null], []], constructor: null, level: "top" });
  expect(Object.values(a.cased)).toEqual([1n, 2n]);
  expect(a.us).toBe(BigInt(Date.parse("0850-01-01T00:00:00Z")) * 1000n + 1n);
  expect(b).toMatchObject({ n: 2.5, mixed: '{"a":[1]}', big: 2n ** 40n, constructor: true, level: "850" });
  expect([a.band, b.band, b["tds2stac:envelope"]]).toEqual([{ nodata: NaN }, { nodata: -1 }, null]);
  const said = [
    "file: links",
    "b has no geometry",
    "field extra",
    "properties.id",
    "mixed is stored as text",
    "created is not a time in every Item",
    "level is stored as text",
    "band.nodata",
    "heights",
  ];
  expect(result.problems.map(({ message }) => message)).toEqual(said.map((text) => expect.stringContaining(text)));
});

test("says what Python will not read back, and takes every spelling of a time", async () => {
  const properties = {
    datetime: "0000-07-01T00:00:00Z",
    created: "2020-01-01t00:00:00z",
    "proj:geometry": { type: "Point", coordinates: [1, 2] },
  };
  const { result, query } = await written(writeTree({ c: [item("a", {}, properties)] }));
  expect(await query("SELECT created FROM FILE")).toEqual([{ created: new Date("2020-01-01") }]);
  expect(result.problems.map(({ message }) => message)).toEqual(
    ["file: links", "a has a time in year 0", "proj:geometry is not"].map((text) => expect.stringContaining(text)),
  );
});

test("boxes keep their heights if all have them", async () => {
  const { query } = await written(writeTree({ c: [item("a", { bbox: [5, 45, -10, 15, 55, 0] })] }));
  expect(await query("SELECT bbox FROM FILE")).toEqual([
    { bbox: { xmin: 5, ymin: 45, zmin: -10, xmax: 15, ymax: 55, zmax: 0 } },
  ]);
});

test("a property that first shows in a later row group is kept", async () => {
  const large = items(20).map(({ id }) => item(id, {}, { padding: id.padEnd(1e6) }));
  const { query } = await written(writeTree({ c: [...large, item("last", {}, { late: "yes" })] }));
  expect(await query("SELECT count(DISTINCT id)::int AS n, max(late) AS late FROM FILE")).toEqual([
    { n: 21, late: "yes" },
  ]);
  expect(await query("SELECT num_row_groups::int AS n FROM parquet_file_metadata(FILE)")).toEqual([{ n: 2 }]);
});

test("a tree without Items gives a file without rows", async () => {
  const { query } = await written(writeTree({ c: [] }));
  expect(await query("SELECT id, geometry, bbox, datetime, links FROM FILE")).toEqual([]);
});
