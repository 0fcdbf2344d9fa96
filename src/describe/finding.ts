import type { TimeRange } from "../cf/time-range.js";
import type { Code } from "../common/codes.js";
import type { Footprint } from "../geo/types.js";

/** How far a value can be relied on. The highest wins, and the first among equals. */
export const TRUST = {
  /** Written in the catalog, often by hand and for a whole collection. */
  catalog: 0,
  /** Written in the file's attributes. */
  stated: 1,
  /** Computed by the server in a way that is known to go wrong for such data. */
  doubtful: 2,
  /** Computed by the server: no other service does better, but the coordinates would. */
  computed: 3,
  /** As good as the coordinates themselves. */
  exact: 4,
} as const;

/** A value from one source, or the reason why it cannot be true. */
export interface Finding<T> {
  basis: string;
  trust: number;
  value?: T;
  reason?: string;
  /** What to tell the user if this is the value that is used. */
  caveat?: { code: Code; message: string };
}

export interface Place {
  footprint: Footprint;
  /** The ranges of the axes behind it, by variable name. */
  extents?: Map<string, [number, number]>;
  wkt2?: string;
}

export interface Period {
  range: TimeRange;
  /** The range of each time axis, by variable name. */
  axes?: Map<string, TimeRange>;
}

export interface Findings {
  footprint: Finding<Place>[];
  time: Finding<Period>[];
  /** The ranges of vertical axes, by variable name. */
  verticals?: Map<string, [number, number]>;
}

export const rejected = (basis: string, reason: string): Finding<never> => ({ basis, trust: -1, reason });

export function best<F extends Finding<unknown>>(findings: readonly F[]): F | undefined {
  return findings.reduce<F | undefined>(
    (top, next) => (next.value && next.trust > (top?.trust ?? -1) ? next : top),
    undefined,
  );
}
