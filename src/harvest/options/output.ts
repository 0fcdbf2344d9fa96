/** Options for the tree, its root and its Collections. */
import { ASSET } from "./assets.js";
import {
  oneOf,
  option,
  record,
  several,
  STRING,
  SWITCH,
  text,
  WEB_URL,
  whole,
  withDefault,
  type ValueType,
} from "../../options/kinds.js";
import { checkedLicense } from "../../stac/license.js";

export interface CollectionOverride {
  /** The collection's automatic id, as `inspect` shows it, or its catalog's URL. */
  match: string;
  id?: string;
  title?: string;
  description?: string;
}

const OVERRIDE = record<CollectionOverride>(
  { match: STRING, id: STRING, title: STRING, description: STRING },
  ["match"],
  "an object with match, and any of id, title, description",
);
const IMAGE = text("wms|URL", "wms, or an image's address", "^(wms$|\\S+[/.]\\S)");

const ANY_IMAGE: ValueType<string | boolean> = {
  schema: { ...IMAGE.schema, type: ["string", "boolean"] },
  expects: "true, false, wms, or an image's address",
  argument: "[wms|URL]",
};

export const OUTPUT = {
  out: withDefault(text("DIR"), "stac", "folder of the STAC tree"),
  auto: option(SWITCH, "find the products, and choose whatever else you have not"),
  depth: withDefault(whole(0), 0, "level of the catalogs that become Collections"),
  split: withDefault(oneOf("none", "year", "month", "directory"), "none", "sub-catalogs by year, month or directory"),
  cubes: option(SWITCH, "write references that open each series as one array"),
  id: option(text("ID"), "id of the root Catalog"),
  title: option(text("TEXT"), "title of the root Catalog"),
  description: option(text("TEXT"), "description of the root Catalog"),
  license: option(
    { ...text("SPDX", "an SPDX id such as CC-BY-4.0, or other", "^[\\w.+-]+$"), canonical: checkedLicense },
    "licence of the Collections",
  ),
  baseUrl: option(WEB_URL, "where the tree will be served, for the root's self link"),
  rename: option(several(OVERRIDE), 'a collection\'s own id, title or description: {"match":"auto_id","id":"mine"}'),
  collectionAssets: option(several(ASSET), 'a fixed asset for every Collection: {"key":"docs","href":"https://…"}'),
  collectionThumbnail: option(ANY_IMAGE, "each Collection's thumbnail: drawn from its data, by WMS, or this image"),
  collectionOverview: option(IMAGE, "each Collection's overview: drawn by WMS, or this image"),
};
