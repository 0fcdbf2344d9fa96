import { settingsOf, type HarvestOptions } from "./harvest/options/index.js";
import type { Report } from "./harvest/report.js";
import { describeUrl, type DatasetReport } from "./harvest/single.js";
import { streamItems } from "./harvest/stream.js";
import { inspectCatalog, type Inspection } from "./harvest/survey.js";
import type { Item } from "./stac/types.js";
import { harvestWith } from "./wiring.js";

/**
 * Creates or updates a STAC tree from a THREDDS catalog.
 *
 * A dataset or sub-catalog that fails is in the report; only what stops the whole run is thrown.
 *
 * @example const report = await harvest("https://host/thredds/catalog/x/catalog.html", { out: "stac", depth: 1 });
 * @throws {HarvestError} for a bad option, an unreadable start catalog, or a folder that is locked or unwritable
 */
export async function harvest(url: string, options: HarvestOptions = {}): Promise<Report> {
  return harvestWith(url, settingsOf(options));
}

/**
 * Streams the Items of a harvest in catalog order, and writes no files. Problems go to `onProblem`.
 *
 * @example for await (const item of items(url, { limit: 10 })) console.log(item.id);
 */
export async function* items(url: string, options: HarvestOptions = {}): AsyncGenerator<Item, Report> {
  return yield* streamItems(url, settingsOf(options));
}

/** Tells a catalog's scenario, its true depth, and the collections that `depth` would cut. It reads only catalogs. */
export async function inspect(url: string, options: HarvestOptions = {}): Promise<Inspection> {
  const { tree: _tree, ...inspection } = await inspectCatalog(url, settingsOf(options));
  return inspection;
}

/** Makes one dataset's Item, from its page or an access URL, and tells where its footprint and time came from. */
export async function describe(datasetUrl: string, options: HarvestOptions = {}): Promise<DatasetReport> {
  return describeUrl(datasetUrl, settingsOf(options));
}
