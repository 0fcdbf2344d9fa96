import { describe, expect, onTestFinished, test } from "vitest";
import { grids, scratch, serve, tds2stac } from "../support/index.js";
import { HAS_REDIS, startRedis } from "../support/redis.js";
import { cluster, sameAsAlone, until } from "./support.js";

describe.skipIf(!HAS_REDIS)("with Redis (needs redis-server)", () => {
  test("the coordinator waits for a worker, SIGTERM lets one finish, and a killed one's job is redone", async () => {
    const [server, out] = [await serve({ archive: grids(150), latency: 20 }), scratch()];
    const { url, worker } = await cluster();
    const run = tds2stac(["harvest", server.catalog(), "--out", out, "--redis", url, "--sources", "file"]);
    await until(() => run.output.stderr.includes("No worker is connected"));
    const first = await worker();
    const described = () => server.requests.filter((request) => request.includes("/fileServer/")).length;
    await until(() => described() > 8);
    first.child.kill("SIGTERM");
    expect((await first.running).status).toBe(0);
    const finished = server.requests.filter((request) => request.includes("/fileServer/"));
    const [before, second] = [described(), await worker()];
    await until(() => described() > before + 5);
    second.child.kill("SIGKILL");
    await worker();
    expect([(await run).status, described() > 150]).toEqual([0, true]);
    expect(
      server.requests.filter((request) => finished.includes(request)),
      "not done twice",
    ).toEqual(finished);
    await sameAsAlone(out, server.catalog());
  });

  test("a killed coordinator resumes, and a restart of Redis is survived", async () => {
    const [server, out] = [await serve({ archive: grids(400), latency: 20 }), scratch()];
    const { url, port, stop, worker } = await cluster();
    await worker();
    const flags = ["harvest", server.catalog(), "--out", out, "--redis", url, "--json"];
    const killed = tds2stac(flags);
    const reached = () => new Set(server.requests.flatMap((request) => request.match(/f\d+\.nc/) ?? [])).size;
    await until(() => reached() > 100);
    killed.child.kill("SIGKILL");
    await killed;
    const resumed = tds2stac(flags);
    await until(() => reached() > 300);
    await stop();
    onTestFinished((await startRedis(port)).stop);
    const { status, stdout } = await resumed;
    expect([status, JSON.parse(stdout).items.unchanged > 40]).toEqual([0, true]);
    server.options.latency = 0;
    await sameAsAlone(out, server.catalog());
  });
});
