/** Takes what is in the folder but not in the ledger into it: a tree that TDS2STAC wrote, or one whose ledger is gone. */
import type { JsonObject } from "../../common/json.js";
import { foreignIdentity, type DatasetRow, type NewDataset } from "../../ledger/datasets.js";
import { sidecarsIn } from "../../stac/assets.js";
import { buildCollection, originKey, productIn, type CatalogOrigin } from "../../stac/collection.js";
import { baselineIn, sourcesIn } from "../../tree/checksums.js";
import { foldersIn, isLostCollection, itemFolders, partsIn, vacantPaths, type ItemFolder } from "../../tree/folders.js";
import { collectionPath, partPath } from "../../tree/layout.js";
import type { TreeStore } from "../store.js";
import { CURATED } from "../write/customise.js";
import { totalsOf } from "../write/collections.js";
import { discardItem, identityIn, listingOf, recordFound, soleSource, viaCatalog } from "./found.js";
import { DEFAULT_LICENSE } from "./python/collections.js";
import { hasPythonLink, isAutomaticId, isPythonCollection } from "./python/documents.js";
import { identityFromAssets, unknownIdentity } from "./python/items.js";

/** What is known of the Collection that an Item is found in. */
interface Surroundings {
  id: string;
  /** The id in its `collection.json`. */
  statedId: unknown;
  /** The start URL that its Items are from, if there is just one. */
  source: string | null;
  /** Whether it may hold Items of TDS2STAC, and whether it is certain to. */
  mayBePythons: boolean;
  isPythons: boolean;
}

function pythonIdentity(around: Surroundings, { id, part }: ItemFolder, item: JsonObject): string | undefined {
  if (!around.mayBePythons || part !== null || identityIn(item)) return undefined;
  return identityFromAssets(item) ?? (around.isPythons ? unknownIdentity(id) : undefined);
}

function adoptItem(
  store: TreeStore,
  around: Surroundings,
  folder: ItemFolder,
): "ours" | "theirs" | "broken" | undefined {
  const { ledger, files } = store;
  const { id, part, path } = folder;
  const found = files.examine(path);
  const item = found?.document;
  if (found && !item) return "broken";
  if (!found || item?.["type"] !== "Feature") return undefined;
  const unowned = { collection: around.id, id, source: null, listing: null, address: null };
  const add = (identity: string | undefined, more?: Partial<NewDataset>): DatasetRow | undefined =>
    identity === undefined ? undefined : ledger.datasets.add({ ...unowned, identity, ...more });
  // In a copy of a Collection's folder, both the Collection and its Items still name the original.
  const isCopy = around.statedId !== around.id && item["collection"] !== around.id;
  const recorded = isCopy ? undefined : identityIn(item);
  const own =
    recorded === undefined
      ? add(pythonIdentity(around, folder, item))
      : add(recorded, { source: around.source, listing: listingOf(item) });
  const row = own ?? add(foreignIdentity(path));
  if (row) recordFound(store, { ...row, path, part }, item, found);
  // A run that died while it moved Items leaves a second copy.
  else if (recorded !== undefined) ledger.sweep.add([path]);
  return recorded === undefined ? "theirs" : "ours";
}

/** As much as one of our Collections shows of the catalog that it was made from. */
function originIn(collection: JsonObject): CatalogOrigin | undefined {
  const url = viaCatalog(collection);
  const product = productIn(collection);
  const isEntry = collection[CURATED] === true || undefined;
  const sidecars = product || isEntry ? sidecarsIn(collection["assets"]) : undefined;
  return url === undefined ? undefined : { url, names: [], metadata: {}, product, isEntry, sidecars };
}

/** @param document nothing if its file is gone or broken */
function adoptCollection(store: TreeStore, id: string, document: JsonObject | undefined): void {
  const { ledger, files } = store;
  const { id: statedId, title, description, stac_version: version } = document ?? {};
  const isPythons = document !== undefined && isPythonCollection(document);
  const mayBePythons = hasPythonLink(description) || isAutomaticId(id);
  const around = { id, statedId, source: soleSource(store, sourcesIn(document)), mayBePythons, isPythons };
  const parts = partsIn(files, id);
  for (const part of parts) ledger.collections.addPart(id, part);
  let ours = document === undefined || (statedId === id && baselineIn(document) !== undefined);
  const broken: ItemFolder[] = [];
  for (const folder of itemFolders(files, id, parts)) {
    const kind = adoptItem(store, around, folder);
    if (kind === "ours") ours = true;
    if (kind === "broken") broken.push(folder);
  }
  const origin = ours && document ? originIn(document) : undefined;
  ledger.collections.adopt(id, origin && { catalog: originKey(origin), origin });
  // Only what the Items cannot account for is an edit; the empty base keeps a lacking field from counting as removed.
  const bases = document ? [{}, buildCollection(id, origin, totalsOf(store, id, []), String(version))] : [];
  if (isPythons) bases.unshift(DEFAULT_LICENSE);
  ledger.collections.saveWritten(id, { bases, head: { title, description } });
  if (ours) {
    for (const { path } of broken) discardItem(store, path);
    ledger.sweep.add(vacantPaths(files, id));
    ledger.collections.markDirty(id);
  } else for (const part of parts) ledger.collections.stampPart(id, part, files.stamp(partPath(id, part)));
  ledger.commit();
}

/** It changes no file. */
export function adopt(store: TreeStore): void {
  const { ledger, files } = store;
  for (const id of foldersIn(files, ".").filter((name) => !ledger.collections.get(name))) {
    const document = files.read(collectionPath(id));
    if (document ? document["type"] === "Collection" : isLostCollection(files, id))
      adoptCollection(store, id, document);
  }
}
