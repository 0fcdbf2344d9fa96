import { describe, expect, test } from "vitest";
import type { Intercept } from "../../examples/sample-server/server.js";
import { catalogXml, documents, grids, harvested, serve } from "../support/index.js";
import { HAS_REDIS } from "../support/redis.js";
import { cluster, until } from "./support.js";

describe.skipIf(!HAS_REDIS)("with Redis (needs redis-server)", () => {
  test("a host's limits hold across workers, Redis holds few jobs, and a stuck host holds up no other", async () => {
    const held: (() => void)[] = [];
    const stuck = await serve({
      host: "127.0.0.2",
      archive: grids(400, "slow"),
      intercept: (request, _, proceed) => (request.url!.includes(".nc") ? void held.push(proceed) : proceed()),
    });
    const quick = await serve({ host: "127.0.0.3", archive: grids(60), latency: 10 });
    const root = await serve({
      intercept: documents({
        "/c.xml": catalogXml(
          `<catalogRef xlink:href="${stuck.catalog("slow")}"/><catalogRef xlink:href="${quick.catalog("data")}"/>`,
        ),
      }),
    });
    const { url: redis, worker, client } = await cluster();
    await Promise.all([1, 2, 3].map(() => worker()));
    let made = 0;
    const run = harvested(`${root.origin}/c.xml`, {
      redis,
      allowHost: ["127.0.0.2", "127.0.0.3"],
      concurrency: 2,
      onItem: () => made++,
    });
    await until(() => made === 60);
    expect(
      (await client().keys("tds2stac:host-*:*-*-*")).filter((key) => !key.endsWith("lock")).length,
    ).toBeLessThanOrEqual(4);
    stuck.options.intercept = undefined;
    for (const proceed of held) proceed();
    expect([(await run).ids.length, quick.load.peak, stuck.load.peak]).toEqual([460, 2, 2]);
    const began = performance.now();
    await harvested(quick.catalog("data"), { redis, rate: 50 });
    expect(performance.now() - began).toBeGreaterThanOrEqual(60 * 20);
  });

  test("a Retry-After that one worker meets holds back the others", async () => {
    const arrivals: number[] = [];
    const intercept: Intercept = (_, response, proceed) =>
      arrivals.push(performance.now()) === 20 ? response.writeHead(429, { "retry-after": "3" }).end() : proceed();
    const server = await serve({ archive: grids(150), latency: 100, intercept });
    const { url: redis, worker } = await cluster();
    await Promise.all([worker(), worker()]);
    expect((await harvested(server.catalog(), { redis })).ids).toHaveLength(150);
    const since = arrivals.map((time) => time - arrivals[19]!);
    expect(since.filter((ms) => ms > 1500 && ms < 2900)).toEqual([]);
  });
});
