import { describe, expect, test } from "vitest";
import type { Intercept } from "../../examples/sample-server/server.js";
import { harvest } from "../../src/index.js";
import { failing, grids, harvested, scratch, serve } from "../support/index.js";

describe("politeness", () => {
  const arrivals =
    (times: number[], inner?: Intercept): Intercept =>
    (request, response, proceed, usual) => {
      times.push(performance.now());
      return inner ? inner(request, response, proceed, usual) : proceed();
    };

  test("Retry-After holds back every request to the host", async () => {
    const times: number[] = [];
    const server = await serve({
      archive: grids(3),
      intercept: arrivals(times, failing(/ncml/, 429, 1, { "retry-after": "1" })),
    });
    await harvested(server.catalog("data"), { concurrency: 1, sources: "ncml" });
    expect(times[2] - times[1]).toBeGreaterThan(990);
  });

  test("--rate spaces requests", async () => {
    const [server, began] = [await serve(grids(10)), performance.now()];
    await harvest(server.catalog("data"), { out: scratch(), rate: 20 });
    expect(performance.now() - began).toBeGreaterThanOrEqual(500);
  });

  test("a struggling host gets fewer requests at a time, and more again as it recovers", async () => {
    const active: number[] = [];
    const strain = failing(/ncml/, 503, 6);
    const server = await serve({
      archive: grids(80),
      intercept: (...args) => void (active.push(server.load.active), setTimeout(strain, 10, ...args)),
    });
    expect((await harvested(server.catalog("data"), { sources: "ncml" })).codes).toEqual([]);
    expect([Math.max(...active.slice(7, 11)), Math.max(...active.slice(-20))]).toEqual([1, 4]);
  });

  test.each<[string, Intercept]>([
    ["hangs", () => undefined],
    ["answers 502", (_, response) => void response.writeHead(502).end()],
  ])("a host that %s ends the run early", async (_, fault) => {
    const server = await serve({
      archive: grids(300),
      intercept: (request, response, proceed, usual) =>
        server.requests.length > 10 ? fault(request, response, proceed, usual) : proceed(),
    });
    const { report } = await harvested(server.catalog("data"), { timeout: 0.3 });
    expect([
      report.items.added,
      report.items.failed,
      report.problemCounts.HOST_DOWN! > 250,
      server.requests.length < 40,
    ]).toEqual([7, 293, true, true]);
  });

  test("a run of broken files is not taken for a dead host, and a failing service loses its retries", async () => {
    const server = await serve({ archive: grids(60), intercept: failing(/ncml/, 500) });
    const { items, codes } = await harvested(server.catalog("data"), { sources: ["ncml", "dap2"] });
    expect([items.filter(({ bbox }) => bbox).length, codes]).toEqual([60, []]);
    expect(server.requests.filter((url) => url.includes("ncml")).length).toBeLessThan(60 * 3);
  });
});
