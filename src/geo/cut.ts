import { rangeOf, roundedPath } from "./longitude.js";
import { segmentsOf } from "./segments.js";
import type { Position } from "./types.js";

export const crossing = ([ax, ay]: Position, [bx, by]: Position, lon: number): Position => [
  lon,
  ay + ((by - ay) * (lon - ax)) / (bx - ax),
];

/** Positive for a closed ring that runs anticlockwise. */
export const signedArea = (ring: readonly Position[]): number =>
  segmentsOf(ring).reduce((sum, [[ax, ay], [bx, by]]) => sum + ((ax - bx) * (ay + by)) / 2, 0);

/** The stretches of a path that lie on one side (-1 west, 1 east) of a meridian, each running up to it. */
function stretches(path: readonly Position[], lon: number, inside: (position: Position) => boolean): Position[][] {
  const found: Position[][] = path[0] && inside(path[0]) ? [[path[0]]] : [];
  for (const [from, to] of segmentsOf(path)) {
    if (inside(to) && !inside(from)) found.push([crossing(from, to, lon)]);
    if (inside(to)) found.at(-1)?.push(to);
    else if (inside(from)) found.at(-1)?.push(crossing(from, to, lon));
  }
  return found;
}

/** What an anticlockwise ring has on one side (-1 west, 1 east) of a meridian. A bent ring may leave several parts. */
function clipRing(ring: Position[], lon: number, side: -1 | 1): Position[][] {
  const inside = ([x]: Position): boolean => (x - lon) * side > 0;
  const outside = ring.findIndex((position) => !inside(position));
  if (outside < 0) return [ring];
  const open = stretches([...ring.slice(outside, -1), ...ring.slice(0, outside + 1)], lon, inside);
  const parts: Position[][] = [];
  for (let part = open.shift(); part; part = open.shift()) {
    for (;;) {
      // With the interior on its left, the boundary follows the meridian north on the west side, south on the east.
      const exit = part.at(-1)?.[1] ?? 0;
      const ahead = [part, ...open].map((stretch) => (exit - (stretch[0]?.[1] ?? 0)) * side);
      const next = ahead.indexOf(Math.min(...ahead.filter((distance) => distance >= 0)));
      if (next <= 0) break;
      part.push(...open.splice(next - 1, 1).flat());
    }
    parts.push([...part, ...part.slice(0, 1)]);
  }
  return parts;
}

/** The multiples of 360 by which an unwrapped path's pieces must be shifted to lie within ±180. */
export function turnsOf(path: readonly Position[]): number[] {
  const [first = 0, last = 0] = rangeOf(path.map(([lon]) => lon)).map((lon) => Math.floor((lon + 180) / 360));
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * 360);
}

/** Cuts a closed, unwrapped ring at the antimeridian into anticlockwise rings within ±180. */
export function cutRing(ring: Position[]): Position[][] {
  const anticlockwise = signedArea(ring) < 0 ? ring.toReversed() : ring;
  return turnsOf(ring).flatMap((turn) =>
    clipRing(anticlockwise, turn - 180, 1)
      .flatMap((part) => clipRing(part, turn + 180, -1))
      .map((part) => roundedPath(part, turn))
      .filter((part) => signedArea(part) > 0),
  );
}

/** Cuts an unwrapped path at the antimeridian into lines within ±180. */
export function cutLine(path: Position[]): Position[][] {
  return turnsOf(path).flatMap((turn) =>
    stretches(path, turn - 180, ([lon]) => lon >= turn - 180)
      .flatMap((part) => stretches(part, turn + 180, ([lon]) => lon < turn + 180))
      .map((part) => roundedPath(part, turn))
      .filter((part) => part.length > 1),
  );
}
