import type { Redis } from "ioredis";
import { isObject, listOf, objectOf, type JsonObject } from "../common/json.js";
import { Hints } from "../describe/hints.js";
import { connect } from "../harvest/connect.js";
import { localExecutor, type Executor } from "../harvest/make/executor.js";
import type { LoadedPlugin } from "../harvest/plugins/load.js";
import { pick } from "../options/check.js";
import { settingsOf } from "../harvest/options/index.js";
import { ACCESS } from "../options/network.js";
import { loadSetup, type Setup } from "../harvest/setup.js";
import type { HttpClient } from "../net/client.js";
import type { WorkerSettings } from "./options.js";
import { SHARED_OPTIONS, type Observation, type WorkerReply, type RunRecord, type Task } from "./protocol.js";
import { sharedGate } from "./shared-gate.js";

/** One connection's worth of work: it makes one request at a time, and notes each. */
interface Connection {
  http: HttpClient;
  executor: Executor;
  requests: Observation[];
}

/** A worker's state for one run: the setup, and clients that keep their connections and cookies from job to job. */
export class RunExecutors {
  readonly #url: string;
  readonly #setup: Promise<Setup>;
  readonly #redis: Redis;
  readonly #idle = new Map<string, Connection[]>();
  readonly #all: Connection[] = [];
  readonly #hints = new Hints();
  busy = 0;

  constructor({ url, options }: RunRecord, own: WorkerSettings, plugins: LoadedPlugin[], redis: Redis) {
    this.#url = url;
    this.#redis = redis;
    // Only content is taken from Redis: a path there must not make this machine read a file.
    const withoutPaths = ({ tagConfig, extraMetadata, ...others }: JsonObject): JsonObject => ({
      ...others,
      tagConfig: isObject(tagConfig) ? tagConfig : undefined,
      extraMetadata: isObject(extraMetadata) ? extraMetadata : undefined,
    });
    const collections = listOf(options["collections"]).map(objectOf).map(withoutPaths);
    const shared = withoutPaths({ ...pick(SHARED_OPTIONS, options), collections });
    const settings = { ...shared, ...pick(ACCESS, own), plugins: plugins.map(({ plugin }) => plugin) };
    this.#setup = Promise.resolve(settings).then((given) => loadSetup(settingsOf(given), () => undefined));
  }

  #connect(setup: Setup): Connection {
    const requests: Observation[] = [];
    const { http } = connect(
      this.#url,
      { ...setup.settings, concurrency: 1, rate: undefined },
      {
        gate: (host, local) => sharedGate(this.#redis, host, setup.settings.rate, local),
        observe: (...observation) => requests.push(observation),
      },
    );
    const connection = { http, executor: localExecutor(setup, http, this.#hints), requests };
    this.#all.push(connection);
    return connection;
  }

  async perform(task: Task, host: string): Promise<WorkerReply> {
    const setup = await this.#setup;
    const idle = this.#idle.get(host) ?? [];
    this.#idle.set(host, idle);
    const connection = idle.pop() ?? this.#connect(setup);
    this.busy += 1;
    try {
      const result =
        "catalog" in task
          ? { catalog: await connection.executor.readCatalog(task.catalog) }
          : { items: await connection.executor.makeItems(task.plans, host) };
      return { serial: task.serial, requests: connection.requests.splice(0), ...result };
    } finally {
      this.busy -= 1;
      idle.push(connection);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#all.map(({ http }) => http.close()));
  }
}
