/** The last step of a run: writes the documents above the Items, and only then removes files. */
import { collectionPath, partPath } from "../../tree/layout.js";
import { writePart } from "../../tree/parts.js";
import type { TreeStore } from "../store.js";
import { retitle, writeCollection, type CollectionWritten, type Customiser } from "./collections.js";
import { writeRoot, type RootDraft } from "./root.js";
import { distinctTitles } from "./titles.js";

/** Removes the sub-catalogs that have no Items, and then the Collection if it is empty. */
function removeEmpty({ ledger, files }: TreeStore, id: string, { parts, empty }: CollectionWritten): void {
  const filled = new Set(parts);
  for (const part of ledger.collections.partsOf(id).filter((known) => !filled.has(known))) {
    files.remove(partPath(id, part));
    ledger.collections.removePart(id, part);
  }
  if (!empty) return;
  files.remove(collectionPath(id));
  ledger.collections.removeIfUnused(id);
}

/** Tells apart the Collections that have come to share a title, whichever start URL they are from. */
function tellApart(store: TreeStore, leaving: ReadonlySet<string>): void {
  const { ledger, files } = store;
  const stays = ({ id }: { id: string }): boolean => !leaving.has(id) && files.exists(collectionPath(id));
  const generated = ledger.collections.generatedTitles().filter(stays);
  const ids = new Set(generated.map(({ id }) => id));
  const chosen = ledger.collections.titles().filter((other) => !ids.has(other.id) && stays(other));
  const titles = distinctTitles(
    generated.map(({ id, plain }) => ({ id, title: plain })),
    chosen.map(({ id, title }) => ({ id, title: String(title) })),
  );
  for (const { id, plain, distinct } of generated)
    if (titles.get(id) !== distinct) retitle(store, id, { plain, distinct: titles.get(id) ?? plain });
}

/**
 * Brings the tree in line with the ledger: first the links, children before parents, then the removals.
 * At every moment in between, each link leads to a whole file.
 *
 * @returns how many Collections the tree has
 */
export async function linkTree(store: TreeStore, root: RootDraft, customiser: Customiser): Promise<number> {
  const { ledger, files } = store;
  const written = new Map<string, CollectionWritten>();
  const leaving = new Set<string>();
  for (const record of ledger.collections.all()) {
    if (!record.dirty) continue;
    files.markLinking();
    const outcome = await writeCollection(store, record, root.catalog.stac_version, customiser);
    written.set(record.id, outcome);
    if (outcome.empty) leaving.add(record.id);
  }
  tellApart(store, leaving);
  const collections = await writeRoot(store, root, leaving);
  // A sub-catalog that is left with no Items must link to nothing while first its old Items and then it go.
  for (const [id, { parts }] of written) {
    const vacated = ledger.collections.partsOf(id).filter((part) => !parts.includes(part));
    for (const part of vacated) writePart(files, id, part, root.catalog.stac_version);
  }
  for (const path of ledger.sweep.drain()) if (!ledger.items.owns(path)) files.remove(path);
  for (const [id, outcome] of written) {
    removeEmpty(store, id, outcome);
    ledger.collections.markClean(id);
  }
  if (written.size > 0) ledger.items.dropUnusedTraits();
  ledger.datasets.forgetMet();
  ledger.commit();
  files.tidy();
  return collections;
}
