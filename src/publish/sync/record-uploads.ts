/** The uploads for a server that keeps Collections and Items by id. */
import { isDeepStrictEqual } from "node:util";
import { digest } from "../../common/digest.js";
import { warning } from "../../common/errors.js";
import { isObject, isText, type JsonObject } from "../../common/json.js";
import { unique } from "../../common/lists.js";
import { maskSecrets } from "../../net/secrets.js";
import { linksIn } from "../../tree/read-tree.js";
import type { Document } from "../documents/inventory.js";
import { recordsOf, type ServerRules, type StacRecord } from "../documents/records.js";
import { reject, type Publication } from "../job.js";
import type { Rejection, Upload } from "./remote.js";
import type { PublishState } from "./state.js";

export interface RecordUpload extends Upload {
  json: string;
}

/** A Collection as the server has it; "unknown" if it will not say. */
export type Stored = JsonObject | "absent" | "unknown";

/** What differs between such servers. */
export interface StacServer {
  name: string;
  collectionHref(id: string): string;
  readCollection(id: string): Promise<Stored>;
  mayHoldItems(collection: string): Promise<boolean>;
  /** Only where the count is exact. */
  countItems?(collection: string): Promise<number>;
  /** The ids of the Items that a change of their Collection's `item_assets` would alter, if there are such. */
  itemsThatBorrow?(collection: string): AsyncIterable<string>;
  /** @returns the Item as this server needs it, or why it cannot have it */
  adapt?(item: Document): Document | string;
}

interface Run {
  job: Publication;
  state: PublishState;
  server: StacServer;
}

/** The catalogs that a Collection was harvested from. */
const sourcesOf = (collection: JsonObject): string[] =>
  linksIn(collection)
    .filter(({ rel }) => rel === "via")
    .map(({ href }) => href);

interface Evidence {
  ours: JsonObject;
  stored: JsonObject;
  /** Whether this tree has sent a Collection of this id there before. */
  wasSent: boolean;
  /** Its sources at that time, which differ from today's if the archive has moved. */
  formerSources: string[];
}

/**
 * Whether the server's Collection stands for other data than ours. Ids come from catalog paths, so two archives may
 * well give the same one. Without sources, the description must tell.
 */
function isOthersCollection({ ours, stored, wasSent, formerSources }: Evidence): boolean {
  const theirs = sourcesOf(stored);
  const known = [...sourcesOf(ours), ...formerSources];
  if (theirs.length > 0) return !theirs.some((source) => known.includes(source));
  const isAlike = isText(stored["description"]) && stored["description"] === ours["description"];
  return !wasSent && !isAlike;
}

/** Whether Items that we sent have left the server, as when it is restored from a backup. */
async function hasLostItems(server: StacServer, state: PublishState, id: string): Promise<boolean> {
  return server.countItems !== undefined && (await server.countItems(id)) < state.countItems(id);
}

/**
 * Holds what we remember of a Collection against what the server has, and has it all sent again if that is void.
 *
 * @returns why it must not be sent
 */
async function reconcile(
  { job, state, server }: Run,
  record: StacRecord,
  stored: Stored,
): Promise<Rejection | undefined> {
  const { collection: id, document: ours } = record;
  if (stored === "unknown") return undefined;
  if (stored === "absent") {
    state.doubt(id);
    state.recordSources(id, sourcesOf(ours));
    return undefined;
  }

  const wasSent = state.recall({ collection: id, id: "" }) !== undefined;
  const foreign = isOthersCollection({ ours, stored, wasSent, formerSources: state.recallSources(id) });
  const [source] = sourcesOf(stored);
  const theirs = `a Collection ${id}${source ? ` from ${maskSecrets(source)}` : ""} that this tree did not send`;
  if (foreign && !job.settings.takeOver && (await server.mayHoldItems(id))) {
    return { code: "COLLECTION_TAKEN", why: `${server.name} has ${theirs}; --take-over replaces it` };
  }
  if (foreign || !wasSent) {
    const message = `${server.name} has ${theirs}, which ours replaces. Items that only it has stay there.`;
    job.problem(warning("COLLECTION_REPLACED", job.tree.file(record.path), message));
  }
  if (foreign || (await hasLostItems(server, state, id))) state.doubt(id);
  // Until ours has arrived, the server may have either.
  state.recordSources(id, unique([...sourcesOf(ours), ...(foreign ? [] : sourcesOf(stored))]));
  return undefined;
}

/** Whether our `item_assets` must wait, because they would alter an Item at the server that we could not mend. */
async function wouldAlterOthers({ job, state, server }: Run, record: StacRecord, stored: JsonObject): Promise<boolean> {
  const { collection, document, path } = record;
  if (isDeepStrictEqual(document["item_assets"] ?? {}, stored["item_assets"] ?? {})) return false;
  for await (const id of server.itemsThatBorrow?.(collection) ?? []) {
    if (state.recall({ collection, id })) continue;
    const message = `${collection} keeps its old item_assets at ${server.name}, whose pgSTAC would read the new ones into ${id}, which this tree did not send.`;
    job.problem(warning("TARGET_LIMIT", job.tree.file(path), message));
    return true;
  }
  return false;
}

function uploadOf({ kind, path, collection }: StacRecord, document: Document, basis: string): RecordUpload {
  const json = JSON.stringify(document);
  const id = kind === "items" ? document.id : "";
  const stage = `${kind} ${collection}`;
  return { kind, path, collection, id, json, hash: digest(basis + json), bytes: Buffer.byteLength(json), stage };
}

/** The Collections of a tree, one to a stage, and then its Items, staged by Collection. */
export async function* recordUploads(
  job: Publication,
  state: PublishState,
  server: StacServer,
): AsyncGenerator<RecordUpload> {
  const run = { job, state, server };
  const rules: ServerRules = { collectionHref: (id) => server.collectionHref(id), spare: (path) => state.spare(path) };
  /** It goes into the hash of their Items, so that those are sent again when the new `item_assets` arrive. */
  const keptAssets = new Map<string, string>();
  for await (const record of recordsOf(job, rules)) {
    const { kind, path, collection, document, basis } = record;
    if (kind === "collections") {
      const stored = await server.readCollection(collection);
      const obstacle = await reconcile(run, record, stored);
      const keepsAssets = !obstacle && isObject(stored) && (await wouldAlterOthers(run, record, stored));
      if (keepsAssets) keptAssets.set(collection, JSON.stringify([stored["item_assets"]]));
      const sent = keepsAssets ? { ...document, item_assets: stored["item_assets"] ?? undefined } : document;
      yield { ...uploadOf(record, sent, basis), obstacle };
      continue;
    }
    const adapted = server.adapt?.(document) ?? document;
    if (typeof adapted === "string") {
      state.markPresent({ kind, path, collection, id: document.id });
      state.spare(path);
      reject(job, kind, path, adapted);
    } else yield uploadOf(record, adapted, basis + (keptAssets.get(collection) ?? ""));
  }
}
