/** Adds WMS images, or links to images, to an Item or a Collection that is in the making. */
import { HarvestError } from "../../common/errors.js";
import { isText } from "../../common/json.js";
import { imageAsset } from "../../harvest/enrich/images.js";
import type { HarvestOptions } from "../../harvest/options/index.js";
import type { Item } from "../../stac/types.js";
import { encodeOnce } from "../../thredds/urls.js";
import { keywordsOf } from "../call.js";
import { words } from "../keys.js";
import type { AssetProperties, CommonProperties, HarvestingVars, Optional } from "../options.js";
import { withSession, type CompatSession } from "../session.js";
import { assetOptions } from "../translate/assets.js";
import { collectionIn, type CatalogPlan } from "../translate/plan.js";
import { itemAt } from "./harvesters.js";

const ITEM = {
  name: "Thumbnails.item",
  parameters: words(
    "service dataset harvesting_vars url item item_thumbnail item_overview item_getminmax_thumbnail logger_properties",
  ),
};
const COLLECTION = {
  name: "Thumbnails.collection",
  parameters: words(`collection_thumbnail collection_overview services dataset harvesting_vars collection_id url catalog
    collection_thumbnail_link collection_overview_link logger_properties`),
};

/** Python needs more than `harvesting_vars` to find the WMS. */
type Shared = CommonProperties & Optional<Record<"service" | "services" | "dataset" | "url", unknown>>;

type ItemKeywords = Shared &
  Pick<AssetProperties, "item_thumbnail" | "item_overview" | "item_getminmax_thumbnail"> & {
    harvesting_vars: HarvestingVars;
    item: Pick<Item, "assets">;
  };

type CollectionKeywords = Shared &
  Pick<AssetProperties, `collection_${"thumbnail" | "overview"}${"" | "_link"}`> & {
    harvesting_vars?: HarvestingVars | null;
    catalog: CatalogPlan;
    collection_id: string;
  };

async function drawnImages(
  variables: HarvestingVars | null | undefined,
  options: HarvestOptions,
  { settings, warn }: CompatSession,
): Promise<Item["assets"]> {
  const page = variables?.["service_url_html"];
  if (!isText(page))
    throw new HarvestError("BAD_OPTION", "The harvesting_vars of Thumbnails name no dataset.", {
      hint: "Pass those of an extension, or what `await new ItemHarvester(…).run()` gives.",
    });
  const { thumbnail, rendered_preview } = (await itemAt(page, settings(options)))?.assets ?? {};
  if (!thumbnail && !rendered_preview) warn(`${page} has no WMS layer to draw an image from.`);
  return { ...(thumbnail && { thumbnail }), ...(rendered_preview && { rendered_preview }) };
}

export class Thumbnails {
  readonly #native: HarvestOptions;

  /** @param native options that TDS2STAC has no name for, such as `palette` */
  constructor(native: HarvestOptions = {}) {
    this.#native = native;
  }

  async item(...values: [ItemKeywords]): Promise<void> {
    const keywords = keywordsOf(ITEM, values, ["harvesting_vars", "item"]);
    await withSession({ signature: ITEM, keywords, native: this.#native }, async (session) => {
      const options = assetOptions(keywords, session.warn);
      if (!options.thumbnail && !options.overview) return;
      Object.assign(keywords.item.assets, await drawnImages(keywords.harvesting_vars, options, session));
    });
  }

  async collection(...values: [CollectionKeywords]): Promise<void> {
    const keywords = keywordsOf(COLLECTION, values, ["catalog", "collection_id"]);
    const { fields } = collectionIn(keywords.catalog, keywords.collection_id);
    await withSession({ signature: COLLECTION, keywords, native: this.#native }, async (session) => {
      const { collectionThumbnail, collectionOverview } = assetOptions(keywords, session.warn);
      const assets = (fields.assets ??= {});
      const drawn = { thumbnail: collectionThumbnail === "wms", overview: collectionOverview === "wms" };
      if (drawn.thumbnail || drawn.overview) {
        const options: HarvestOptions = { ...drawn, colorRange: "minmax" };
        Object.assign(assets, await drawnImages(keywords.harvesting_vars, options, session));
      }
      if (typeof collectionThumbnail === "string" && !drawn.thumbnail)
        assets["thumbnail"] = {
          ...imageAsset(encodeOnce(collectionThumbnail), ["thumbnail"]),
          title: keywords.collection_id,
        };
      if (collectionOverview && !drawn.overview)
        assets["rendered_preview"] = imageAsset(encodeOnce(collectionOverview), ["visual"]);
      if (assets["rendered_preview"]) assets["rendered_preview"].roles = ["visual"];
    });
  }
}
