/** From a start URL to Items: walks the catalogs, plans, and has the executor make what is due. */
import type { HttpHooks } from "../net/client.js";
import { Tally } from "../report/report.js";
import type { CatalogResult } from "../thredds/dataset.js";
import { catalogXmlUrl } from "../thredds/urls.js";
import { connect } from "./connect.js";
import { HostQueues } from "./make/host-queues.js";
import type { ItemResult } from "./make/make-item.js";
import type { Settings } from "./options/index.js";
import { Planner, type Job, type Planning } from "./plan/planner.js";
import { compileFilters } from "./plan/select.js";
import { loadSetup } from "./setup.js";

/** Checks the options and loads the plugins. It makes no request, and its `http` must be closed. */
export async function prepareRun(
  typed: string,
  settings: Settings,
  hooks?: HttpHooks,
): Promise<Omit<Planning, "store" | "executor">> {
  const tally = new Tally(settings);
  const filters = compileFilters(settings);
  const setup = await loadSetup(settings, tally.problem);
  const { url, http } = connect(typed, settings, hooks);
  return { url: catalogXmlUrl(url), http, setup, filters, tally };
}

export class Pipeline {
  readonly planner: Planner;
  readonly queues: HostQueues;
  readonly #planning: Planning;

  /** @param onResult told of each job that is done, in any order */
  constructor(planning: Planning, onResult: (job: Job, result: ItemResult) => void) {
    const { executor, filters, setup, store } = planning;
    this.#planning = planning;
    this.planner = new Planner(planning);
    this.queues = new HostQueues(
      executor,
      (job, result) => onResult(...filters.period.sift(job, result)),
      setup.settings.allowHost?.length ? store.ledger.openBacklog<Job>() : undefined,
    );
  }

  /** Gives each job once it is under way, in catalog order, and ends when all are done. */
  async *run(read?: (url: string) => Promise<CatalogResult>): AsyncGenerator<Job> {
    const { signal, dryRun } = this.#planning.setup.settings;
    const stop = (): void => this.queues.stop(signal?.reason);
    signal?.addEventListener("abort", stop);
    try {
      for await (const job of this.planner.jobs(read)) {
        if (!dryRun) await this.queues.add(job);
        yield job;
        // Those that are under way may yet turn out not to count.
        if (this.planner.isAtLimit) await this.queues.drain();
      }
      await this.queues.drain();
      this.planner.warnOfUnused();
    } catch (error) {
      this.queues.stop(error);
      throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
    }
  }
}
