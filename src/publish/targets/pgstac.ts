/** A PostgreSQL database that holds pgSTAC. */
import { codeOf, messageOf, warning } from "../../common/errors.js";
import { isObject, type JsonObject } from "../../common/json.js";
import { groupBy } from "../../common/lists.js";
import { oneLine, shorten } from "../../common/text.js";
import { routeFor, upsertCollection } from "../clients/pgstac-load.js";
import { dropQueryables, registerQueryables } from "../clients/pgstac-queryables.js";
import { isDataError, PgstacSession } from "../clients/pgstac-session.js";
import type { Document } from "../documents/inventory.js";
import { liesInYearZero } from "../documents/portable.js";
import type { Publication, OpenTarget, Target } from "../job.js";
import { recordUploads, type RecordUpload, type StacServer } from "../sync/record-uploads.js";
import type { Rejection } from "../sync/remote.js";
import type { Sent } from "../sync/state.js";
import { synchronise } from "../sync/sync.js";

export const PGSTAC_BATCH = { count: 1000, bytes: 16e6 };

const isDenied = (error: unknown): boolean => codeOf(error) === "42501";

const wordsOf = (error: unknown): string => `pgSTAC says ${shorten(oneLine(messageOf(error)), 300)}`;

class Pgstac implements Target, StacServer {
  readonly name: string;
  readonly #session: PgstacSession;

  constructor(session: PgstacSession) {
    this.#session = session;
    this.name = session.name;
  }

  /** pgSTAC drops a null `datetime`, and would hand back an invalid Item. It searches by the range either way. */
  adapt(item: Document): Document | string {
    const { geometry, properties } = item;
    if (geometry === null) return "pgSTAC needs a geometry; --inherit-bbox gives it the box of its Collection";
    if (liesInYearZero(item)) return "PostgreSQL has no year 0";
    if (!isObject(properties) || properties["datetime"] !== null) return item;
    return { ...item, properties: { ...properties, datetime: properties["start_datetime"] } };
  }

  /** The API in front of the database puts its own address here. */
  collectionHref(id: string): string {
    return `/collections/${encodeURIComponent(id)}`;
  }

  async readCollection(id: string): Promise<JsonObject | "absent"> {
    const [row] = await this.#session.alone<{ content: JsonObject }>(
      "SELECT content FROM collections WHERE id = $1",
      id,
    );
    return row?.content ?? "absent";
  }

  async mayHoldItems(collection: string): Promise<boolean> {
    return (await this.#session.alone("SELECT 1 FROM items WHERE collection = $1 LIMIT 1", collection)).length > 0;
  }

  async countItems(collection: string): Promise<number> {
    const sql = "SELECT count(*) FROM items WHERE collection = $1";
    const [row] = await this.#session.alone<{ count: string }>(sql, collection);
    return Number(row?.count);
  }

  /** All or none: one bad document fails the transaction. */
  async #write(work: () => Promise<void>): Promise<Rejection | undefined> {
    try {
      await this.#session.transaction(work);
      return undefined;
    } catch (error) {
      if (!isDataError(error)) throw error;
      return { why: wordsOf(error) };
    }
  }

  async #loadItems(collection: string, uploads: RecordUpload[]): Promise<void> {
    const route = await routeFor(this.#session, collection);
    await route(this.#session, collection, `[${uploads.map(({ json }) => json).join()}]`);
  }

  #put(upload: RecordUpload): Promise<Rejection | undefined> {
    const { kind, collection, json } = upload;
    if (kind === "items") return this.#write(() => this.#loadItems(collection, [upload]));
    return this.#write(() => upsertCollection(this.#session, collection, json));
  }

  async #putItems(uploads: RecordUpload[]): Promise<RecordUpload[]> {
    const [first] = uploads;
    if (first?.kind !== "items") return [];
    const refusal = await this.#write(() => this.#loadItems(first.collection, uploads));
    return refusal ? [] : uploads;
  }

  async #removeItems(items: Sent[]): Promise<void> {
    for (const [collection, group] of groupBy(items, (item) => item.collection)) {
      const ids = group.map(({ id }) => id);
      await this.#session.alone("DELETE FROM items WHERE collection = $1 AND id = ANY($2)", collection, ids);
    }
  }

  async #removeCollection({ collection }: Sent): Promise<Rejection | undefined> {
    const session = this.#session;
    try {
      return await session.transaction(async () => {
        // Deleting a Collection takes its Items along, and any that are left are not ours.
        const left = await session.query("SELECT 1 FROM items WHERE collection = $1 LIMIT 1", collection);
        if (left.length > 0) return { why: "it still holds Items", limit: true };
        await dropQueryables(session, collection);
        await session.query("DELETE FROM collections WHERE id = $1", collection);
        return undefined;
      });
    } catch (error) {
      if (!isDenied(error)) throw error;
      return { why: "it is empty, but only pgstac_admin may delete a Collection that has held Items", limit: true };
    }
  }

  async #registerQueryables({ problem }: Publication, collections: string[]): Promise<void> {
    try {
      await this.#session.transaction(() => registerQueryables(this.#session, collections));
    } catch (error) {
      if (!isDenied(error) && !isDataError(error)) throw error;
      problem(warning("TARGET_LIMIT", this.name, `No queryables were registered: ${wordsOf(error)}.`));
    }
  }

  async publish(job: Publication): Promise<void> {
    try {
      const collections = await synchronise<RecordUpload>(job, {
        name: this.name,
        batch: PGSTAC_BATCH,
        concurrency: 1,
        uploads: (run, state) => recordUploads(run, state, this),
        putMany: (uploads) => this.#putItems(uploads),
        put: (upload) => this.#put(upload),
        removeMany: (items) => this.#removeItems(items),
        remove: (collection) => this.#removeCollection(collection),
      });
      if (!job.settings.dryRun) await this.#registerQueryables(job, collections);
    } catch (error) {
      throw this.#session.failure(error);
    }
  }

  close(): void {
    this.#session.close();
  }
}

export const openPgstac: OpenTarget = async (address, settings) => {
  const session = new PgstacSession(address, settings);
  await session.open();
  return new Pgstac(session);
};
