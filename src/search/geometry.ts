/**
 * Whether geometries meet, on the plane of longitude and latitude. Footprints on one grid often only touch, so the
 * arithmetic is exact, and touching counts, as it does in PostGIS.
 */
import { orient2d } from "robust-predicates";
import type { Bbox, Geometry, Position } from "../geo/types.js";

/** A point, a line or a polygon. A point is a path of one position. */
export interface SimpleGeometry {
  paths: Position[][];
  isArea: boolean;
  box: Bbox;
}

type Edge = [Position, Position];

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

function edgesOf({ paths, isArea }: SimpleGeometry): Edge[] {
  return paths.flatMap((positions) =>
    positions.map((from, index): Edge => [from, positions[index + 1] ?? (isArea ? positions[0] : from) ?? from]),
  );
}

/** Whether the parts are one point or one upright rectangle, so that to meet their envelope is to meet them. */
export function fillsEnvelope(parts: SimpleGeometry[]): boolean {
  const [part] = parts;
  if (!part || parts.length > 1 || part.paths.length > 1) return false;
  const [west, south, east, north] = part.box;
  if (west === east || south === north) return true;
  const edges = edgesOf(part);
  const isSide = ([from, to]: Edge): boolean => from[0] === to[0] || from[1] === to[1];
  const corners = new Set(edges.map(([from]) => from.join()));
  return part.isArea && edges.length === 5 && corners.size === 4 && edges.every(isSide);
}

const overlap = (a: Bbox, b: Bbox): boolean => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

const reaches = ([from, to]: Edge, box: Bbox): boolean =>
  Math.min(from[0], to[0]) <= box[2] &&
  Math.max(from[0], to[0]) >= box[0] &&
  Math.min(from[1], to[1]) <= box[3] &&
  Math.max(from[1], to[1]) >= box[1];

/** -1 on the left of the edge, 1 on its right, and 0 in line with it. */
const sideOf = ([from, to]: Edge, point: Position): number =>
  Math.sign(orient2d(from[0], from[1], to[0], to[1], point[0], point[1]));

const straddles = (a: Edge, b: Edge): boolean => sideOf(a, b[0]) * sideOf(a, b[1]) <= 0;

/** Counts the edges that lie due east. A point on an edge may go either way. */
function isWithin(point: Position, edges: Edge[]): boolean {
  let isInside = false;
  for (const edge of edges) {
    const goesNorth = edge[1][1] > point[1];
    const passesPoint = edge[0][1] > point[1] !== goesNorth;
    if (passesPoint && sideOf(edge, point) < 0 === goesNorth) isInside = !isInside;
  }
  return isInside;
}

interface Outlined extends SimpleGeometry {
  edges: Edge[];
}

const outlined = (part: SimpleGeometry): Outlined => ({ ...part, edges: edgesOf(part) });

/** Where no edges meet, a part is inside another wholly or not at all. */
function encloses(outer: Outlined, inner: Outlined): boolean {
  const point = inner.paths[0]?.[0];
  return outer.isArea && point !== undefined && isWithin(point, outer.edges);
}

function partsMeet(a: Outlined, b: Outlined): boolean {
  if (encloses(a, b) || encloses(b, a)) return true;
  const near = b.edges.filter((edge) => reaches(edge, a.box));
  return a.edges.some((edge) => {
    if (near.length === 0 || !reaches(edge, b.box)) return false;
    const box = boundsOf(edge);
    return near.some((other) => reaches(other, box) && straddles(edge, other) && straddles(other, edge));
  });
}

/** A test of whether a footprint has a point in common with `area`. */
export function meeting(area: SimpleGeometry[]): (footprint: SimpleGeometry[]) => boolean {
  const prepared = area.map(outlined);
  return (footprint) =>
    footprint.map(outlined).some((part) => prepared.some((own) => overlap(part.box, own.box) && partsMeet(part, own)));
}
