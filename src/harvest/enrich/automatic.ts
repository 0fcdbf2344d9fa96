import { objectOf } from "../../common/json.js";
import { loadPlugin, type LoadedPlugin } from "../plugins/load.js";
import type { Plugin } from "../plugins/plugin.js";

/** Each of them acts only on files that declare its project. */
const PROJECT_PLUGINS = ["cmip6", "cordex"];

/** Gives a Collection the thumbnail of its first Item that has one. */
const collectionThumbnail: Plugin = {
  name: "collection-thumbnail",
  collection(collection, { items }) {
    if (collection.assets?.["thumbnail"] || !objectOf(collection["item_assets"])["thumbnail"]) return;
    for (const { assets } of items()) {
      if (!assets["thumbnail"]) continue;
      collection.assets = { ...collection.assets, thumbnail: assets["thumbnail"] };
      return;
    }
  },
};

/** What `--auto` adds to the user's own plugins. */
export async function automaticPlugins(own: Plugin[]): Promise<LoadedPlugin[]> {
  const lacking = PROJECT_PLUGINS.filter((name) => !own.some((plugin) => plugin.name === name));
  return Promise.all([...lacking, collectionThumbnail].map(loadPlugin));
}
