/** What the planner puts in the ledger: each dataset's row, which holds its id, and the state of each catalog. */
import { warning } from "../../common/errors.js";
import { objectOf } from "../../common/json.js";
import type { DatasetKey, DatasetRow } from "../../ledger/datasets.js";
import type { ListingRecord, ListingState, Listings } from "../../ledger/listings.js";
import { disambiguate } from "../../stac/ids.js";
import { IDENTITY } from "../../stac/types.js";
import { catalogKey } from "../../thredds/urls.js";
import type { Visit } from "../../thredds/walk.js";
import { itemPath } from "../../tree/layout.js";
import { removeDataset, type Store } from "../store.js";

/** Of a dataset's rows, the one in this Collection; else one in an adopted Collection, or one that this start URL may have made. */
export function chooseRow(rows: DatasetRow[], collection: string): DatasetRow | undefined {
  const here = rows.find((row) => row.collection === collection);
  if (here) return here;
  const usable = rows.filter((row) => row.isAdopted || row.isOurs);
  return usable.find(({ path }) => path !== null) ?? usable[0];
}

/** Whether a file that the ledger does not know, such as one that a person added, lies where an Item would go. */
function isOccupied({ files, broken }: Store, { identity, collection }: DatasetKey, id: string): boolean {
  const path = itemPath(collection, null, id);
  if (!files?.exists(path) || broken.has(`${collection}/${id}`)) return false;
  return objectOf(files.read(path)?.["properties"])[IDENTITY] !== identity;
}

/** Gives a dataset a row, and so an id that never changes. The first to ask for an id gets it plain. */
export function addRow(
  store: Store,
  key: DatasetKey & { address: string },
  proposedId: string,
  catalog: string,
): DatasetRow {
  const { ledger, report, broken } = store;
  const tryId = (id: string): DatasetRow | undefined =>
    isOccupied(store, key, id)
      ? undefined
      : ledger.datasets.add({ ...key, id, source: ledger.source, listing: catalogKey(catalog) });
  // A broken file's name still shows that this dataset lost a collision.
  const second = disambiguate(proposedId, key.identity);
  let row = tryId(broken.has(`${key.collection}/${second}`) ? second : proposedId);
  for (let attempt = 0; !row; attempt++) row = tryId(disambiguate(proposedId, key.identity + "+".repeat(attempt)));
  if (row.id !== proposedId) {
    report(warning("ID_COLLISION", catalog, `The id ${proposedId} is taken, so ${key.identity} gets ${row.id}.`));
  }
  return row;
}

/** Makes a known row this start URL's if it was nobody's, and notes where it is listed now. */
export function refreshRow({ ledger }: Store, row: DatasetRow, listing: string): void {
  if (row.source === null || (row.isOurs && row.listing !== listing)) ledger.datasets.assign(row, listing);
}

/** Once a dataset's Item is in its Collection, its copies in others go, unless they are another start URL's. */
export function removeFormerRows(store: Store, { collection }: DatasetKey, rows: DatasetRow[]): void {
  for (const row of rows) if (row.collection !== collection && row.isOurs) removeDataset(store, row);
}

/** So many of a catalog's datasets tell what kind of catalog it is. */
const DATASETS_IN_OUTLINE = 5;

function stateOf({ listing, problems }: Visit, earlier: ListingRecord | undefined): ListingState {
  // The same key under two ports is whole only if both are.
  if (earlier?.met && earlier.state !== "whole") return earlier.state;
  if (!listing || problems.some(({ code }) => code !== "LEFT_OUT")) return "unread";
  if (listing.datasets.length + listing.refs.length + problems.length > 0) return "whole";
  return earlier?.state === "empty" || earlier?.state === "still empty" ? "still empty" : "empty";
}

export function recordVisit(listings: Listings, visit: Visit): void {
  const { node, listing } = visit;
  const asked = catalogKey(node.url);
  const state = stateOf(visit, listings.get(asked));
  listings.record(asked, node.parent && catalogKey(node.parent.url), state);
  const final = catalogKey(listing?.url ?? node.url);
  if (final !== asked) listings.record(final, asked, state);
  if (listing && (listing.refs.length > 0 || !node.parent))
    listings.saveOutline(node.url, { ...listing, datasets: listing.datasets.slice(0, DATASETS_IN_OUTLINE) });
}
