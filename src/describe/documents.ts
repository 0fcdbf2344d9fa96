import { decodeText } from "../common/decode.js";
import { charsetOf, type HttpClient, type Reply, type Request } from "../net/client.js";
import { readErrorDocument, serviceError } from "../net/refusal.js";
import { TimeoutBudget } from "../net/timeouts.js";
import type { XmlElement } from "../xml/element.js";
import { parseXml, type XmlLimits } from "../xml/parse.js";

/** The service documents of one dataset. Readers, rules and plugins share them, so each is fetched once at most. */
export class DatasetClient {
  readonly http: HttpClient;
  /** How many have been made for this dataset, not counting retries. */
  requests = 0;
  readonly #limits: XmlLimits;
  readonly #fetched = new Map<string, Promise<{ body: Buffer; charset?: string }>>();
  readonly #trees = new Map<string, XmlElement>();
  readonly #timeouts = new TimeoutBudget();

  constructor(http: HttpClient, limits: XmlLimits) {
    this.http = http;
    this.#limits = limits;
  }

  /** Asks for something that is not kept, such as values. A DAP server may send its error with status 200. */
  fetch<T>(url: string, request: Request & { service: string }, read: (reply: Reply) => T): Promise<T> {
    const judge = (reply: Reply): T => {
      const error =
        reply.body.subarray(0, 200).includes("Error") && readErrorDocument(reply.body.toString("utf8", 0, 20_000));
      if (error) throw serviceError(error.status, error.reason, url);
      return read(reply);
    };
    this.requests += 1;
    return this.http.get(url, judge, { ...request, timeouts: this.#timeouts });
  }

  /** Reads XML that came inside another reply, within the limits of the run. */
  parse(body: Buffer, url: string): XmlElement {
    return parseXml(body, url, this.#limits);
  }

  /** The first caller's `read` takes part in the fetch, so that a reply which it finds cut off is asked for again. */
  async #use<T>(url: string, service: string, read: (body: Buffer, charset?: string) => T): Promise<T> {
    const known = this.#fetched.get(url);
    if (known) return known.then(({ body, charset }) => read(body, charset));
    const fetch = this.fetch(url, { service }, (reply) => ({
      body: reply.body,
      charset: charsetOf(reply),
      value: read(reply.body, charsetOf(reply)),
    }));
    this.#fetched.set(url, fetch);
    return (await fetch).value;
  }

  xml<T>(url: string, service: string, read: (root: XmlElement, url: string) => T): Promise<T> {
    return this.#use(url, service, (body, charset) => {
      const root = this.#trees.get(url) ?? parseXml(body, url, this.#limits, charset);
      const value = read(root, url);
      this.#trees.set(url, root);
      return value;
    });
  }

  text<T>(url: string, service: string, read: (text: string, url: string) => T): Promise<T> {
    return this.#use(url, service, (body) => read(decodeText(body), url));
  }
}
