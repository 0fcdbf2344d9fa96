/** Tells a target that refuses everything from a run of bad documents, which must not keep the good ones out. */
import { HarvestError } from "../../common/errors.js";
import type { Publication, DocumentKind } from "../job.js";
import type { Rejection, Remote, Upload } from "./remote.js";
import { UNSURE, type PublishState } from "./state.js";

/** So many refusals in a row make the target suspect. */
export const SUSPECT_AFTER = 20;
const MOST_TRIALS = 20;

export function refusesAll(target: string, { why }: Rejection): HarvestError {
  const message = `Stopped, since ${target} refuses one write after another: ${why}.`;
  const hint = "Correct the cause and run again; what has arrived is kept.";
  return new HarvestError("TARGET_UNAVAILABLE", message, { url: target, hint });
}

export class RefusalWatch<U extends Upload> {
  readonly #job: Publication;
  readonly #remote: Remote<U>;
  readonly #state: PublishState;
  readonly #maySend: (upload: U) => boolean;
  /** By kind, since a server may take Collections and no Items. */
  readonly #lastAccepted = new Map<DocumentKind, U>();
  #streak: { length: number; upload: U; refusal: Rejection } | undefined;
  #testing: Promise<void> | undefined;

  constructor(job: Publication, remote: Remote<U>, state: PublishState, maySend: (upload: U) => boolean) {
    this.#job = job;
    this.#remote = remote;
    this.#state = state;
    this.#maySend = maySend;
  }

  accepted(upload: U): void {
    this.#lastAccepted.set(upload.kind, upload);
    this.#streak = undefined;
  }

  refused(upload: U, refusal: Rejection): void {
    this.#streak = { length: (this.#streak?.length ?? 0) + 1, upload, refusal };
  }

  /** @throws after a run of refusals, if the target also refuses the documents that it is most likely to take */
  async assertTargetWorks(): Promise<void> {
    const streak = this.#streak;
    if (streak && streak.length >= SUSPECT_AFTER) this.#testing ??= this.#testTarget(streak.upload, streak.refusal);
    await this.#testing;
  }

  async #testTarget(refused: U, refusal: Rejection): Promise<void> {
    for await (const trial of this.#trials(refused)) {
      if (!(await this.#isTaken(trial))) continue;
      this.accepted(trial);
      this.#testing = undefined;
      return;
    }
    throw refusesAll(this.#remote.name, refusal);
  }

  /** One that the target took in this run, one that it took in an earlier run, and the last of each Collection. */
  async *#trials(refused: U): AsyncGenerator<U> {
    const recent = this.#lastAccepted.get(refused.kind);
    if (recent) yield recent;

    // The tree's faults are reported by the pass that is under way.
    const silent = { ...this.#job, counts: structuredClone(this.#job.counts), problem: (): void => undefined };
    const lastOfStage = new Map<string, U>();
    let earlier: U | undefined;
    for await (const upload of this.#remote.uploads(silent, this.#state)) {
      if (upload.kind !== refused.kind || !this.#maySend(upload)) continue;
      if (this.#state.recall(upload)?.hash === upload.hash) earlier ??= upload;
      // Within a Collection or a bucket, a later stage may link to what has not arrived.
      const isIndependent = upload.stage === refused.stage || upload.collection !== refused.collection;
      const hasRoom = lastOfStage.size < MOST_TRIALS || lastOfStage.has(upload.stage);
      if (isIndependent && hasRoom) lastOfStage.set(upload.stage, upload);
    }
    if (earlier) yield earlier;
    yield* lastOfStage.values();
  }

  /** One that is sent out of turn is booked as unsure, so that it is sent and counted when its turn comes. */
  async #isTaken(upload: U): Promise<boolean> {
    const known = this.#state.recall(upload);
    if (known?.hash !== upload.hash) this.#state.record(upload, UNSURE);
    this.#state.commit();
    const refusal = await this.#remote.put(upload);
    if (!refusal || refusal.limit) return true;
    if (!known) this.#state.forget(upload);
    return false;
  }
}
