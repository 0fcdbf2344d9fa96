import { describe, expect, test, vi } from "vitest";
import { grid, grids, scratch, serve, tds2stac } from "../support/index.js";
import { freePort } from "../support/ports.js";
import { HAS_REDIS } from "../support/redis.js";
import { cluster, until } from "./support.js";

describe.skipIf(!HAS_REDIS)("with Redis (needs redis-server)", () => {
  test("both serve metrics and a health check", async () => {
    // The file that hangs is listed only once the others are under way, so it cannot share a job with them.
    const server = await serve({
      archive: [...grids(16), grid("later/hangs.nc")],
      intercept: (request, response, proceed) => {
        if (request.url!.includes("f000")) response.writeHead(500).end();
        else if (request.url!.includes("later/catalog")) void until(isLastAsked).then(proceed);
        else if (!request.url!.includes("hangs")) proceed();
      },
    });
    const isLastAsked = () => server.requests.some((url) => url.includes("f015"));
    const [{ url, worker }, ports] = [await cluster(), [await freePort(), await freePort()]];
    await worker(["--metrics-port", String(ports[0])]);
    void tds2stac([
      "harvest",
      server.catalog(),
      "--out",
      scratch(),
      "--redis",
      url,
      "--sources",
      "ncml",
      "--retries",
      "0",
      "--metrics-port",
      String(ports[1]),
    ]);
    for (const port of ports) {
      const get = (path: string) =>
        fetch(`http://127.0.0.1:${port}${path}`).then(
          (reply) => reply.text(),
          () => "",
        );
      const wanted = [
        /queue_depth\{host="127.0.0.1"\} 1\n/,
        /requests_total\{host="127.0.0.1",status="200"\} 18\n/,
        /request_seconds_count/,
        /failures_total\{code="SERVER_ERROR"\} 1\n/,
        /items_total\{outcome="(made|added)"\} 15\n/,
      ];
      await vi.waitFor(async () => {
        const text = await get("/metrics");
        expect(wanted.filter((line) => !line.test(text))).toEqual([]);
      }, 20_000);
      expect(await get("/healthz")).toBe("ok\n");
    }
  });
});
