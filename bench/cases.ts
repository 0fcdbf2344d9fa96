import { spawnSync } from "node:child_process";
import { steps } from "../examples/sample-server/model.js";
import type { Item } from "../src/index.js";
import { HAS_PGSTAC } from "../test/support/pgstac.js";
import { cubeCost, cubeMemory } from "./cube.js";
import { atLeast, atMost, inMegabytes, inSeconds, ratio, type Bounds, type Figure } from "./figure.js";
import { SIPHON } from "./peers/environments.js";
import { benchPgstac } from "./pgstac.js";
import { benchSearch } from "./search.js";
import { BBOX, filePath, folderName, startOf, type Format, type Site } from "./server/archive.js";
import { sideBySide, type Contest } from "./side-by-side.js";
import { COMMAND, type Case, type Usage } from "./stage.js";

/** How many times as fast as each peer we mean to be, and how close to a bare fetch. */
const GOALS = {
  noLatency: { siphon: 3, tds2stac: 8 },
  at20ms: { siphon: 10, tds2stac: 10, fetch: 1.15 },
  requestsPerFile: 1.2,
};

/** @throws unless there is one Item for each of the first `count` files, with its box and, if `isDated`, its day */
function checkItems(items: Item[], count: number, isDated: boolean): void {
  const placed = items.filter(({ bbox }) => bbox?.join() === BBOX.join());
  const starts = new Set(placed.map(({ properties }) => Date.parse(`${properties.datetime}`)));
  const right = isDated ? steps(0, 1, count).filter((index) => starts.has(startOf(index))).length : placed.length;
  if (right !== count || items.length !== count) {
    throw new Error(`There should be ${count} Items. There are ${items.length}, of which ${right} are right.`);
  }
}

const onSampleServer =
  (site: Site, latency: number, bounds: Contest["bounds"]): Case =>
  async (stage) => {
    if (site.format && SIPHON.missing) return [`it ${SIPHON.missing}`];
    return sideBySide(stage, {
      url: await stage.serve(site),
      latency,
      peersCatalog: `${folderName(0)}/catalog.xml`,
      check: (items, { isWhole, isDated }) =>
        checkItems(items, isWhole ? site.listings * site.files : site.files, isDated),
      bounds,
    });
  };

/** The guards of a case: the most requests a file, and how many times as fast as each peer we must be. */
interface Guards {
  requests: number;
  siphon: number;
  tds2stac: number;
}

const withNoLatency = (format: Format, guards: Guards): Case =>
  onSampleServer({ listings: 1, files: 500, format }, 0, {
    requests: atMost(GOALS.requestsPerFile, guards.requests),
    siphon: atLeast(GOALS.noLatency.siphon, guards.siphon),
    tds2stac: atLeast(GOALS.noLatency.tds2stac, guards.tds2stac),
  });

const at20ms = (format: Format, guards: Guards): Case =>
  onSampleServer({ listings: 15, files: 100, format }, 20, {
    requests: atMost(GOALS.requestsPerFile, guards.requests),
    fetch: atMost(GOALS.at20ms.fetch, 1.9),
    siphon: atLeast(GOALS.at20ms.siphon, guards.siphon),
    tds2stac: atLeast(GOALS.at20ms.tds2stac, guards.tds2stac),
  });

const awkward = (site: Site): Case => onSampleServer(site, 20, { fetch: atMost(1.25, 2) });

/** There are no guards, since nothing is known of the server or its files. */
export function onYourServer(url: string, latency: number): Case {
  const { siphon, tds2stac } = latency === 0 ? GOALS.noLatency : GOALS.at20ms;
  const goals: Contest["bounds"] = {
    fetch: latency === 0 ? {} : { goal: ["at most", GOALS.at20ms.fetch] },
    siphon: { goal: ["at least", siphon] },
    tds2stac: { goal: ["at least", tds2stac] },
  };
  const bounds = latency === 0 || latency === 20 ? goals : { siphon: {}, tds2stac: {} };
  return (stage) => sideBySide(stage, { url, latency, bounds });
}

const peakMemory = (what: string, { megabytes, seconds }: Usage, bounds: Bounds): Figure => ({
  what: `Peak memory for ${what}`,
  value: megabytes,
  unit: "MB",
  detail: inSeconds(seconds),
  ...bounds,
});

const flatMemory = (route: string, usage: Usage): Figure[] => [
  peakMemory(`100,000 datasets by ${route}`, usage, atMost(450)),
  ratio("That peak, against the peak halfway", usage.megabytes, usage.halfwayMegabytes, atMost(1.15), inMegabytes),
];

const memoryBy =
  (route: string, site: Partial<Site>): Case =>
  async (stage) => {
    if (site.format && SIPHON.missing) return [`it ${SIPHON.missing}`];
    const url = await stage.serve({ listings: 200, files: 500, ...site });
    return flatMemory(route, await stage.harvest(url, "stac", { added: 100_000 }));
  };

export const CASES: Record<string, Case> = {
  netcdf3: withNoLatency("netcdf3", { requests: 1.2, siphon: 1.5, tds2stac: 0.8 }),
  netcdf4: withNoLatency("netcdf4", { requests: 1.2, siphon: 1.5, tds2stac: 0.8 }),
  // The times of these are spread over the file, and a TDS sends one range at a time, so they are read by DAP2.
  records: withNoLatency("netcdf3-records", { requests: 2.2, siphon: 1.2, tds2stac: 0.55 }),

  "netcdf3-20ms": at20ms("netcdf3", { requests: 1.2, siphon: 9, tds2stac: 4.5 }),
  "netcdf4-20ms": at20ms("netcdf4", { requests: 1.2, siphon: 9, tds2stac: 4.5 }),
  "records-20ms": at20ms("netcdf3-records", { requests: 2.2, siphon: 6.5, tds2stac: 3.2 }),
  "xarray-20ms": at20ms("xarray", { requests: 2.2, siphon: 6.5, tds2stac: 3.2 }),

  "many-listings": awkward({ listings: 2000, files: 1 }),
  "long-listing": awkward({ listings: 1, files: 5000 }),
  "slow-dataset": awkward({ listings: 10, files: 150, slow: filePath(2, 0) }),

  async scale(stage) {
    const small = await stage.harvest(await stage.serve({ listings: 20, files: 500 }), "small", { added: 10_000 });
    const url = await stage.serve({ listings: 200, files: 500 });
    const large = await stage.harvest(url, "large", { added: 100_000 });
    const again = await stage.harvest(url, "large", { unchanged: 100_000 });
    return [
      { what: "CPU for each of 100,000 datasets", value: large.cpu / 100, unit: "ms" },
      ratio("Time for 100,000 datasets, against 10,000", large.seconds, small.seconds, atMost(11)),
      ratio("The first run of 100,000, against one with no change", large.seconds, again.seconds, atLeast(10)),
      ...flatMemory("ranges of netCDF-3", large),
    ];
  },

  async workers(stage) {
    if (spawnSync("redis-server", ["--version"]).status !== 0) return ["it needs redis-server"];
    const hosts = ["127.0.0.2", "127.0.0.3", "127.0.0.4"];
    const url = new URL("/federation.xml", await stage.serve({ listings: 10, files: 300, latency: 20 }, hosts)).href;
    const [flags, redis] = [["--allow-host", hosts.join(), "--depth", "1"], "redis://127.0.0.1:16379"];
    const alone = await stage.harvest(url, "alone", { added: 9000 }, ...flags);
    await stage.start("redis-server", ["--port", "16379", "--bind", "127.0.0.1", "--save", ""], "Ready to accept");
    await Promise.all(
      [1, 2].map(() => stage.start(process.execPath, [COMMAND, "worker", "--redis", redis], "waiting for jobs")),
    );
    const spread = await stage.harvest(url, "spread", { added: 9000 }, ...flags, "--redis", redis);
    return [
      ratio("9,000 datasets on 3 hosts: 2 workers, against one process", spread.seconds, alone.seconds, atMost(1.3)),
      {
        what: "The coordinator's CPU per Item",
        value: spread.cpu / 9,
        unit: "ms",
        detail: `${(alone.cpu / 9).toFixed(2)} ms as one process`,
      },
    ];
  },

  async pgstac() {
    if (!HAS_PGSTAC) return ["it needs PostgreSQL, PostGIS and `.ci/peers.sh pgstac`"];
    const result = await benchPgstac();
    const what = `pgSTAC ${result.version}, ${result.items} Items with identical rows: the direct route, against upsert_items`;
    return [ratio(what, result.direct, result.upsertItems, atLeast(3), (rate) => `${rate.toFixed(0)} a second`)];
  },

  search: benchSearch,
  cube: cubeCost,
};

/** These take many minutes each, and run only when they are named. */
export const LONG_CASES: Record<string, Case> = {
  "memory-netcdf4": memoryBy("ranges of netCDF-4", { format: "netcdf4" }),
  "memory-dap2": memoryBy("DAP2", { services: ["odap"] }),
  "memory-dap4": memoryBy("DAP4", { services: ["dap4"] }),
  "memory-ncml": memoryBy("NcML", { services: ["ncml"] }),
  "memory-cube": cubeMemory,

  async "huge-listing"(stage) {
    const url = await stage.serve({ listings: 1, files: 100_000 });
    const usage = await stage.harvest(url, "stac", { added: 100_000 });
    return [peakMemory("one listing of 100,000", usage, atMost(600, 650))];
  },

  async million(stage) {
    const url = await stage.serve({ listings: 1000, files: 1000 });
    return [peakMemory("1,000,000 datasets", await stage.harvest(url, "stac", { added: 1_000_000 }), atMost(500))];
  },
};
