/** Checks the parameters of place and time. */
import { isText, listOf } from "../common/json.js";
import type { Bbox, Geometry, Position } from "../geo/types.js";
import { bboxOf } from "../stac/extent.js";
import { API_LIMITS, BadQuery, quoted, type Interval } from "./query.js";
import { readDate, readTimestamp } from "./instants.js";
import { geometriesOf } from "../geo/geojson.js";
import { partsOf } from "./geometry.js";

function checkOnGlobe(name: string, positions: Position[]): void {
  const off = positions.find(([lon, lat]) => Math.abs(lon) > 180 || Math.abs(lat) > 90);
  if (off)
    throw new BadQuery(
      `${name} has the position ${quoted(off)}. Longitude comes first and runs from -180 to 180; latitude from -90 to 90.`,
    );
}

/** Heights are allowed, and play no part. */
export function readBbox(value: unknown): Bbox {
  const numbers = listOf(value);
  const isWhole = [4, 6].includes(numbers.length) && numbers.every(Number.isFinite);
  const box = isWhole ? bboxOf(numbers) : undefined;
  if (!box) throw new BadQuery(`bbox must be four numbers, west, south, east and north, not ${quoted(value)}.`);
  const [west, south, east, north] = box;
  checkOnGlobe("bbox", [
    [west, south],
    [east, north],
  ]);
  if (south > north) throw new BadQuery(`bbox has its south, ${south}, above its north, ${north}.`);
  return box;
}

const isRing = (positions: Position[]): boolean =>
  positions.length >= 4 && String(positions[0]) === String(positions.at(-1));

export function readIntersects(value: unknown): Geometry[] {
  const geometries = geometriesOf(value);
  if (!geometries) throw new BadQuery("intersects must be a GeoJSON geometry, with a type and its coordinates.");
  const parts = geometries.flatMap(partsOf);
  const positions = parts.flatMap(({ paths }) => paths.flat());
  if (positions.length > API_LIMITS.positions)
    throw new BadQuery(
      `intersects has ${positions.length} positions. Simplify it to ${API_LIMITS.positions} or fewer.`,
    );
  checkOnGlobe("intersects", positions);
  if (parts.some(({ isArea, paths }) => isArea && !paths.every(isRing)))
    throw new BadQuery(
      "intersects has a ring with fewer than four positions, or one that does not end where it starts.",
    );
  return geometries;
}

const LAST_MICROSECOND_OF_DAY = 86_400_000 - 0.001;

function readEnd(name: string, text: unknown, timeOfDay: number): number | undefined {
  if (text === "" || text === "..") return undefined;
  const day = isText(text) ? readDate(text) : undefined;
  if (day !== undefined) return day + timeOfDay;
  const instant = isText(text) ? readTimestamp(text) : undefined;
  if (instant === undefined)
    throw new BadQuery(`${name} has ${quoted(text)}, which is not a time like 2020-01-31T00:00:00Z, or a date.`);
  return instant;
}

/** Each end is a time, a date that stands for its whole day of UTC, or open. */
export function readEnds(name: string, first: unknown, last: unknown): Interval {
  const [start, end] = [readEnd(name, first, 0), readEnd(name, last, LAST_MICROSECOND_OF_DAY)];
  if (start !== undefined && end !== undefined && start > end) throw new BadQuery(`${name} ends before it starts.`);
  return { start, end };
}

export function readInterval(value: unknown): Interval {
  const ends = isText(value) ? value.split("/") : [""];
  const { start, end } = readEnds("datetime", ends[0], ends.at(-1));
  if (ends.length > 2 || (start === undefined && end === undefined))
    throw new BadQuery(`datetime must be a time, or two with a slash between them, not ${quoted(value)}.`);
  return { start, end };
}
