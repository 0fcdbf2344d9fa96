import type { Dataset, Listing, Sidecar } from "../../thredds/dataset.js";
import { foldersBelow, foldersOf } from "../../thredds/names.js";
import { childrenOf, type CatalogNode } from "../../thredds/walk.js";
import { isInSidecarFolder, readAhead, settingOf, type Asking } from "./server.js";
import { sortFiles, type Sorted } from "./sidecars.js";

/** A Collection gets no more sidecars than this, so that its file stays small. */
export const MOST_SIDECARS = 200;

/** A catalog that the walk is in or below. */
interface Open {
  node: CatalogNode;
  /** The files of its folders such as `quicklooks`. */
  nearby: Dataset[];
  /** Whether one of those folders could not be read. */
  failed: boolean;
  /** The addresses of those that went to an Item. */
  taken: Set<string>;
  /** What waits for the Collections of the data in it and below it. */
  shared: (Sidecar & { folders: string[] })[];
  collections: Set<string>;
  /** Whether there is data in it or below it, selected or not. */
  hasData: boolean;
}

/** Follows the walk, and hands each sidecar to its data file, or else to the Collections of the nearest data. */
export class SharedFiles {
  /** By the id of their Collection. */
  readonly given = new Map<string, Sidecar[]>();
  /** How many were no Item's, and found no Collection with room. */
  leftOut = 0;
  /** Whether some were passed over because none of their data was selected. */
  isPartial = false;
  readonly #asking: Asking;
  readonly #open: Open[] = [];

  constructor(asking: Asking) {
    this.#asking = asking;
  }

  /** To be called for every listing, in walking order. */
  async enter(node: CatalogNode, listing: Listing): Promise<Sorted> {
    while (this.#open.length > node.level) this.#close();
    const isKept = (dataset: Dataset): boolean => !this.#asking.filters.excludes(dataset);
    const inSidecarFolder = isInSidecarFolder(node);
    const sidecarFolders = inSidecarFolder ? [] : childrenOf(node, listing).filter(isInSidecarFolder);
    const beside = await Promise.all(sidecarFolders.map((folder) => readAhead(this.#asking, folder)));
    const nearby = beside.flatMap(({ value }) => value?.datasets ?? []).filter(isKept);
    const failed = beside.some((answer) => answer.failed);
    const here: Open = { node, nearby, failed, taken: new Set(), shared: [], collections: new Set(), hasData: false };
    this.#open.push(here);
    const within = inSidecarFolder ? [] : this.#open.flatMap((open) => open.nearby);
    const sorted = sortFiles(listing.datasets.filter(isKept), within, settingOf(node, listing));
    for (const open of this.#open.filter((above) => above.nearby.length > 0))
      for (const href of sorted.taken) open.taken.add(href);
    here.hasData = sorted.data.length > 0;
    const folders = foldersOf(node);
    here.shared = sorted.shared.map((sidecar) => ({ ...sidecar, folders }));
    return sorted;
  }

  /** Whether a folder of sidecars, beside the current listing or above it, could not be read. */
  get isIncomplete(): boolean {
    return this.#open.some(({ failed }) => failed);
  }

  /** Notes that a Collection has data in the current listing. */
  note(collection: string): void {
    this.#open.at(-1)?.collections.add(collection);
  }

  #close(): void {
    const closing = this.#open.pop();
    if (!closing) return;
    const parent = this.#open.at(-1);
    const shared = closing.shared.filter(({ href }) => !closing.taken.has(href));
    for (const collection of closing.collections) parent?.collections.add(collection);
    if (parent) parent.hasData ||= closing.hasData;
    if (closing.collections.size === 0) {
      if (closing.hasData) this.isPartial ||= shared.length > 0;
      else if (parent) parent.shared = parent.shared.concat(shared);
      else this.leftOut += shared.length;
      return;
    }
    const above = foldersOf(closing.node).slice(0, -1);
    for (const { folders, name, ...sidecar } of shared) {
      const lists = [...closing.collections]
        .map((id) => this.#listOf(id))
        .filter((list) => list.length < MOST_SIDECARS);
      // Every year's folder may have its md5sums.txt.
      for (const list of lists) list.push({ name: [...foldersBelow(above, folders), name].join("/"), ...sidecar });
      if (lists.length === 0) this.leftOut += 1;
    }
  }

  #listOf(collection: string): Sidecar[] {
    const list = this.given.get(collection) ?? [];
    this.given.set(collection, list);
    return list;
  }

  finish(): void {
    while (this.#open.length > 0) this.#close();
  }
}
