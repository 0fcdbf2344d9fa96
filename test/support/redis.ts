import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

export const HAS_REDIS = spawnSync("redis-server", ["--version"]).status === 0;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return port;
}

/** A real Redis on loopback that keeps nothing on disk. */
export async function startRedis(port: number, ...settings: string[]) {
  const child = spawn("redis-server", ["--port", String(port), "--bind", "127.0.0.1", "--save", "", ...settings], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  await new Promise<void>((ready, fail) => {
    child.stdout.on("data", (text) => String(text).includes("Ready to accept") && ready());
    child.on("exit", () => fail(new Error("redis-server did not start")));
  });
  const stopped = once(child, "exit");
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    stop: async () => {
      child.kill("SIGKILL");
      await stopped;
    },
  };
}
