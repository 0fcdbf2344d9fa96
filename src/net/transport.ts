import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { rootCertificates } from "node:tls";
import { brotliDecompressSync, inflateRawSync, unzipSync } from "node:zlib";
import type { Agent, Dispatcher, EnvHttpProxyAgent } from "undici";
import { codeOf, HarvestError, messageOf } from "../common/errors.js";

/** undici's index also loads fetch, WebSocket and its mocks, which would triple the time that it takes to start. */
const load: {
  (path: "undici"): { Agent: typeof Agent; EnvHttpProxyAgent: typeof EnvHttpProxyAgent };
  (path: "undici/lib/dispatcher/agent.js"): typeof Agent;
} = createRequire(import.meta.url);

/** The short way is no part of undici's API, so a later release may close it. */
function directAgent(settings: Agent.Options): Dispatcher {
  try {
    return new (load("undici/lib/dispatcher/agent.js"))(settings);
  } catch {
    return new (load("undici").Agent)(settings);
  }
}

export interface TransportOptions {
  /** Seconds to wait for headers, or for more of a stalled body. */
  timeout: number;
  /** Seconds for a whole request. */
  totalTimeout?: number;
  /** Megabytes, after decompression. */
  maxResponseSize: number;
  ca?: string;
  cert?: string;
  key?: string;
  insecure?: boolean;
}

export interface Exchange {
  method: "GET" | "HEAD" | "POST" | "PUT" | "DELETE";
  headers: Record<string, string>;
  body?: string | Buffer;
  /** Bytes of the body to take at most. The connection is dropped at that point, and the answer is `clipped`. */
  clip?: number;
}

export interface Answer {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Buffer;
  clipped?: true;
}

/** Asks for just enough of a reply to see that it is no error. */
export const GLANCE = { clip: 1000, headers: { "accept-encoding": "identity" } };

export const header = ({ headers }: Answer, name: string): string | undefined => [headers[name]].flat()[0];

function readPem(flag: string, path: string | undefined): string | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path, "utf8");
  } catch (error) {
    throw new HarvestError("BAD_OPTION", `Cannot read the file given with ${flag}: ${messageOf(error)}`);
  }
}

function failure(error: Error, url: string): HarvestError {
  if (error instanceof HarvestError) return error;
  const [code, reason] = [codeOf(error), error.message.trim() || codeOf(error)];
  if (/CERT|SELF_SIGNED|UNABLE_TO_|ERR_TLS|ERR_SSL/.test(code)) {
    return new HarvestError("CERTIFICATE", `No trusted connection to ${url}: ${reason}.`, { url });
  }
  if (/ECONNRESET|EPIPE|UND_ERR_SOCKET|LENGTH_MISMATCH|^HPE_/.test(code)) {
    return new HarvestError("CUT_OFF", `The connection broke before ${url} had answered in full.`, { url });
  }
  return new HarvestError("UNREACHABLE", `Cannot reach ${url}: ${reason}.`, { url });
}

/** One HTTP exchange at a time over kept-alive connections, bounded in time and size. No retries, no redirects. */
export class Transport {
  readonly #options: TransportOptions;
  readonly #anonymous: Dispatcher;
  /** Presents the client certificate, which is a credential and so not for every host. */
  readonly #identified: Dispatcher;
  readonly #pending = new Set<(reason: unknown) => void>();

  constructor(options: TransportOptions) {
    this.#options = options;
    const [ca, cert] = [readPem("--ca", options.ca), readPem("--cert", options.cert)];
    const key = readPem("--key", options.key) ?? cert;
    const proxied = ["http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"].some((name) => process.env[name]);
    const agent = (identity: { cert?: string; key?: string }): Dispatcher => {
      const connect = {
        ...identity,
        ...(ca && { ca: [...rootCertificates, ca] }),
        rejectUnauthorized: !options.insecure,
      };
      const settings = { connect: { ...connect, timeout: 0 }, headersTimeout: 0, bodyTimeout: 0 };
      if (!proxied) return directAgent(settings);
      return new (load("undici").EnvHttpProxyAgent)({ ...settings, requestTls: connect, proxyTunnel: false });
    };
    this.#anonymous = agent({});
    this.#identified = cert ? agent({ cert, key }) : this.#anonymous;
  }

  /** @param shown the URL as it may appear in messages */
  exchange(url: URL, shown: string, exchange: Exchange, identified: boolean): Promise<Answer> {
    const { method, headers, body, clip = Infinity } = exchange;
    const { timeout, totalTimeout = timeout * 5, maxResponseSize } = this.#options;
    return new Promise((resolve, reject) => {
      let controller: Dispatcher.DispatchController | undefined;
      let head = { status: 0, headers: {} };
      let size = 0;
      const chunks: Buffer[] = [];
      const finish = (): boolean => {
        clearTimeout(silence);
        clearTimeout(deadline);
        return this.#pending.delete(fail);
      };
      const fail = (reason: unknown): void => {
        if (!finish()) return;
        reject(reason);
        controller?.abort(new Error("abandoned"));
      };
      const late = (what: string): void => fail(new HarvestError("TIMEOUT", `${shown} ${what}.`, { url: shown }));
      const silence = setTimeout(() => late(`sent nothing for ${timeout} s`), timeout * 1000);
      const deadline = setTimeout(() => late(`took more than ${totalTimeout} s`), totalTimeout * 1000);
      this.#pending.add(fail);
      (identified ? this.#identified : this.#anonymous).dispatch(
        { origin: url.origin, path: url.pathname + url.search, method, headers, body },
        {
          onRequestStart: (started) => {
            controller = started;
            if (!this.#pending.has(fail)) started.abort(new Error("abandoned"));
          },
          onResponseStart: (_, status, received) => {
            head = { status, headers: received };
            silence.refresh();
          },
          onResponseData: (_, chunk) => {
            silence.refresh();
            size += chunk.length;
            chunks.push(chunk);
            if (size > clip) {
              resolve({ ...head, body: Buffer.concat(chunks, clip), clipped: true });
              fail(undefined);
            } else if (size > maxResponseSize * 1e6) fail(this.#tooLarge(shown));
          },
          onResponseEnd: () => {
            if (finish()) resolve({ ...head, body: Buffer.concat(chunks) });
          },
          onResponseError: (_, error) => fail(failure(error, shown)),
        },
      );
    });
  }

  decompress(answer: Answer, url: string): Buffer {
    const encoding = header(answer, "content-encoding")?.toLowerCase() ?? "";
    if (answer.body.length === 0 || !/gzip|deflate|br/.test(encoding)) return answer.body;
    // Some servers send "deflate" without its zlib wrapper.
    const raw = encoding === "deflate" && (answer.body[0] ?? 0) % 16 !== 8;
    const inflate = encoding === "br" ? brotliDecompressSync : raw ? inflateRawSync : unzipSync;
    try {
      return inflate(answer.body, { maxOutputLength: Math.ceil(this.#options.maxResponseSize * 1e6) });
    } catch (error) {
      if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw this.#tooLarge(url);
      throw new HarvestError("CUT_OFF", `${url} sent a compressed body that is cut off or damaged.`, { url });
    }
  }

  #tooLarge(url: string): HarvestError {
    return new HarvestError("TOO_LARGE", `${url} is larger than ${this.#options.maxResponseSize} MB.`, { url });
  }

  /** Fails whatever is under way with `reason`, and drops the connections. */
  async close(reason: unknown): Promise<void> {
    for (const fail of this.#pending) fail(reason);
    await Promise.all([this.#anonymous.destroy(), this.#identified.destroy()]);
  }
}
