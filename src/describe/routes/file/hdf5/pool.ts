// Shares a few HDF5 threads between all files. None is started until a file needs one.
import type { Hdf5Task, Hdf5Result } from "./messages.js";
import { LibraryError, Thread, type Provide } from "./thread.js";

const MOST_THREADS = 4;
/** A wait for the network is worth another thread once it is longer than starting one would be. */
const LONG_WAIT_MS = 20;
/** With so many jobs waiting, a second thread works. The main thread could not keep a third busy. */
const LONG_QUEUE = 8;
const IDLE_MS = 10_000;

export class Pool {
  readonly #patience: number;
  readonly #idle: Thread[] = [];
  readonly #waiting: ((thread: Thread) => void)[] = [];
  #busy = 0;
  /** Of the busy threads, those that only wait for the network. */
  #stalled = 0;
  #tidying: NodeJS.Timeout | undefined;

  /** @param patience milliseconds that the library may work on one job */
  constructor(patience: number) {
    this.#patience = patience;
  }

  /** A thread is ended after any error. An earlier file may have spoilt it, so only a new thread's error counts. */
  async run(job: Hdf5Task, provide: Provide): Promise<Hdf5Result> {
    let thread = await new Promise<Thread>((resolve) => {
      this.#waiting.push(resolve);
      this.#dispatch();
    });
    const attempt = (): Promise<Hdf5Result> =>
      thread.run(job, (start, end) => this.#watch(provide(start, end)), this.#patience);
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof LibraryError) || thread.jobs === 1) throw error;
      thread.end();
      thread = new Thread();
      return await attempt();
    } finally {
      this.#release(thread);
    }
  }

  async #watch<T>(bytes: Promise<T>): Promise<T> {
    let isLong = false;
    const timer = setTimeout(() => {
      isLong = true;
      this.#stalled += 1;
      this.#dispatch();
    }, LONG_WAIT_MS);
    try {
      return await bytes;
    } finally {
      clearTimeout(timer);
      if (isLong) this.#stalled -= 1;
    }
  }

  #mayStart(): boolean {
    const mostAtWork = this.#waiting.length >= LONG_QUEUE ? 2 : 1;
    return this.#busy - this.#stalled < mostAtWork && this.#busy < MOST_THREADS;
  }

  #dispatch(): void {
    while (this.#waiting.length > 0 && (this.#idle.length > 0 || this.#mayStart())) {
      this.#busy += 1;
      this.#waiting.shift()?.(this.#idle.pop() ?? new Thread());
    }
  }

  #release(thread: Thread): void {
    this.#busy -= 1;
    if (thread.fit) this.#idle.push(thread);
    else thread.end();
    this.#dispatch();
    clearTimeout(this.#tidying);
    this.#tidying = setTimeout(() => this.#idle.splice(0).forEach((idle) => idle.end()), IDLE_MS).unref();
  }
}
