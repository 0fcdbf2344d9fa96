/** What a run records of each catalog, for pruning and `--only` to go by. */
import type { ListingRecord, ListingState, Listings } from "../../ledger/listings.js";
import { catalogKey } from "../../thredds/urls.js";
import type { Visit } from "../../thredds/walk.js";

/** So many of a catalog's datasets tell what kind of catalog it is. */
const TELLING = 5;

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
    listings.saveOutline(node.url, { ...listing, datasets: listing.datasets.slice(0, TELLING) });
}
