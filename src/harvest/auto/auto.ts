/** `--auto`: a Collection for each product, sidecars as assets, and a split for Collections that are large. */
import { uniqueBy } from "../../common/lists.js";
import type { CatalogOrigin } from "../../stac/collection.js";
import { safeId } from "../../stac/ids.js";
import type { Choices, ProductChoice } from "../../report/report.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { catalogFolders, foldersOf, undated } from "../../thredds/names.js";
import { catalogKey } from "../../thredds/urls.js";
import { lineOf, type CatalogNode } from "../../thredds/walk.js";
import { originOf, type OpenCollections, type Placement } from "../plan/collections.js";
import { removeDataset, type Store } from "../store.js";
import { Explorer, folderOf } from "./explorer.js";
import { ProductFinder } from "./finder.js";
import { Products, type Product } from "./products.js";
import { isProject, OTHERS, patternsIn, WHOLE, type NameGroup } from "./series.js";
import { serverOf, type Asking } from "./server.js";
import { MOST_SIDECARS, SharedFiles } from "./shared-files.js";
import { splitFor } from "./split.js";

/** A product that this run has met. */
interface Met {
  id: string;
  origin: CatalogOrigin;
  /** Its first series, as an example. */
  first: NameGroup;
  /** The folders of its catalog. */
  folders: string[];
  datasets: number;
}

/** A series as a glob, with `*` for its dates and numbers. */
function globOf({ node, pattern, datasets }: NameGroup, top: string): string {
  if (pattern === WHOLE || isProject(pattern)) return [...catalogFolders(top), "**"].join("/");
  const folders = foldersOf(node).map((folder) => undated(folder) || "#");
  const isNamed = pattern !== OTHERS && datasets.length > 0;
  const name = isNamed ? (datasets[0]?.name ?? "").replace(/\d{4}([\d_.:T-]*\d)?/g, "#") : "#";
  return [...folders, name].join("/").replaceAll("#", "*");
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
  readonly #kept = new Map<Product, CatalogOrigin>();
  readonly #met = new Map<Product, Met>();
  readonly #excerpts: WeakMap<CatalogNode, Listing>;
  /** The feature collection that a catalog belongs to. */
  readonly #wholes = new WeakMap<CatalogNode, NameGroup>();
  #seriesOf = new Map<Dataset, NameGroup>();
  #sidecars = 0;

  constructor(store: Store, asking: Asking, collections: OpenCollections, excerpts: WeakMap<CatalogNode, Listing>) {
    this.#store = store;
    this.#asking = asking;
    this.#collections = collections;
    this.#excerpts = excerpts;
    for (const { origin } of store.ledger.collections.ofSource())
      if (origin?.product) this.#kept.set({ url: origin.url, ...origin.product }, origin);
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
      (node.parent && this.#wholes.get(node.parent)) ?? folder.series.find(({ pattern }) => pattern === WHOLE);
    if (whole) this.#wholes.set(node, whole);
    if (!listing.isRecalled) this.#explorer.remember(node, folder);
    this.#seriesOf = new Map();
    for (const series of folder.series)
      for (const dataset of series.datasets) this.#seriesOf.set(dataset, whole ?? series);
  }

  /** Notes that a Collection has data in the current listing, and so gets its sidecars. */
  note(collection: string): void {
    this.#shared.note(collection);
  }

  /** Where a dataset of the current listing goes. */
  async place(dataset: Dataset, identity: string): Promise<Placement> {
    const series = this.#seriesOf.get(dataset);
    if (!series) throw new Error("A dataset was planned before its catalog.");
    const product = await this.#productOf(series, dataset);
    const met = this.#met.get(product) ?? (await this.#meet(product, series, identity));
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

  async #productOf(series: NameGroup, dataset: Dataset): Promise<Product> {
    // A file stays with its product when its neighbours change so that it is sorted among the others.
    const own = series.pattern === OTHERS ? { ...series, pattern: patternsIn(series.node)(dataset) } : series;
    return this.#products.of(own) ?? (await this.#finder.productOf(series));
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
    const kept = this.#kept.get(product);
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
      if (!this.#collections.unsplit.has(id)) continue;
      const chosen = splitFor(items.countByMonth(id));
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
