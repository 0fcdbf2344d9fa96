/** Reads GeoJSON that nobody has checked, for the server and the page alike. */
import { listOf, objectOf } from "../common/json.js";
import type { Geometry } from "./types.js";

const NESTING = new Map<unknown, number>([
  ["Point", 0],
  ["MultiPoint", 1],
  ["LineString", 1],
  ["MultiLineString", 2],
  ["Polygon", 2],
  ["MultiPolygon", 3],
]);

function isNested(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return false;
  if (depth === 0) return value.length >= 2 && value.every(Number.isFinite);
  return value.length > 0 && value.every((member) => isNested(member, depth - 1));
}

export function isGeometry(value: unknown): value is Geometry {
  const { type, coordinates } = objectOf(value);
  const depth = NESTING.get(type);
  return depth !== undefined && isNested(coordinates, depth);
}

/** A GeoJSON geometry, or the members of a GeometryCollection. Nothing if it is malformed or empty. */
export function geometriesOf(value: unknown): Geometry[] | undefined {
  const { type, geometries } = objectOf(value);
  const all = type === "GeometryCollection" ? listOf(geometries) : [value];
  return all.length > 0 && all.every(isGeometry) ? all : undefined;
}
