import type { Item } from "../stac/types.js";
import { scratchStore } from "./store.js";
import { catalogKey, catalogXmlUrl } from "../thredds/urls.js";
import { connect, walkFrom } from "./connect.js";
import { localExecutor } from "./make/executor.js";
import type { ItemResult } from "./make/make-item.js";
import type { Settings } from "./options/index.js";
import { Planner } from "./plan/planner.js";
import { loadSetup } from "./setup.js";
import { Tally, type Report } from "../report/report.js";
import { compileFilters } from "./plan/select.js";

/** Yields the Items of a harvest in catalog order, a few ahead of the reader, and writes no tree. */
export async function* streamItems(typed: string, settings: Settings): AsyncGenerator<Item, Report> {
  const tally = new Tally(settings);
  const filters = compileFilters(settings);
  const setup = await loadSetup(settings, tally.problem);
  const { url: address, http } = connect(typed, settings);
  const url = catalogXmlUrl(address);
  const store = scratchStore({ source: catalogKey(url), summarised: [], report: tally.problem });
  const executor = localExecutor(setup, http);
  const pending: Promise<ItemResult[]>[] = [];
  async function* ready(keep: number): AsyncGenerator<Item> {
    while (pending.length > keep) {
      for (const { outcome, item, problems } of (await pending.shift()) ?? []) {
        settings.signal?.throwIfAborted();
        problems.forEach(tally.problem);
        tally.count(
          outcome === "failed" || outcome === "skipped" ? outcome : "added",
          item && { id: item.id, collection: item.collection ?? "" },
        );
        settings.onProgress?.(tally.progress);
        if (item) yield item;
      }
    }
  }
  try {
    const planner = new Planner({ store, setup, filters, http, executor, tally });
    const visits = walkFrom(url, (catalog) => executor.readCatalog(catalog), settings, filters.skips);
    for await (const job of planner.jobs(visits)) {
      const made = executor.makeItems([job.plan], "");
      pending.push(made.then((results) => results.map((result) => filters.period.sift(job, result)[1])));
      yield* ready(planner.isAtLimit ? 0 : executor.window);
    }
    yield* ready(0);
    if (!planner.isAtLimit) filters.unmatched(tally.found).forEach(tally.problem);
    return { ...tally.report, requests: http.requests };
  } finally {
    await http.close();
    store.ledger.close();
  }
}
