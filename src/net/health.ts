// When to stop asking: a host that is down, a service that keeps failing, a dataset that keeps timing out.
import { codeOf, HarvestError } from "../common/errors.js";
import { StatusError } from "./status.js";

/** So many failures in a row make a host, or one of its services, suspect. */
const SUSPECT_AFTER = 8;
const DOWN_FOR_MS = 120_000;

/** Tells a host that is down from one with a broken service or a run of broken files. */
export class HostHealth {
  /** A URL that has answered before, and so can be asked again to see whether the host is alive. */
  knownGood: string | undefined;
  #failures = 0;
  #downUntil = 0;
  #probe: Promise<void> | undefined;
  readonly #services = new Map<string, { failures: number; hangs: boolean; skipped: number }>();
  readonly #answered = new Map<string, { url: string; at: number }>();

  get down(): boolean {
    return this.#downUntil > performance.now();
  }

  markDown(ms = DOWN_FOR_MS): void {
    this.#downUntil = performance.now() + ms;
  }

  succeeded(): void {
    this.#failures = 0;
  }

  /** After a run of failures, asks `isAlive` once for everybody, and marks the host as down if it is not. */
  async failed(isAlive: (url: string | undefined) => Promise<boolean>): Promise<void> {
    if (++this.#failures < SUSPECT_AFTER || this.down) return;
    this.#probe ??= isAlive(this.knownGood).then((alive) => {
      if (!alive) this.markDown();
      this.#failures = 0;
      this.#probe = undefined;
    });
    await this.#probe;
  }

  /** A service that keeps failing gets no retries. If it fails by hanging, only every tenth request is sent. */
  treatment(service: string): "normal" | "once" | "skip" {
    const state = this.#services.get(service);
    if (!state || state.failures < SUSPECT_AFTER) return "normal";
    return state.hangs && ++state.skipped % 10 !== 0 ? "skip" : "once";
  }

  /** The last URL that a service answered, and when. */
  lastAnswer(service: string): { url: string; at: number } | undefined {
    return this.#answered.get(service);
  }

  serviceAnswered(service: string, url: string): void {
    this.#services.delete(service);
    this.#answered.set(service, { url, at: performance.now() });
  }

  serviceFailed(service: string, hangs: boolean): void {
    const { failures = 0, skipped = 0 } = this.#services.get(service) ?? {};
    this.#services.set(service, { failures: failures + 1, hangs, skipped });
  }
}

const MOST_TIMEOUTS = 3;

/** A proxy that gives up waiting leaves the server as busy as we would. */
export const isTimeout = (error: unknown): boolean =>
  codeOf(error) === "TIMEOUT" || (error instanceof StatusError && error.status === 504);

/** The time-outs that one dataset may cause over all its services, since each leaves the server opening it once more. */
export class TimeoutBudget {
  #spent = 0;

  /** Counts a time-out, and says whether to try again. Only the first is retried: the others are for other services. */
  spend(): boolean {
    return ++this.#spent === 1;
  }

  check(url: string): void {
    if (this.#spent < MOST_TIMEOUTS) return;
    throw new HarvestError("TIMEOUT", `${url} was not asked, because its dataset has timed out ${this.#spent} times.`, {
      url,
    });
  }
}
