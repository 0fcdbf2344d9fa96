/** One run: walks the catalogs, plans, makes and writes Items, prunes, and links the tree. */
import { join } from "node:path";
import { HarvestError, problemOf, type Problem } from "../common/errors.js";
import type { HttpClient, HttpHooks } from "../net/client.js";
import { withInheritedAssetKeys } from "./adopt/python/asset-keys.js";
import { removeEmptyPythonCollections } from "./adopt/python/collections.js";
import { reconcile } from "./adopt/reconcile.js";
import { followMove, type Start } from "./identity/start-url.js";
import { PROBLEMS_FILE } from "../tree/files.js";
import { prune, takeStock } from "./prune/prune.js";
import { linkTree } from "./write/link-tree.js";
import { openStore, type TreeStore } from "./store.js";
import { catalogKey, catalogXmlUrl } from "../thredds/urls.js";
import { connect, walkFrom } from "./connect.js";
import type { CatalogOrigin } from "../stac/collection.js";
import type { CatalogResult } from "../thredds/dataset.js";
import { fetchCatalog } from "../thredds/fetch-catalog.js";
import { withKeptLayout } from "./repeat/keep.js";
import { recordHarvest } from "./repeat/record.js";
import { catalogOptions, localExecutor, type Executor } from "./make/executor.js";
import { HostQueues } from "./make/host-queues.js";
import type { Settings } from "./options/index.js";
import type { Customise } from "./write/collections.js";
import { collectionCustomiser, collectionOptions, rootDraft } from "./write/customise.js";
import { Planner, type Job } from "./plan/planner.js";
import { loadSetup, type Setup } from "./setup.js";
import { Tally, type Report } from "../report/report.js";
import { compileFilters, type Filters } from "./plan/select.js";
import { Writer, type Writing } from "./write/writer.js";

/** What an entry point may put in place of the defaults. */
export interface Wiring {
  executor?: (setup: Setup, url: string, report: (problem: Problem) => void) => Promise<Executor>;
  http?: HttpHooks;
}

interface Run extends Writing {
  /** The start URL as the user gave it. */
  typed: string;
  url: string;
  start: Start;
  filters: Filters;
  http: HttpClient;
  executor: Executor;
}

async function update(run: Run): Promise<void> {
  const { url, start, store, setup, filters, http, executor, tally } = run;
  const { settings } = setup;
  const before = takeStock(store);
  const writer = new Writer(run, (error) => queues.stop(error));
  const onStart = (origin: CatalogOrigin): void => {
    writer.root = rootDraft(origin, setup, tally.problem);
    if (!settings.dryRun) recordHarvest(store.files, run.typed, settings, start.former);
  };
  const planner = new Planner({ ...run, onStart });
  const queues: HostQueues = new HostQueues(
    executor,
    (job, result) => writer.write(...filters.period.sift(job, result)),
    settings.allowHost?.length ? store.ledger.openBacklog<Job>() : undefined,
  );
  const stop = (): void => queues.stop(settings.signal?.reason);
  const finish = async (): Promise<void> => {
    if (!writer.root) return;
    writer.flush();
    const { report } = tally;
    const { auto } = planner.placer;
    if (auto) report.choices = [auto.finish(planner.complete && report.catalogs.failed === 0)];
    if (settings.dryRun) return;
    writer.lostFields.problems.forEach(tally.problem);
    removeEmptyPythonCollections(store);
    const customise = collectionCustomiser(setup, tally.problem);
    const apply: Customise = (collection, source) => {
      if (source.isMixed && !settings.auto && !source.origin?.isEntry)
        (report.mixedCollections ??= []).push(collection.id);
      return customise(collection, source);
    };
    report.collections = await linkTree(store, writer.root, { options: collectionOptions(setup), apply });
  };
  settings.signal?.addEventListener("abort", stop);
  try {
    const visits = walkFrom(
      url,
      (catalog) => start.readBefore(catalog) ?? executor.readCatalog(catalog),
      settings,
      filters.skips,
    );
    for await (const job of planner.jobs(visits)) {
      if (settings.dryRun) writer.count(job);
      else await queues.add(job);
      // Those that are under way may yet turn out not to count.
      if (planner.isAtLimit) await queues.drain();
    }
    await queues.drain();
    writer.flush();
  } catch (error) {
    queues.stop(error);
    await http.close(error);
    // Link what is done, if the disk still lets us; the first failure is the one to tell.
    await finish().catch(() => undefined);
    throw error;
  } finally {
    settings.signal?.removeEventListener("abort", stop);
  }
  if (!planner.isAtLimit) filters.unmatched(tally.found).forEach(tally.problem);
  writer.unmatchedRules
    .problems(tally.found - tally.report.items.failed - tally.report.items.skipped)
    .forEach(tally.problem);
  if (planner.complete) {
    prune(store, {
      prune: settings.prune ?? false,
      force: settings.force ?? false,
      before,
      onRemoved: (row) => tally.count("removed", row),
    });
  }
  await finish();
}

const summarisedBy = ({ plugins }: Setup): string[] => plugins.flatMap(({ summaries = [] }) => summaries);

/** Creates or updates the tree in `settings.out`. */
export async function runHarvest(typed: string, asked: Settings, wiring: Wiring = {}): Promise<Report> {
  const settings = withInheritedAssetKeys(asked);
  const tally = new Tally(settings);
  const filters = compileFilters(settings);
  let setup = await loadSetup(settings, tally.problem);
  const { url: address, http } = connect(typed, settings, wiring.http);
  const url = catalogXmlUrl(address);
  const ticker = settings.onProgress && setInterval(() => settings.onProgress?.(tally.progress), 200).unref();
  let store: TreeStore | undefined;
  let executor: Executor | undefined;
  try {
    store = openStore(settings.out, settings.dryRun ?? false, {
      source: catalogKey(url),
      summarised: summarisedBy(setup),
      report: tally.problem,
    });
    if (!settings.dryRun) tally.keepProblemsIn(join(store.files.dir, PROBLEMS_FILE), Boolean(settings.batch?.index));
    await reconcile(store, settings.signal);
    const read = (catalog: string): Promise<CatalogResult> => fetchCatalog(catalog, http, catalogOptions(setup));
    const start = await followMove(store, url, read, settings);
    const kept = await withKeptLayout(settings, store, url, read, start.former);
    if (kept !== settings) {
      // What there is to warn of has been told.
      setup = await loadSetup(kept, () => undefined);
      store.summarised = summarisedBy(setup);
    }
    executor = (await wiring.executor?.(setup, url, tally.problem)) ?? localExecutor(setup, http);
    await update({ typed, url, start, store, setup, filters, http, executor, tally });
    settings.onProgress?.(tally.progress);
    return { ...tally.report, requests: http.requests + executor.remoteRequests };
  } catch (error) {
    if (error instanceof HarvestError) tally.recordFatal(problemOf(error, url));
    throw error;
  } finally {
    clearInterval(ticker);
    await Promise.all([http.close(), executor?.close()]);
    tally.close();
    store?.ledger.close();
  }
}
