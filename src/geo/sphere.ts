// Distances and straight lines on the globe, where those on the plane of longitude and latitude would mislead.
import { nearestLongitude } from "./longitude.js";
import { segmentsOf } from "./segments.js";
import type { Position } from "./types.js";

export const RADIAN = 180 / Math.PI;

type Vector = [number, number, number];

function vectorOf([lon, lat]: Position): Vector {
  const radius = Math.cos(lat / RADIAN);
  return [radius * Math.cos(lon / RADIAN), radius * Math.sin(lon / RADIAN), Math.sin(lat / RADIAN)];
}

/** The length of the great circle between two positions, in degrees. */
export function arcBetween(from: Position, to: Position): number {
  const [a, b] = [vectorOf(from), vectorOf(to)];
  return 2 * RADIAN * Math.asin(Math.min(1, Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / 2));
}

function midpoint(from: Position, to: Position): Position {
  const [a, b] = [vectorOf(from), vectorOf(to)];
  const [x, y, z] = [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
  return [Math.atan2(y, x) * RADIAN, Math.atan2(z, Math.hypot(x, y)) * RADIAN];
}

/** A path with points added along its great circles, so that straight lines on a map can follow them. */
export function alongGreatCircles(path: readonly Position[]): Position[] {
  const after = (from: Position, to: Position, depth: number): Position[] => {
    if (depth === 10 || Math.abs(nearestLongitude(to[0], from[0]) - from[0]) < 2) return [to];
    const middle = midpoint(from, to);
    return [...after(from, middle, depth + 1), ...after(middle, to, depth + 1)];
  };
  return [...path.slice(0, 1), ...segmentsOf(path).flatMap(([from, to]) => after(from, to, 0))];
}

/** The area of a box in square degrees at the equator. */
export const squareDegreesOf = (width: number, south: number, north: number): number =>
  width * RADIAN * (Math.sin(north / RADIAN) - Math.sin(south / RADIAN));
