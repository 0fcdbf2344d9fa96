import { setTimeout as sleep } from "node:timers/promises";
import PQueue from "p-queue";

export interface HostLimits {
  /** Requests at a time. */
  concurrency: number;
  /** Requests a second. */
  rate?: number;
}

/** Admits requests to one host. A cluster puts its own in front, to share the limits between machines. */
export interface Gate {
  admit<T>(request: () => Promise<T>, urgent: boolean): Promise<T>;
  /** Lets nothing through for a while, as `Retry-After` asks. */
  pause(ms: number): void;
  /** Tells how a request went, so that a struggling host gets fewer at a time. */
  record(struggled: boolean): void;
}

export class HostGate implements Gate {
  readonly #limits: HostLimits;
  readonly #signal: AbortSignal;
  readonly #queue: PQueue;
  #nextStart = 0;
  #calm = 0;

  constructor(limits: HostLimits, signal: AbortSignal) {
    this.#limits = limits;
    this.#signal = signal;
    this.#queue = new PQueue({ concurrency: limits.concurrency });
  }

  admit<T>(request: () => Promise<T>, urgent: boolean): Promise<T> {
    const whenDue = async (): Promise<T> => {
      while (this.#nextStart > performance.now()) {
        await sleep(this.#nextStart - performance.now(), undefined, { signal: this.#signal });
      }
      if (this.#limits.rate) this.#nextStart = performance.now() + 1000 / this.#limits.rate;
      return request();
    };
    return this.#queue.add(whenDue, { priority: urgent ? 1 : 0 });
  }

  pause(ms: number): void {
    this.#nextStart = Math.max(this.#nextStart, performance.now() + ms);
  }

  /** Halves at each sign of strain, and adds one after a run of calm answers. */
  record(struggled: boolean): void {
    const { concurrency } = this.#queue;
    this.#calm = struggled ? 0 : this.#calm + 1;
    if (struggled) this.#queue.concurrency = Math.ceil(concurrency / 2);
    else if (concurrency < this.#limits.concurrency && this.#calm >= 5 * concurrency) {
      this.#queue.concurrency = concurrency + 1;
      this.#calm = 0;
    }
  }
}
