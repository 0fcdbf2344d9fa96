import { some } from "../common/lists.js";
import { boxFootprint, enclosing, GLOBE, linesGeometry, normaliseBox, widthOf } from "./box.js";
import { cloudBox, cloudOf, positionAt, type Cloud } from "./cloud.js";
import { cutLine } from "./cut.js";
import { rangeOf, round, unwrap, withoutRepeats, wrap } from "./longitude.js";
import { segmentsOf } from "./segments.js";
import { simplify } from "./simplify.js";
import { arcBetween } from "./sphere.js";
import type { Bbox, Footprint, Position } from "./types.js";

const MOST_STATIONS = 100;
const MOST_TRACKS = 500;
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

/** Cuts a sequence where one step is far longer than those beside it: there one track ends and the next begins. */
export function splitAtJumps<T>(sequence: readonly T[], positionOf: (member: T) => Position): T[][] {
  const positions = sequence.map(positionOf);
  const steps = segmentsOf(positions).map(([from, to]) => arcBetween(from, to));
  const box = cloudBox(cloudOf(positions));
  const least = Math.min(Math.hypot(widthOf(box), box[3] - box[1]) / 20, 5);
  const isJump = (step: number, index: number): boolean =>
    steps.length > 1 && step > least && step > 10 * Math.max(steps[index - 1] ?? 0, steps[index + 1] ?? 0);
  const starts = [0, ...steps.flatMap((step, index) => (isJump(step, index) ? index + 1 : []))];
  return starts.map((start, index) => sequence.slice(start, starts[index + 1]));
}

/** Lines along some tracks, thinned to few points and cut at the antimeridian. */
export function tracksFootprint(tracks: Position[][]): Footprint {
  const paths = tracks.map((track) => withoutRepeats(unwrap(track))).filter(({ length }) => length > 0);
  if (paths.length > MOST_TRACKS || paths.every(({ length }) => length === 1))
    return stationsFootprint(cloudOf(paths.flat()));
  let lines = paths.map((path) => simplify(path, 0.004));
  for (let tolerance = 0.008; ; tolerance *= 2) {
    // A day of orbits needs more points than a cruise, to stay near its own track.
    const most = (tolerance < 0.2 ? MOST_TRACK_POINTS : 8 * MOST_TRACK_POINTS) + 6 * (lines.length - 1);
    if (lines.reduce((count, { length }) => count + length, 0) <= most) break;
    lines = lines.map((line) => simplify(line, tolerance));
  }
  const parts = lines.flatMap((line) => some(cutLine(line)) ?? line.slice(0, 1).map(dot));
  return { bbox: enclosing(paths.map(boxAlong)) ?? GLOBE, geometry: linesGeometry(parts) };
}

/** The shortest line that there can be, for a track that stays in one place among others that move. */
const dot = ([lon, lat]: Position): Position[] => [
  [wrap(lon), round(lat)],
  [wrap(lon), round(lat - (Math.sign(lat) || 1) * 1e-5)],
];

export const trackFootprint = (track: Position[]): Footprint => tracksFootprint([track]);
