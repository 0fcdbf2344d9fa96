/** Loads the same Items into pgSTAC by both routes, and compares the times and the rows. */
import { boxFootprint } from "../src/geo/box.js";
import { directly, routeFor, throughUpsert, type Loader } from "../src/publish/clients/pgstac-load.js";
import { PgstacSession } from "../src/publish/clients/pgstac-session.js";
import { PGSTAC_BATCH } from "../src/publish/targets/pgstac.js";
import { startPgstac } from "../test/support/pgstac.js";

export interface PgstacResult {
  version: string;
  items: number;
  /** Items a second. */
  upsertItems: number;
  direct: number;
}

const ASSETS = {
  http: { type: "application/netcdf", title: "Download", roles: ["data"] },
  opendap: { title: "OPeNDAP", roles: ["data", "opendap"] },
  ncml: { type: "application/xml", title: "NcML", roles: ["metadata"] },
};

const collectionOf = (id: string): object => ({
  type: "Collection",
  stac_version: "1.1.0",
  id,
  description: "Made by the benchmark.",
  license: "other",
  extent: { spatial: { bbox: [[-180, -90, 180, 90]] }, temporal: { interval: [["2000-01-01T00:00:00Z", null]] } },
  item_assets: ASSETS,
  links: [],
});

/** A day's file, of about the size that a harvest writes. */
function itemOf(collection: string, day: number): object {
  const [start, end] = [0, 23].map((hour) => new Date(Date.UTC(2000, 0, 1 + day, hour)).toISOString());
  const west = (day % 300) - 170;
  const assets = Object.entries(ASSETS).map(([key, asset]): [string, object] => [
    key,
    { ...asset, href: `https://data.example.org/thredds/${key}/daily/tas_${day}.nc` },
  ]);
  return {
    type: "Feature",
    stac_version: "1.1.0",
    id: `tas_${day}`,
    collection,
    ...boxFootprint([west, -30, west + 20, 30]),
    properties: {
      datetime: start,
      start_datetime: start,
      end_datetime: end,
      "cube:dimensions": {
        lon: { type: "spatial", axis: "x", extent: [west, west + 20], step: 0.5 },
        lat: { type: "spatial", axis: "y", extent: [-30, 30], step: 0.5 },
        time: { type: "temporal", extent: [start, end], step: "PT1H" },
      },
      "cube:variables": { tas: { type: "data", dimensions: ["time", "lat", "lon"], unit: "K" } },
    },
    assets: Object.fromEntries(assets),
    links: [],
  };
}

/** @returns the seconds that one batch took */
async function load(session: PgstacSession, route: Loader, id: string, from: number, to: number): Promise<number> {
  const batch = JSON.stringify(Array.from({ length: to - from }, (_, index) => itemOf(id, from + index)));
  const began = performance.now();
  await session.transaction(() => route(session, id, batch));
  return (performance.now() - began) / 1000;
}

async function countIdentical(session: PgstacSession, ids: string[]): Promise<number> {
  const rows = (id: string): string =>
    `SELECT id, geometry::bytea, datetime, end_datetime, content, private FROM items WHERE collection = ${id}`;
  const sql = `SELECT count(*)::int AS same FROM (${rows("$1")} INTERSECT ALL ${rows("$2")}) AS shared`;
  const [row] = await session.alone<{ same: number }>(sql, ...ids);
  return row?.same ?? 0;
}

/** @throws if the two routes store different rows */
export async function benchPgstac(items = 4000): Promise<PgstacResult> {
  const pgstac = await startPgstac("0.9.12");
  const session = new PgstacSession(await pgstac.database(), { timeout: 30, retryDelay: 0.5, retries: 3 });
  await session.open();
  const [slow, quick] = ["upsert", "direct"];
  try {
    for (const id of [slow, quick]) {
      await session.alone("SELECT upsert_collection($1)", JSON.stringify(collectionOf(id)));
    }
    if ((await session.transaction(() => routeFor(session, quick))) !== directly) {
      throw new Error(`The direct route is not used with pgSTAC ${session.version}.`);
    }
    let [upsert, direct] = [0, 0];
    // The routes take turns, so that a busy spell of the machine slows both.
    for (let from = 0; from < items; from += PGSTAC_BATCH.count) {
      const to = Math.min(items, from + PGSTAC_BATCH.count);
      upsert += await load(session, throughUpsert, slow, from, to);
      direct += await load(session, directly, quick, from, to);
    }
    const same = await countIdentical(session, [slow, quick]);
    if (same !== items) throw new Error(`Only ${same} of ${items} rows are the same by both routes.`);
    return {
      version: session.version,
      items,
      upsertItems: items / upsert,
      direct: items / direct,
    };
  } finally {
    session.close();
    await pgstac.stop();
  }
}
