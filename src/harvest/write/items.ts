/** Puts Item files in place, in an order that lets a run die anywhere. */
import type { JsonObject } from "../../common/json.js";
import { unique } from "../../common/lists.js";
import { isForeign, type DatasetRow } from "../../ledger/datasets.js";
import type { ItemFile, ItemState } from "../../ledger/items.js";
import { contributionOf } from "../../stac/contribution.js";
import { itemPath, itemText, partOf, partPath, type Split } from "../../tree/layout.js";
import { writePart } from "../../tree/parts.js";
import type { TreeStore } from "../store.js";

interface ItemToPlace {
  row: DatasetRow;
  item: JsonObject;
  part: string | null;
  /** Called when the file is in place, with whether it changed. */
  onPlaced: (file: ItemFile, changed: boolean) => void;
}

const pathOf = ({ row, part }: ItemToPlace): string =>
  row.path !== null && row.part === part ? row.path : itemPath(row.collection, part, row.id);

/** Makes sure that a sub-catalog exists, so that an Item can link up to it. */
function ensurePart({ ledger, files }: TreeStore, collection: string, part: string, version: string): void {
  ledger.collections.addPart(collection, part);
  if (files.exists(partPath(collection, part))) return;
  ledger.commit();
  writePart(files, collection, part, version);
}

/** The ledger is told first, so that if the run dies, the next one describes the datasets again or sweeps the files away. */
function placeItems(store: TreeStore, batch: ItemToPlace[]): void {
  const { ledger, files } = store;
  const newPaths: string[] = [];
  for (const collection of unique(batch.map(({ row }) => row.collection))) ledger.collections.markDirty(collection);
  for (const toPlace of batch) {
    const { row, part, item } = toPlace;
    const path = pathOf(toPlace);
    if (path === row.path) ledger.items.distrust(row);
    else newPaths.push(path);
    if (part !== null) ensurePart(store, row.collection, part, String(item["stac_version"]));
  }
  ledger.sweep.add(newPaths);
  ledger.commit();
  for (const toPlace of batch) {
    const { row, part, item, onPlaced } = toPlace;
    const path = pathOf(toPlace);
    const text = itemText(item, part);
    const changed = files.write(path, text);
    if (row.path !== null && row.path !== path) ledger.sweep.add([row.path]);
    const { identity, collection } = row;
    onPlaced({ identity, collection, path, part, ...files.versionOf(path, text) }, changed);
  }
  ledger.sweep.withdraw(newPaths);
}

export interface ItemWrite {
  row: DatasetRow;
  item: JsonObject;
  split: Split;
  state: ItemState;
  /** Told whether the Item's file changed. */
  done: (changed: boolean) => void;
}

export function writeItems(store: TreeStore, writes: ItemWrite[]): void {
  const batch = writes.map(({ row, item, split, state, done }): ItemToPlace => {
    const contribution = contributionOf(item, store.summarised);
    const onPlaced = (file: ItemFile, changed: boolean): void => {
      store.ledger.items.record(file, contribution, state);
      done(changed);
    };
    return { row, item, part: partOf(split, row.identity, contribution.start), onPlaced };
  });
  placeItems(store, batch);
  store.ledger.commit();
}

/** Moves a Collection's Items to where a split wants them, without describing them again. */
export function resplit(store: TreeStore, collection: string, split: Split): void {
  const { ledger, files } = store;
  for (const row of ledger.datasets.withItems(collection)) {
    const part = partOf(split, row.identity, row.dates?.[0]);
    if (part === row.part || isForeign(row.identity)) continue;
    const item = files.read(row.path);
    if (item) placeItems(store, [{ row, item, part, onPlaced: (file) => ledger.items.refile(file) }]);
  }
}
