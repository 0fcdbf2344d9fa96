/**
 * Whether geometries meet, on the plane of longitude and latitude. Footprints on one grid often only touch, so the
 * arithmetic is exact, and touching counts, as it does in PostGIS.
 */
import { isInsideRings, segmentsMeet, type Segment } from "../geo/segments.js";
import type { Bbox, Geometry, Position } from "../geo/types.js";

/** A point, a line or a polygon. A point is a path of one position. */
export interface SimpleGeometry {
  paths: Position[][];
  isArea: boolean;
  box: Bbox;
}

function boundsOf(positions: Position[]): Bbox {
  let box: Bbox = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [lon, lat] of positions)
    box = [Math.min(box[0], lon), Math.min(box[1], lat), Math.max(box[2], lon), Math.max(box[3], lat)];
  return box;
}

const path = (positions: Position[]): SimpleGeometry => ({
  paths: [positions],
  isArea: false,
  box: boundsOf(positions),
});
const polygon = (rings: Position[][]): SimpleGeometry => ({ paths: rings, isArea: true, box: boundsOf(rings.flat()) });

export function partsOf(geometry: Geometry): SimpleGeometry[] {
  if (geometry.type === "Point") return [path([geometry.coordinates])];
  if (geometry.type === "MultiPoint") return geometry.coordinates.map((position) => path([position]));
  if (geometry.type === "LineString") return [path(geometry.coordinates)];
  if (geometry.type === "MultiLineString") return geometry.coordinates.map(path);
  return geometry.type === "Polygon" ? [polygon(geometry.coordinates)] : geometry.coordinates.map(polygon);
}

/** The least and greatest coordinates. Unlike a STAC bbox, this never crosses the antimeridian. */
export const envelopeOf = (parts: SimpleGeometry[]): Bbox => boundsOf(parts.flatMap(({ paths }) => paths.flat()));

function edgesOf({ paths, isArea }: SimpleGeometry): Segment[] {
  return paths.flatMap((positions) =>
    positions.map((from, index): Segment => [from, positions[index + 1] ?? (isArea ? positions[0] : from) ?? from]),
  );
}

/** Whether the parts are one point or one upright rectangle, so that to meet their envelope is to meet them. */
export function fillsEnvelope(parts: SimpleGeometry[]): boolean {
  const [part] = parts;
  if (!part || parts.length > 1 || part.paths.length > 1) return false;
  const [west, south, east, north] = part.box;
  if (west === east || south === north) return true;
  const edges = edgesOf(part);
  const isSide = ([from, to]: Segment): boolean => from[0] === to[0] || from[1] === to[1];
  const corners = new Set(edges.map(([from]) => from.join()));
  return part.isArea && edges.length === 5 && corners.size === 4 && edges.every(isSide);
}

const overlap = (a: Bbox, b: Bbox): boolean => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

const reaches = ([from, to]: Segment, box: Bbox): boolean =>
  Math.min(from[0], to[0]) <= box[2] &&
  Math.max(from[0], to[0]) >= box[0] &&
  Math.min(from[1], to[1]) <= box[3] &&
  Math.max(from[1], to[1]) >= box[1];

interface Outlined extends SimpleGeometry {
  edges: Segment[];
}

const outlined = (part: SimpleGeometry): Outlined => ({ ...part, edges: edgesOf(part) });

/** Where no edges meet, a part is inside another wholly or not at all. */
function encloses(outer: Outlined, inner: Outlined): boolean {
  const point = inner.paths[0]?.[0];
  return outer.isArea && point !== undefined && isInsideRings(point, outer.edges);
}

function partsMeet(a: Outlined, b: Outlined): boolean {
  if (encloses(a, b) || encloses(b, a)) return true;
  const near = b.edges.filter((edge) => reaches(edge, a.box));
  return a.edges.some((edge) => reaches(edge, b.box) && near.some((other) => segmentsMeet(edge, other)));
}

/** A test of whether a footprint has a point in common with `area`. */
export function meeting(area: SimpleGeometry[]): (footprint: SimpleGeometry[]) => boolean {
  const prepared = area.map(outlined);
  return (footprint) =>
    footprint.map(outlined).some((part) => prepared.some((own) => overlap(part.box, own.box) && partsMeet(part, own)));
}
