import { ensureCollection } from "../store/collections.js";
import { writeItem } from "../store/items.js";
import { collectionRow, recordDescribed, removeFormerRows } from "../store/register.js";
import { ensureRoot, type RootDraft } from "../store/root.js";
import type { TreeStore } from "../store/store.js";
import type { ItemResult } from "./make-item.js";
import type { Job } from "./plan.js";
import type { Recipe } from "./recipe.js";
import type { Tally } from "./report.js";

export interface Writing {
  store: TreeStore;
  recipe: Recipe;
  tally: Tally;
}

/** Puts results into the tree, and counts them. */
export class Writer {
  /** How many Items were added to each Collection. */
  readonly added = new Map<string, number>();
  root: RootDraft | undefined;
  readonly #run: Writing;
  readonly #splits = new Map<string, string>();

  constructor(run: Writing) {
    this.#run = run;
  }

  count({ row, existed }: Job, changed = true): void {
    if (row.path === null) this.added.set(row.collection, (this.added.get(row.collection) ?? 0) + 1);
    this.#run.tally.count(!existed ? "added" : changed ? "updated" : "unchanged", row);
  }

  write(job: Job, { outcome, item, variables, problems }: ItemResult): void {
    const { store, tally, recipe } = this.#run;
    // What an interrupted request reports is not the dataset's fault.
    recipe.settings.signal?.throwIfAborted();
    const { row, existed } = job;
    const fingerprint = outcome === "made" || outcome === "skipped" ? job.fingerprint : undefined;
    problems.forEach(tally.problem);
    if (!item || (outcome === "provisional" && existed)) {
      recordDescribed(store, row, existed ? null : (fingerprint ?? null));
      return tally.count(outcome === "failed" || outcome === "skipped" ? outcome : "unchanged");
    }
    const collection = this.#splits.has(row.collection) ? undefined : collectionRow(store, row.collection);
    if (collection && this.root) {
      ensureRoot(store, this.root);
      ensureCollection(store, collection, item);
      this.#splits.set(collection.id, collection.split);
    }
    const changed = writeItem(store, row, item, this.#splits.get(row.collection) ?? "none", {
      fingerprint,
      variables: recipe.keepsVariables ? variables : undefined,
    });
    removeFormerRows(store, row);
    this.count(job, changed);
  }
}
