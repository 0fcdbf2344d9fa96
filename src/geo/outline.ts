import { isFullTurn, ringsGeometry, widthOf } from "./box.js";
import { crossing, cutRing } from "./cut.js";
import { nearestLongitude, rangeOf, unwrap, wrap } from "./longitude.js";
import { boxAlong } from "./positions.js";
import { crossThemselves, distanceToSegment, isInsideRings, segmentsOf } from "./segments.js";
import { simplify } from "./simplify.js";
import type { Footprint, Position } from "./types.js";

/** How far, in degrees, the geometry may stray from the outline that it was made from. */
const TOLERANCE = 0.02;

/** Whether an unwrapped path that returns to its start has gone round the globe to get there. */
export const circlesPole = (path: readonly Position[]): boolean =>
  Math.abs((path.at(-1)?.[0] ?? 0) - (path[0]?.[0] ?? 0)) > 180;

export function nearerPole(path: readonly Position[]): number {
  const [south, north] = rangeOf(path.map(([, lat]) => lat));
  return south + north > 0 ? 90 : -90;
}

/** Closes a path that goes once round the globe along the antimeridian and over a pole. */
export function closeOverPole(path: Position[], pole: number): Position[] {
  const turn = (path.at(-1)?.[0] ?? 0) - (path[0]?.[0] ?? 0);
  const eastwards = turn > 0 ? path : path.toReversed();
  // Only the crossing nearest the pole has a clear way to it.
  const [start] = segmentsOf(eastwards)
    .flatMap(([from, to], index) => {
      const [a, b] = [from, to].map(([lon]) => Math.floor((lon + 180) / 360));
      return a === b ? [] : [{ index, at: crossing(from, to, Math.max(a ?? 0, b ?? 0) * 360 - 180) }];
    })
    .sort((a, b) => (b.at[1] - a.at[1]) * pole);
  if (!start) return [];
  const [west, lat] = start.at;
  const again = eastwards.slice(1, start.index + 1).map(([x, y]): Position => [x + 360, y]);
  const edge = simplify([start.at, ...eastwards.slice(start.index + 1), ...again, [west + 360, lat]], TOLERANCE);
  return [...edge, [west + 360, pole], [west, pole], start.at];
}

/** Whether positions lie inside some rings, or within `slack` degrees of them. */
export function coversAll(rings: Position[][], positions: readonly Position[], slack = 2 * TOLERANCE): boolean {
  const segments = rings.flatMap(segmentsOf);
  return positions.every(([lon, lat]) => {
    const point: Position = [wrap(lon), lat];
    return isInsideRings(point, segments) || segments.some(([a, b]) => distanceToSegment(point, a, b) <= slack);
  });
}

/**
 * The footprint inside the edge of a grid, closed over a pole if the edge goes round one.
 *
 * @param edge positions in order round the grid, close enough to be joined by straight lines
 * @param interior positions that the result must cover; they tell which pole is inside
 * @returns nothing if the edge does not enclose the grid, as with a global or folded one
 */
export function outlineFootprint(edge: readonly Position[], interior: readonly Position[]): Footprint | undefined {
  const path = unwrap([...edge, ...edge.slice(0, 1)]);
  const [isPolar, pole] = [circlesPole(path), nearerPole(path)];
  const rings = isPolar ? [closeOverPole(path, pole), closeOverPole(path, -pole)] : [simplify(path, TOLERANCE)];
  for (const ring of rings.filter(({ length }) => length > 3)) {
    const bbox = boxAlong(ring);
    const parts = cutRing(ring);
    if (!isPolar && isFullTurn(widthOf(bbox))) return undefined;
    const isSound = parts.length > 0 && !crossThemselves(parts);
    if (isSound && coversAll(parts, interior)) return { bbox, geometry: ringsGeometry(parts) };
  }
  return undefined;
}

/** Samples a closed curve, given on [0, 1], more densely where it bends. */
export function trace(curve: (along: number) => Position): Position[] {
  const PIECES = 64;
  const between = (from: number, a: Position, to: number, b: Position): Position[] => {
    const half = (from + to) / 2;
    const middle = curve(half);
    const beside = ([lon, lat]: Position): Position => [nearestLongitude(lon, a[0]), lat];
    const straight = Math.abs(beside(b)[0] - a[0]) < 10 && distanceToSegment(beside(middle), a, beside(b)) < 0.002;
    if (straight || to - from < 1e-7) return [a, middle];
    return [...between(from, a, half, middle), ...between(half, middle, to, b)];
  };
  return Array.from({ length: PIECES }, (_, piece) => piece / PIECES).flatMap((from) =>
    between(from, curve(from), from + 1 / PIECES, curve(from + 1 / PIECES)),
  );
}
