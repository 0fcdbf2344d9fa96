import { spawn } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { grids, harvested, readJson, ROOT, scratch, scratchFile, serve } from "../support/index.js";
import { HAS_REDIS } from "../support/redis.js";
import { cluster } from "./support.js";

describe.skipIf(!HAS_REDIS)("with Redis (needs redis-server)", () => {
  test("a worker with other plugins refuses by name, and one that fits takes over", async () => {
    const server = await serve(grids(100));
    const { url: redis, worker } = await cluster();
    const { child } = await worker(["--plugin", "cordex"]);
    await expect(harvested(server.catalog(), { redis, plugin: "cmip6" })).rejects.toThrow(
      new RegExp(
        `worker \\S+-${child.pid} refused a job: it lacks the plugin cmip6 and it has the extra plugin cordex`,
      ),
    );
    await worker(["--plugin", "cmip6"]);
    expect((await harvested(server.catalog(), { redis, plugin: "cmip6" })).ids).toHaveLength(100);
  });

  test("a run refuses a worker of another version, which makes no request", async () => {
    const [server, older] = [await serve(grids(2)), scratch()];
    const manifest = readJson(ROOT, "package.json");
    cpSync(join(ROOT, "dist/src"), join(older, "dist/src"), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(older, "node_modules"));
    scratchFile("package.json", JSON.stringify({ ...manifest, version: "0.0.1" }), older);
    const { url: redis } = await cluster();
    const worker = spawn(process.execPath, [join(older, "dist/src/cli/main.js"), "worker", "--redis", redis]);
    onTestFinished(() => void worker.kill("SIGKILL"));
    await expect(harvested(server.catalog(), { redis })).rejects.toMatchObject({
      code: "WORKER_MISMATCH",
      message: expect.stringContaining(`it runs tds2stac 0.0.1, not ${manifest.version}`),
    });
    expect(server.requests).toEqual([]);
  });
});
