import type { Dataset, Listing } from "../../thredds/dataset.js";
import { withoutByProducts } from "../../thredds/by-products.js";
import { foldersOf } from "../../thredds/names.js";
import type { CatalogNode } from "../../thredds/walk.js";
import { hostOf, type Executor } from "../make/executor.js";
import type { Settings } from "../options/index.js";
import type { Filters } from "../plan/select.js";
import type { Explored, Server } from "./explorer.js";
import { sampleOf } from "./sample.js";
import { isSidecarFolder, sortFiles, type Setting } from "./sidecars.js";

export interface Asking {
  executor: Executor;
  filters: Filters;
  settings: Settings;
  /** Whether the filters let a dataset through, and no entry of `collections` takes it. */
  isUnclaimed: (dataset: Dataset) => boolean;
}

/** Whether a catalog below the start is a folder such as `quicklooks`, or lies in one. */
export const isInSidecarFolder = (node: CatalogNode): boolean =>
  node.parent !== undefined && (isSidecarFolder(foldersOf(node).at(-1) ?? "") || isInSidecarFolder(node.parent));

export const settingOf = (node: CatalogNode, { refs }: Listing): Setting => ({
  inSidecarFolder: isInSidecarFolder(node),
  hasFolders: refs.length > 0,
});

/** Reads a catalog before the walk comes to it, if the walk will. The walk reports what is wrong with it. */
export async function readAhead(asking: Asking, node: CatalogNode): Promise<Explored<Listing | undefined>> {
  const { executor, filters, settings } = asking;
  const deepest = Math.min(settings.maxDepth ?? Infinity, settings.maxCatalogDepth);
  if (node.level > deepest || filters.skips(node)) return { value: undefined, failed: false };
  const { listing, problems } = withoutByProducts(await executor.readCatalog(node.url), filters);
  settings.signal?.throwIfAborted();
  return { value: listing, failed: !listing && problems.some(({ code }) => code !== "HOST_NOT_ALLOWED") };
}

/** Asks by the two tasks that every harvest has, so that workers can do it. */
export const serverOf = (asking: Asking): Server => ({
  async list(node) {
    const { value: listing, failed } = await readAhead(asking, node);
    if (!listing) return { value: undefined, failed };
    const { data } = sortFiles(listing.datasets, [], settingOf(node, listing));
    return { value: { ...listing, datasets: data.filter(asking.isUnclaimed) }, failed };
  },
  async sample(dataset) {
    const position = { folders: [], alone: true };
    const plan = { id: "sample", collection: "sample", identity: dataset.identity, position };
    const [result] = await asking.executor.makeItems([{ ...plan, datasets: [dataset] }], hostOf(dataset));
    asking.settings.signal?.throwIfAborted();
    // A file that every service refuses will always be as it is now. One that is closed or missing may not.
    const { misses = [], isWhole = false } = result?.qualityReport ?? {};
    const failed = !result?.qualityReport || (!isWhole && misses.some(({ outcome }) => outcome !== "refused"));
    return { value: result?.item && sampleOf(result.item), failed };
  },
});
