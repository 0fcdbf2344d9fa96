import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { HarvestError, messageOf } from "../common/errors.js";
import type { Gate } from "../net/host.js";
import { KEYS } from "./protocol.js";

/** The server's address without its password. */
export const shownAddress = (url: string): string => URL.parse(url)?.host ?? "the address given";

/** A connection that comes back by itself, holding its commands meanwhile. */
export function openRedis(url: string): Redis {
  return new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => Math.min(tries * 100, 1000),
  }).on("error", () => undefined);
}

/** Connects now, so that a wrong address or password is said at once and not waited out. */
export async function connectRedis(url: string): Promise<Redis> {
  let redis: Redis | undefined;
  try {
    const opened = (redis = openRedis(url));
    await new Promise((resolve, reject) => {
      opened.once("error", reject);
      opened
        .connect()
        .then(() => opened.ping())
        .then(resolve, reject);
      setTimeout(() => reject(new Error("it does not answer")), 10_000).unref();
    });
    return opened;
  } catch (error) {
    redis?.disconnect();
    throw new HarvestError(
      "QUEUE_UNAVAILABLE",
      `Cannot use Redis at ${shownAddress(url)}: ${messageOf(error).replace(/\.$/, "")}.`,
    );
  }
}

/** Takes the host's next turn, by Redis's clock: ARGV is the least wait, and the gap to leave after it. */
const TAKE_TURN = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + time[2] / 1000
  local turn = math.max(now + ARGV[1], tonumber(redis.call('GET', KEYS[1])) or 0)
  if turn + ARGV[2] > now then redis.call('SET', KEYS[1], turn + ARGV[2], 'PX', math.ceil(turn + ARGV[2] - now) + 1000) end
  return math.ceil(turn - now)`;

/** With no rate to keep, Redis is asked only this often whether another worker has met a `Retry-After`. */
const RECHECK_MS = 100;

/** Puts a host's rate, and any `Retry-After`, in front of a worker's own gate, so that they hold across all workers. */
export function sharedGate(redis: Redis, host: string, rate: number | undefined, local: Gate): Gate {
  const takeTurn = async (least: number, gap: number): Promise<number> =>
    Number(await redis.eval(TAKE_TURN, 1, KEYS.turn(host), least, gap));
  let clearUntil = 0;
  return {
    admit: (request, urgent) =>
      local.admit(async () => {
        if (performance.now() >= clearUntil) {
          const wait = await takeTurn(0, rate ? 1000 / rate : 0);
          if (wait > 0) await sleep(wait);
          else if (!rate) clearUntil = performance.now() + RECHECK_MS;
        }
        return request();
      }, urgent),
    pause(ms) {
      clearUntil = 0;
      takeTurn(ms, 0).catch(() => undefined);
    },
    record: (struggled) => local.record(struggled),
  };
}
