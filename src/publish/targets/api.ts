/** A STAC API with the Transaction extension. */
import { setTimeout as sleep } from "node:timers/promises";
import { HarvestError } from "../../common/errors.js";
import { isText, listOf, objectOf, parseObject, type JsonObject } from "../../common/json.js";
import type { Reply } from "../../net/client.js";
import { hrefOf } from "../../tree/read-tree.js";
import { storedIds } from "../clients/bulk-reply.js";
import { succeeded } from "../clients/http.js";
import { lendsItemAssets } from "../clients/pgstac-load.js";
import { ApiClient } from "../clients/stac-api.js";
import type { Publication, OpenTarget, Target } from "../job.js";
import type { PublishSettings } from "../options.js";
import { recordUploads, type RecordUpload, type StacServer, type Stored } from "../sync/record-uploads.js";
import type { Rejection } from "../sync/remote.js";
import type { Sent } from "../sync/state.js";
import { synchronise } from "../sync/sync.js";

/** Below the 1 MB that servers and their proxies commonly allow. */
const BATCH = { count: 200, bytes: 900_000 };
/** stac-server finds a new Collection or Item only once OpenSearch has refreshed its index, by default every second. */
const INDEXING_WAITS_MS = [250, 500, 1000, 2000];

const hasNoRoute = ({ status }: Reply): boolean => [404, 405, 501].includes(status);

const objectIn = ({ body }: Reply): JsonObject => parseObject(body.toString()) ?? {};

class Api implements Target, StacServer {
  readonly name: string;
  readonly #client: ApiClient;
  readonly #signal: AbortSignal | undefined;
  #hasBulk = true;

  constructor(address: string, settings: PublishSettings) {
    this.#client = new ApiClient(address, settings);
    this.name = this.#client.name;
    this.#signal = settings.signal;
  }

  #url(...belowCollections: string[]): string {
    return this.#client.url(["collections", ...belowCollections]);
  }

  #refusal(reply: Reply): Rejection | undefined {
    return succeeded(reply) ? undefined : { why: `the API ${this.#client.answerOf(reply)}` };
  }

  async check(dryRun: boolean): Promise<void> {
    const reply = await this.#client.ask("GET", this.name);
    const { conformsTo, stac_version } = objectIn(reply);
    if (!succeeded(reply) || !(conformsTo ?? stac_version)) {
      const what = succeeded(reply) ? "is not the landing page of a STAC API" : `answered ${reply.status}`;
      throw this.#client.unavailable(what, "Give the address above /collections.");
    }
    if (dryRun || listOf(conformsTo).some((name) => isText(name) && name.includes("/transaction"))) return;
    // Not every server says all that it can do. An empty object is no Collection, so nothing is stored.
    if (hasNoRoute(await this.#client.ask("POST", this.#url(), "{}"))) {
      throw this.#client.unavailable("takes no writes", "Have its operator switch on the Transaction extension.");
    }
  }

  /** Reading is often open to all. PUT never creates, so this shows a wrong password and stores nothing. */
  async checkWriting(): Promise<void> {
    await this.#client.ask("PUT", this.#url("tds2stac-access-check", "items", "none"), "{}");
  }

  async #putCollection({ collection, json }: RecordUpload): Promise<Rejection | undefined> {
    const created = await this.#client.ask("POST", this.#url(), json);
    if (created.status !== 409) return this.#refusal(created);
    const replaced = await this.#client.ask("PUT", this.#url(collection), json);
    if (hasNoRoute(replaced)) return { why: "this API cannot change a Collection that it has", limit: true };
    return this.#refusal(replaced);
  }

  async #upsertItem({ collection, id, json }: RecordUpload): Promise<Reply> {
    const created = await this.#client.ask("POST", this.#url(collection, "items"), json);
    return created.status === 409 ? this.#client.ask("PUT", this.#url(collection, "items", id), json) : created;
  }

  async #putItem(upload: RecordUpload): Promise<Rejection | undefined> {
    let reply = await this.#upsertItem(upload);
    for (const ms of INDEXING_WAITS_MS) {
      if (reply.status !== 404) break;
      await sleep(ms);
      this.#signal?.throwIfAborted();
      reply = await this.#upsertItem(upload);
    }
    return this.#refusal(reply);
  }

  async #putItems(uploads: RecordUpload[]): Promise<RecordUpload[]> {
    const [first] = uploads;
    if (!this.#hasBulk || first?.kind !== "items") return [];
    const items = uploads.map(({ id, json }) => `${JSON.stringify(id)}:${json}`).join();
    const body = `{"method":"upsert","items":{${items}}}`;
    const reply = await this.#client.ask("POST", this.#url(first.collection, "bulk_items"), body, { optional: true });
    if (hasNoRoute(reply) || reply.status === 401 || reply.status === 403) this.#hasBulk = false;
    if (!succeeded(reply)) return [];
    const ids = uploads.map(({ id }) => id);
    const stored = new Set(storedIds(reply.body.toString(), ids));
    return uploads.filter(({ id }) => stored.has(id));
  }

  async #removeItem({ collection, id }: Sent): Promise<Rejection | undefined> {
    const reply = await this.#client.ask("DELETE", this.#url(collection, "items", id));
    return reply.status === 404 ? undefined : this.#refusal(reply);
  }

  async #removeCollection({ collection }: Sent): Promise<Rejection | undefined> {
    if ((await this.readCollection(collection)) === "absent") return undefined;
    // Deleting a Collection takes its Items along, and any that are left are not ours.
    if (await this.mayHoldItems(collection)) return { why: "it may still hold Items", limit: true };
    const reply = await this.#client.ask("DELETE", this.#url(collection));
    return hasNoRoute(reply) ? { why: "this API cannot delete a Collection", limit: true } : this.#refusal(reply);
  }

  collectionHref(id: string): string {
    return this.#url(id);
  }

  async readCollection(id: string): Promise<Stored> {
    const reply = await this.#client.ask("GET", this.#url(id), undefined, { optional: true });
    if (reply.status === 404) return "absent";
    if (reply.status === 500) throw this.#client.unavailable(`cannot show ${id}: it ${this.#client.answerOf(reply)}`);
    const collection = objectIn(reply);
    return succeeded(reply) && collection["id"] === id ? collection : "unknown";
  }

  async mayHoldItems(collection: string): Promise<boolean> {
    const { features } = objectIn(await this.#client.ask("GET", `${this.#url(collection, "items")}?limit=1`));
    return !Array.isArray(features) || features.length > 0;
  }

  /** stac-fastapi-pgstac names its pgSTAC's version in its health check. */
  async *itemsThatBorrow(collection: string): AsyncGenerator<string> {
    const health = await this.#client.ask("GET", this.#client.url(["_mgmt", "health"]), undefined, { optional: true });
    if (!lendsItemAssets(String(objectOf(objectIn(health)["pgstac"])["pgstac_version"]))) return;
    // Only the query of a `next` link is taken: behind a proxy, its host may be one that we cannot reach.
    let query: string | undefined = "?limit=1000&fields=id";
    while (query) {
      const reply = await this.#client.ask("GET", `${this.#url(collection, "items")}${query}`);
      if (!succeeded(reply))
        throw this.#client.unavailable(`cannot list ${collection}: it ${this.#client.answerOf(reply)}`);
      const page = objectIn(reply);
      yield* listOf(page["features"]).map((feature) => String(objectOf(feature)["id"]));
      const next = hrefOf(page, "next");
      query = next && URL.parse(next, this.name)?.search;
    }
  }

  async publish(job: Publication): Promise<void> {
    await synchronise<RecordUpload>(job, {
      name: this.name,
      variant: this.#client.query,
      batch: BATCH,
      // The client keeps to --concurrency. More are begun, so that their waits before a retry overlap.
      concurrency: Math.max(20, job.settings.concurrency),
      uploads: (run, state) => recordUploads(run, state, this),
      putMany: (uploads) => this.#putItems(uploads),
      put: (upload) => (upload.kind === "items" ? this.#putItem(upload) : this.#putCollection(upload)),
      remove: (gone) => (gone.kind === "items" ? this.#removeItem(gone) : this.#removeCollection(gone)),
    });
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}

export const openApi: OpenTarget = async (address, settings) => {
  if (!URL.canParse(address)) throw new HarvestError("BAD_TARGET", "The STAC API's address is not a valid URL.");
  const api = new Api(address, settings);
  try {
    await api.check(settings.dryRun ?? false);
    return api;
  } catch (error) {
    await api.close();
    throw error;
  }
};
