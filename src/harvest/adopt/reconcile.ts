/** The first step of a run: wherever the ledger and the tree disagree, the ledger yields. */
import { join } from "node:path";
import { warning } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import { plural } from "../../common/text.js";
import type { CollectionRecord } from "../../ledger/collections.js";
import { isForeign } from "../../ledger/datasets.js";
import type { StampedItem } from "../../ledger/items.js";
import { sourcesIn } from "../../tree/checksums.js";
import { countFolders, holdsOurs, itemFolders, partsIn, vacantPaths } from "../../tree/folders.js";
import { collectionPath, partPath } from "../../tree/layout.js";
import { UNWRITTEN } from "../quality/retry.js";
import type { TreeStore } from "../store.js";
import { adopt } from "./adopt.js";
import { discardItem, identityIn, listingOf, recordFound, soleSource } from "./found.js";

/** `unknown` is a file of which the ledger had no picture: one of format 1, or one that a dead run was writing. */
type FileState = "same" | "unknown" | "changed" | "lost";

function checkItem(store: TreeStore, collection: string, { id, path, stamp }: StampedItem): FileState {
  const { ledger, files } = store;
  const now = files.stamp(path);
  const row = now === stamp ? undefined : ledger.datasets.get(collection, id);
  if (!row) return "same";
  const found = files.examine(path);
  if (found && found.hash === row.hash) {
    ledger.items.refile({ ...row, stamp: found.stamp, hash: found.hash });
    return "same";
  }
  const theirs = isForeign(row.identity);
  if (found?.document?.["type"] === "Feature") {
    recordFound(store, row, found.document, found);
    if (row.hash === null) return "unknown";
    ledger.collections.markDirty(collection);
    if (theirs) return "unknown";
    ledger.datasets.recordOwed(row, UNWRITTEN);
    return "changed";
  }
  if (found && theirs) return "same";
  if (found) discardItem(store, path);
  ledger.items.forget(row);
  ledger.datasets.recordOwed(row, UNWRITTEN);
  return "lost";
}

/** Whether the documents above a Collection's Items are as they were written. An adopted one has a head, but no stamp yet. */
function isUntouched({ ledger, files }: TreeStore, { id, written }: CollectionRecord): boolean {
  const stamp = files.stamp(collectionPath(id));
  const isAsAdopted = written.stamp === undefined && written.head !== undefined;
  if (stamp === undefined || (stamp !== written.stamp && !isAsAdopted)) return false;
  return ledger.collections.partStamps(id).every((part) => files.stamp(partPath(id, part.name)) === part.stamp);
}

/** Whether a Collection has folders of ours that are not on record. A backup that is copied in may add only those. */
function hasStrays({ ledger, files }: TreeStore, collection: string, items: number): boolean {
  const parts = ledger.collections.partsOf(collection);
  // On most nights the folders add up, which spares a query for each.
  let folders = countFolders(files, collection);
  for (const part of parts) folders += countFolders(files, `${collection}/${part}`);
  if (folders === items + parts.length) return false;
  for (const folder of itemFolders(files, collection, parts)) {
    const isKnown = ledger.items.owns(folder.path) || (folder.part === null && parts.includes(folder.id));
    if (!isKnown && holdsOurs(files, collection, folder)) return true;
  }
  return false;
}

/** Takes in the Items of ours that lie in a known Collection's folder and are not on record, as after a restore. */
function adoptStrays(store: TreeStore, collection: string): void {
  const { ledger, files } = store;
  const parts = partsIn(files, collection);
  for (const part of parts) ledger.collections.addPart(collection, part);
  const source =
    soleSource(store, sourcesIn(files.read(collectionPath(collection)))) ??
    soleSource(store, ledger.datasets.sources(collection));
  for (const { id, part, path } of itemFolders(files, collection, parts)) {
    const found = ledger.items.owns(path) || ledger.sweep.has(path) ? undefined : files.examine(path);
    if (found?.blank) discardItem(store, path);
    const identity = identityIn(found?.document);
    if (!found?.document || identity === undefined) continue;
    const listing = listingOf(found.document);
    const row =
      ledger.datasets.get(collection, id) ??
      ledger.datasets.add({ identity, collection, id, source, listing, address: null });
    // With no row, it is a person's copy under another id.
    if (row?.path === null) {
      recordFound(store, { ...row, path, part }, found.document, found);
      ledger.datasets.recordOwed(row, UNWRITTEN);
    } else if (row) ledger.sweep.add([path]);
  }
}

/** It changes no file of the tree. What is wrong with one is put right by the rest of the run. */
export async function reconcile(store: TreeStore, signal?: AbortSignal): Promise<void> {
  const { ledger, files, report } = store;
  for (const record of ledger.collections.all()) {
    const counts = { same: 0, unknown: 0, changed: 0, lost: 0 };
    for (const item of ledger.items.stamps(record.id)) {
      counts[checkItem(store, record.id, item)] += 1;
      await yieldIfBusy(signal);
    }
    if (counts.changed > 0) {
      const message = `${plural(counts.changed, "Item")} of ${record.id} changed on disk since the last run, and will be made again.`;
      report(warning("OUTPUT_CHANGED", join(files.dir, record.id), message));
    }
    const knownFilesDiffer = counts.changed + counts.lost > 0 || !isUntouched(store, record);
    if (record.dirty || knownFilesDiffer || hasStrays(store, record.id, counts.same + counts.unknown)) {
      ledger.collections.markDirty(record.id);
      adoptStrays(store, record.id);
      ledger.sweep.add(vacantPaths(files, record.id));
    }
  }
  adopt(store);
  ledger.commit();
}
