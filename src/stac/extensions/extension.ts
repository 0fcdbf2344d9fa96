import type { JsonObject } from "../../common/json.js";
import type { Description } from "../../describe/description.js";
import type { Dataset } from "../../thredds/dataset.js";
import type { Item, Link } from "../types.js";

/** A built-in STAC extension: a plugin that also knows its schema's URL, and when a document needs it. */
export interface Extension {
  name: string;
  version: string;
  /** @param fields an Item's properties and assets, or a Collection itself, its summaries and its assets */
  isUsed(fields: JsonObject[], links: Link[]): boolean;
  item(item: Item, context: { dataset: Dataset; datasets: Dataset[]; description: Description }): void;
}

export const hasField =
  (...names: string[]) =>
  (fields: JsonObject[]): boolean =>
    fields.some((object) => names.some((name) => object[name] !== undefined));
