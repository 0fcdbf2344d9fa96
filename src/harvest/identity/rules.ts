/** Which identity a dataset takes, where several files have the same host name and path. */
import { digest } from "../../common/digest.js";
import type { DatasetRow } from "../../ledger/datasets.js";
import { folderIn, isSameAddress, kindIn, serverIn } from "../../thredds/identity.js";

/** Where a dataset is met. */
export interface Whereabouts {
  address: string;
  /** The key of its listing, and those that the listing had before. */
  listings: string[];
  /** The host and port of its listing. */
  server: string;
  /** Those of all catalogs that this walk has been led to. */
  servers: ReadonlySet<string>;
}

export interface RowCandidate {
  identity: string;
  /** What the ledger has under it. */
  row?: Pick<DatasetRow, "address" | "listing">;
}

/** The identities for a second file and a third. Only the last depends on the port. */
export const qualified = (identity: string, address: string): string[] => [
  `${identity}@${digest(folderIn(address), 8)}`,
  `${identity}@${digest(serverIn(address) + folderIn(address), 8)}`,
];

/** Whether a row is certainly this file's. */
export function isExactly({ row }: RowCandidate, here: Whereabouts): boolean {
  if (!row?.address) return false;
  if (kindIn(row.address) !== "?") return isSameAddress(row.address, here.address);
  return serverIn(row.address) === here.server && here.listings.includes(row.listing ?? "");
}

/** Whether a row may be this file's from before it got a new port, or its listing new service bases. */
function mayHaveMoved({ row }: RowCandidate, here: Whereabouts): boolean {
  if (!row) return false;
  if (!row.address) return true;
  const server = serverIn(row.address);
  const stillServing = server !== here.server && server !== serverIn(here.address) && here.servers.has(server);
  if (stillServing) return false;
  const sameFolder = kindIn(row.address) === "?" || folderIn(row.address) === folderIn(here.address);
  return sameFolder || here.listings.includes(row.listing ?? "");
}

/** The identities that a dataset may take, the best first: its own, one that it may have had, one that is free. */
export function identitiesFor(candidates: RowCandidate[], here: Whereabouts): string[] {
  const own = candidates.filter((candidate) => isExactly(candidate, here));
  const moved = candidates.filter((candidate) => mayHaveMoved(candidate, here)).reverse();
  const free = candidates.filter(({ row }) => !row);
  return [...own, ...moved, ...free].map(({ identity }) => identity);
}
