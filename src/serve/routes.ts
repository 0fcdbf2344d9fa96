/** All that `serve` answers: the page, the tree's own files, and the API. */
import type { RequestListener } from "node:http";
import { isIP } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { serveStatic } from "@hono/node-server/serve-static";
import { Hono, type Context } from "hono";
import { percentDecode } from "../common/text.js";
import { prefixOf } from "./api/address.js";
import { apiRoutes } from "./api/routes.js";
import { assetFile, treeFile, type Content } from "./content.js";
import { lastProblems } from "./problems.js";
import { statusReader } from "./status.js";
import type { IndexLog, SearchIndex } from "../search/search-index.js";

export interface Served {
  index: SearchIndex;
  page: Map<string, Content>;
  /** The names, in lower case, that a request may call the server by. */
  names: Set<string>;
  log: IndexLog;
}

/** Images may come from anywhere, but the page adds one only when asked to. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data: http: https:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

const ALWAYS = new Map([
  ["content-security-policy", POLICY],
  ["x-content-type-options", "nosniff"],
  ["x-dns-prefetch-control", "off"],
  ["referrer-policy", "no-referrer"],
  ["cache-control", "no-store"],
]);

const PREFLIGHT = {
  "access-control-allow-methods": "GET, HEAD",
  "access-control-allow-headers": "*",
  "access-control-allow-private-network": "true",
};

/** A site that points its own name at this machine would count as the same origin. A bare address cannot be so used. */
function isOurs(host: string | undefined, names: Set<string>): boolean {
  const [, name] = /^(\[[^\]]+\]|[^:]+)(?::\d+)?$/.exec(host?.toLowerCase() ?? "") ?? [];
  return name !== undefined && (names.has(name) || isIP(name.replace(/^\[|\]$/g, "")) !== 0);
}

function send(c: Context, content: Content | undefined): Response {
  if (content) return c.body(content.body, 200, { "content-type": content.type });
  return c.text("Not found. The map is at /, the STAC API at /api, and the tree's documents under /stac/.\n", 404);
}

function routesOf({ index, page, log }: Served): Hono {
  function report(c: Context, error: Error): string {
    log("error", `Could not answer ${c.req.path}: ${error.message}`);
    return "That could not be read. The server's terminal says why.";
  }

  const app = new Hono({ strict: false });
  app.route("/api", apiRoutes(index, report));
  app.use("/stac/*", async (c, next) => {
    c.header("access-control-allow-origin", "*");
    c.header("access-control-expose-headers", "content-range");
    return c.req.method === "OPTIONS" ? c.body(null, 204, PREFLIGHT) : next();
  });
  app.get("/stac", (c) => c.redirect(`${prefixOf(c.req.raw.headers)}/stac/${index.tree.root}`));
  app.get("/stac/*", async (c, next) => {
    const path = percentDecode(new URL(c.req.url).pathname).slice("/stac/".length);
    const content = await treeFile(index.tree, path);
    if (content) return send(c, content);
    // A reader of references takes 404 for a chunk that was never written, so it must not get one too early.
    if (!(await index.isReady())) return c.text("The search index is not ready.\n", 503, { "retry-after": "1" });
    const asset = assetFile(index, path);
    if (!asset) return send(c, undefined);
    return serveStatic({ path: asset.file, onFound: () => c.header("content-type", asset.type) })(c, next);
  });
  app.get("/data/problems", async (c) => {
    await index.isReady();
    return c.json({ lastRun: await lastProblems(index.tree), omissions: index.omissions });
  });
  const readStatus = statusReader(index);
  app.get("/data/status", async (c) => c.json(await readStatus()));
  app.get("*", (c) => send(c, page.get(c.req.path)));
  app.all("*", (c) => c.text("The server is read-only.\n", 405, { allow: "GET, HEAD" }));
  app.onError((error, c) => c.text(`${report(c, error)}\n`, 500));
  return app;
}

export function listenerFor(served: Served): RequestListener {
  const answer = getRequestListener(routesOf(served).fetch);
  return (request, response) => {
    response.setHeaders(ALWAYS);
    if (isOurs(request.headers.host, served.names)) return void answer(request, response);
    response.writeHead(403, { "content-type": "text/plain; charset=utf-8" });
    response.end("This server does not answer to that name. Start it with --allow-host NAME.\n");
  };
}
