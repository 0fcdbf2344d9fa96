/** One run: writes the Items that the pipeline makes, prunes, and links the tree. */
import { join } from "node:path";
import { HarvestError, problemOf, type Problem } from "../common/errors.js";
import { isText } from "../common/json.js";
import { unique } from "../common/lists.js";

import type { HttpClient, HttpHooks } from "../net/client.js";
import { withInheritedAssetKeys } from "./adopt/python/asset-keys.js";
import { removeEmptyPythonCollections } from "./adopt/python/collections.js";
import { reconcile } from "./adopt/reconcile.js";
import { followMove, type Start } from "./identity/start-url.js";
import { PROBLEMS_FILE, TIMELESS_FILE } from "../tree/files.js";
import { prune, takeStock } from "./prune/prune.js";
import { linkTree } from "./write/link-tree.js";
import { openStore, type TreeStore } from "./store.js";
import type { Visit } from "../thredds/walk.js";
import type { CatalogResult, Dataset } from "../thredds/dataset.js";
import { fetchCatalog } from "../thredds/fetch-catalog.js";
import { withKeptLayout } from "./repeat/layout.js";
import { recordHarvest } from "./repeat/record.js";
import { catalogOptions, localExecutor, type Executor } from "./make/executor.js";
import { Pipeline, prepareRun } from "./pipeline.js";
import { TitlePreview } from "./preview.js";
import { originOf } from "./plan/collections.js";
import type { Settings } from "./options/index.js";
import type { Customise } from "./write/collections.js";
import { collectionCustomiser, collectionOptions, rootDraft } from "./write/customise.js";
import type { Planning } from "./plan/planner.js";
import { loadSetup, type Setup } from "./setup.js";
import type { Report } from "../report/report.js";
import { Writer } from "./write/writer.js";

/** Work on the finished tree, done under the run's lock and with its client. */
export interface LastStage {
  /** Told of each listing as it is read. */
  list?(datasets: Dataset[]): void;
  /** @returns anything that it adds to the report */
  update(): Promise<Partial<Report> | void>;
  /** Called if the run fails or is stopped, before `update` or during it. */
  withdraw?(): Promise<void>;
  close?(): void;
}

/** Gives nothing if the run has no need of its stage. */
export type StageMaker = (store: TreeStore, settings: Settings, http: HttpClient) => Promise<LastStage | undefined>;

/** What an entry point may put in place of the defaults. */
export interface Wiring {
  lastStages?: StageMaker[];
  executor?: (setup: Setup, url: string, report: (problem: Problem) => void) => Promise<Executor>;
  http?: HttpHooks;
}

interface Run extends Planning {
  store: TreeStore;
  /** The start URL as the user gave it. */
  typed: string;
  start: Start;
  stages: LastStage[];
}

/** For `status`, which cannot open the ledger during a run. */
function listTimeless({ ledger, files }: TreeStore): void {
  const datasets = ledger.datasets.timeless();
  if (datasets.length > 0 || files.exists(TIMELESS_FILE)) files.write(TIMELESS_FILE, `${JSON.stringify(datasets)}\n`);
}

function entitle({ choices = [] }: Report, titles: Map<string, string>): void {
  for (const product of choices.flatMap(({ products }) => products))
    product.title = titles.get(product.id) ?? product.id;
}

async function update(run: Run): Promise<void> {
  const { start, store, setup, http, executor, tally } = run;
  const { settings } = setup;
  const before = takeStock(store);
  const writer = new Writer(run, (error) => pipeline.queues.stop(error));
  const onVisit = ({ node, listing }: Visit): void => {
    if (listing && !listing.isRecalled) for (const stage of run.stages) stage.list?.(listing.datasets);
    if (node.parent || !listing) return;
    writer.root = rootDraft(originOf(node, listing), setup, tally.problem);
    if (!settings.dryRun) recordHarvest(store.files, run.typed, settings, start.former);
  };
  const pipeline: Pipeline = new Pipeline({ ...run, onVisit }, (job, result) => writer.write(job, result));
  const { planner } = pipeline;
  const preview = new TitlePreview();
  const finish = async (): Promise<void> => {
    if (!writer.root) return;
    writer.flush();
    const { report } = tally;
    const { auto } = planner.placer;
    if (auto) report.choices = [auto.finish(planner.isWhole)];
    if (settings.dryRun) return;
    writer.lostFields.problems.forEach(tally.problem);
    listTimeless(store);
    removeEmptyPythonCollections(store);
    const customise = collectionCustomiser(setup, tally.problem);
    const apply: Customise = (collection, source) => {
      if (source.isMixed && !settings.auto && !source.origin?.isEntry)
        (report.mixedCollections ??= []).push(collection.id);
      return customise(collection, source);
    };
    report.collections = await linkTree(store, writer.root, { options: collectionOptions(setup), apply });
    const titles = store.ledger.collections.titles();
    entitle(report, new Map(titles.map(({ id, title }) => [id, isText(title) ? title : id])));
  };
  try {
    for await (const job of pipeline.run((catalog) => start.readBefore(catalog) ?? executor.readCatalog(catalog))) {
      if (!settings.dryRun) continue;
      writer.count(job);
      preview.add(job);
    }
    writer.flush();
  } catch (error) {
    await http.close(error);
    // Link what is done, if the disk still lets us; the first failure is the one to tell.
    await finish().catch(() => undefined);
    throw error;
  }
  writer.unmatchedRules
    .problems(tally.found - tally.report.items.failed - tally.report.items.skipped)
    .forEach(tally.problem);
  if (planner.complete) {
    prune(store, {
      prune: settings.prune ?? false,
      force: settings.force ?? false,
      before,
      isPartial: settings.only !== undefined,
      onRemoved: (row) => tally.count("removed", row),
    });
  }
  await finish();
  const products = tally.report.choices?.[0]?.products.map(({ id }) => id) ?? [];
  if (settings.dryRun && products.length > 0) entitle(tally.report, await preview.titles(run, products));
}

const summarisedBy = (setup: Setup): string[] =>
  unique([
    ...setup.plugins.flatMap(({ summaries = [] }) => summaries),
    ...[setup, ...setup.ofEntries].flatMap(({ summarised }) => summarised),
  ]);

/** Creates or updates the tree in `settings.out`. */
export async function runHarvest(typed: string, asked: Settings, wiring: Wiring = {}): Promise<Report> {
  const settings = withInheritedAssetKeys(asked);
  const run = await prepareRun(typed, settings, wiring.http);
  const { url, http, tally } = run;
  let { setup } = run;
  const ticker = settings.onProgress && setInterval(() => settings.onProgress?.(tally.progress), 200).unref();
  let store: TreeStore | undefined;
  let executor: Executor | undefined;
  const stages: LastStage[] = [];
  try {
    store = openStore(settings.out, settings.dryRun ?? false, url, tally.problem);
    store.summarised = summarisedBy(setup);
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
    for (const makeStage of settings.dryRun ? [] : (wiring.lastStages ?? [])) {
      const stage = await makeStage(store, setup.settings, http);
      if (stage) stages.push(stage);
    }
    await update({ ...run, typed, start, store, setup, executor, stages });
    for (const stage of stages) Object.assign(tally.report, await stage.update());
    settings.onProgress?.(tally.progress);
    return { ...tally.report, requests: http.requests + executor.remoteRequests };
  } catch (error) {
    for (const stage of stages) await stage.withdraw?.().catch(() => undefined);
    if (error instanceof HarvestError) tally.recordFatal(problemOf(error, url));
    throw error;
  } finally {
    clearInterval(ticker);
    await Promise.all([http.close(), executor?.close()]);
    tally.close();
    for (const stage of stages) stage.close?.();
    store?.ledger.close();
  }
}
