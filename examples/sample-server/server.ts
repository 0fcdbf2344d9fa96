/** A small stand-in for a THREDDS Data Server on loopback, shared by the demo, the tests and the benchmark. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { gzipSync } from "node:zlib";
import { sampleArchive } from "./archive.js";
import { archiveOf, type Archive, type SampleFile } from "./model.js";
import { answer, type Answer, type Site } from "./routes.js";

/** Stands between a request and its answer, to inject a fault. Calling `proceed` answers as usual. */
export type Intercept = (
  request: IncomingMessage,
  response: ServerResponse,
  proceed: () => void,
  usual: () => Answer,
) => void;

export interface SampleOptions {
  /** Files, which may be changed while they are served, or an archive that makes them up as they are asked for. */
  archive?: SampleFile[] | Archive;
  host?: string;
  port?: number;
  context?: string;
  version?: Site["version"];
  /** Milliseconds before each answer. */
  latency?: number;
  gzip?: boolean;
  intercept?: Intercept;
  /** Keep the list of requests. The benchmark does not. */
  record?: boolean;
  /** A server to listen with, such as an HTTPS one. */
  server?: Server;
}

export interface SampleServer {
  origin: string;
  /** The address of a folder's catalog, as a browser shows it. */
  catalog: (folder?: string) => string;
  /** May be changed while the server runs. */
  options: SampleOptions;
  requests: string[];
  /** How many connections were opened, and the most requests that were ever under way at once. */
  load: { connections: number; active: number; peak: number };
  close: () => Promise<void>;
}

export async function startSampleServer(given: SampleOptions = {}): Promise<SampleServer> {
  const options = { ...given };
  const {
    archive: source = sampleArchive(),
    host = "127.0.0.1",
    context = "/thredds",
    record = true,
    server = createServer(),
  } = options;
  const archive = Array.isArray(source) ? archiveOf(source) : source;
  const requests: string[] = [];
  const load = { connections: 0, active: 0, peak: 0 };

  server.on("connection", () => (load.connections += 1));
  server.on("request", (request, response) => {
    const target = request.url ?? "/";
    if (record) requests.push(target);
    load.peak = Math.max(load.peak, ++load.active);
    response.on("close", () => (load.active -= 1));
    const usual = (): Answer => answer({ archive, context, version: options.version }, target, request.headers.range);
    const proceed = (): void => {
      const { status, type, body, headers } = usual();
      const packed = options.gzip && request.headers["accept-encoding"]?.includes("gzip");
      const bytes = packed ? gzipSync(body) : Buffer.from(body);
      response
        .writeHead(status, {
          ...headers,
          "content-type": type,
          "content-length": bytes.length,
          ...(packed && { "content-encoding": "gzip" }),
        })
        .end(bytes);
    };
    const handle = (): void => (options.intercept ? options.intercept(request, response, proceed, usual) : proceed());
    if (options.latency) setTimeout(handle, options.latency);
    else handle();
  });
  await once(server.listen(options.port ?? 0, host), "listening");

  const address = server.address();
  const origin = `${"setSecureContext" in server ? "https" : "http"}://${host}:${typeof address === "object" ? address?.port : address}`;
  return {
    origin,
    catalog: (folder) => `${origin}${context}/catalog/${folder ? `${encodeURI(folder)}/` : ""}catalog.html`,
    options,
    requests,
    load,
    async close() {
      if (!server.listening) return;
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
