/** Puts a tree together step by step. The steps only make a plan, which saving carries out as harvests. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { HarvestError } from "../../common/errors.js";
import { given, isText, objectOf } from "../../common/json.js";
import type { HarvestOptions } from "../../harvest/options/index.js";
import { addReports, type Report } from "../../report/report.js";
import { splitSecrets } from "../../net/secrets.js";
import { folderSafe } from "../../stac/ids.js";
import { harvestWith } from "../../wiring.js";
import { keywordsOf, type Signature } from "../call.js";
import { strayKeys, words } from "../keys.js";
import type { CommonProperties, HarvestingVars, IntegratorOptions, Optional } from "../options.js";
import { announce, withSession, type CompatSession } from "../session.js";
import {
  collectionIn,
  plannedFields,
  type CatalogPlan,
  type PlannedCollection,
  type ItemBatch,
} from "../translate/plan.js";
import { translate, treeOptions } from "../translate/translate.js";

const method = (name: string, parameters: string): Signature => ({ name, parameters: words(parameters) });

const CATALOG = method(
  "STACCatalog",
  "url stac_id stac_title stac_desc stac_dir stac_existence logger_properties requests_properties",
);
const COLLECTION = method(
  "STACCollection",
  "catalog collection_id collection_title collection_description stac_existence_collection logger_properties extra_metadata",
);
const ITEM = method(
  "STACItem",
  `url catalog harvesting_vars Recognizer_output collection_id aggregated_dataset_url extension_properties
  asset_properties logger_properties extra_metadata stac_existence_collection collection_bbox_existed
  collection_interval_time_final_existed`,
);
const SAVE = method("SaveCatalog", "catalog catalog_dir logger_properties");

type CatalogKeywords = CommonProperties &
  Pick<IntegratorOptions, "stac_id" | "stac_title" | "stac_dir" | "stac_existence"> & {
    url: string;
    stac_desc?: string | null;
  };

type InCollection = CommonProperties &
  Pick<IntegratorOptions, "stac_existence_collection" | "extra_metadata"> & {
    catalog: CatalogPlan;
    collection_id: string;
  };

type CollectionKeywords = InCollection & Optional<{ collection_title: string; collection_description: string }>;

type ItemKeywords = InCollection &
  Pick<IntegratorOptions, "aggregated_dataset_url" | "extension_properties" | "asset_properties"> & {
    harvesting_vars: HarvestingVars;
  } & Optional<Record<"url" | "Recognizer_output" | `collection_${"bbox" | "interval_time_final"}_existed`, unknown>>;

type SaveKeywords = CommonProperties & { catalog: CatalogPlan; catalog_dir?: string | null };

function checked<Keywords>(signature: Signature, values: [Keywords], required: string): Keywords {
  const keywords = keywordsOf(signature, values, words(required));
  strayKeys(keywords, signature.parameters).forEach(announce);
  return keywords;
}

function itemFoldersIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => existsSync(join(folder, name, `${name}.json`)));
}

async function harvestBatch(
  catalog: CatalogPlan,
  batch: ItemBatch,
  out: string,
  session: CompatSession,
): Promise<Report> {
  const { listing, collection, keywords } = batch;
  const { options, plugins } = await translate(keywords, session.warn, { rulesRan: true });
  const { id, title, description } = catalog;
  const settings = session.settings({
    ...options,
    out,
    id,
    title,
    description,
    maxDepth: 0,
    rename: [{ match: listing, id: collection }],
    plugin: [plannedFields(catalog, batch), ...plugins],
  });
  return harvestWith(listing, settings);
}

export class STACCreator {
  readonly #native: HarvestOptions;

  /** @param native options that TDS2STAC has no name for */
  constructor(native: HarvestOptions = {}) {
    this.#native = native;
  }

  STACCatalog(...values: [CatalogKeywords]): CatalogPlan {
    const keywords = checked(CATALOG, values, "url");
    const { url } = splitSecrets(keywords.url);
    const tree = treeOptions(url, { ...keywords, stac_description: keywords.stac_desc });
    return { ...tree, requests_properties: keywords.requests_properties, collections: new Map(), batches: [] };
  }

  /** What is set on the `collection` that this gives goes into its file. */
  STACCollection(...values: [CollectionKeywords]): {
    collection: PlannedCollection["fields"];
    existed_items_id_list: string[];
  } {
    const keywords = checked(COLLECTION, values, "catalog collection_id");
    const { catalog, collection_title, collection_description, extra_metadata } = keywords;
    const id = folderSafe(keywords.collection_id);
    const fields = given({ title: collection_title ?? undefined, description: collection_description ?? undefined });
    const plan = catalog.collections.get(id) ?? { fields, extra_metadata };
    catalog.collections.set(id, plan);
    const existing = keywords.stac_existence_collection ? itemFoldersIn(join(catalog.out, id)) : [];
    return { collection: plan.fields, existed_items_id_list: existing };
  }

  STACItem(...values: [ItemKeywords]): void {
    const { catalog, harvesting_vars, collection_id, ...rest } = checked(
      ITEM,
      values,
      "catalog harvesting_vars collection_id",
    );
    const parent = collectionIn(catalog, collection_id);
    if (harvesting_vars["dataset"] === null) return;
    const { identity } = objectOf(harvesting_vars["dataset"]);
    const listing = harvesting_vars["catalog_url"];
    if (!isText(identity) || !isText(listing))
      throw new HarvestError("BAD_OPTION", "The harvesting_vars of STACItem name no dataset.", {
        hint: "Pass what `await new ItemHarvester(…).run()` gives.",
      });
    const { aggregated_dataset_url, extension_properties, asset_properties } = rest;
    const extra_metadata = rest.extra_metadata ?? parent.extra_metadata;
    const keywords = { aggregated_dataset_url, extension_properties, asset_properties, extra_metadata };
    const wanted = { listing, collection: folderSafe(collection_id), keywords };
    let batch = catalog.batches.find((other) => isDeepStrictEqual(other, { ...wanted, variables: other.variables }));
    if (!batch) catalog.batches.push((batch = { ...wanted, variables: new Map() }));
    batch.variables.set(identity, { ...harvesting_vars });
  }

  /** Writes the tree into `<catalog_dir>/stac`. The report lists every dataset that failed. */
  async SaveCatalog(...values: [SaveKeywords]): Promise<Report> {
    const { catalog, catalog_dir, ...rest } = keywordsOf(SAVE, values, ["catalog"]);
    const keywords = { requests_properties: catalog.requests_properties, ...rest };
    const out = catalog_dir ? join(catalog_dir, "stac") : catalog.out;
    return withSession({ signature: SAVE, keywords, native: this.#native }, async (session) => {
      let total: Report | undefined;
      for (const batch of catalog.batches) {
        const report = await harvestBatch(catalog, batch, out, session);
        total = total ? addReports(total, report) : report;
      }
      if (!total)
        throw new HarvestError("BAD_OPTION", "The catalog has no Item to save.", { hint: "Add one with STACItem." });
      for (const id of catalog.collections.keys()) {
        const isEmpty = !catalog.batches.some(({ collection }) => collection === id);
        if (isEmpty) session.warn(`No Item was added to the collection ${id}, so it was not written.`);
      }
      return total;
    });
  }
}
