import type { TimeRange } from "../cf/time-range.js";
import type { Attributes, Variable } from "../cf/variable.js";
import type { Footprint } from "../geo/types.js";

/** Where a description can come from, cheapest first. */
export const SOURCES = ["ncml", "dap2", "dap4", "ncss", "iso", "wms", "catalog"] as const;
export type Source = (typeof SOURCES)[number];

export interface DescribedVariable extends Variable {
  /** `dimension`: the axis of its own dimension; `support`: cell bounds or a grid mapping. */
  role: "data" | "auxiliary" | "dimension" | "support";
}

export interface Dimension {
  name: string;
  kind: "x" | "y" | "z" | "time" | "other";
  length?: number;
  /** The least and greatest value, in the axis's own units. */
  extent?: [number, number];
  /** The range of a time axis, where it is known apart from the dataset's. */
  time?: TimeRange;
  step?: number;
  unit?: string;
  description?: string;
  /** For x and y: they are in the Description's `crs`, not longitude and latitude. */
  projected?: true;
}

export interface Origin {
  source: Source;
  /** What in that source the value rests on, such as `coordinates lon, lat`. */
  basis: string;
}

/** Where each value came from, and what was passed over on the way. */
export interface Provenance {
  footprint?: Origin | { source: "option"; basis: string };
  time?: Origin | { source: "option" | "modified"; basis: string };
  variables?: Source;
  rejected: (Origin & { value: "footprint" | "time"; reason: string })[];
  /** Every service that was asked, in order. `problem` says why it gave nothing. */
  asked: { source: Source; url: string; problem?: string }[];
}

/** What is known about a dataset, whichever service told us. */
export interface Description {
  /** The file's global attributes. One inside a group is named `group/name`. */
  attributes: Attributes;
  dimensions: Dimension[];
  variables: DescribedVariable[];
  footprint?: Footprint;
  time?: TimeRange;
  /** The data's own CRS, if it declares one. `shape` is rows, then columns. */
  crs?: { code?: string; wkt2?: string; shape?: [number, number] };
  /** What a WMS can draw, the most telling first. */
  layers: string[];
  sources: Provenance;
}
