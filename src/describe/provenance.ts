import type { Bbox } from "../geo/types.js";
import type { Outcome } from "../net/status.js";

/** Where a description can come from, in the order in which they are asked. */
export const SOURCES = ["dap2", "file", "dap4", "ncml", "ncss", "iso", "wms", "catalog"] as const;
export type Source = (typeof SOURCES)[number];

/** Whether a source gives the values of a dataset, and not a server's summary of them. */
export const isRoute = (source: string): boolean => ["dap2", "file", "dap4"].includes(source);

/**
 * How far a footprint or a time can be relied on, the best first:
 * - `measured` from the values of the coordinates;
 * - `computed` by the server;
 * - `rough`, computed in a way that is known to go wrong for such data;
 * - `stated` in the file's attributes;
 * - written in the `catalog`, often by hand and for a whole collection.
 */
export const TRUSTS = ["measured", "computed", "rough", "stated", "catalog"] as const;
export type Trust = (typeof TRUSTS)[number];

/** Higher is better, and 0 is left for having no value. The ledger stores these numbers. */
export const rankOf = (trust: Trust): number => TRUSTS.length - TRUSTS.indexOf(trust);

export interface Origin {
  source: Source;
  /** What in that source the value rests on, such as `coordinates lon, lat`. */
  basis: string;
  trust?: Trust;
}

/** Where each value came from, and what was passed over on the way. */
export interface Provenance {
  footprint?: Origin | { source: "option"; basis: string };
  time?: Origin | { source: "option" | "modified"; basis: string };
  variables?: Source;
  /** `extent` is what that source gave, if it could be true: a box, or a start and an end. */
  rejected: (Origin & { value: "footprint" | "time"; reason: string; extent?: Bbox | [string, string] })[];
  /** Every service that was asked, in order. `problem` says why it gave nothing, or not all. */
  asked: { source: Source; url: string; problem?: string; outcome?: Outcome }[];
}
