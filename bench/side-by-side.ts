/** tds2stac, a bare fetch of its requests, and its peers: one after another on the same server, each at its defaults. */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { messageOf } from "../src/common/errors.js";
import { parseOwn } from "../src/common/json.js";
import type { Item } from "../src/index.js";
import { inMs, ratio, type Bounds, type Figure } from "./figure.js";
import { SIPHON, TDS2STAC } from "./peers/environments.js";
import { bytesOf, type Relayed } from "./relay.js";
import { measured, near, type Result, type Stage } from "./stage.js";

const PEERS = {
  // At its defaults it gives an Item the file's modified date.
  tds2stac: { name: "TDS2STAC", script: "peers/run_tds2stac.py", isDated: false, ...TDS2STAC },
  siphon: { name: "The Siphon and xarray loop", script: "peers/siphon_loop.py", isDated: true, ...SIPHON },
};

export interface Contest {
  url: string;
  /** Milliseconds to add to each answer. */
  latency: number;
  /** The peers take one file at a time, so they may get a part of the archive: a catalog, relative to `url`. */
  peersCatalog?: string;
  /** Throws unless these are the right Items. `isWhole` is false for those of `peersCatalog`. */
  check?: (items: Item[], kind: { isWhole: boolean; isDated: boolean }) => void;
  /** For our requests a file, our time against the bare fetch, and each peer's against ours. Only peers named here run. */
  bounds: Partial<Record<"requests" | "fetch" | keyof typeof PEERS, Bounds>>;
}

/** Does its work from a catalog into a new folder, and gives its seconds. */
type Client = (url: string, folder: string) => Promise<number>;

interface Run {
  seconds: number;
  requests: Relayed[];
  folder: string;
}

function itemsIn(folder: string): Item[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".json") && !path.startsWith("."))
    .map((path) => parseOwn<Item>(readFileSync(join(folder, path), "utf8")))
    .filter(({ type }) => type === "Feature");
}

async function runPeer(python: string, script: string, url: string, folder: string): Promise<number> {
  const env = { ...process.env, no_proxy: "*" };
  const { stdout } = await promisify(execFile)(python, ["-B", near(script), url, folder], { env });
  return Number(stdout);
}

async function bareFetch(url: string, requests: Relayed[]): Promise<number> {
  const { output } = await measured([near("peers/fetch.mjs"), new URL(url).origin], JSON.stringify(requests));
  return Number(output);
}

function costOf(who: string, { seconds, requests }: Run, files: number, bounds?: Bounds): Figure {
  const each = `${(bytesOf(requests) / files / 1000).toFixed(1)} kB, ${inMs((1000 * seconds) / files)}`;
  return {
    what: `${who}, for each file`,
    value: requests.length / files,
    unit: "requests",
    detail: `${each}; ${files} files in ${seconds.toFixed(2)} s`,
    ...bounds,
  };
}

export async function sideBySide(stage: Stage, contest: Contest): Promise<Result[]> {
  const { url, latency, peersCatalog = "", check, bounds } = contest;
  const relay = await stage.relay(url, latency);

  /**
   * The first run goes through the relay, which counts it. With no latency to add, that run only warms the server,
   * and the time is the median of some more that go straight to it.
   */
  async function run(name: string, client: Client, rounds: number, catalog = ""): Promise<Run> {
    const folder = stage.path(name);
    const seconds = await client(new URL(catalog, relay.url).href, folder);
    const requests = relay.take();
    if (latency > 0) return { seconds, requests, folder };
    const times: number[] = [];
    while (times.length < rounds) times.push(await client(new URL(catalog, url).href, `${folder}-${times.length}`));
    return { seconds: times.sort((a, b) => a - b)[rounds >> 1] ?? NaN, requests, folder: `${folder}-0` };
  }

  const ours = await run("ours", async (from, folder) => (await stage.harvest(from, folder, { failed: 0 })).seconds, 3);
  const items = itemsIn(ours.folder);
  if (items.length === 0) throw new Error(`${url} gave no Items.`);
  check?.(items, { isWhole: true, isDated: true });
  const bare = await run("bare", (from) => bareFetch(from, ours.requests), 1);
  const results: Result[] = [
    costOf("tds2stac", ours, items.length, bounds.requests),
    ratio("tds2stac, against a bare fetch of the same requests", ours.seconds, bare.seconds, bounds.fetch),
  ];

  const ourMs = (1000 * ours.seconds) / items.length;
  for (const key of ["siphon", "tds2stac"] as const) {
    const { name, python, script, isDated, missing } = PEERS[key];
    if (!bounds[key]) continue;
    if (missing) {
      results.push(`${name} ${missing}`);
      continue;
    }
    try {
      const theirs = await run(key, (from, folder) => runPeer(python, script, from, folder), 1, peersCatalog);
      const made = itemsIn(theirs.folder);
      if (made.length === 0) throw new Error("it wrote no Items");
      check?.(made, { isWhole: peersCatalog === "", isDated });
      const theirMs = (1000 * theirs.seconds) / made.length;
      results.push(
        costOf(name, theirs, made.length),
        ratio(`${name}, against tds2stac`, theirMs, ourMs, bounds[key], inMs),
      );
    } catch (error) {
      // The peers cannot read every server, but they can read one whose Items are known.
      if (check) throw error;
      results.push(`${name} failed: ${messageOf(error).trim().split("\n").at(-1)}`);
    }
  }
  return results;
}
