// What is kept of a file, from which cubes are made without reading it again.
import type { Calendar } from "../cf/calendar.js";
import type { Attributes } from "../cf/variable.js";
import { digest } from "../common/digest.js";
import { own, type JsonObject } from "../common/json.js";
import { unique } from "../common/lists.js";

/** An array as Zarr knows it. Files share an array only if all of this is equal. */
export interface ArrayLayout {
  name: string;
  /**
   * A `field` runs along time and stays in its file. A `timeline` runs along time and is inline, as the time's own
   * bounds are. A `coordinate` and a `constant` have no time; only the first kind places the values of others.
   */
  role: "field" | "timeline" | "coordinate" | "constant";
  dimensions: string[];
  /** With 0 along time. */
  shape: number[];
  /** As netCDF names it. */
  type: string;
  dtype: string;
  fill: number | string | null;
  /** Only those that decode or place its values. */
  attributes: Attributes;
  /** Absent if it is inline. */
  chunks?: number[];
  filters?: JsonObject[];
  /** Set if its values are microseconds since 1970 on this calendar. */
  calendar?: Calendar;
  /** The digest of its values, if it has no time. */
  values?: string;
}

/** All that the files of one cube have in common. */
export interface FileLayout {
  /** The names of the time axis and of its dimension. */
  axis: string;
  dimension: string;
  /** Without constants, which may differ. */
  arrays: ArrayLayout[];
  /** A digest of the grid, as far as attributes define it and no variable does. */
  impliedGrid: string;
  /** The attributes that name a member or a scenario. */
  variant: unknown;
  /** `http` or `https`. */
  protocol: string;
}

/** What one file adds to an array. */
export interface Contents {
  attributes: Attributes;
  /** The start and the size of each chunk, in Zarr's order. One that was never written has the size 0. */
  ranges?: [start: number, size: number][];
  /** A chunk in base64 that stands for those never written, where the array's fill value does not. */
  unwritten?: string;
  /** Its values along time, as text, which keeps NaN. */
  values?: string[];
}

/** What tells a file from the others with its layout. */
export interface FileDetails {
  attributes: Attributes;
  constants: ArrayLayout[];
  /** The variables that no cube can have, and why. */
  omitted: [name: string, reason: string][];
  /** Whether it has services, and none could show what its server's NcML changes. */
  isUnchecked?: boolean;
}

/** Where a file lies along time, in microseconds since 1970. */
export interface FilePeriod {
  first: number;
  last: number;
  steps: number;
  /** Whether its last chunks reach past its last time, so that nothing can follow it. */
  overhangs: boolean;
}

export interface ScannedFile {
  layout: FileLayout;
  period: FilePeriod;
  details: FileDetails;
  contents: Map<string, Contents>;
  /** The values of inline arrays that have no time, by their digest. */
  inline: Map<string, Buffer>;
}

/** Why no cube can hold a file or a variable. The message follows its name. */
export class Unfit extends Error {}

export const digestOf = (value: unknown): string => digest(JSON.stringify(value) ?? "");

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export const fieldNames = ({ arrays }: FileLayout): string[] =>
  arrays.filter(({ role }) => role === "field").map(({ name }) => name);

const ASPECTS: [keyof ArrayLayout, string][] = [
  ["dimensions", "dimensions"],
  ["shape", "shape"],
  ["values", "values"],
  ["calendar", "calendar"],
  ["dtype", "type"],
  ["fill", "fill value"],
  ["chunks", "chunks"],
  ["filters", "filters"],
];

/** The first thing in which two layouts differ, as in "the scale_factor of sst". */
export function differenceOf(a: FileLayout, b: FileLayout): string {
  for (const name of unique([...a.arrays, ...b.arrays].map((array) => array.name))) {
    const [one, other] = [a, b].map(({ arrays }) => arrays.find((array) => array.name === name));
    if (!one || !other) return `whether it has ${name}`;
    const aspect =
      ASPECTS.find(([key]) => !isSame(one[key], other[key]))?.[1] ??
      Object.keys({ ...one.attributes, ...other.attributes }).find(
        (key) => !isSame(own(one.attributes, key), own(other.attributes, key)),
      );
    if (aspect) return `the ${aspect} of ${name}`;
  }
  if (a.impliedGrid !== b.impliedGrid) return "the grid that its attributes define";
  return a.protocol === b.protocol ? "the attributes that name its member or scenario" : "the scheme of its address";
}
