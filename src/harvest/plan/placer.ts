/** Says which Collection a dataset goes to: that of its entry, else that of its product, else that of its catalog. */
import { warning } from "../../common/errors.js";
import type { HttpClient } from "../../net/client.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { catalogAtDepth, namingUrl } from "../../thredds/inspector.js";
import { foldersOf } from "../../thredds/names.js";
import type { CatalogNode } from "../../thredds/walk.js";
import { Auto } from "../auto/auto.js";
import { matchEntry } from "../curate/entries.js";
import type { Identities } from "../identity/identities.js";
import type { Executor } from "../make/executor.js";
import type { Setup } from "../setup.js";
import type { Store } from "../store.js";
import { OpenCollections, originOf, type Placement, type Proposal } from "./collections.js";
import type { Filters } from "./select.js";
import type { Unit } from "./units.js";

export interface Placing {
  store: Store;
  setup: Setup;
  filters: Filters;
  http: HttpClient;
  executor: Executor;
}

/** The catalog at `--depth` that the walk is in or below. Its Collection is opened for its first dataset. */
interface DepthCatalog extends Proposal {
  placement?: Placement;
  /** Whether it lists any dataset at all, selected or not. */
  filled: boolean;
}

const excerptOf = (listing: Listing): Listing => ({
  ...listing,
  datasets: listing.datasets.slice(0, 2),
  refs: listing.refs.slice(0, 1),
});

export class Placer {
  readonly auto: Auto | undefined;
  readonly #placing: Placing;
  readonly #collections: OpenCollections;
  readonly #excerpts = new WeakMap<CatalogNode, Listing>();
  #atDepth: DepthCatalog | undefined;

  constructor(placing: Placing, identities: Identities) {
    const { store, setup, filters, http, executor } = placing;
    const { settings, entries } = setup;
    this.#placing = placing;
    this.#collections = new OpenCollections(store, setup, http, identities);
    const isUnclaimed = (dataset: Dataset): boolean => filters.byPath(dataset) && !matchEntry(entries, dataset);
    const asking = { executor, filters, settings, isUnclaimed };
    this.auto = settings.auto ? new Auto(store, asking, this.#collections, this.#excerpts) : undefined;
  }

  /**
   * To be called for every listing, in walking order.
   *
   * @returns the datasets to plan, which are not those that `--auto` finds to be sidecars
   */
  async enter(node: CatalogNode, listing: Listing): Promise<Dataset[]> {
    const excerpt = excerptOf(listing);
    this.#excerpts.set(node, excerpt);
    const { depth } = this.#placing.setup.settings;
    if (!this.auto?.findsProducts && catalogAtDepth(node, depth) === node) {
      this.#leave();
      const filled = node.level < depth && listing.refs.length > 0;
      this.#atDepth = {
        node,
        origin: originOf(node, listing),
        namedAfter: namingUrl(node, listing, depth),
        excerpt,
        filled,
      };
    }
    if (this.#atDepth && listing.datasets.length > 0) this.#atDepth.filled = true;
    if (this.auto) return this.auto.enter(node, listing);
    return listing.isRecalled ? [] : listing.datasets;
  }

  #leave(): void {
    if (!this.#atDepth || this.#atDepth.filled) return;
    const { url } = this.#atDepth.node;
    this.#placing.store.report(warning("EMPTY_CATALOG", url, `${url} has no datasets, so it makes no collection.`));
  }

  /** @param node the catalog that was entered last */
  async place(unit: Unit, node: CatalogNode): Promise<Placement> {
    const placement = await this.#find(unit, node);
    this.auto?.note(placement.collection);
    return placement;
  }

  async #find({ match, identity, datasets }: Unit, node: CatalogNode): Promise<Placement> {
    if (match) return this.#collections.ofEntry(match, node, this.#excerpts);
    if (this.auto?.findsProducts) return this.auto.place(datasets[0], identity);
    const catalog = this.#atDepth;
    if (!catalog) throw new Error("A dataset was planned before its catalog.");
    catalog.placement ??= {
      collection: await this.#collections.ofCatalog(catalog, identity),
      folders: foldersOf(catalog.node),
    };
    return catalog.placement;
  }

  /** To be called after a walk that ran to its end. */
  warnOfUnused(): void {
    this.#leave();
    this.#collections.warnOfUnusedRenames();
  }
}
