import type { Report } from "../report/report.js";
import type { Item } from "../stac/types.js";
import { localExecutor } from "./make/executor.js";
import type { ItemResult } from "./make/make-item.js";
import type { Settings } from "./options/index.js";
import { Pipeline, prepareRun } from "./pipeline.js";
import { scratchStore } from "./store.js";

/** Yields the Items of a harvest in catalog order, a few ahead of the reader, and writes no tree. */
export async function* streamItems(typed: string, settings: Settings): AsyncGenerator<Item, Report> {
  const run = await prepareRun(typed, { ...settings, dryRun: false });
  const { url, http, setup, tally } = run;
  const store = scratchStore(url, tally.problem);
  const executor = localExecutor(setup, http);
  const results = new Map<string, ItemResult>();
  const pipeline = new Pipeline({ ...run, store, executor }, ({ plan }, result) => results.set(plan.identity, result));
  const due: string[] = [];
  function* done(): Generator<Item> {
    for (const identity of due.splice(0)) {
      const { outcome = "failed", item, problems = [] } = results.get(identity) ?? {};
      settings.signal?.throwIfAborted();
      problems.forEach(tally.problem);
      tally.count(outcome === "made" ? "added" : outcome, item && { id: item.id, collection: item.collection ?? "" });
      settings.onProgress?.(tally.progress);
      if (item) yield item;
    }
    results.clear();
  }
  try {
    for await (const { plan } of pipeline.run()) {
      due.push(plan.identity);
      if (due.length < executor.window) continue;
      await pipeline.queues.drain();
      yield* done();
    }
    yield* done();
    return { ...tally.report, requests: http.requests };
  } finally {
    await http.close();
    store.ledger.close();
  }
}
