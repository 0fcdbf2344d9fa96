/** The commands that look at a server and write no tree. */
import { digest } from "../common/digest.js";
import { errorOf, type Problem } from "../common/errors.js";
import { collectionId, disambiguate } from "../stac/ids.js";
import { collectionTitle } from "../stac/collection.js";
import { withoutByProducts } from "../thredds/by-products.js";
import type { CatalogResult, Dataset, Listing, Scenario } from "../thredds/dataset.js";
import { fetchCatalog } from "../thredds/fetch-catalog.js";
import { folderIn, addressOf, serverIn } from "../thredds/identity.js";
import { collectionsAt, depthOf, treeGrower, type CatalogTree } from "../thredds/inspector.js";
import { recognize } from "../thredds/recognizer.js";
import { catalogKey, catalogXmlUrl } from "../thredds/urls.js";
import type { CatalogNode, Visit } from "../thredds/walk.js";
import { connect, walkFrom } from "./connect.js";
import type { Settings } from "./options/index.js";
import type { Choices } from "../report/report.js";
import { configText, type Planned } from "./curate/propose.js";
import { localExecutor } from "./make/executor.js";
import { Planner } from "./plan/planner.js";
import { TitlePreview } from "./preview.js";
import { recordOfHarvest } from "./repeat/record.js";
import { scratchStore } from "./store.js";
import { prepareRun } from "./pipeline.js";
import type { Filters } from "./plan/select.js";

/** Gives a function that picks a visit's datasets: each only where it is first met, and if the filters let it through. */
function selector({ byPath, byDate }: Filters): (visit: Visit) => Dataset[] {
  // 52 bits of a hash take a fraction of the memory of the path, and collide once in thousands of million-file runs.
  const met = new Set<number>();
  const isNew = (dataset: Dataset): boolean => {
    const address = addressOf(dataset);
    const hash = parseInt(digest(`${dataset.identity} ${serverIn(address)}${folderIn(address)}`, 13), 16);
    if (met.has(hash)) return false;
    met.add(hash);
    return true;
  };
  return ({ listing }) => listing?.datasets.filter((one) => isNew(one) && byPath(one) && byDate(one)) ?? [];
}

type Run = Awaited<ReturnType<typeof prepareRun>>;

async function* visitsOf({ url, http, setup: { settings }, filters, tally }: Run): AsyncGenerator<Visit> {
  const read = async (catalog: string): Promise<CatalogResult> =>
    withoutByProducts(await fetchCatalog(catalog, http, settings), filters);
  for await (const visit of walkFrom(url, read, settings, filters.skips)) {
    visit.problems.forEach(tally.problem);
    yield visit;
  }
  filters.unmatched(0).forEach(tally.problem);
}

export async function* listDatasets(typed: string, settings: Settings): AsyncGenerator<Dataset> {
  const run = await prepareRun(typed, settings);
  const { http, filters } = run;
  const select = selector(filters);
  let left = settings.limit ?? Infinity;
  try {
    for await (const visit of visitsOf(run)) {
      const selected = select(visit);
      yield* selected.slice(0, left);
      if ((left -= selected.length) <= 0) return;
    }
  } finally {
    await http.close();
  }
}

/** The start catalog alone, and its scenario. */
export async function readStart(typed: string, settings: Settings): Promise<{ listing: Listing; scenario: Scenario }> {
  const { url, http } = connect(typed, settings);
  try {
    const { listing, problems } = await fetchCatalog(catalogXmlUrl(url), http, settings);
    if (!listing) throw errorOf(problems[0]);
    return { listing, scenario: await recognize(listing, http) };
  } finally {
    await http.close();
  }
}

export interface Inspection {
  scenario: Scenario;
  /** How many levels of catalogs lie below the start. */
  depth: number;
  /** The collections that the `depth` option would make. `sources` are the leaf catalogs below one that has any. */
  collections: { url: string; id: string; title: string; sources: string[]; datasets: number }[];
  /** With `auto`, what a first harvest would choose. `collections` are then its products. */
  choices?: Choices;
  problems: Problem[];
}

/** Plans a harvest, and makes no Item but the few that tell the products and their titles. */
async function plan(run: Run, onVisit: (visit: Visit) => void): Promise<{ planned: Planned[]; choices?: Choices }> {
  const store = scratchStore(run.url, run.tally.problem);
  let node: CatalogNode | undefined;
  const follow = (visit: Visit): void => {
    node = visit.node;
    onVisit(visit);
  };
  try {
    const planning = { ...run, store, executor: localExecutor(run.setup, run.http), onVisit: follow };
    const [planner, preview] = [new Planner(planning), new TitlePreview()];
    const found = new Map<string, { node?: CatalogNode; paths: string[] }>();
    for await (const job of planner.jobs()) {
      const { collection, datasets } = job.plan;
      if (!found.has(collection)) found.set(collection, { node, paths: [] });
      found.get(collection)?.paths.push(...datasets.map(({ path }) => structuredClone(path)));
      preview.add(job);
    }
    planner.warnOfUnused();
    const choices = planner.placer.auto?.finish(true);
    const titles = await preview.titles(planning, [...found.keys()]);
    for (const product of choices?.products ?? []) product.title = titles.get(product.id) ?? product.id;
    const planned = [...found].flatMap(([id, { node: first, paths }]) => {
      const { origin, curation } = store.ledger.collections.get(id) ?? {};
      const reason = choices?.products.find((product) => product.id === id)?.reason;
      return origin && first ? { id, title: titles.get(id) ?? id, reason, origin, curation, node: first, paths } : [];
    });
    return { planned, choices };
  } finally {
    store.ledger.close();
  }
}

function atDepth(tree: CatalogTree, depth: number): Inspection["collections"] {
  const taken = new Set<string>();
  return collectionsAt(tree, depth).map(({ node, url, sources, datasets }) => {
    const id = taken.has(collectionId(url)) ? disambiguate(collectionId(url), catalogKey(url)) : collectionId(url);
    taken.add(id);
    return { url, id, title: collectionTitle({ url, names: [node.title], metadata: {} }), sources, datasets };
  });
}

/** The text of a config file that has an entry for each Collection. It holds no secret. */
export async function proposeConfig(typed: string, settings: Settings): Promise<string> {
  const run = await prepareRun(typed, settings);
  const { planned } = await plan(run, () => undefined).finally(() => run.http.close());
  const { url, options } = recordOfHarvest(typed, settings.given);
  const unclaimed = planned.filter(({ origin }) => !origin.isEntry);
  return configText({ url, ...options }, unclaimed);
}

export async function inspectCatalog(typed: string, settings: Settings): Promise<Inspection & { tree: CatalogTree }> {
  const run = await prepareRun(typed, settings);
  const { http, filters, tally } = run;
  let start: Listing | undefined;
  let tree: CatalogTree | undefined;
  const [grow, select] = [treeGrower(), selector(filters)];
  const onVisit = (visit: Visit): void => {
    start ??= visit.listing;
    tree = grow({ ...visit, selected: select(visit) });
  };
  try {
    const plans = settings.auto || settings.collections?.length;
    if (!plans) for await (const visit of visitsOf(run)) onVisit(visit);
    const { planned = [], choices } = plans ? await plan(run, onVisit) : {};
    if (!tree || !start) throw new Error("The walk ended without its start catalog.");
    const collections = planned.map(({ id, title, origin, paths }) => ({
      url: origin.url,
      id,
      title,
      sources: [],
      datasets: paths.length,
    }));
    const isByDepth = !choices?.products.length && !settings.collections?.length;
    return {
      scenario: await recognize(start, http),
      depth: depthOf(tree),
      collections: isByDepth ? atDepth(tree, settings.depth) : collections,
      ...(choices && { choices }),
      problems: tally.report.problems,
      tree,
    };
  } finally {
    await http.close();
  }
}
