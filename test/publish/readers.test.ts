import { join } from "node:path";
import { expect, test } from "vitest";
import { boxFootprint } from "../../src/geo/box.js";
import { publish } from "../../src/index.js";
import { scratch } from "../support/index.js";
import { peer } from "../support/peers.js";
import { run } from "../support/process.js";
import { item, writeTree } from "./support.js";

const CLIENTS = peer("clients");

test.skipIf(!CLIENTS)("stac-geoparquet, rustac and geopandas read the file", { timeout: 120_000 }, async () => {
  const variable = { type: "data", dimensions: ["time"] };
  const cube = (names: string[]) => ({ "cube:variables": Object.fromEntries(names.map((name) => [name, variable])) });
  const items = [
    item("pacific", boxFootprint([170, -10, -170, 10]), {
      "cube:variables": { T: { ...variable, "cf:standard_name": "air_temperature" } },
    }),
    item("fiji", boxFootprint([171, -1, 173, 1]), { ...cube(["t"]), datetime: "1850-01-01T00:00:00Z" }),
    item("many", { assets: {} }, cube(Array.from({ length: 600 }, (_, index) => `v${index}`))),
    item("nowhere", { geometry: null, bbox: undefined }),
  ];
  const cwd = scratch();
  await publish(writeTree({ c: items }), join(cwd, "items.parquet"));
  const offline = join(import.meta.dirname, "../serve/api/offline.py");
  const env = { PYTHONPATH: import.meta.dirname, PYTHONDONTWRITEBYTECODE: "1" };
  const { stdout } = await run(join(CLIENTS!, "python"), [offline, cwd, "read_parquet"], { cwd, env });
  // Parquet does not tell null from absent.
  const { geopandas, ...readers } = JSON.parse(stdout, (_, value) => value ?? undefined);
  expect(geopandas).toEqual(["pacific", "fiji"]);
  for (const read of [readers["stac-geoparquet"], readers.rustac]) {
    expect(read).toMatchObject(
      [...items.slice(0, 3), { id: "nowhere", geometry: { coordinates: [] } }].map(
        ({ links: _links, ...rest }: any) => rest,
      ),
    );
    expect(read[0].properties).toMatchObject({ variables: ["T"], standard_names: ["air_temperature"] });
    expect(read[1].properties["cube:variables"]).toEqual({ t: variable });
  }
});
