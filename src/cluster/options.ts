import { option, type SettingsOf } from "../harvest/options/kinds.js";
import { ACCESS, BEYOND, PLUGINS } from "../harvest/options/table.js";

const { redis, metricsPort, metricsHost } = BEYOND;
const OWN = { redis: option(redis, "the Redis that the harvest uses too"), metricsPort, metricsHost };

/** A worker has only what must not travel: its credentials and its code. The rest comes with each run. */
export const WORKER_GROUPS = { Worker: OWN, Plugins: PLUGINS, Access: ACCESS };
export const WORKER_OPTIONS = { ...OWN, ...PLUGINS, ...ACCESS };
export type WorkerSettings = SettingsOf<typeof WORKER_OPTIONS>;
