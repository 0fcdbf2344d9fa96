import type { NativeCrs } from "../cf/crs/projection.js";
import type { TimeRange } from "../cf/time-range.js";
import type { Attributes, Variable } from "../cf/variable.js";
import type { Footprint } from "../geo/types.js";
import type { Provenance } from "./provenance.js";

export interface DescribedVariable extends Variable {
  /** `dimension`: the axis of its own dimension; `support`: cell bounds or a grid mapping. */
  role: "data" | "auxiliary" | "dimension" | "support";
  /** The least and greatest value of an auxiliary coordinate that was read. */
  extent?: [number, number];
  /** All its values, if they are few. */
  values?: number[] | string[];
  /** It gives the heights or depths of observations. */
  vertical?: true;
}

export interface Dimension {
  name: string;
  kind: "x" | "y" | "z" | "time" | "other";
  length?: number;
  /** The least and greatest value, in the axis's own units. */
  extent?: [number, number];
  /** The range of a time axis, where it is known apart from the dataset's. */
  time?: TimeRange;
  /** The distance between its values, if they are evenly spaced. */
  step?: number;
  /** All its values, if it is short and neither horizontal nor time. */
  values?: number[] | string[];
  unit?: string;
  description?: string;
  /** For x and y: they are in the Description's `crs`, not longitude and latitude. */
  projected?: true;
}

/** One of CF's discrete sampling geometries, or how a field is laid out. */
export type FeatureType =
  | "point"
  | "timeSeries"
  | "trajectory"
  | "profile"
  | "timeSeriesProfile"
  | "trajectoryProfile"
  | "grid"
  | "swath"
  | "mesh";

/** What is known about a dataset, whichever service told us. */
export interface Description {
  /** The file's global attributes. One inside a group is named `group/name`. */
  attributes: Attributes;
  dimensions: Dimension[];
  variables: DescribedVariable[];
  featureType?: FeatureType;
  footprint?: Footprint;
  time?: TimeRange;
  /** Why the footprint or the time is only a guess, where it is. */
  guessed?: { footprint?: string; time?: string };
  /** When the forecast was started, if the dataset holds one run. */
  referenceTime?: string;
  /** The CRS of the data's own axes, and its grid. */
  crs?: NativeCrs;
  /** What a WMS can draw, the most telling first. */
  layers: string[];
  sources: Provenance;
}
