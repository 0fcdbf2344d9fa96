import { onTestFinished } from "vitest";
import { startPreview } from "../../src/preview/server.js";

/** A preview on a free port, closed when the test ends. */
export async function preview(dir: string, allowHost?: string[]) {
  const server = await startPreview(dir, { host: "127.0.0.1", port: 0, allowHost }, console.error);
  onTestFinished(server.close);
  return server;
}
