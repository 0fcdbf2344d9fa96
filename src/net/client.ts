// HTTP for a whole run. This file decides what is tried again; `session.ts` follows redirects and logs in.
import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { codeOf, HarvestError } from "../common/errors.js";
import { Exchanges, type ExchangeOptions, type Home, type HttpHooks, type Outgoing } from "./exchanges.js";
import { isTimeout, type HostHealth, type TimeoutBudget } from "./health.js";
import { readErrorDocument, Refusal, replyError, UnclearError } from "./refusal.js";
import { Session, type Reply } from "./session.js";
import { isTransient, isTransientStatus, statusError } from "./status.js";
import { GLANCE, header, type Answer } from "./transport.js";

export { allowedHosts, type Home, type HttpHooks } from "./exchanges.js";
export type { Reply } from "./session.js";

export interface HttpOptions extends ExchangeOptions {
  retries: number;
  /** Seconds before the first retry; each later one waits twice as long. */
  retryDelay: number;
  maxRedirects: number;
  signal?: AbortSignal;
}

export interface Request extends Outgoing {
  /** Names the service asked, so that one that keeps failing is given less time. */
  service?: string;
  timeouts?: TimeoutBudget;
  /** Fewer than the run allows, for a request that is unlikely to be of use. */
  retries?: number;
  /** Told of the reply to each try, also of those that `read` never gets because their status is one to retry. */
  onReply?: (reply: Reply) => void;
}

/** On a TDS these answer 500 with an HTML page for a file that they cannot open. */
const GIVE_NO_REASON = ["wms", "ncml", "iso"];

/** Only the service of a dataset can refuse. A catalog that fails is always worth another try. */
function errorFor(reply: Reply, url: string, { service }: Request): HarvestError {
  if (!service) return statusError(reply.status, url);
  const isPage = reply.status === 500 && header(reply, "content-type")?.startsWith("text/html");
  if (isPage && GIVE_NO_REASON.includes(service)) return new UnclearError("SERVER_ERROR", 500, url);
  return replyError(reply, url);
}

export class HttpClient {
  readonly #options: HttpOptions;
  readonly #exchanges: Exchanges;
  readonly #session: Session;
  readonly #stop = new AbortController();
  readonly #onAbort = (): void => void this.close(this.#options.signal?.reason);

  constructor(home: Home, options: HttpOptions, hooks: HttpHooks = {}) {
    options.signal?.throwIfAborted();
    this.#options = options;
    this.#exchanges = new Exchanges(home, options, hooks, this.#stop.signal);
    this.#session = new Session(this.#exchanges, options.maxRedirects);
    setMaxListeners(0, this.#stop.signal);
    options.signal?.addEventListener("abort", this.#onAbort);
  }

  /** How many have been sent. */
  get requests(): number {
    return this.#exchanges.count;
  }

  /** Fetches and reads a document. `read` is part of each try, because only it can see that a body is cut off. */
  get<T>(url: string, read: (reply: Reply) => T, request: Request = {}): Promise<T> {
    return this.send(url, request, (reply) => {
      if (reply.status < 200 || reply.status >= 300) throw errorFor(reply, url, request);
      return read(reply);
    });
  }

  /** Sends any request. `read` gets the reply whatever its status, unless that is one to retry. */
  async send<T>(url: string, request: Request, read: (reply: Reply) => T): Promise<T> {
    const target = this.#exchanges.permitted(url, url);
    const health = this.#exchanges.healthOf(target);
    const { service, timeouts } = request;
    timeouts?.check(url);
    const treatment = service ? health.treatment(service) : "normal";
    if (treatment === "skip") {
      throw new HarvestError("TIMEOUT", `${url} was not asked, because that service keeps timing out.`, { url });
    }
    const retries = treatment === "once" ? 0 : Math.min(this.#options.retries, request.retries ?? Infinity);
    let unclear: { message: string; at: number } | undefined;
    for (let retry = 0; ; retry++) {
      try {
        const value = read(await this.#try(target, url, request));
        if (service) health.serviceAnswered(service, url);
        if (request.urgent) health.knownGood = url;
        return value;
      } catch (error) {
        this.#stop.signal.throwIfAborted();
        if (!isTransient(error)) throw error;
        if (service && error instanceof UnclearError) {
          const isFileAtFault = unclear?.message === error.message && (await this.#works(health, service, unclear.at));
          if (isFileAtFault) throw new Refusal("REFUSED", url, error.message);
          unclear = { message: error.message, at: performance.now() };
        }
        const mayRetry = timeouts && isTimeout(error) ? timeouts.spend() : true;
        if (!mayRetry || retry >= retries) {
          if (service) health.serviceFailed(service, codeOf(error) === "TIMEOUT");
          throw error;
        }
        await this.#backOff(retry);
      }
    }
  }

  /** One try, with what it says about the host's health acted on. */
  async #try(target: URL, asked: string, request: Request): Promise<Reply> {
    const health = this.#exchanges.healthOf(target);
    const failed = (): Promise<void> => health.failed((url) => this.#isAlive(url));
    const sent = await this.#session.fetch(target, asked, request).catch(async (error: unknown) => {
      if (isTransient(error)) await failed();
      throw error;
    });
    // Two turns let the next request go out on the freed connection before this answer is parsed.
    await nextTurn();
    await nextTurn();
    // Part of a compressed body cannot be unpacked.
    const isPart = sent.clipped || sent.status === 206;
    const reply = isPart ? sent : { ...sent, body: this.#exchanges.transport.decompress(sent, asked) };
    request.onReply?.(reply);
    const error = isTransientStatus(reply.status) ? errorFor(reply, asked, request) : undefined;
    if (reply.status < 500 || error instanceof Refusal) health.succeeded();
    else await failed();
    if (error) throw error;
    return reply;
  }

  /** Whether a service has answered for something else since a moment, or does so now. */
  async #works(health: HostHealth, service: string, since: number): Promise<boolean> {
    const last = health.lastAnswer(service);
    if (!last) return false;
    if (last.at > since) return true;
    const answer = await this.#session.fetch(new URL(last.url), last.url, GLANCE).catch(() => undefined);
    return answer?.status === 200 && !readErrorDocument(answer.body.toString());
  }

  async #backOff(retry: number): Promise<void> {
    const seconds = Math.min(this.#options.retryDelay * 2 ** retry, 60) * (0.75 + Math.random() / 2);
    await sleep(seconds * 1000, undefined, { signal: this.#stop.signal }).catch(() =>
      this.#stop.signal.throwIfAborted(),
    );
  }

  async #isAlive(knownGood: string | undefined): Promise<boolean> {
    for (let retry = 0; knownGood !== undefined && retry <= Math.min(this.#options.retries, 2); retry++) {
      const answer = await this.#backOff(retry)
        .then(() => this.#session.fetch(new URL(knownGood), knownGood, { urgent: true }))
        .catch(() => undefined);
      if (answer && answer.status < 500) return true;
    }
    return false;
  }

  /** Ends every request that is waiting or under way, and drops the connections. */
  async close(reason: unknown = new Error("The HTTP client is closed.")): Promise<void> {
    if (this.#stop.signal.aborted) return;
    this.#options.signal?.removeEventListener("abort", this.#onAbort);
    this.#stop.abort(reason);
    await this.#exchanges.transport.close(reason);
  }
}

export const charsetOf = (reply: Answer): string | undefined =>
  /charset="?([\w.-]+)/i.exec(header(reply, "content-type") ?? "")?.[1];
