import type { Problem } from "../common/errors.js";
import type { Bbox } from "../geo/types.js";
import type { Outcome } from "../net/status.js";

const SUMMARIES = ["ncml", "ncss", "iso", "wms", "catalog"] as const;

/** Where a description can come from, in the order in which they are asked. */
export const SOURCES = ["dap2", "file", "dap4", ...SUMMARIES] as const;
export type Source = (typeof SOURCES)[number];

/** Whether a source gives the values of a dataset, and not a server's summary of them. */
export const isRoute = (source: string): boolean =>
  SOURCES.slice(0, -SUMMARIES.length).some((route) => route === source);

/**
 * How far a footprint or a time can be relied on, the best first:
 * - `measured` from the values of the coordinates;
 * - `computed` by the server;
 * - `rough`, computed in a way that is known to go wrong for such data;
 * - `stated` in the file's attributes;
 * - written in the `catalog`, often by hand and for a whole collection.
 */
const TRUSTS = ["measured", "computed", "rough", "stated", "catalog"] as const;
export type Trust = (typeof TRUSTS)[number];

/** Higher is better, and 0 is left for having no value. The ledger stores these numbers. */
export const rankOf = (trust: Trust): number => TRUSTS.length - TRUSTS.indexOf(trust);

/** A source, or a document for a rule or a hook, that was asked for and gave nothing, or not all. */
export interface Miss {
  source: string;
  outcome: Outcome;
  problem: Problem;
}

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
