/** Whose a Collection at a server is. Ids come from catalog paths, so two archives may well give the same one. */
import { isText, listOf, type JsonObject } from "../../common/json.js";
import { isLink } from "../../stac/collection.js";

/** The catalogs that a Collection was harvested from. */
export const sourcesOf = (collection: JsonObject): string[] =>
  listOf(collection["links"])
    .filter(isLink)
    .filter(({ rel }) => rel === "via")
    .map(({ href }) => href);

export interface Evidence {
  ours: JsonObject;
  stored: JsonObject;
  /** Whether this tree has sent a Collection of this id there before. */
  wasSent: boolean;
  /** Its sources at that time, which differ from today's if the archive has moved. */
  formerSources: string[];
}

/** Whether the server's Collection stands for other data than ours. Without sources, the description must tell. */
export function isOthersCollection({ ours, stored, wasSent, formerSources }: Evidence): boolean {
  const theirs = sourcesOf(stored);
  const known = [...sourcesOf(ours), ...formerSources];
  if (theirs.length > 0) return !theirs.some((source) => known.includes(source));
  const isAlike = isText(stored["description"]) && stored["description"] === ours["description"];
  return !wasSent && !isAlike;
}
