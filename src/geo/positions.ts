import { boxFootprint, enclosing, GLOBE, linesGeometry, normaliseBox } from "./box.js";
import { cutLine } from "./cut.js";
import { rangeOf, round, unwrap, wrap } from "./longitude.js";
import { simplify } from "./simplify.js";
import type { Bbox, Footprint, Position } from "./types.js";

const MOST_STATIONS = 100;
const MOST_TRACK_POINTS = 250;

/** The smallest box around positions. Where `step` closes the widest gap between them, it is a full turn. */
export function boxAround(positions: readonly Position[], step = 0): Bbox {
  return normaliseBox(enclosing(positions.map(([lon, lat]) => [wrap(lon), lat, wrap(lon), lat])) ?? GLOBE, step);
}

/** The box of an unwrapped path. */
export function boxAlong(path: readonly Position[]): Bbox {
  const [west, east] = rangeOf(path.map(([lon]) => lon));
  const [south, north] = rangeOf(path.map(([, lat]) => lat));
  return normaliseBox([west, south, east, north], 0);
}

/** One station is a Point, a network a MultiPoint, and a crowd its box. */
export function stationsFootprint(positions: readonly Position[]): Footprint {
  const rounded = positions.map(([lon, lat]): Position => [wrap(lon), round(lat)]);
  const distinct = [...new Map(rounded.map((position) => [position.join(), position])).values()];
  if (distinct.length > MOST_STATIONS) return boxFootprint(boxAround(distinct, 5));
  const bbox = boxAround(distinct);
  return distinct.length === 1 ? boxFootprint(bbox) : { bbox, geometry: { type: "MultiPoint", coordinates: distinct } };
}

/** A line along positions in their order, thinned to few points and cut at the antimeridian. */
export function trackFootprint(positions: readonly Position[]): Footprint {
  const path = unwrap(positions);
  let line = simplify(path, 0.004);
  for (let tolerance = 0.008; line.length > MOST_TRACK_POINTS; tolerance *= 2) line = simplify(line, tolerance);
  const lines = cutLine(line);
  return lines.length === 0 ? stationsFootprint(positions) : { bbox: boxAlong(path), geometry: linesGeometry(lines) };
}
