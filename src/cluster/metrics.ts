import { once } from "node:events";
import { createServer } from "node:http";
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import { HarvestError, messageOf } from "../common/errors.js";

export interface Metrics {
  request: (host: string, status: number, seconds: number) => void;
  item: (outcome: string) => void;
  failure: (code: string) => void;
  /** Asked at each scrape: how many jobs each host's queue holds, and whether all is well. */
  source: { depths: () => Promise<Map<string, number>>; healthy: () => boolean };
  close: () => void;
}

/** Serves Prometheus metrics at `/metrics` and a health check at `/healthz`. */
export async function serveMetrics(port: number, address: string): Promise<Metrics> {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const requests = new Counter({
    name: "tds2stac_requests_total",
    help: "Requests by host and status; 0 is no answer",
    labelNames: ["host", "status"],
    registers,
  });
  const latency = new Histogram({
    name: "tds2stac_request_seconds",
    help: "Time from request to whole answer",
    labelNames: ["host"],
    buckets: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100],
    registers,
  });
  const items = new Counter({
    name: "tds2stac_items_total",
    help: "Items by outcome",
    labelNames: ["outcome"],
    registers,
  });
  const failures = new Counter({
    name: "tds2stac_failures_total",
    help: "Failed catalogs and datasets by cause",
    labelNames: ["code"],
    registers,
  });
  const depth = new Gauge({
    name: "tds2stac_queue_depth",
    help: "Jobs waiting or running, by host",
    labelNames: ["host"],
    registers,
  });

  const scrape = async (): Promise<string> => {
    const depths = metrics.source.healthy() ? await metrics.source.depths() : [];
    depth.reset();
    for (const [host, jobs] of depths) depth.set({ host }, jobs);
    return registry.metrics();
  };
  const server = createServer(({ url }, response) => {
    const send = (status: number, body: string, type = "text/plain"): void =>
      void response.writeHead(status, { "content-type": type }).end(body);
    if (url === "/metrics")
      scrape().then(
        (text) => send(200, text, registry.contentType),
        (error: unknown) => send(500, messageOf(error)),
      );
    else if (url === "/healthz" && metrics.source.healthy()) send(200, "ok\n");
    else if (url === "/healthz") send(503, "Redis is unreachable\n");
    else send(404, "Try /metrics or /healthz\n");
  });
  const metrics: Metrics = {
    request(host, status, seconds) {
      requests.inc({ host, status });
      latency.observe({ host }, seconds);
    },
    item: (outcome) => items.inc({ outcome }),
    failure: (code) => failures.inc({ code }),
    source: { depths: () => Promise.resolve(new Map()), healthy: () => true },
    close: () => server.close().closeAllConnections(),
  };
  try {
    await once(server.listen(port, address), "listening");
  } catch (error) {
    throw new HarvestError("BAD_OPTION", `Cannot serve metrics on ${address}:${port}: ${messageOf(error)}.`, {
      hint: "Choose another --metrics-port.",
    });
  }
  return metrics;
}
