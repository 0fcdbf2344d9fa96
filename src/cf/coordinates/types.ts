import type { Position } from "../../geo/types.js";
import type { Attributes, Variable } from "../variable.js";

/** Reads all of a stored variable. Numbers come unpacked, with NaN for missing ones. */
export interface StoredValues {
  numbers(variable: Variable): Promise<Float64Array>;
  strings(variable: Variable): Promise<string[]>;
}

/** A variable that places data, as CF would have it. A convention may amend a stored one, or make one up from others. */
export interface Coordinate extends Variable {
  bounds?: Coordinate;
  /** Gives all its values, if they are not the stored ones. */
  compute?: (stored: StoredValues) => Promise<ArrayLike<number>> | ArrayLike<number>;
}

/**
 * How longitudes and latitudes are arranged: as the two axes of a `grid`, as a `curvilinear` grid of two or more
 * dimensions, as the cells or nodes of an unstructured `mesh`, along one `track` or several, or as unordered `points`.
 * One station is a grid of one cell.
 */
export type Layout = "grid" | "curvilinear" | "mesh" | "track" | "points";

/** How positions make up several tracks, or the lines or polygons of a CF geometry. */
export interface Parts {
  kind: "line" | "polygon";
  /** For each position, a number that those of the same part share. */
  index: Coordinate;
  /** For each part, 1 if it is a hole in the polygon before it. */
  holes?: Variable;
}

export interface Positions {
  lon: Coordinate;
  lat: Coordinate;
  layout: Layout;
  parts?: Parts;
  /** Why it is only a guess that these say where the data is. */
  doubt?: string;
}

export interface Projected {
  x: Coordinate;
  y: Coordinate;
  /** The variable whose attributes define the projection. */
  mapping: Variable;
  /** Where x and y are 0, if the mapping does not say so by a false easting and northing. */
  origin?: Position;
  /** By how many degrees it may miss the file's own corners, if those are not the centres of cells. */
  slack?: number;
  parts?: Parts;
  doubt?: string;
}

export interface Times {
  /** When the data is valid. GRIB has several such axes, and so has a file with groups. */
  valid: Coordinate[];
  /** A duration to add to them, such as a forecast's lead time. */
  offset?: Coordinate;
  /** They only mark the moment from which the real times are counted. */
  onlyReference?: boolean;
  doubt?: string;
}

export interface Georeference {
  /** The likeliest first. Within one group, the later ones stand in for an earlier one that is empty. */
  positions: Positions[];
  projected?: Projected;
}

/** What places a dataset. */
export interface Coordinates extends Georeference {
  /** Its grids, where they are defined in the value of a variable and so not known from the header. */
  readGrids?: (stored: StoredValues) => Promise<Georeference[]>;
  times: Times;
  /** When the forecasts were started. */
  run?: Coordinate;
  /** The extent that the file states in some way of its own, under the names of ACDD. */
  stated?: Attributes;
}
