import type { Coordinate } from "../../../cf/coordinates/types.js";
import { unitsOf } from "../../../cf/variable.js";
import { positionsIn, type Cloud } from "../../../geo/cloud.js";
import { segmentsOf } from "../../../geo/segments.js";
import { nearestLongitude } from "../../../geo/longitude.js";
import type { Position } from "../../../geo/types.js";
import type { Slicing, ValueReader } from "../values.js";

export interface Pair {
  lon: Coordinate;
  lat: Coordinate;
}

/** Turns values into degrees east or north, in place. */
export function inDegrees(values: Float64Array, coordinate: Coordinate): Float64Array {
  const units = unitsOf(coordinate) ?? "";
  const sign = /^deg(rees?)?[_ ]*(w|west|south|(?<=[_ s])s)$/i.test(units) ? -1 : 1;
  const factor = /^rad/i.test(units) ? 180 / Math.PI : sign;
  if (factor !== 1) values.forEach((value, index) => (values[index] = value * factor));
  return values;
}

/** Rounding can put a pole a hair beyond 90°. */
export const isLatitude = (lat: number): boolean => Math.abs(lat) <= 90.001;

/** Pairs longitudes with latitudes, leaving a hole where either is missing or cannot be true. */
export function cloudFrom({ lon, lat }: Pair, storedLons: Float64Array, storedLats: Float64Array): Cloud {
  const [lons, lats] = [inDegrees(storedLons, lon), inDegrees(storedLats, lat)];
  for (let index = 0; index < lons.length; index++) {
    const north = lats[index] ?? NaN;
    if (Math.abs(lons[index] ?? NaN) <= 720 && isLatitude(north)) lats[index] = Math.max(-90, Math.min(90, north));
    else lons[index] = NaN;
  }
  return { lons, lats };
}

export async function readCloud(
  values: ValueReader,
  pair: Pair,
  slicing: (axis: Coordinate) => Slicing,
): Promise<Cloud> {
  const { lon, lat } = pair;
  const [lons, lats] = await Promise.all([values.slab(lon, slicing(lon), 360), values.slab(lat, slicing(lat))]);
  return cloudFrom(pair, lons, lats);
}

/** The cell vertices of a pair, in its units. */
export function verticesOf({ lon, lat }: Pair): Pair | undefined {
  if (!lon.bounds || !lat.bounds) return undefined;
  const withUnits = (bounds: Coordinate, owner: Coordinate): Coordinate => ({
    ...bounds,
    attributes: { units: unitsOf(owner) ?? "", ...bounds.attributes },
  });
  return { lon: withUnits(lon.bounds, lon), lat: withUnits(lat.bounds, lat) };
}

/** A receiver with no fix reports 0, 0, and an array that was never filled holds that; NEMO puts -1, -1 on land. */
const PLACEHOLDERS = [0, -1];

const distance = (from: Position, to: Position): number =>
  Math.hypot(nearestLongitude(to[0], from[0]) - from[0], to[1] - from[1]);

function isIsolated(others: Cloud, place: Position): boolean {
  const steps = segmentsOf(positionsIn(others, 2000)).map(([from, to]) => distance(from, to));
  const usualStep = steps.sort((a, b) => a - b)[Math.floor(steps.length / 2)] ?? 0;
  const reach = Math.max(1, 3 * usualStep);
  return !others.lons.some((lon, index) => distance(place, [lon, others.lats[index] ?? NaN]) <= reach);
}

/**
 * Makes holes of the placeholders in a cloud, unless its other positions come near enough for them to be true.
 *
 * @returns what was left out, in words
 */
export function dropPlaceholders(cloud: Cloud): string | undefined {
  for (const value of PLACEHOLDERS) {
    const isThere = (lon: number, index: number): boolean => lon === value && cloud.lats[index] === value;
    if (!cloud.lons.some(isThere)) continue;
    const others = { ...cloud, lons: cloud.lons.map((lon, index) => (isThere(lon, index) ? NaN : lon)) };
    if (!isIsolated(others, [value, value])) continue;
    cloud.lons.set(others.lons);
    return `positions at exactly ${value}, ${value} were left out as never set`;
  }
  return undefined;
}
