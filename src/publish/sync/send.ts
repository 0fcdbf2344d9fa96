import { warning } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import { reject, type Publication } from "../job.js";
import { forEachAtOnce, sentName, type Rejection, type Remote, type Upload } from "./remote.js";
import { RefusalWatch } from "./refusal-watch.js";
import { UNSURE, type PublishState } from "./state.js";

/** What could not be brought up to date, so that nothing that it may still need is removed. */
export interface Held {
  /** The refused Collections, each with the number of its Items that were not sent for that. */
  collections: Map<string, number>;
  /** The files that link down to a refused one. */
  paths: Set<string>;
}

/** One bad document can fail a whole batch, which is then sent in groups of this size, and those one by one. */
const GROUP = 20;

/** Sends what the target does not have as it is now, and books what became of each. */
export class Sender<U extends Upload> {
  readonly #job: Publication;
  readonly #remote: Remote<U>;
  readonly #state: PublishState;
  readonly #watch: RefusalWatch<U>;
  readonly #held: Held = { collections: new Map(), paths: new Set() };

  constructor(job: Publication, remote: Remote<U>, state: PublishState) {
    this.#job = job;
    this.#remote = remote;
    this.#state = state;
    this.#watch = new RefusalWatch(job, remote, state, (upload) => !this.#isBlocked(upload));
  }

  async sendChanges(): Promise<Held> {
    const limits = this.#remote.batch;
    let batch: U[] = [];
    let bytes = 0;
    for await (const upload of this.#remote.uploads(this.#job, this.#state)) {
      if (!this.#state.markPresent(upload)) continue;
      if (!upload.obstacle && this.#isUnchanged(upload)) {
        this.#job.counts[upload.kind].unchanged += 1;
        continue;
      }
      const isFull = batch.length >= limits.count || bytes + upload.bytes > limits.bytes;
      if (isFull || batch[0]?.stage !== upload.stage) {
        await this.#sendBatch(batch);
        batch = [];
        bytes = 0;
      }
      if (this.#isBlocked(upload)) {
        this.#holdBack(upload);
        continue;
      }
      batch.push(upload);
      bytes += upload.bytes;
    }
    await this.#sendBatch(batch);
    this.#reportHeldItems();
    return this.#held;
  }

  #isUnchanged(upload: U): boolean {
    const known = this.#state.recall(upload);
    if (this.#job.settings.full || known?.hash !== upload.hash) return false;
    if (known.path !== upload.path) this.#state.record(upload, upload.hash);
    return true;
  }

  #isBlocked({ obstacle, collection, path }: U): boolean {
    return obstacle !== undefined || this.#held.collections.has(collection) || this.#held.paths.has(path);
  }

  #holdBack(upload: U): void {
    const waiting = this.#held.collections.get(upload.collection);
    if (waiting === undefined) {
      return this.#refuse(upload, upload.obstacle ?? { why: "a file that it links to was refused" });
    }
    // These are counted and not listed, or the Collection's own reason would be lost among them.
    this.#held.collections.set(upload.collection, waiting + 1);
    this.#job.counts.items.rejected += 1;
    this.#state.spare(upload.path);
  }

  #reportHeldItems(): void {
    for (const [id, count] of this.#held.collections) {
      const message = `${plural(count, "Item")} of ${id} had to wait, since that Collection was not published.`;
      if (count > 0) this.#job.problem({ severity: "error", code: "REJECTED", url: this.#remote.name, message });
    }
  }

  #refuse(upload: U, { why, limit, code }: Rejection): void {
    const { tree, counts, problem } = this.#job;
    if (limit) {
      counts[upload.kind].unchanged += 1;
      return problem(warning("TARGET_LIMIT", tree.file(upload.path), `${sentName(upload)} was not updated: ${why}.`));
    }
    if (upload.id === "") this.#held.collections.set(upload.collection, 0);
    if (upload.parent) this.#held.paths.add(upload.parent);
    // Its id may have changed, and then the copy under the old one is all that the target has.
    this.#state.spare(upload.path);
    reject(this.#job, upload.kind, upload.path, why, code);
  }

  #accept(upload: U): void {
    this.#state.record(upload, upload.hash);
    this.#job.counts[upload.kind].sent += 1;
    this.#watch.accepted(upload);
  }

  async #sendBatch(batch: U[]): Promise<void> {
    if (this.#job.settings.dryRun) return batch.forEach((upload) => this.#accept(upload));
    const firstTime = new Set(batch.filter((upload) => !this.#state.recall(upload)));
    // Noted first, so that what arrives just before a crash can still be removed later.
    for (const upload of batch) this.#state.record(upload, UNSURE);
    this.#state.commit();
    try {
      await this.#deliver(batch, firstTime);
    } finally {
      this.#state.commit();
    }
  }

  async #deliver(uploads: U[], firstTime: Set<U>): Promise<void> {
    if (uploads.length === 0) return;
    await this.#watch.assertTargetWorks();
    const arrived = new Set(await this.#remote.putMany?.(uploads));
    for (const upload of arrived) this.#accept(upload);

    const failedAsOne = this.#remote.putMany !== undefined && arrived.size === 0;
    if (failedAsOne && uploads.length > GROUP) {
      for (let at = 0; at < uploads.length; at += GROUP) await this.#deliver(uploads.slice(at, at + GROUP), firstTime);
      return;
    }
    const rest = uploads.filter((upload) => !arrived.has(upload));
    await forEachAtOnce(rest, this.#remote.concurrency, async (upload) => {
      await this.#watch.assertTargetWorks();
      const refusal = await this.#remote.put(upload);
      if (!refusal) return this.#accept(upload);
      this.#refuse(upload, refusal);
      if (refusal.limit) return;
      this.#watch.refused(upload, refusal);
      // What the target has under this id is not ours to remove later.
      if (firstTime.has(upload)) this.#state.forget(upload);
    });
  }
}
