import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { REDIS_KEYS, LIFETIME, PREFIX, queueName, type RunRecord, type Task } from "./protocol.js";

interface HostQueue {
  queue: Queue;
  concurrency: number;
  /** Settles once workers have been told of the host and its limit. */
  ready: Promise<unknown>;
}

/** A run's queues, one for each host. A job makes one request at a time, so a queue's concurrency is the host's limit. */
export class RedisQueues {
  readonly #hosts = new Map<string, HostQueue>();
  readonly #redis: Redis;
  readonly #run: string;
  readonly #record: RunRecord;
  readonly #limit: number;

  constructor(redis: Redis, run: string, record: RunRecord, limit: number) {
    this.#redis = redis;
    this.#run = run;
    this.#record = record;
    this.#limit = limit;
  }

  #of(host: string): HostQueue {
    const known = this.#hosts.get(host);
    if (known) return known;
    const options = { connection: this.#redis, prefix: PREFIX, streams: { events: { maxLen: 100 } } };
    const queue = new Queue(queueName(host), options).on("error", () => undefined);
    const opened: HostQueue = { queue, concurrency: this.#limit, ready: Promise.resolve() };
    this.#hosts.set(host, opened);
    opened.ready = this.announce().catch(() => undefined);
    return opened;
  }

  /** Catalogs go first. A job that does not arrive is noticed later, like any other that is lost. */
  add(host: string, jobId: string, task: Task): void {
    const { queue, ready } = this.#of(host);
    const options = { jobId, lifo: "catalog" in task, removeOnComplete: true, removeOnFail: true };
    ready.then(() => queue.add("task", task, options)).catch(() => undefined);
  }

  async holds(host: string, jobId: string): Promise<boolean> {
    return (await this.#redis.exists(this.#of(host).queue.toKey(jobId))) > 0;
  }

  /** Halves a host's concurrency after a job that strained it, and adds one after any other. */
  adapt(host: string, strained: boolean): void {
    const state = this.#of(host);
    state.concurrency = strained ? Math.ceil(state.concurrency / 2) : Math.min(state.concurrency + 1, this.#limit);
  }

  /** Says that the run is alive and which hosts it needs. To be said again and again, since Redis may have forgotten. */
  async announce(): Promise<void> {
    const hosts = [...this.#hosts];
    await Promise.all(hosts.map(([, { queue, concurrency }]) => queue.setGlobalConcurrency(concurrency)));
    const writes = this.#redis.multi().set(REDIS_KEYS.run(this.#run), JSON.stringify(this.#record), "EX", LIFETIME);
    for (const [host, { concurrency }] of hosts) writes.hset(REDIS_KEYS.hosts, host, concurrency);
    await writes.expire(REDIS_KEYS.hosts, LIFETIME).exec();
  }
}
