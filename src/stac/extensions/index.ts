import { isObject } from "../../common/json.js";
import { unique } from "../../common/lists.js";
import type { Collection, Item } from "../types.js";
import { cf } from "./cf.js";
import { contacts } from "./contacts.js";
import { datacube } from "./datacube.js";
import { file } from "./file.js";
import { forecast } from "./forecast.js";
import { projection } from "./projection.js";
import { scientific } from "./scientific.js";
import { webMapLinks } from "./web-map-links.js";

export const EXTENSIONS = [datacube, cf, file, forecast, projection, scientific, contacts, webMapLinks];

const HOME = "https://stac-extensions.github.io";
const BY_URL = new Map(EXTENSIONS.map((known) => [`${HOME}/${known.name}/${known.version}/schema.json`, known]));

/** Lists the built-in extensions whose fields a document has, and no others. A version that a plugin chose stays. */
export function declareExtensions(document: Item | Collection): void {
  const fields = (
    document.type === "Feature"
      ? [document.properties, ...Object.values(document.assets)]
      : [document, document.summaries, ...Object.values(document.assets ?? {})]
  ).filter(isObject);
  const others = document.stac_extensions.filter((url) => !BY_URL.has(url));
  const declared = [...others];
  for (const [url, extension] of BY_URL) {
    const otherVersion = others.some((other) => other.startsWith(`${HOME}/${extension.name}/`));
    if (!otherVersion && extension.isUsed(fields, document.links)) declared.push(url);
  }
  if (document.stac_version === "1.0.0" && document["item_assets"])
    declared.push(`${HOME}/item-assets/v1.0.0/schema.json`);
  document.stac_extensions = unique(declared).sort();
}
