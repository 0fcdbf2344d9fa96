/** Whether a dataset is described tonight. */
import type { DatasetRow } from "../../ledger/datasets.js";
import { isDue } from "../quality/retry.js";

export type Decision =
  /** Its Item is up to date. */
  | "keep"
  | "describe"
  /** Its Item may be out of date, but one made now would lose sidecars. */
  | "wait"
  /** It had no Item, and nothing has changed that could give it one. */
  | "skip";

/** A dataset, or a group, as its catalog lists it now. */
export interface Listed {
  /** A hash of its catalog entry, and of all that shapes its Item. */
  fingerprint: string;
  /** Whether it has no modified date to show a change. */
  isUndated: boolean;
  /** Whether a folder that may hold its sidecars could not be read. */
  lacksSidecars: boolean;
}

export interface Policy {
  now: number;
  full: boolean;
  /** The age, in milliseconds, at which an undated dataset is described again. */
  refreshAfter: number;
  /** Whether dates lie outside `--start` and `--end`. */
  isOutside: (dates: [number, number]) => boolean;
  /** Whether a service has answered for any file of a Collection. */
  answers: (collection: string, service: string) => boolean;
}

type Known = Pick<DatasetRow, "collection" | "path" | "fingerprint" | "described" | "retry" | "dates">;

/** Whether a service gave nothing last time, and it is time to ask again. */
export const isOwed = ({ retry, described, collection }: Known, { now, answers }: Policy): boolean =>
  retry !== undefined && isDue(retry, now - (described ?? 0), (service) => answers(collection, service));

export function decide(row: Known, listed: Listed, policy: Policy): Decision {
  if (row.path !== null && listed.lacksSidecars) return "wait";
  const age = policy.now - (row.described ?? 0);
  // A time in the future was stamped by a wrong clock.
  const isStale = listed.isUndated && (age < 0 || age >= policy.refreshAfter);
  if (policy.full || isStale || row.fingerprint !== listed.fingerprint || isOwed(row, policy)) return "describe";
  if (row.path !== null) return "keep";
  return row.dates && !policy.isOutside(row.dates) ? "describe" : "skip";
}
