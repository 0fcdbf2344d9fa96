/** `--auto`: a Collection for each product, sidecars as assets, and a split for Collections that are large. */
import { uniqueBy } from "../../common/lists.js";
import type { CatalogOrigin } from "../../stac/collection.js";
import { isItem } from "../../stac/check.js";
import { safeId } from "../../stac/ids.js";
import type { Choices, ProductChoice } from "../../report/report.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { catalogFolders, foldersOf, undated } from "../../thredds/names.js";
import { catalogKey } from "../../thredds/urls.js";
import { lineOf, type CatalogNode } from "../../thredds/walk.js";
import type { Split } from "../../tree/layout.js";
import { originOf, type OpenCollections, type Placement } from "../plan/collections.js";
import { removeDataset, type Store } from "../store.js";
import { Explorer, folderOf } from "./explorer.js";
import { ProductFinder } from "./finder.js";
import { Products, type Product } from "./products.js";
import { isOthers, isProject, patternsIn, WHOLE, type NameGroup } from "./groups.js";
import { sampleOf, type Sample } from "./sample.js";
import { serverOf, type Asking } from "./server.js";
import { MOST_SIDECARS, SharedFiles } from "./shared-files.js";

/** A product that this run has met. */
interface Met {
  id: string;
  origin: CatalogOrigin;
  /** Its first group, as an example. */
  first: NameGroup;
  /** The folders of its catalog. */
  folders: string[];
  datasets: number;
}

/** A group as a glob, with `*` for its dates and numbers. */
function globOf({ node, pattern, datasets }: NameGroup, top: string): string {
  if (pattern === WHOLE || isProject(pattern)) return [...catalogFolders(top), "**"].join("/");
  const folders = foldersOf(node).map((folder) => undated(folder) || "#");
  const isNamed = !isOthers(pattern) && datasets.length > 0;
  const name = isNamed ? (datasets[0]?.name ?? "").replace(/\d{4}([\d_.:T-]*\d)?/g, "#") : "#";
  return [...folders, name].join("/").replaceAll("#", "*");
}

/** A Collection with more Items than this is split, and a year with more is split into months. */
const LARGE = { collection: 1000, year: 5000 };

/**
 * @param months how many Items start in each month, such as `2024-03`
 * @param undescribed how many datasets have yet to tell their time. A split is for good, so it waits for them.
 */
export function splitFor(months: { month: string; count: number }[], undescribed = 0): Split {
  const years = new Map<string, number>();
  for (const { month, count } of months) years.set(month.slice(0, 4), (years.get(month.slice(0, 4)) ?? 0) + count);
  const counts = [...years.values()];
  if (counts.reduce((sum, count) => sum + count, 0) <= LARGE.collection) return "none";
  const isYearly = (more: number): boolean => counts.length + more > 1 && counts.every((count) => count <= LARGE.year);
  // They could not change the choice if all were in the fullest year, or in one that has no Item yet.
  const isSure = isYearly(0) ? counts.every((count) => count + undescribed <= LARGE.year) : !isYearly(undescribed);
  if (!isSure) return "none";
  if (isYearly(0)) return "year";
  return months.length > 1 ? "month" : "none";
}

export class Auto {
  readonly #store: Store;
  readonly #asking: Asking;
  readonly #collections: OpenCollections;
  readonly #explorer: Explorer;
  readonly #products: Products;
  readonly #finder: ProductFinder;
  readonly #shared: SharedFiles;
  /** What the ledger had of each product's Collection when the run began. */
  readonly #kept = new Map<Product, { id: string; origin: CatalogOrigin }>();
  readonly #met = new Map<Product, Met>();
  readonly #excerpts: WeakMap<CatalogNode, Listing>;
  /** The feature collection that a catalog belongs to. */
  readonly #wholes = new WeakMap<CatalogNode, NameGroup>();
  #groupOf = new Map<Dataset, NameGroup>();
  #sidecars = 0;

  constructor(store: Store, asking: Asking, collections: OpenCollections, excerpts: WeakMap<CatalogNode, Listing>) {
    this.#store = store;
    this.#asking = asking;
    this.#collections = collections;
    this.#excerpts = excerpts;
    for (const { id, origin } of store.ledger.collections.ofSource()) {
      // One with no group was a guess, and is made again.
      if (!origin?.product?.series.length) continue;
      this.#kept.set({ url: origin.url, ...origin.product, stored: () => this.#sampleIn(id) }, { id, origin });
    }
    this.#explorer = new Explorer(serverOf(asking));
    this.#products = new Products([...this.#kept.keys()]);
    this.#finder = new ProductFinder(this.#explorer, this.#products);
    this.#shared = new SharedFiles(asking);
  }

  /** With a `--depth`, the user has chosen the Collections. */
  get findsProducts(): boolean {
    return this.#asking.settings.given["depth"] === undefined;
  }

  /**
   * To be called for every listing, in walking order.
   *
   * @returns its datasets less the sidecars, which the data files now carry
   */
  async enter(node: CatalogNode, listing: Listing): Promise<Dataset[]> {
    if (listing.isRecalled) {
      await this.#shared.enter(node, { ...listing, datasets: [] });
      this.#sort(node, listing);
      return [];
    }
    const { data, sidecars } = await this.#shared.enter(node, listing);
    for (const sidecar of sidecars) this.#removeItemOf(sidecar);
    this.#sidecars += sidecars.length;
    if (this.findsProducts) this.#sort(node, { ...listing, datasets: data.filter(this.#asking.isUnclaimed) });
    return [...data, ...listing.datasets.filter(this.#asking.filters.excludes)];
  }

  /** Has the products that were found at a catalog's former address be found at its present one. */
  follow({ url }: CatalogNode, formerKeys: string[]): void {
    if (formerKeys.length === 0) return;
    for (const product of this.#kept.keys()) if (formerKeys.includes(catalogKey(product.url))) product.url = url;
  }

  /** An earlier run without `--auto` may have made an Item of a sidecar. */
  #removeItemOf({ identity }: Dataset): void {
    const { ledger } = this.#store;
    for (const row of ledger.datasets.rowsOf(identity))
      if (row.isOurs && !row.isAdopted) removeDataset(this.#store, row);
  }

  #sort(node: CatalogNode, listing: Listing): void {
    const folder = folderOf(node, listing);
    const whole =
      (node.parent && this.#wholes.get(node.parent)) ?? folder.groups.find(({ pattern }) => pattern === WHOLE);
    if (whole) this.#wholes.set(node, whole);
    if (!listing.isRecalled) this.#explorer.remember(node, folder);
    this.#groupOf = new Map();
    for (const group of folder.groups) for (const dataset of group.datasets) this.#groupOf.set(dataset, whole ?? group);
  }

  /** Notes that a Collection has data in the current listing, and so gets its sidecars. */
  note(collection: string): void {
    this.#shared.note(collection);
  }

  /** Where a dataset of the current listing goes. */
  async place(dataset: Dataset, identity: string): Promise<Placement> {
    const group = this.#groupOf.get(dataset);
    if (!group) throw new Error("A dataset was planned before its catalog.");
    const product = await this.#productOf(group, dataset);
    const met = this.#met.get(product) ?? (await this.#meet(product, group, identity));
    met.datasets += 1;
    if (met.origin.product?.series !== product.series) {
      met.origin = { ...met.origin, product: { part: product.part, series: product.series } };
      const { collections } = this.#store.ledger;
      const sidecars = collections.get(met.id)?.origin?.sidecars;
      if (this.#describes(met)) collections.saveOrigin(met.id, { ...met.origin, sidecars });
    }
    return { collection: met.id, folders: met.folders };
  }

  /** Whether the files of the current listing may have sidecars in a folder that could not be read. */
  get maySidecarsBeMissing(): boolean {
    return this.#shared.isIncomplete;
  }

  async #productOf(group: NameGroup, dataset: Dataset): Promise<Product> {
    // A file stays with its product when its neighbours change so that it is sorted among the others.
    const own = isOthers(group.pattern) ? { ...group, pattern: patternsIn(group.node)(dataset) } : group;
    const known = this.#products.of(own) ?? this.#products.of(group) ?? this.#holderOf(group);
    return known ?? (await this.#finder.productOf(group));
  }

  /** The product that has a group's files already, from when they were among its odd ones. */
  #holderOf(group: NameGroup): Product | undefined {
    const { datasets } = this.#store.ledger;
    const rows = group.datasets.flatMap(({ identity }) => datasets.rowsOf(identity));
    // A file that could not be described may be there by a guess.
    const ids = new Set(rows.filter(({ quality, retry }) => quality?.headers || !retry).map((row) => row.collection));
    const [product] = [...this.#kept].find(([, { id }]) => ids.has(id)) ?? [];
    if (product?.series.some((key) => isOthers(key.slice(key.lastIndexOf("/") + 1))) !== true) return undefined;
    this.#products.add(product, group, group.folders);
    return product;
  }

  #sampleIn(collection: string): Sample | undefined {
    const [row] = this.#store.ledger.datasets.withItems(collection, 1);
    const item = row && this.#store.files?.read(row.path);
    return isItem(item) ? sampleOf(item) : undefined;
  }

  /** Where `--rename` gives several products one id, the first describes the Collection. */
  #describes(met: Met): boolean {
    return [...this.#met.values()].find(({ id }) => id === met.id) === met;
  }

  async #meet(product: Product, first: NameGroup, firstDataset: string): Promise<Met> {
    const { url, part } = product;
    const top = lineOf(first.node).find((node) => catalogKey(node.url) === catalogKey(url));
    const node = top ?? { url, href: url, title: "", level: 0 };
    const excerpt = this.#excerpts.get(top ?? first.node);
    if (!excerpt) throw new Error("A dataset was planned before its catalog.");
    const kept = this.#kept.get(product)?.origin;
    // What a catalog says of itself is not about one of several products in it.
    const stated = top && part === "" ? originOf(top, excerpt) : { url: node.url, names: [], metadata: {} };
    const origin = {
      ...(top || !kept ? stated : { url: kept.url, names: kept.names, metadata: kept.metadata }),
      product: { part, series: [...product.series] },
    };
    const folders = foldersOf(node);
    const automaticId = safeId([...folders, part].filter(Boolean).join("_") || "data");
    const id = await this.#collections.ofCatalog(
      { node, origin, namedAfter: node.url, excerpt, automaticId },
      firstDataset,
    );
    const met = { id, origin, first, folders, datasets: 0 };
    this.#met.set(product, met);
    return met;
  }

  /**
   * To be called when all Items are written.
   *
   * @param isWhole whether every catalog was read, so that a sidecar that was not met is gone
   */
  finish(isWhole: boolean): Choices {
    const { collections, items } = this.#store.ledger;
    const choices: Choices = { products: this.#productChoices(), sidecars: this.#sidecars, splits: {} };
    this.#shared.finish();
    for (const { id, origin, met } of collections.all()) {
      if (!met || !origin) continue;
      const found = this.#shared.given.get(id) ?? [];
      const all = uniqueBy(
        [...(isWhole && !this.#shared.isPartial ? [] : (origin.sidecars ?? [])), ...found],
        ({ href }) => href,
      );
      collections.saveOrigin(id, { ...origin, sidecars: all.length > 0 ? all.slice(0, MOST_SIDECARS) : undefined });
      if (!isWhole || !this.#collections.unsplit.has(id)) continue;
      const chosen = splitFor(items.countByMonth(id), items.countUndescribed(id));
      if (chosen !== "none") collections.saveSplit(id, (choices.splits[id] = chosen));
    }
    return this.#shared.leftOut > 0 ? { ...choices, sidecarsLeftOut: this.#shared.leftOut } : choices;
  }

  /** Their titles are known only once their Items are. */
  #productChoices(): ProductChoice[] {
    return [...this.#met].flatMap(([{ reason, url }, { id, first, datasets }]) =>
      reason === undefined ? [] : [{ id, title: id, url, files: globOf(first, url), datasets, reason }],
    );
  }
}
