import { spawnSync } from "node:child_process";
import { HAS_PGSTAC } from "../test/support/pgstac.js";
import { cubeCost, cubeMemory } from "./cube.js";
import { inSeconds, ratio, type Figure } from "./figure.js";
import { SIPHON } from "./peers/environments.js";
import { benchPgstac } from "./pgstac.js";
import { benchSearch } from "./search.js";
import { filePath, STOCK, type Site } from "./server/archive.js";
import { sideBySide } from "./side-by-side.js";
import { bareFetch, COMMAND, type Case, type Usage } from "./stage.js";

const inMegabytes = (megabytes: number): string => `${megabytes.toFixed(0)} MB`;

const peakMemory = (what: string, { megabytes, seconds }: Usage, most: number): Figure => ({
  what: `Peak memory for ${what}`,
  value: megabytes,
  unit: "MB",
  goal: ["at most", most],
  detail: inSeconds(seconds),
});

const flatMemory = (what: string, usage: Usage): Figure[] => [
  peakMemory(what, usage, 450),
  ratio("That peak, against the peak halfway", usage.megabytes, usage.halfwayMegabytes, ["at most", 1.15], inMegabytes),
];

const againstFetch =
  (what: string, site: Site): Case =>
  async (stage) => {
    const url = await stage.serve(site);
    const bare = await bareFetch(url, site);
    const ours = await stage.harvest(url, "stac", { added: site.listings * site.files });
    return [ratio(`${what}, against a bare fetch`, ours.seconds, bare.seconds, ["at most", 1.25])];
  };

const memoryBy =
  (route: string, site: Partial<Site>): Case =>
  async (stage) => {
    if (site.format && SIPHON.missing) return SIPHON.missing;
    const url = await stage.serve({ listings: 200, files: 500, ...site });
    return flatMemory(`100,000 datasets by ${route}`, await stage.harvest(url, "stac", { added: 100_000 }));
  };

export const CASES: Record<string, Case> = {
  // At four requests at a time, the bare fetch itself is only 6.5 times as fast as TDS2STAC.
  nciso: sideBySide({ format: "netcdf4" }, { fetch: 1.15, tds2stac: 5.5 }),
  netcdf3: sideBySide({ services: STOCK, format: "netcdf3" }, { requests: 1.2, siphon: 10 }),
  netcdf4: sideBySide({ services: STOCK, format: "netcdf4" }, { requests: 1.2, siphon: 10 }),
  "nciso-gone": sideBySide({ isNcmlGone: true, format: "netcdf4" }, { requests: 1.2 }),
  // The times or the header of these are spread over the file, and a TDS sends one range at a time.
  records: sideBySide({ services: STOCK, format: "netcdf3-records" }, { requests: 2.2, siphon: 6.5 }),
  xarray: sideBySide({ services: STOCK, format: "xarray" }, { requests: 2.2, siphon: 6.5 }),

  "many-listings": againstFetch("2,000 listings of one file", { listings: 2000, files: 1, latency: 20 }),
  "long-listing": againstFetch("One listing of 5,000", { listings: 1, files: 5000, latency: 20 }),
  "slow-dataset": againstFetch("One dataset of 5 s among 1,500", {
    listings: 10,
    files: 150,
    latency: 20,
    slow: filePath(2, 0),
  }),

  async cpu(stage) {
    const site = { listings: 40, files: 500 };
    const url = await stage.serve(site);
    const parsed = await bareFetch(url, site, "parse");
    const { cpu } = await stage.harvest(url, "stac", { added: 20_000 });
    const each = (seconds: number): string => `${(seconds / 20).toFixed(2)} ms`;
    return [ratio("CPU per dataset, against fetching and parsing", cpu, parsed.cpu, ["at most", 5.5], each)];
  },

  async scale(stage) {
    const small = await stage.harvest(await stage.serve({ listings: 20, files: 500 }), "small", { added: 10_000 });
    const url = await stage.serve({ listings: 200, files: 500 });
    const large = await stage.harvest(url, "large", { added: 100_000 });
    const again = await stage.harvest(url, "large", { unchanged: 100_000 });
    return [
      ratio("Time for 100,000 datasets, against 10,000", large.seconds, small.seconds, ["at most", 11]),
      ratio("The first run of 100,000, against one with no change", large.seconds, again.seconds, ["at least", 10]),
      ...flatMemory("100,000 datasets by NcML", large),
    ];
  },

  async workers(stage) {
    if (spawnSync("redis-server", ["--version"]).status !== 0) return "needs redis-server";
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
      ratio("9,000 datasets on 3 hosts: 2 workers, against one process", spread.seconds, alone.seconds, [
        "at most",
        1.3,
      ]),
      {
        what: "The coordinator's CPU per Item",
        value: spread.cpu / 9,
        unit: "ms",
        detail: `${(alone.cpu / 9).toFixed(2)} ms as one process`,
      },
    ];
  },

  async pgstac() {
    if (!HAS_PGSTAC) return "needs PostgreSQL, PostGIS and `.ci/peers.sh pgstac`";
    const result = await benchPgstac();
    const what = `pgSTAC ${result.version}, ${result.items} Items with identical rows: the direct route, against upsert_items`;
    return [ratio(what, result.direct, result.upsertItems, ["at least", 3], (rate) => `${rate.toFixed(0)} a second`)];
  },

  search: benchSearch,
  cube: cubeCost,
};

/** These take many minutes each, and run only when they are named. */
export const LONG_CASES: Record<string, Case> = {
  "memory-cube": cubeMemory,
  "memory-dap2": memoryBy("DAP2", { services: ["odap"] }),
  "memory-dap4": memoryBy("DAP4", { services: ["dap4"] }),
  "memory-netcdf3": memoryBy("ranges of netCDF-3", { services: STOCK, format: "netcdf3" }),
  "memory-netcdf4": memoryBy("ranges of netCDF-4", { services: STOCK, format: "netcdf4" }),

  async "huge-listing"(stage) {
    const url = await stage.serve({ listings: 1, files: 100_000 });
    return [peakMemory("one listing of 100,000", await stage.harvest(url, "stac", { added: 100_000 }), 650)];
  },

  async million(stage) {
    const url = await stage.serve({ listings: 1000, files: 1000 });
    return [peakMemory("1,000,000 datasets", await stage.harvest(url, "stac", { added: 1_000_000 }), 500)];
  },
};
