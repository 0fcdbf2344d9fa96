/** The commands that read catalogs and nothing else. */
import { digest } from "../common/digest.js";
import { errorOf, type Problem } from "../common/errors.js";
import { collectionId, disambiguate } from "../stac/ids.js";
import { collectionTitle } from "../stac/collection.js";
import { withoutByProducts } from "../thredds/by-products.js";
import type { CatalogResult, Dataset, Listing, Scenario } from "../thredds/dataset.js";
import { fetchCatalog } from "../thredds/fetch-catalog.js";
import { folderIn, addressOf, serverIn } from "../thredds/identity.js";
import { cutsAt, depthOf, treeGrower, type CatalogTree } from "../thredds/inspector.js";
import { recognize } from "../thredds/recognizer.js";
import { catalogKey, catalogXmlUrl } from "../thredds/urls.js";
import type { Visit } from "../thredds/walk.js";
import { connect, walkFrom } from "./connect.js";
import type { Settings } from "./options/index.js";
import type { Choices } from "../report/report.js";
import { propose } from "./propose.js";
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
  /** The collections that would be cut at the `depth` option. `sources` are the leaf catalogs below one that has any. */
  collections: { url: string; id: string; title: string; sources: string[]; datasets: number }[];
  /** With `auto`, what a first harvest would choose. `collections` are then its products. */
  choices?: Choices;
  problems: Problem[];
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
    const choices = settings.auto ? await propose({ ...run, onVisit }) : undefined;
    if (!choices) for await (const visit of visitsOf(run)) onVisit(visit);
    if (!tree || !start) throw new Error("The walk ended without its start catalog.");
    const taken = new Set<string>();
    const collections = cutsAt(tree, settings.depth).map(({ node, url: cut, sources, datasets }) => {
      const id = taken.has(collectionId(cut)) ? disambiguate(collectionId(cut), catalogKey(cut)) : collectionId(cut);
      taken.add(id);
      return {
        url: cut,
        id,
        title: collectionTitle({ url: cut, names: [node.title], metadata: {} }),
        sources,
        datasets,
      };
    });
    const products = choices?.products.map(({ url: cut, id, title, datasets }) => ({
      url: cut,
      id,
      title,
      sources: [],
      datasets,
    }));
    return {
      scenario: await recognize(start, http),
      depth: depthOf(tree),
      collections: products?.length ? products : collections,
      ...(choices && { choices }),
      problems: tally.report.problems,
      tree,
    };
  } finally {
    await http.close();
  }
}
