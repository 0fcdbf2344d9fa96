/** Turns footprints into what is drawn on a map that repeats to the east and the west. */
import { boxFootprint, widthOf } from "./box.js";
import type { Bbox, Geometry, Position } from "./types.js";

export interface Drawing {
  areas: Position[][][];
  lines: Position[][];
  points: Position[];
}

/** A ring's edges, less those along 180°, which only show where GeoJSON had to cut it. */
function withoutSeam(ring: Position[]): Position[][] {
  const lines: Position[][] = [[]];
  for (const position of ring) {
    const previous = lines.at(-1)?.at(-1);
    if (previous && Math.abs(position[0]) === 180 && previous[0] === position[0]) lines.push([]);
    lines.at(-1)?.push(position);
  }
  return lines.filter((line) => line.length > 1);
}

/** @param least in degrees. A footprint that is smaller than this would not be seen, and is drawn as a point. */
export function drawingOf(footprint: { bbox: Bbox; geometry?: Geometry }, least = 0): Drawing {
  const { bbox, geometry = boxFootprint(bbox).geometry } = footprint;
  const [west, south, , north] = bbox;
  const none: Drawing = { areas: [], lines: [], points: [] };
  if (Math.max(widthOf(bbox), north - south) < least)
    return { ...none, points: [[west + widthOf(bbox) / 2, (south + north) / 2]] };
  if (geometry.type === "Point") return { ...none, points: [geometry.coordinates] };
  if (geometry.type === "MultiPoint") return { ...none, points: geometry.coordinates };
  if (geometry.type === "LineString") return { ...none, lines: [geometry.coordinates] };
  if (geometry.type === "MultiLineString") return { ...none, lines: geometry.coordinates };
  const areas = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
  const isCut = bbox[0] > bbox[2] || widthOf(bbox) >= 360;
  return { ...none, areas, lines: isCut ? areas.flat().flatMap(withoutSeam) : areas.flat() };
}

/** The shifts in longitude at which a box shows between `west` and `east`, which may lie beyond ±180. */
export function turnsInView(bbox: Bbox, west: number, east: number): number[] {
  const [left, right] = bbox[0] > bbox[2] ? [-180, 180] : [bbox[0], bbox[2]];
  return [-720, -360, 0, 360, 720].filter((turn) => left + turn <= east && right + turn >= west);
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** About `most` of the values. A fixed stride would take all from one of several Collections that alternate. */
export const thinned = <T>(values: T[], most: number): T[] =>
  values.length <= most ? values : values.filter((_, index) => (index * GOLDEN) % 1 < most / values.length);
