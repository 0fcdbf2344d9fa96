import type { CfFile } from "../cf/coordinates/coordinates.js";
import type { NativeCrs } from "../cf/crs/projection.js";
import type { TimeRange } from "../cf/time-range.js";
import type { Code } from "../common/codes.js";
import type { Footprint } from "../geo/types.js";
import type { Dimension } from "./description.js";
import { isRoute, rankOf, type Source, type Trust } from "./provenance.js";

/** What to tell the user of a value, if it is the one that is used. */
export interface Caveat {
  code: Code;
  message: string;
}

/** A value from one source, or the reason why it cannot be true. */
export interface Candidate<T> {
  basis: string;
  trust: Trust;
  value?: T;
  reason?: string;
  caveat?: Caveat;
  /** It is the `actual_range` of an axis, and not what the global attributes state. */
  isActualRange?: boolean;
}

export interface Area {
  footprint: Footprint;
  crs?: NativeCrs;
}

export interface Period {
  range: TimeRange;
  /** The range of each time axis, by the name of its variable. */
  axes?: Map<string, TimeRange>;
  /** It is one value with no bounds, and `zero` if that is the very origin of its units. */
  lone?: "value" | "zero";
}

/** What the values of one axis come to. */
export type AxisSummary = Pick<Dimension, "extent" | "step" | "values" | "time">;

export interface Candidates {
  footprint: Candidate<Area>[];
  time: Candidate<Period>[];
}

/** All that one source has to say of a dataset. */
export interface Reading extends Candidates {
  source: Source;
  /** The header, or as much of it as this source shows. */
  file?: CfFile;
  /** By the name of the axis's variable. */
  axes?: Map<string, AxisSummary>;
  /** When the forecast was started, if there is only one run. */
  run?: string;
  layers?: string[];
  /** For a route: whether it gave all the values that were asked of it. */
  isComplete?: boolean;
}

export const rejected = (basis: string, reason: string): Candidate<never> => ({ basis, trust: "catalog", reason });

export const guess = (message: string | undefined): Caveat | undefined =>
  message === undefined ? undefined : { code: "EXTENT_GUESSED", message };

/** The most trusted finding that has a value, and the first among equals. */
export function best<F extends Candidate<unknown>>(findings: readonly F[]): F | undefined {
  return findings.filter(({ value }) => value).sort((a, b) => rankOf(b.trust) - rankOf(a.trust))[0];
}

/** NcML and the routes give the file's whole header, so what one of them lacks the others lack too. */
export const wholeHeaderIn = (readings: readonly Reading[]): CfFile | undefined =>
  readings.find(({ source }) => source === "ncml" || isRoute(source))?.file;

/** Whether some reading gives a footprint, or a time, that is trusted at least this much. */
export function knows(readings: readonly Reading[], aspect: keyof Candidates, least: Trust): boolean {
  return readings.some((reading) =>
    reading[aspect].some(({ value, trust }) => value && rankOf(trust) >= rankOf(least)),
  );
}
