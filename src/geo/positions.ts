import { boxFootprint, linesGeometry, normaliseBox, widthOf } from "./box.js";
import { cloudBox, cloudOf, positionAt, type Cloud } from "./cloud.js";
import { cutLine } from "./cut.js";
import { rangeOf, round, unwrap, wrap } from "./longitude.js";
import { segmentsOf } from "./segments.js";
import { simplify } from "./simplify.js";
import type { Bbox, Footprint, Position } from "./types.js";

const MOST_STATIONS = 100;
const MOST_TRACK_POINTS = 250;

/** The box of an unwrapped path. */
export function boxAlong(path: readonly Position[]): Bbox {
  const [west, east] = rangeOf(path.map(([lon]) => lon));
  const [south, north] = rangeOf(path.map(([, lat]) => lat));
  return normaliseBox([west, south, east, north], 0);
}

/** One station is a Point, a network a MultiPoint, and a crowd its box. */
export function stationsFootprint(cloud: Cloud): Footprint {
  const distinct = new Map<string, Position>();
  for (let index = 0; index < cloud.lons.length && distinct.size <= MOST_STATIONS; index++) {
    const position = positionAt(cloud, index);
    const rounded: Position | undefined = position && [wrap(position[0]), round(position[1])];
    if (rounded) distinct.set(rounded.join(), rounded);
  }
  if (distinct.size > MOST_STATIONS) return boxFootprint(normaliseBox(cloudBox(cloud)));
  const coordinates = [...distinct.values()];
  const bbox = cloudBox(cloud);
  return coordinates.length === 1 ? boxFootprint(bbox) : { bbox, geometry: { type: "MultiPoint", coordinates } };
}

/** Whether positions follow one another. Unordered ones are, on average, a good part of their whole extent apart. */
export function isPath(positions: readonly Position[]): boolean {
  if (positions.length < 10) return true;
  const path = unwrap(positions);
  const box = cloudBox(cloudOf(positions));
  const length = segmentsOf(path).reduce((sum, [from, to]) => sum + Math.hypot(to[0] - from[0], to[1] - from[1]), 0);
  return length / path.length < Math.hypot(widthOf(box), box[3] - box[1]) / 6;
}

/** A line along positions in their order, thinned to few points and cut at the antimeridian. */
export function trackFootprint(positions: readonly Position[]): Footprint {
  const path = unwrap(positions);
  let line = simplify(path, 0.004);
  for (let tolerance = 0.008; line.length > MOST_TRACK_POINTS; tolerance *= 2) line = simplify(line, tolerance);
  const lines = cutLine(line);
  return lines.length === 0
    ? stationsFootprint(cloudOf(positions))
    : { bbox: boxAlong(path), geometry: linesGeometry(lines) };
}
