/** How a Collection asks for a picture. The file is drawn once the tree is written. */
import { readdirSync } from "node:fs";
import type { Asset, Collection, Item } from "../stac/types.js";
import type { TreeFiles } from "../tree/files.js";

export const PICTURE_FILE = "thumbnail.png";

export const PICTURE_ASSET: Asset = { href: `./${PICTURE_FILE}`, type: "image/png", roles: ["thumbnail"] };

export const hasPictures = (files: TreeFiles): boolean =>
  readdirSync(files.dir).some((folder) => files.exists(`${folder}/${PICTURE_FILE}`));

/** The plugin that adds the asset, unless the Collection has a thumbnail, or nothing to draw. */
export const pictureAsset = {
  name: "picture",
  collection(collection: Collection, { items }: { items: () => Iterable<Item> }): void {
    if (collection.assets?.["thumbnail"]) return;
    for (const { geometry } of items()) {
      if (!geometry) continue;
      collection.assets = { ...collection.assets, thumbnail: structuredClone(PICTURE_ASSET) };
      return;
    }
  },
};
