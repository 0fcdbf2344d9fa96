import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { Gate } from "../net/host.js";
import { REDIS_KEYS } from "./protocol.js";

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
    Number(await redis.eval(TAKE_TURN, 1, REDIS_KEYS.turn(host), least, gap));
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
