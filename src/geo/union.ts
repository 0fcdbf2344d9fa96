// Merges areas that adjoin or overlap, which a MultiPolygon may not hold side by side.
import { enclosing, GLOBE, normaliseBox } from "./box.js";
import { signedArea, turnsOf } from "./cut.js";
import { roundedPath, unwrap } from "./longitude.js";
import { circlesPole, closeOverPole, nearerPole } from "./outline.js";
import { boxAlong } from "./positions.js";
import { crossThemselves, segmentsOf } from "./segments.js";
import { simplify } from "./simplify.js";
import type { Footprint, Geometry, Position } from "./types.js";

/** An outer ring, then its holes. A ring need not be closed, and may cross the antimeridian or go round a pole. */
export type Rings = Position[][];

const MOST_POLYGONS = 500;
/** Merging takes exact arithmetic, and so about a second for this many. */
const MOST_VERTICES_IN = 4000;
const MOST_VERTICES_OUT = 1000;

export function polygonsOf(geometry: Geometry): Rings[] {
  if (geometry.type === "Polygon") return [geometry.coordinates];
  return geometry.type === "MultiPolygon" ? geometry.coordinates : [];
}

const vertexCount = (polygons: Rings[]): number => polygons.flat().reduce((count, ring) => count + ring.length, 0);

function closed(ring: Position[]): Position[] {
  const plain = [...ring, ...ring.slice(0, 1)];
  // One that has been cut at the antimeridian has edges that run the whole width of the map.
  if (segmentsOf(plain).some(([from, to]) => Math.abs(to[0] - from[0]) === 360 && Math.abs(to[0]) === 180))
    return roundedPath(plain);
  const path = unwrap(plain);
  return roundedPath(circlesPole(path) ? closeOverPole(path, nearerPole(path)) : path);
}

/** A copy for each turn of the globe that a polygon reaches into, shifted so that this part lies within ±180. */
function copiesOf([outer = [], ...holes]: Rings): Rings[] {
  const allHoles = holes.flatMap((hole) => turnsOf(hole).map((turn) => roundedPath(hole, turn)));
  return turnsOf(outer).map((turn) => [roundedPath(outer, turn), ...allHoles]);
}

function meanWidth(ring: Position[]): number {
  const length = segmentsOf(ring).reduce((sum, [from, to]) => sum + Math.hypot(to[0] - from[0], to[1] - from[1]), 0);
  return (2 * Math.abs(signedArea(ring))) / length;
}

/** With fewer vertices, and without the holes that are too narrow to show. */
function thinned(polygons: Rings[], tolerance: number): Rings[] {
  const thin = (ring: Position[]): Position[] => {
    const simple = simplify(ring, tolerance);
    return simple.length > 3 ? simple : ring;
  };
  return polygons.map((rings) => rings.filter((ring, index) => index === 0 || meanWidth(ring) > tolerance).map(thin));
}

/** Thins polygons ever more until they have few enough vertices; nothing if that would cost their shape. */
function within(most: number, polygons: Rings[], tolerance: number): Rings[] | undefined {
  for (const factor of [1, 3, 9]) {
    const thin = thinned(polygons, factor * tolerance);
    if (vertexCount(thin) <= most) return thin;
  }
  return undefined;
}

/**
 * The area that any of some polygons covers; nothing if it is too intricate for an Item.
 *
 * @param tolerance how far, in degrees, the outline may stray
 */
export async function unionFootprint(polygons: Rings[], tolerance: number): Promise<Footprint | undefined> {
  if (polygons.length > MOST_POLYGONS) return undefined;
  const exact = polygons.map((rings) => rings.map(closed)).filter(([outer = []]) => outer.length > 3);
  const parts = vertexCount(exact) <= MOST_VERTICES_IN ? exact : within(MOST_VERTICES_IN, exact, tolerance);
  if (!parts?.length) return undefined;

  const { intersection } = await import("polyclip-ts");
  const [west, south, east, north] = GLOBE;
  const globe: Rings = [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
    ],
  ];
  let merged: Rings[];
  try {
    merged = intersection(parts.flatMap(copiesOf), globe).map((rings) => rings.map((ring) => roundedPath(ring)));
  } catch {
    // It gives up on some tangled rings, for which a box will do.
    return undefined;
  }
  merged = merged.filter(([outer = []]) => signedArea(outer) > 0);
  const thin = within(MOST_VERTICES_OUT, merged, tolerance);
  const isSound = thin !== undefined && !crossThemselves(thin.flat());
  const coordinates = isSound ? thin : vertexCount(merged) <= MOST_VERTICES_OUT ? merged : [];
  const bbox = enclosing(coordinates.map(([outer = []]) => boxAlong(outer)));
  const [only] = coordinates;
  if (!bbox || !only) return undefined;
  return {
    bbox: normaliseBox(bbox, 0),
    geometry: coordinates.length === 1 ? { type: "Polygon", coordinates: only } : { type: "MultiPolygon", coordinates },
  };
}
