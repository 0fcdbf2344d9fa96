/** Longitude and latitude, in degrees. */
export type Position = [lon: number, lat: number];

/** A box as RFC 7946 has it: west is greater than east when it crosses the antimeridian. */
export type Bbox = [west: number, south: number, east: number, north: number];

export type Geometry =
  | { type: "Point"; coordinates: Position }
  | { type: "MultiPoint"; coordinates: Position[] }
  | { type: "LineString"; coordinates: Position[] }
  | { type: "MultiLineString"; coordinates: Position[][] }
  | { type: "Polygon"; coordinates: Position[][] }
  | { type: "MultiPolygon"; coordinates: Position[][][] };

/** Where a dataset is. */
export interface Footprint {
  bbox: Bbox;
  geometry: Geometry;
}
