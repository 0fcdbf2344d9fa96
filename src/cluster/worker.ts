/** Does the jobs that harvests put in Redis. */
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker, type Job } from "bullmq";
import type { Redis } from "ioredis";
import { HarvestError, messageOf } from "../common/errors.js";
import { parseOwn } from "../common/json.js";
import { loadPlugin, type LoadedPlugin } from "../harvest/plugins/load.js";
import { RunExecutors } from "./run-executors.js";
import type { Metrics } from "./metrics.js";
import type { WorkerSettings } from "./options.js";
import {
  REDIS_KEYS,
  LIFETIME,
  mismatch,
  PREFIX,
  queueName,
  signatureDigest,
  signatureOf,
  type WorkerReply,
  type RunRecord,
  type Task,
} from "./protocol.js";
import { RedisLink } from "./redis.js";

const POLL_MS = 200;
/** After refusing a job, a worker leaves the queues to others for so long. */
const STAND_BACK_MS = 3000;
/** A dead worker's job is given to another once its lock has run out. */
const LOCKS = { lockDuration: 8000, stalledInterval: 2000, maxStalledCount: 2 };

type Log = (level: "info" | "warn", message: string) => void;

interface Context {
  redis: Redis;
  settings: WorkerSettings;
  plugins: LoadedPlugin[];
  log: Log;
  metrics?: Metrics;
}

/** Takes jobs from the queue of every host that some run needs. */
class Consumer {
  readonly name = `${hostname()}-${process.pid}`;
  readonly #queues = new Map<string, Worker<Task>>();
  readonly #runs = new Map<string, RunExecutors>();
  readonly #closing = new Set<Promise<unknown>>();
  readonly #signature: string;
  readonly #badge: string;
  readonly #context: Context;
  #standBackUntil = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#signature = signatureDigest(signatureOf(context.plugins));
    this.#badge = `${this.#signature} ${this.name}`;
  }

  /** Says that this worker is alive, and follows the hosts and the runs as they come and go. */
  async poll(): Promise<void> {
    const { redis } = this.#context;
    const now = Number((await redis.time())[0]) * 1000;
    await redis
      .multi()
      .zadd(REDIS_KEYS.workers, now, this.#badge)
      .zremrangebyscore(REDIS_KEYS.workers, 0, now - LIFETIME * 1000)
      .expire(REDIS_KEYS.workers, LIFETIME)
      .exec();
    const [wanted, workers] = await Promise.all([
      redis.hgetall(REDIS_KEYS.hosts),
      redis.zrangebyscore(REDIS_KEYS.workers, now - 2000, "+inf"),
    ]);
    const hosts = new Map(performance.now() < this.#standBackUntil ? [] : Object.entries(wanted));
    const peers = Math.max(1, workers.filter((badge) => badge.startsWith(this.#signature)).length);
    for (const [host, limit] of hosts) {
      // A busy worker keeps the places that it has, so each takes only its share of a host's.
      const share = Math.ceil(Number(limit) / peers);
      const queue = this.#queues.get(host) ?? this.#open(host, share);
      if (queue.concurrency !== share) queue.concurrency = share;
    }
    for (const host of this.#queues.keys()) if (!hosts.has(host)) this.#leave(host);
    for (const [run, executors] of this.#runs) {
      if ((await redis.exists(REDIS_KEYS.run(run))) || executors.busy > 0) continue;
      this.#runs.delete(run);
      await executors.close();
    }
  }

  #open(host: string, concurrency: number): Worker<Task> {
    const queue = new Worker<Task>(queueName(host), (job) => this.#process(job, host), {
      connection: this.#context.redis,
      prefix: PREFIX,
      concurrency,
      ...LOCKS,
    }).on("error", () => undefined);
    this.#queues.set(host, queue);
    return queue;
  }

  #leave(host: string): void {
    const closed: Promise<unknown> = Promise.resolve(this.#queues.get(host)?.close())
      .catch(() => undefined)
      .finally(() => this.#closing.delete(closed));
    this.#closing.add(closed);
    this.#queues.delete(host);
  }

  async #process({ data: task }: Job<Task>, host: string): Promise<void> {
    const { redis, log, metrics } = this.#context;
    const record = await redis.get(REDIS_KEYS.run(task.run));
    // Its coordinator is gone, or will send the job again.
    if (record === null) return;
    const reply = await this.#replyTo(task, host, parseOwn<RunRecord>(record));
    if (reply.refusal) log("warn", `${reply.refusal}.`);
    for (const observation of reply.requests) metrics?.request(...observation);
    for (const { outcome } of reply.items ?? []) metrics?.item(outcome);
    const problems = [reply.catalog, ...(reply.items ?? [])].flatMap((result) => result?.problems ?? []);
    for (const { severity, code } of problems) if (severity === "error") metrics?.failure(code);
    await redis
      .multi()
      .rpush(REDIS_KEYS.replies(task.run), JSON.stringify(reply))
      .expire(REDIS_KEYS.replies(task.run), 4 * LIFETIME)
      .exec();
  }

  async #replyTo(task: Task, host: string, record: RunRecord): Promise<WorkerReply> {
    const { redis, settings, plugins } = this.#context;
    const refuse = (reason: string): WorkerReply => {
      this.#standBackUntil = performance.now() + STAND_BACK_MS;
      return { serial: task.serial, requests: [], refusal: `The worker ${this.name} refused a job: ${reason}` };
    };
    const difference = mismatch(signatureOf(plugins), record.signature);
    if (difference) return refuse(difference);
    const executors = this.#runs.get(task.run) ?? new RunExecutors(record, settings, plugins, redis);
    this.#runs.set(task.run, executors);
    return executors
      .perform(task, host)
      .catch((error: unknown) => ({ ...refuse(messageOf(error).replace(/\.$/, "")), fatal: true }));
  }

  async depths(): Promise<Map<string, number>> {
    const { redis } = this.#context;
    const depthOf = async ([host, queue]: [string, Worker<Task>]): Promise<[string, number]> => [
      host,
      (await redis.llen(queue.toKey("wait"))) + (await redis.llen(queue.toKey("active"))),
    ];
    return new Map(await Promise.all([...this.#queues].map(depthOf)));
  }

  /** Takes no more jobs, and finishes those in hand. */
  async close(): Promise<void> {
    for (const host of this.#queues.keys()) this.#leave(host);
    await Promise.all(this.#closing);
    await Promise.all([...this.#runs.values()].map((executors) => executors.close()));
    await this.#context.redis.zrem(REDIS_KEYS.workers, this.#badge);
  }
}

/** Works until the signal says stop. It outlasts any outage of Redis. */
export async function runWorker(settings: WorkerSettings, signal: AbortSignal, log: Log): Promise<void> {
  if (settings.redis === undefined)
    throw new HarvestError("BAD_OPTION", "A worker needs --redis.", { hint: "Give the URL that the harvest uses." });
  const plugins: LoadedPlugin[] = [];
  for (const source of settings.plugin ?? []) plugins.push(await loadPlugin(source));
  const link = await RedisLink.connect(settings.redis);
  const { redis, address } = link;
  let metrics: Metrics | undefined;
  try {
    if (settings.metricsPort)
      metrics = await (await import("./metrics.js")).serveMetrics(settings.metricsPort, settings.metricsHost);
    const consumer = new Consumer({ redis, settings, plugins, log, metrics });
    const depths = async (): Promise<Map<string, number>> => (await link.whileUp(() => consumer.depths())) ?? new Map();
    if (metrics) metrics.source = { depths, healthy: () => link.isUp };
    await link.whileUp(() => consumer.poll());
    log("info", `The worker ${consumer.name} is waiting for jobs at ${address}.`);
    let wasUp = true;
    while (!signal.aborted) {
      if (link.isUp && !wasUp) log("info", `Redis at ${address} is back.`);
      if (!link.isUp && wasUp) log("warn", `Redis at ${address} is unreachable; waiting for it.`);
      wasUp = link.isUp;
      await link.whileUp(() => consumer.poll()).catch(() => undefined);
      await sleep(POLL_MS);
    }
    await link.whileUp(() => consumer.close());
  } finally {
    metrics?.close();
    link.close();
  }
}
