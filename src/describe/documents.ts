import { decodeText } from "../common/decode.js";
import type { Bytes } from "../formats/bytes.js";
import { charsetOf, type HttpClient, type Reply, type Request } from "../net/client.js";
import { TimeoutBudget } from "../net/health.js";
import { readErrorDocument, serviceError } from "../net/refusal.js";
import type { XmlElement } from "../xml/element.js";
import { parseXml, type XmlLimits } from "../xml/parse.js";
import { Hints } from "./hints.js";

/** The name of the service that is asked, with any more that the request needs. */
type ServiceRequest = Request & { service: string };

/** The service documents of one dataset. Readers, rules and plugins share them, so each is fetched once at most. */
export class DatasetClient {
  readonly http: HttpClient;
  readonly hints: Hints;
  /** Stands in for the download, if the user has named a file on this machine. No address ever leads to one. */
  readonly localFile: Bytes | undefined;
  readonly #limits: XmlLimits;
  readonly #fetched = new Map<string, Promise<{ body: Buffer; charset?: string }>>();
  readonly #trees = new Map<string, XmlElement>();
  readonly #timeouts = new TimeoutBudget();

  constructor(http: HttpClient, limits: XmlLimits, hints = new Hints(), localFile?: Bytes) {
    this.localFile = localFile;
    this.http = http;
    this.hints = hints;
    this.#limits = limits;
  }

  /** Asks for something that is not kept, such as values. A DAP server may send its error with status 200. */
  fetch<T>(url: string, request: ServiceRequest, read: (reply: Reply) => T): Promise<T> {
    const judge = (reply: Reply): T => {
      const mayBeError = /Error|not supported/.test(reply.body.toString("latin1", 0, 200));
      const error = mayBeError && readErrorDocument(reply.body.toString("utf8", 0, 20_000));
      if (error) throw serviceError(error.status, error.reason, url);
      return read(reply);
    };
    return this.http.get(url, judge, { ...request, timeouts: this.#timeouts });
  }

  /** Reads XML that came inside another reply, within the limits of the run. */
  parse(body: Buffer, url: string): XmlElement {
    return parseXml(body, url, this.#limits);
  }

  /** The first caller's `read` takes part in the fetch, so that a reply which it finds cut off is asked for again. */
  async #use<T>(
    url: string,
    service: string | ServiceRequest,
    read: (body: Buffer, charset?: string) => T,
  ): Promise<T> {
    const known = this.#fetched.get(url);
    if (known) return known.then(({ body, charset }) => read(body, charset));
    const fetch = this.fetch(url, typeof service === "string" ? { service } : service, (reply) => ({
      body: reply.body,
      charset: charsetOf(reply),
      value: read(reply.body, charsetOf(reply)),
    }));
    this.#fetched.set(url, fetch);
    return (await fetch).value;
  }

  xml<T>(url: string, service: string | ServiceRequest, read: (root: XmlElement, url: string) => T): Promise<T> {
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
