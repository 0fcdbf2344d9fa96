import { join } from "node:path";
import type { Problem } from "../common/errors.js";
import type { DatasetRow } from "../ledger/datasets.js";
import type { Ledger } from "../ledger/ledger.js";
import { openLedger, rehearseLedger, temporaryLedger } from "../ledger/open.js";
import { catalogKey } from "../thredds/urls.js";
import { LEDGER_FILE, TreeFiles } from "../tree/files.js";

/** A tree and its ledger, open for one run. */
export interface Store {
  ledger: Ledger;
  /** Absent when Items are only streamed. */
  files?: TreeFiles;
  /** Item properties that plugins want summarised. */
  summarised: readonly string[];
  report: (problem: Problem) => void;
  /** As `collection/id`, the Item files that this run found broken and whose datasets are not known. */
  broken: Set<string>;
}

export type TreeStore = Store & { files: TreeFiles; dryRun: boolean };

/** Takes the folder's lock. A dry run creates nothing and keeps no change. */
export function openStore(dir: string, dryRun: boolean, url: string, report: Store["report"]): TreeStore {
  const files = new TreeFiles(dir);
  const path = join(files.dir, LEDGER_FILE);
  if (!dryRun) files.create();
  const ledger = dryRun ? rehearseLedger(path, catalogKey(url)) : openLedger(path, catalogKey(url), report);
  return { ledger, files, dryRun, summarised: [], report, broken: new Set() };
}

/** A ledger with no tree, to give out ids in flat memory. */
export const scratchStore = (url: string, report: Store["report"]): Store => ({
  ledger: temporaryLedger(catalogKey(url)),
  summarised: [],
  report,
  broken: new Set(),
});

/** Forgets a dataset, and has its Item taken out of the tree. */
export function removeDataset({ ledger }: Store, row: DatasetRow): void {
  ledger.items.forget(row);
  ledger.datasets.remove(row);
}
