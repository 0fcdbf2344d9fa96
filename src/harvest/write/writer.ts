/** Puts the results of a run into the tree, and counts them. */
import { UnmatchedRules } from "../../rules/unmatched.js";
import { LostFields } from "../adopt/python/lost-fields.js";
import type { Problem } from "../../common/errors.js";
import type { Retry } from "../../ledger/quality.js";
import { removeFormerRows } from "../plan/rows.js";
import { keptProblem, retryOf, retryProblems, UNWRITTEN } from "../quality/retry.js";
import { reasonToKeep } from "../quality/quality.js";
import type { Item } from "../../stac/types.js";
import type { Split } from "../../tree/layout.js";
import { ensureCollection } from "./collections.js";
import { writeItems, type ItemWrite } from "./items.js";
import { ensureRoot, type RootDraft } from "./root.js";
import { type TreeStore } from "../store.js";
import type { ItemResult } from "../make/make-item.js";
import type { Job } from "../plan/planner.js";
import type { Setup } from "../setup.js";
import type { Tally } from "../../report/report.js";

interface Writing {
  store: TreeStore;
  setup: Setup;
  tally: Tally;
}

/** Items are written in batches, which share a commit of the ledger: so many, or what has come in so long. */
const BATCH = { size: 16, ms: 40 };

export class Writer {
  root: RootDraft | undefined;
  readonly unmatchedRules = new UnmatchedRules();
  readonly lostFields: LostFields;
  readonly #run: Writing;
  readonly #onFailure: (error: unknown) => void;
  readonly #splits = new Map<string, Split>();
  readonly #waiting: ItemWrite[] = [];
  #timer: NodeJS.Timeout | undefined;

  /** @param onFailure told if a batch that was written on the timer fails */
  constructor(run: Writing, onFailure: (error: unknown) => void) {
    this.#run = run;
    this.lostFields = new LostFields(run.store.files);
    this.#onFailure = onFailure;
  }

  count({ row, existed }: Job, changed = true): void {
    const ifKnown = changed ? "updated" : "unchanged";
    this.#run.tally.count(existed ? ifKnown : "added", row);
  }

  /** Leaves the tree as it is, and has the dataset asked about on every run until it is put right. */
  #fail({ row }: Job, problems: Problem[]): void {
    const { store, tally } = this.#run;
    problems.forEach(tally.problem);
    store.ledger.datasets.recordDescribed(row, null, UNWRITTEN);
    tally.count("failed");
  }

  /** For a dataset that is to have no Item. One that it has goes only with `--prune`. */
  #skip(job: Job, retry: Retry | undefined): void {
    const { store, tally, setup } = this.#run;
    const { row, existed, fingerprint } = job;
    const removes = existed && setup.settings.prune;
    if (removes) {
      store.ledger.items.forget(row);
      this.#removeFormerRows(job);
    }
    store.ledger.datasets.recordDescribed(row, existed && !removes ? null : fingerprint, retry, job.outside);
    tally.count(removes ? "removed" : "skipped", row);
  }

  write(job: Job, { outcome, item, variables, missedRules, qualityReport, problems }: ItemResult): void {
    const { tally, setup } = this.#run;
    // What an interrupted request reports is not the dataset's fault.
    setup.settings.signal?.throwIfAborted();
    this.unmatchedRules.add(missedRules);
    if (outcome === "failed" || !qualityReport) return this.#fail(job, problems);
    const { row, plan, fingerprint, address, stored, tries } = job;
    const miss = stored && reasonToKeep(stored, qualityReport);
    if (miss) return this.#fail(job, [keptProblem(plan, miss)]);
    const retry = retryOf(qualityReport, tries);
    [...problems, ...retryProblems(plan, qualityReport, retry)].forEach(tally.problem);
    if (!item) return this.#skip(job, retry);
    if (job.unknownFile) this.lostFields.compare(job.unknownFile, item);
    const done = (changed: boolean): void => {
      this.#removeFormerRows(job);
      this.count(job, changed);
    };
    const { quality } = qualityReport;
    const state = {
      fingerprint,
      address,
      repeated: plan.position.repeated === true,
      quality,
      retry,
      variables: job.keepsVariables ? variables : undefined,
    };
    this.#waiting.push({ row, item, split: this.#prepare(row.collection, item), state, done });
    if (this.#waiting.length >= BATCH.size) return this.flush();
    this.#timer ??= setTimeout(() => {
      try {
        this.flush();
      } catch (error) {
        this.#onFailure(error);
      }
    }, BATCH.ms);
  }

  #removeFormerRows({ row, isElsewhere }: Job): void {
    const { store } = this.#run;
    if (isElsewhere) removeFormerRows(store, row, store.ledger.datasets.rowsOf(row.identity));
  }

  /** Makes sure that an Item will have its parents to link to, and gives its Collection's split. */
  #prepare(id: string, item: Item): Split {
    const { store } = this.#run;
    const collection = this.#splits.has(id) ? undefined : store.ledger.collections.get(id);
    if (collection && this.root) {
      ensureRoot(store, this.root);
      ensureCollection(store, collection, item);
      this.#splits.set(id, collection.split);
    }
    return this.#splits.get(id) ?? "none";
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#waiting.length > 0) writeItems(this.#run.store, this.#waiting.splice(0));
  }
}
