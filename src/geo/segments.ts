// Segments on the plane of longitude and latitude. Footprints often only touch, so the arithmetic is exact.
import { orient2d } from "robust-predicates";
import type { Position } from "./types.js";

export type Segment = [from: Position, to: Position];

export const segmentsOf = (path: readonly Position[]): Segment[] =>
  path.slice(1).map((to, index) => [path[index] ?? to, to]);

/** -1 on the left of the segment, 1 on its right, and 0 in line with it. */
export const sideOf = ([from, to]: Segment, point: Position): number =>
  Math.sign(orient2d(from[0], from[1], to[0], to[1], point[0], point[1]));

const overlapOn = (axis: 0 | 1, a: Segment, b: Segment): boolean =>
  Math.min(a[0][axis], a[1][axis]) <= Math.max(b[0][axis], b[1][axis]) &&
  Math.max(a[0][axis], a[1][axis]) >= Math.min(b[0][axis], b[1][axis]);

const straddles = (a: Segment, b: Segment): boolean => sideOf(a, b[0]) * sideOf(a, b[1]) <= 0;

/** Whether two segments have a point in common. Either may have no length. */
export const segmentsMeet = (a: Segment, b: Segment): boolean =>
  overlapOn(0, a, b) && overlapOn(1, a, b) && straddles(a, b) && straddles(b, a);

/** Whether a point is inside closed rings, by counting the segments due east of it. One on a ring may go either way. */
export function isInsideRings(point: Position, segments: readonly Segment[]): boolean {
  let isInside = false;
  for (const segment of segments) {
    const goesNorth = segment[1][1] > point[1];
    const startsNorth = segment[0][1] > point[1];
    if (goesNorth !== startsNorth && sideOf(segment, point) === (goesNorth ? -1 : 1)) isInside = !isInside;
  }
  return isInside;
}

/** Distance in plain degrees from a point to a segment. */
export function distanceToSegment([x, y]: Position, [ax, ay]: Position, [bx, by]: Position): number {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.sqrt((x - ax - along * dx) ** 2 + (y - ay - along * dy) ** 2);
}

/** Whether any two edges of some closed rings meet, other than neighbours at the corner that they share. */
export function crossThemselves(rings: readonly Position[][]): boolean {
  const edges = rings.flatMap((ring) => segmentsOf(ring).map((segment, index) => ({ ring, index, segment })));
  return edges.some((edge, done) =>
    edges.slice(done + 1).some((other) => {
      const apart = other.index - edge.index;
      const areNeighbours = other.ring === edge.ring && (apart === 1 || apart === edge.ring.length - 2);
      return !areNeighbours && segmentsMeet(edge.segment, other.segment);
    }),
  );
}
