/** What the steps of `STACCreator` have asked for, and the plugin that makes a harvest do it. */
import { isDeepStrictEqual } from "node:util";
import { HarvestError } from "../../common/errors.js";
import { given, own, recordOf, type JsonObject } from "../../common/json.js";
import { suggestion } from "../../common/text.js";
import { overrideExtent } from "../../harvest/enrich/rules/extent.js";
import { overrideItem } from "../../harvest/enrich/rules/item.js";
import type { Plugin } from "../../harvest/plugins/plugin.js";
import { folderSafe, pythonItemId } from "../../stac/ids.js";
import type { Collection } from "../../stac/types.js";
import type { HarvestingVars, IntegratorOptions } from "../options.js";

export interface PlannedCollection extends Pick<IntegratorOptions, "extra_metadata"> {
  fields: Partial<Collection>;
}

/** Datasets of one listing that go into one Collection with the same keywords, and so need only one harvest. */
export interface ItemBatch {
  listing: string;
  collection: string;
  keywords: IntegratorOptions;
  /** By each dataset's identity. */
  variables: Map<string, HarvestingVars>;
}

export interface CatalogPlan extends Pick<IntegratorOptions, "requests_properties"> {
  id: string;
  title: string;
  description: string;
  out: string;
  collections: Map<string, PlannedCollection>;
  batches: ItemBatch[];
}

export function collectionIn({ collections }: CatalogPlan, id: string): PlannedCollection {
  const plan = collections.get(folderSafe(id));
  if (plan) return plan;
  const near = suggestion(id, [...collections.keys()]);
  throw new HarvestError("BAD_OPTION", `The catalog has no collection ${id}.${near}`, {
    hint: "Add it with STACCollection first.",
  });
}

function changesFrom(found: HarvestingVars, wanted: HarvestingVars): JsonObject {
  const changed = Object.entries(wanted).filter(([name, value]) => !isDeepStrictEqual(value, own(found, name)));
  return recordOf(changed);
}

/** Takes a batch's datasets. Where their variables differ from what is found, they count as a rule's would. */
export function plannedFields({ collections }: CatalogPlan, batch: ItemBatch): Plugin {
  const changes = new Map<string, JsonObject>();
  return {
    name: "tds2stac-creator",
    version: JSON.stringify([...collections]),
    select: ({ identity }) => batch.variables.has(identity),
    itemId: ({ id, path }) => pythonItemId(id ?? path),
    describe(description, { dataset, variables, warn }) {
      const changed = changesFrom(variables, batch.variables.get(dataset.identity) ?? {});
      changes.set(dataset.identity, changed);
      Object.assign(variables, changed);
      overrideExtent(description, changed, [], warn);
    },
    item(item, { dataset, description, warn }) {
      const changed = changes.get(dataset.identity) ?? {};
      overrideItem(item, description, changed, [], warn);
      Object.assign(item, given({ geometry: changed["item_footprint"], bbox: changed["item_bbox"] }));
    },
    collection(collection) {
      const { assets, ...fields } = collections.get(collection.id)?.fields ?? {};
      Object.assign(collection, fields);
      if (assets) collection.assets = { ...collection.assets, ...assets };
    },
  };
}
