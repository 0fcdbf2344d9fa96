import { option, type SettingsOf } from "../options/kinds.js";
import { PLUGINS } from "../harvest/options/items.js";
import { ACCESS } from "../options/network.js";
import { WORKERS } from "../options/workers.js";

const { redis, metricsPort, metricsHost } = WORKERS;
const OWN = { redis: option(redis, "the Redis that the harvest uses too"), metricsPort, metricsHost };

/** A worker has only what must not travel: its credentials and its code. The rest comes with each run. */
export const WORKER_GROUPS = { Worker: OWN, Plugins: PLUGINS, Access: ACCESS };
export const WORKER_OPTIONS = { ...OWN, ...PLUGINS, ...ACCESS };
export type WorkerSettings = SettingsOf<typeof WORKER_OPTIONS>;
