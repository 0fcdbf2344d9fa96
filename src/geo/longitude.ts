import type { Position } from "./types.js";

/** Five decimals are about a metre, and all that ncISO writes. Adding 0 turns -0 into 0. */
export const round = (degrees: number): number => Math.round(degrees * 1e5) / 1e5 + 0;

/** Into [-180, 180). */
export const wrap = (lon: number): number => round(lon - 360 * Math.floor((round(lon) + 180) / 360));

/** Into (-180, 180], for the eastern end of a range. */
export const wrapEast = (lon: number): number => -wrap(-lon) + 0;

/** The longitude equal to `lon` that is within half a turn of `reference`. */
export const nearestLongitude = (lon: number, reference: number): number =>
  Math.abs(lon - reference) <= 180 ? lon : lon - 360 * Math.round((lon - reference) / 360);

/** Removes the jumps at the seam from a path, so that its longitudes may leave ±180. */
export function unwrap(path: readonly Position[]): Position[] {
  let previous = path[0]?.[0] ?? 0;
  return path.map(([lon, lat]) => [(previous = nearestLongitude(lon, previous)), lat]);
}

/** Without the positions that only repeat the one before. */
export const withoutRepeats = (path: readonly Position[]): Position[] =>
  path.filter(([lon, lat], index) => lon !== path[index - 1]?.[0] || lat !== path[index - 1]?.[1]);

/** A path as it is written into a geometry, and `turn` degrees farther west. */
export const roundedPath = (path: readonly Position[], turn = 0): Position[] =>
  withoutRepeats(path.map(([lon, lat]) => [round(lon - turn), round(lat)]));

export function rangeOf(values: Iterable<number>): [min: number, max: number] {
  let [min, max] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}
