/** Removes the Items whose dataset is gone. */
import { join } from "node:path";
import { warning } from "../../common/errors.js";
import { groupBy } from "../../common/lists.js";
import { plural } from "../../common/text.js";
import type { DatasetRow, Unmet } from "../../ledger/datasets.js";
import { collectionPath } from "../../tree/layout.js";
import { removeDataset, type TreeStore } from "../store.js";
import { absenceOf, mayGo, type Absence, type Loss } from "./rules.js";

/** How many Items there are, counted before a run changes anything. */
export interface Stock {
  ofSource: number;
  byCollection: Map<string, number>;
}

export const takeStock = ({ ledger }: TreeStore): Stock => ({
  ofSource: ledger.items.countOfSource(),
  byCollection: ledger.items.countByCollection(),
});

export interface PruneOptions {
  /** Without it, only the ids of vanished datasets that never had an Item are released. */
  prune: boolean;
  force: boolean;
  before: Stock;
  /** Whether only some catalogs were walked, so that just their own datasets can be gone. */
  isPartial: boolean;
  onRemoved: (row: DatasetRow) => void;
}

type Absent = Unmet & { absence: Absence };

const itemsIn = (groups: Unmet[]): number => groups.reduce((sum, { items }) => sum + items, 0);

function judge({ ledger }: TreeStore): Absent[] {
  const { source, listings, datasets } = ledger;
  const walked = { source, recordOf: (key: string) => listings.get(key), doubtful: listings.doubtful() };
  return datasets.unmet().map((group) => ({ ...group, absence: absenceOf(group.listing, group.owned === 1, walked) }));
}

function warnOfEmpty({ report }: TreeStore, held: Absent[], pruning: boolean): void {
  const catalogOf = ({ absence }: Absent): string => ("catalog" in absence ? absence.catalog : "");
  for (const [catalog, groups] of groupBy(held, catalogOf)) {
    if (catalog === "" || itemsIn(groups) === 0) continue;
    const message = `${catalog} lists nothing now; the tree keeps the ${plural(itemsIn(groups), "Item")} that it had.`;
    report(warning(pruning ? "PRUNE_HELD" : "EMPTY_CATALOG", catalog, message));
  }
}

/** @returns the groups of one Collection that are too much to remove without `--force` */
function refuse(store: TreeStore, groups: [Absent, ...Absent[]], ofSource: Loss, stock: Stock): Absent[] {
  const { files, report } = store;
  const { collection } = groups[0];
  const ofCollection = { gone: itemsIn(groups), before: stock.byCollection.get(collection) ?? 0 };
  const isDelisted = ({ absence }: Absent): boolean => absence.kind === "delisted";
  const refused = groups.filter(
    (group) => !mayGo(isDelisted(group) ? "delisted" : "catalog gone", ofCollection, ofSource),
  );
  if (itemsIn(refused) === 0) return refused;
  const [{ gone, before }, whose] = refused.some(isDelisted)
    ? [ofCollection, collection]
    : [ofSource, "this start URL"];
  const message = `Pruning would remove ${gone} of the ${plural(before, "Item")} of ${whose}, which needs --force; ${itemsIn(refused)} stay in ${collection}.`;
  report({ severity: "error", code: "PRUNE_REFUSED", url: join(files.dir, collectionPath(collection)), message });
  return refused;
}

/** To be called only after a walk that ran to its end. */
export function prune(store: TreeStore, { prune: wanted, force, before, isPartial, onRemoved }: PruneOptions): void {
  const goneKinds = ["delisted", ...(isPartial ? [] : ["catalog gone"]), ...(wanted && force ? ["still empty"] : [])];
  const absent = judge(store);
  const gone = absent.filter(({ absence }) => goneKinds.includes(absence.kind));
  const held = absent.filter(({ absence }) => !goneKinds.includes(absence.kind));
  warnOfEmpty(store, held, wanted);
  const ofSource = { gone: itemsIn(gone), before: before.ofSource };
  for (const [collection, groups] of groupBy(gone, (group) => group.collection)) {
    const refused = wanted && !force ? refuse(store, groups, ofSource, before) : [];
    const spared = new Set(refused.map(({ listing }) => listing));
    const listings = groups.map(({ listing }) => listing);
    for (const row of store.ledger.datasets.unmetRows(collection, listings)) {
      const hasItem = row.path !== null;
      if (hasItem && (!wanted || spared.has(row.listing))) continue;
      removeDataset(store, row);
      if (hasItem) onRemoved(row);
    }
  }
}
