/** What the coordinator and its workers keep in Redis. All of it is JSON, and none of it is a secret or code. */
import { digest } from "../common/digest.js";
import type { JsonObject } from "../common/json.js";
import { VERSION } from "../common/package.js";
import type { LoadedPlugin } from "../harvest/plugins/load.js";
import type { ItemResult } from "../harvest/make/make-item.js";
import { ASSETS } from "../harvest/options/assets.js";
import { COLLECTIONS } from "../harvest/options/collections.js";
import { OUTPUT } from "../harvest/options/output.js";
import { ITEMS } from "../harvest/options/items.js";
import { LIMITS, NETWORK } from "../options/network.js";
import { shapesItems } from "../harvest/setup.js";
import type { ItemPlan } from "../stac/item.js";
import type { CatalogResult } from "../thredds/dataset.js";

export const PREFIX = "tds2stac";

/** The options that travel. Neither plugins nor credentials are among them. */
export const SHARED_OPTIONS = { auto: OUTPUT.auto, ...COLLECTIONS, ...ITEMS, ...ASSETS, ...NETWORK, ...LIMITS };

/** A key that is not renewed within so many seconds goes, so a process that dies leaves nothing behind for long. */
export const LIFETIME = 30;

export const REDIS_KEYS = {
  /** A hash from each host that has work to its concurrency. */
  hosts: `${PREFIX}:hosts`,
  /** A sorted set of `<signature digest> <name>`, scored by when each worker was last alive. */
  workers: `${PREFIX}:workers`,
  run: (run: string): string => `${PREFIX}:run:${run}`,
  replies: (run: string): string => `${PREFIX}:replies:${run}`,
  /** When the next request to a host may start. */
  turn: (host: string): string => `${PREFIX}:turn:${host}`,
};

/** A queue's name may not hold the colons of an IPv6 address. */
export const queueName = (host: string): string => `host-${host.replace(/[^\w.-]/g, "_")}`;

/** What must be the same on every machine for the Items to be the same. */
interface BuildSignature {
  version: string;
  plugins: [name: string, fingerprint: string][];
}

export const signatureOf = (plugins: LoadedPlugin[]): BuildSignature => ({
  version: VERSION,
  plugins: plugins.filter(shapesItems).map(({ plugin, fingerprint }) => [plugin.name, fingerprint]),
});

export const signatureDigest = (signature: BuildSignature): string => digest(JSON.stringify(signature));

/** How a worker differs from the run, in words; nothing if it does not. */
export function mismatch(worker: BuildSignature, run: BuildSignature): string | undefined {
  if (worker.version !== run.version) return `it runs tds2stac ${worker.version}, not ${run.version}`;
  const has = new Map(worker.plugins);
  const needs = new Map(run.plugins);
  const faults: string[] = [];
  for (const [name, fingerprint] of needs) {
    if (!has.has(name)) faults.push(`it lacks the plugin ${name}`);
    else if (has.get(name) !== fingerprint) faults.push(`its plugin ${name} has other code or options`);
  }
  for (const name of has.keys()) if (!needs.has(name)) faults.push(`it has the extra plugin ${name}`);
  if (faults.length > 0) return faults.join(" and ");
  return signatureDigest(worker) === signatureDigest(run) ? undefined : "its plugins are in another order";
}

export interface RunRecord {
  url: string;
  signature: BuildSignature;
  options: JsonObject;
}

export type Work = { catalog: string } | { plans: ItemPlan[] };
export type Task = Work & { run: string; serial: number };

/** One request that a worker made. The status is 0 if there was no answer. */
export type Observation = [host: string, status: number, seconds: number];

export interface WorkerReply {
  serial: number;
  requests: Observation[];
  catalog?: CatalogResult;
  items?: ItemResult[];
  /** Why the worker would not do the job, beginning with its name. */
  refusal?: string;
  /** Set if the worker fits the run and still cannot work, say for want of its --ca file, so asking again is futile. */
  fatal?: boolean;
}
