/** What becomes of a Collection of TDS2STAC: it is taken over, or gives way to others and goes. */
import { join } from "node:path";
import { warning } from "../../../common/errors.js";
import { listOf, type JsonObject } from "../../../common/json.js";
import type { Ledger } from "../../../ledger/ledger.js";
import { isLink } from "../../../stac/collection.js";
import { pythonSlug } from "../../../stac/ids.js";
import type { Link } from "../../../stac/types.js";
import { asWritten } from "../../../thredds/inspector.js";
import type { CatalogNode } from "../../../thredds/walk.js";
import { collectionPath, pathOfHref } from "../../../tree/layout.js";
import type { TreeStore } from "../../store.js";
import { pythonIds } from "../match.js";
import { hasPythonLink, isAutomaticId, isOnlyLink, isPythonCollection, keepCopy, linkIn } from "./documents.js";

/** What TDS2STAC writes where nobody has chosen a licence. */
export const DEFAULT_LICENSE = { license: "proprietary" };

/** Whether a Collection is an adopted one that no catalog has claimed yet, and not only a person's Items. */
export function isFree(ledger: Ledger, id: string): boolean {
  const collection = ledger.collections.get(id);
  return collection !== undefined && !collection.origin && !ledger.datasets.areAllForeign(id);
}

/** The free Collections that `collection_tuples` gave their ids, each with the id of the catalog that it links to. */
export function renamedCollections(ledger: Ledger): { id: string; linked: string }[] {
  const renamed = [];
  for (const { id, origin, written } of ledger.collections.all()) {
    const description = written.head?.["description"];
    const link = hasPythonLink(description) ? linkIn(description) : undefined;
    if (link && !origin && !isAutomaticId(id)) renamed.push({ id, linked: pythonSlug(link) });
  }
  return renamed;
}

/** Items stay in a free Collection, and move out of one whose catalog is known. */
export function giveWay(ledger: Ledger, id: string, { url }: CatalogNode): void {
  if (isFree(ledger, id)) ledger.collections.saveOrigin(id, { url, names: [], metadata: {} });
}

/** Has the Collections that TDS2STAC made above a catalog give way to the one that is now made from it. */
export function giveWayAbove(ledger: Ledger, node: CatalogNode): void {
  for (let above = node.parent; above; above = above.parent) {
    giveWay(ledger, pythonSlug(asWritten(above, above.url)), above);
  }
}

/** For a free Collection that a catalog now claims: the title and description that nobody chose are no edits. */
export function releaseAutomaticText({ collections }: Ledger, id: string, url: string): void {
  const collection = collections.get(id);
  const { title, description } = collection?.written.head ?? {};
  if (!collection || collection.origin || !hasPythonLink(description)) return;
  const automatic: JsonObject = {};
  const titleAsId = pythonSlug(String(title));
  if (isAutomaticId(titleAsId) && [id, ...pythonIds(url)].includes(titleAsId)) automatic["title"] = title;
  if (isOnlyLink(description)) automatic["description"] = description;
  collections.saveWritten(id, { ...collection.written, bases: [automatic, ...collection.written.bases] });
}

const ALWAYS_THERE = ["type", "id", "stac_version", "stac_extensions", "title", "description", "extent", "links"];

function chosenFields(document: JsonObject): string[] {
  const isDefault = (key: string): boolean => key === "license" && document[key] === DEFAULT_LICENSE.license;
  return Object.keys(document).filter((key) => !ALWAYS_THERE.includes(key) && !isDefault(key));
}

function removeIfEmpty({ ledger, files, report }: TreeStore, id: string, document: JsonObject): void {
  const isDownward = ({ rel }: Link): boolean => rel === "item" || rel === "child";
  const leadsSomewhere = ({ href }: Link): boolean => {
    const path = pathOfHref(id, href);
    return path === undefined || (files.exists(path) && !ledger.sweep.has(path));
  };
  const links = listOf(document["links"]).filter(isLink);
  if (links.filter(isDownward).some(leadsSomewhere)) return;
  const copy = keepCopy(files, collectionPath(id), document);
  // A Collection with neither Items nor edits goes when the tree is linked.
  ledger.collections.saveWritten(id, { bases: [{ ...document, links: links.filter((link) => !isDownward(link)) }] });
  ledger.collections.markDirty(id);
  const fields = chosenFields(document);
  const lost = fields.length > 0 ? `, with its ${fields.join(", ")}` : "";
  const message = `TDS2STAC's Collection ${id} has no Items and was removed${lost}. Its file is kept as ${copy}.`;
  report(warning("NOT_CARRIED_OVER", join(files.dir, collectionPath(id)), message));
}

/** Its Collections that never had an Item are invalid, and those whose Items have moved would be empty shells. */
export function removeEmptyPythonCollections(store: TreeStore): void {
  const { ledger, files } = store;
  for (const { id, met } of ledger.collections.all()) {
    const [item] = met ? [] : ledger.datasets.withItems(id, 1);
    const document = met || item ? undefined : files.read(collectionPath(id));
    if (document && isPythonCollection(document)) removeIfEmpty(store, id, document);
  }
}
