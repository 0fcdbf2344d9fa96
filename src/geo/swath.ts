// The outline of a satellite's swath. An orbit goes round the globe and meets itself, so no one ring can hold it.
import { isDefined } from "../common/lists.js";
import { enclosing, normaliseBox, widthOf } from "./box.js";
import { cloudBox, positionsIn, type Cloud } from "./cloud.js";
import { columnAt, rowAt, rowsOf, type Lattice } from "./curvilinear.js";
import { unwrap } from "./longitude.js";
import { coversAll } from "./outline.js";
import { splitAtJumps } from "./positions.js";
import { segmentsOf } from "./segments.js";
import { simplify } from "./simplify.js";
import { alongGreatCircles, arcBetween, squareDegreesOf } from "./sphere.js";
import type { Footprint, Position } from "./types.js";
import { polygonsOf, unionFootprint } from "./union.js";

// All in degrees.
const STRIP = 15;
const OVERLAP = 2;
const TOLERANCE = 0.02;
/** Scans nearer together than this add nothing to an outline, and their ends may zigzag by as much. */
const SPACING = 0.2;
const WIDEST = 60;
/** Beyond this, a swath may hold the pole between its positions. */
const NEAR_POLE = 85;

/** A line across the swath. */
interface Scan {
  left: Position;
  right: Position;
  /** All its positions that are known. A conical scanner's are on an arc, which shows where the swath ends. */
  whole: () => Position[];
}

type Line = (Position | undefined)[];

/**
 * The rows or columns that have any position, without those that are too near the one before.
 *
 * @param lineAt gives one, of which only the ends are certain to be there
 * @param outer the first and the last in full
 */
function scansOf(count: number, lineAt: (index: number) => Line, outer: [Line, Line]): Scan[] {
  const scans: Scan[] = [];
  for (let index = 0; index < count; index++) {
    const isLast = index === count - 1;
    const read = (): Line => (index === 0 ? outer[0] : isLast ? outer[1] : lineAt(index));
    const line = read();
    const [left, right] = [line.find(isDefined), line.findLast(isDefined)];
    if (!left || !right) continue;
    const previous = scans.at(-1);
    const moved = previous ? Math.max(arcBetween(previous.left, left), arcBetween(previous.right, right)) : Infinity;
    if (moved >= SPACING || isLast) scans.push({ left, right, whole: () => read().filter(isDefined) });
  }
  return scans;
}

/** The length of the longest of the first, the middle and the last of some rows or columns. */
function longest(count: number, lineAt: (index: number) => Line): number {
  const lengthOf = (index: number): number =>
    segmentsOf(lineAt(index).filter(isDefined)).reduce((sum, [from, to]) => sum + arcBetween(from, to), 0);
  return Math.max(...[0, count >> 1, count - 1].map(lengthOf));
}

/** How far each scan is from the first, along the swath. */
function distancesOf(scans: Scan[]): number[] {
  let distance = 0;
  return scans.map((scan, index) => {
    const { left, right } = scans[index - 1] ?? scan;
    return (distance += Math.min(arcBetween(left, scan.left), arcBetween(right, scan.right)));
  });
}

function ringOf(scans: Scan[]): Position[] {
  const [lefts, rights] = [scans.map(({ left }) => left), scans.map(({ right }) => right)];
  const [start, end] = [scans[0]?.whole() ?? [], scans.at(-1)?.whole() ?? []];
  const ring = [...lefts, ...end, ...rights.toReversed(), ...start.toReversed(), ...lefts.slice(0, 1)];
  return simplify(unwrap(alongGreatCircles(ring)), TOLERANCE / 2);
}

/** Strips that overlap, so that no crack opens between them. */
function stripsOf(scans: Scan[]): Position[][] {
  const distances = distancesOf(scans);
  const strips: Position[][] = [];
  for (let start = 0; start <= (distances.at(-1) ?? 0); start += STRIP) {
    const first = Math.max(
      0,
      distances.findLastIndex((distance) => distance < start - OVERLAP),
    );
    const last = distances.findIndex((distance) => distance > start + STRIP);
    strips.push(ringOf(scans.slice(first, last < 0 ? undefined : last + 1)));
  }
  return strips;
}

/**
 * The outline of a grid that is long and narrow; nothing for another, or if its box says nearly as much.
 *
 * @param across has the grid's first and last row in full
 * @param down has its first and last column in full
 */
export async function swathFootprint(across: Lattice, down: Lattice, inside: Cloud): Promise<Footprint | undefined> {
  const [rowLength, columnLength] = [
    longest(rowsOf(across), (index) => rowAt(across, index)),
    longest(down.columns, (index) => columnAt(down, index)),
  ];
  if (Math.min(rowLength, columnLength) > WIDEST) return undefined;
  const scans =
    rowLength <= columnLength
      ? scansOf(rowsOf(down), (index) => rowAt(down, index), [rowAt(across, 0), rowAt(across, rowsOf(across) - 1)])
      : scansOf(across.columns, (index) => columnAt(across, index), [
          columnAt(down, 0),
          columnAt(down, down.columns - 1),
        ]);
  const passes = splitAtJumps(scans, ({ left }) => left);
  const length = passes.reduce((sum, pass) => sum + (distancesOf(pass).at(-1) ?? 0), 0);
  const width = scans.reduce((most, { left, right }) => Math.max(most, arcBetween(left, right)), 0);
  const box = cloudBox(inside);
  if (width > WIDEST || length < 2 * width || length * width > 0.8 * squareDegreesOf(widthOf(box), box[1], box[3]))
    return undefined;

  const footprint = await unionFootprint(
    passes.flatMap(stripsOf).map((ring) => [ring]),
    TOLERANCE,
  );
  const rings = footprint ? polygonsOf(footprint.geometry).flat() : [];
  if (!footprint || !coversAll(rings, positionsIn(inside, 1500), 2 * SPACING)) return undefined;
  // Great circles between the few points of a coarse model grid bulge to where it has no cell.
  const reaches = (edge: 1 | 3): boolean =>
    Math.abs(footprint.bbox[edge] - box[edge]) <= 2 * SPACING || Math.abs(box[edge]) > NEAR_POLE;
  if (!reaches(1) || !reaches(3)) return undefined;
  return { ...footprint, bbox: normaliseBox(enclosing([footprint.bbox, box]) ?? box, 0) };
}
