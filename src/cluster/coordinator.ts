/** Spreads the network work of a harvest over workers, through Redis. */
import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { HarvestError, messageOf, warning, type Problem } from "../common/errors.js";
import { parseOwn } from "../common/json.js";
import { groupBy } from "../common/lists.js";
import type { Executor } from "../harvest/make/executor.js";
import type { ItemResult } from "../harvest/make/make-item.js";
import { pick } from "../options/check.js";
import type { Setup } from "../harvest/setup.js";
import { allowedHosts } from "../net/client.js";
import { isStrainStatus } from "../net/status.js";
import type { ItemPlan } from "../stac/item.js";
import type { CatalogResult } from "../thredds/dataset.js";
import type { Metrics } from "./metrics.js";
import {
  REDIS_KEYS,
  SHARED_OPTIONS,
  signatureDigest,
  signatureOf,
  type WorkerReply,
  type RunRecord,
  type Task,
  type Work,
} from "./protocol.js";
import { RedisQueues } from "./queues.js";
import { RedisLink } from "./redis.js";

const BEAT_MS = 1000;
/** A worker that has not been heard of for so long is gone. */
const WORKER_SILENCE_MS = 10_000;
/** A run waits so long for Redis to come back. */
const OUTAGE_MS = 30_000;
/** A job that vanishes so often is killing its workers. */
const MOST_LOSSES = 3;

const unusable = (error: unknown): HarvestError =>
  new HarvestError("QUEUE_UNAVAILABLE", `Redis refused a command: ${messageOf(error)}`);

interface Context {
  address: string;
  setup: Setup;
  url: string;
  report: (problem: Problem) => void;
  metrics?: Metrics;
}

interface Pending {
  host: string;
  task: Task;
  /** How often in a row it was looked for in vain, and how often it had to be sent again for that. */
  missed: number;
  losses: number;
  resolve: (reply: WorkerReply | undefined) => void;
  reject: (reason: unknown) => void;
}

/** The executor on BullMQ. Replies come back on a list of the run's own, so Redis holds only what is under way. */
class Coordinator implements Executor {
  readonly batchSize = 16;
  readonly window: number;
  remoteRequests = 0;
  readonly #run = randomUUID();
  readonly #record: RunRecord;
  readonly #pending = new Map<number, Pending>();
  readonly #queues: RedisQueues;
  readonly #said = new Set<string>();
  readonly #link: RedisLink;
  readonly #redis: Redis;
  readonly #inbox: Redis;
  readonly #timer: NodeJS.Timeout;
  readonly #context: Context;
  readonly #allowed: Set<string>;
  #serial = 0;
  #ended: { reason: unknown } | undefined;
  #beating = false;

  constructor(link: RedisLink, context: Context) {
    const { setup, url, metrics } = context;
    const { settings, loaded } = setup;
    const { redis } = link;
    this.#context = context;
    this.#link = link;
    this.#redis = redis;
    this.#inbox = link.another();
    this.#record = { url, signature: signatureOf(loaded), options: pick(SHARED_OPTIONS, settings) };
    this.#queues = new RedisQueues(redis, this.#run, this.#record, settings.concurrency);
    this.#allowed = allowedHosts(url, settings.allowHost);
    this.window = settings.concurrency * 2;
    this.#timer = setInterval(() => this.#tick(), BEAT_MS);
    settings.signal?.addEventListener("abort", this.#onAbort);
    const depths = (): Map<string, number> =>
      new Map([...groupBy(this.#pending.values(), ({ host }) => host)].map(([host, jobs]) => [host, jobs.length]));
    if (metrics) metrics.source = { depths: () => Promise.resolve(depths()), healthy: () => link.isUp };
    this.#listen().catch(this.#end);
  }

  readonly #onAbort = (): void => this.#end(this.#context.setup.settings.signal?.reason);

  readonly #end = (reason: unknown): void => {
    this.#ended ??= { reason };
    for (const { reject } of this.#pending.values()) reject(this.#ended.reason);
  };

  async readCatalog(url: string): Promise<CatalogResult> {
    const reply = await this.#submit(URL.parse(url)?.hostname ?? "", { catalog: url });
    return reply?.catalog ?? { problems: [this.#lost(url)] };
  }

  async makeItems(plans: ItemPlan[], host: string): Promise<ItemResult[]> {
    const reply = await this.#submit(host, { plans });
    return (
      reply?.items ?? plans.map(({ datasets }) => ({ outcome: "failed", problems: [this.#lost(datasets[0].catalog)] }))
    );
  }

  #lost(url: string): Problem {
    const message = `A job for ${url} was lost ${MOST_LOSSES} times; it may be killing its workers.`;
    return { severity: "error", code: "QUEUE_UNAVAILABLE", url, message };
  }

  #submit(wanted: string, work: Work): Promise<WorkerReply | undefined> {
    if (this.#ended) return Promise.reject(this.#ended.reason);
    // A host that is not allowed gets no request, and so needs no queue of its own.
    const host = this.#allowed.has(wanted) ? wanted : new URL(this.#record.url).hostname;
    return new Promise((resolve, reject) => {
      const task = { ...work, run: this.#run, serial: ++this.#serial };
      const pending = { host, task, missed: 0, losses: 0, resolve, reject };
      this.#pending.set(task.serial, pending);
      this.#enqueue(pending);
    });
  }

  #jobId({ task, losses }: Pending): string {
    return `${task.run}-${task.serial}-${losses}`;
  }

  #enqueue(pending: Pending): void {
    this.#queues.add(pending.host, this.#jobId(pending), pending.task);
  }

  async #listen(): Promise<void> {
    while (!this.#ended) {
      const [, text] = (await this.#inbox.blpop(REDIS_KEYS.replies(this.#run), 5).catch(() => null)) ?? [];
      if (text !== undefined) await this.#receive(parseOwn<WorkerReply>(text));
    }
  }

  async #receive(reply: WorkerReply): Promise<void> {
    const pending = this.#pending.get(reply.serial);
    this.remoteRequests += reply.requests.length;
    for (const observation of reply.requests) this.#context.metrics?.request(...observation);
    // A job that was done twice answers twice.
    if (!pending) return;
    if (reply.fatal)
      throw new HarvestError("WORKER_MISMATCH", `${reply.refusal}.`, { hint: "Correct that worker's options." });
    if (reply.refusal) {
      const wanted = signatureDigest(this.#record.signature);
      const anotherFits = (await this.#liveWorkers()).some((worker) => worker.startsWith(wanted));
      if (!anotherFits) {
        throw new HarvestError("WORKER_MISMATCH", `${reply.refusal}, and no other worker fits.`);
      }
      this.#say(warning("WORKER_MISMATCH", "", `${reply.refusal}; other workers take its jobs.`));
      this.#pending.delete(reply.serial);
      pending.task.serial = ++this.#serial;
      this.#pending.set(pending.task.serial, pending);
      return this.#enqueue(pending);
    }

    const strained = reply.requests.some(([, status]) => status === 0 || isStrainStatus(status));
    this.#queues.adapt(pending.host, strained);
    this.#pending.delete(reply.serial);
    pending.resolve(reply);
  }

  #say(problem: Problem): void {
    if (!this.#said.has(problem.message)) this.#context.report(problem);
    this.#said.add(problem.message);
  }

  async #liveWorkers(): Promise<string[]> {
    const [seconds] = await this.#redis.time();
    return this.#redis.zrangebyscore(REDIS_KEYS.workers, Number(seconds) * 1000 - WORKER_SILENCE_MS, "+inf");
  }

  #tick(): void {
    const { silentMs, address } = this.#link;
    if (silentMs > OUTAGE_MS) {
      const message = `Redis at ${address} has not answered for ${OUTAGE_MS / 1000} s.`;
      this.#end(new HarvestError("QUEUE_UNAVAILABLE", message));
    }
    if (this.#beating) return;
    this.#beating = true;
    this.#beat()
      .catch((error: unknown) => (this.#link.isUp ? this.#end(unusable(error)) : undefined))
      .finally(() => (this.#beating = false));
  }

  async #beat(): Promise<void> {
    await this.#queues.announce();
    if (this.#pending.size > 0 && (await this.#liveWorkers()).length === 0) {
      const message = `No worker is connected to Redis at ${this.#link.address}; waiting for one.`;
      this.#say(warning("NO_WORKER", "", message));
    }
    // While replies wait to be read, a job that is gone may simply be done.
    if ((await this.#redis.llen(REDIS_KEYS.replies(this.#run))) > 0) return;
    const checks = [...this.#pending.values()].map(async (pending) => {
      const held = await this.#queues.holds(pending.host, this.#jobId(pending));
      pending.missed = held ? 0 : pending.missed + 1;
      if (pending.missed < 2 || !this.#pending.has(pending.task.serial)) return;
      pending.missed = 0;
      if (++pending.losses < MOST_LOSSES) return this.#enqueue(pending);
      this.#pending.delete(pending.task.serial);
      pending.resolve(undefined);
    });
    await Promise.all(checks);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#context.setup.settings.signal?.removeEventListener("abort", this.#onAbort);
    this.#end(new Error("The run is over."));
    // Workers drop the jobs of a run whose key is gone.
    const forget = (): Promise<number> => this.#redis.del(REDIS_KEYS.run(this.#run), REDIS_KEYS.replies(this.#run));
    await this.#link.whileUp(forget).catch(() => undefined);
    this.#link.close();
  }
}

export async function clusterExecutor(context: Context): Promise<Executor> {
  return new Coordinator(await RedisLink.connect(context.address), context);
}
