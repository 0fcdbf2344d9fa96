import type { Variable } from "../cf/variable.js";
import { isDefined } from "../common/lists.js";
import { widthOf } from "../geo/box.js";
import { unwrap } from "../geo/longitude.js";
import { boxOfGrid, outlineFootprint } from "../geo/outline.js";
import { boxAlong } from "../geo/positions.js";
import type { Footprint, Position } from "../geo/types.js";
import { countOf, ends, exactSpread, read, spread, type Sampler, type Slice } from "./sampler.js";

type Row = (Position | undefined)[];

/** Enough points a side to follow any real grid's curve to a hundredth of a degree. */
const SIDE = 49;
const MOST_CELLS = 6000;

/** Pairs longitudes with latitudes, leaving a hole where either is missing or cannot be true. */
export const positionsOf = (lons: number[], lats: number[]): Row =>
  lons.map((lon, index) => {
    const lat = lats[index] ?? NaN;
    return Math.abs(lon) <= 720 && Math.abs(lat) <= 90 ? [lon, lat] : undefined;
  });

export interface Mesh {
  rows: number;
  columns: number;
  sample: (rows: Slice, columns: Slice) => Promise<Row[]>;
}

/** 2-D longitudes and latitudes. Of any further dimension, such as WRF's time, the first index is taken. */
export function meshOf(sampler: Sampler, lon: Variable, lat: Variable): Mesh {
  const { shape = [] } = lon;
  const [row = 0, column = 0] = shape.flatMap((length, index) => (length === 1 ? [] : [index])).slice(-2);
  const sample = async (rows: Slice, columns: Slice): Promise<Row[]> => {
    const slice = (_: number, index: number): Slice => (index === row ? rows : index === column ? columns : ends(1));
    const positions = positionsOf(...(await Promise.all([read(sampler, lon, slice), read(sampler, lat, slice)])));
    const width = countOf(columns);
    return Array.from({ length: countOf(rows) }, (_, index) => positions.slice(index * width, (index + 1) * width));
  };
  return { rows: shape[row] ?? 0, columns: shape[column] ?? 0, sample };
}

/** The four sides of a mesh, in order round it. */
function sidesOf(across: Row[], along: Row[]): Row[] {
  const [top = [], bottom = []] = [across[0], across.at(-1)];
  return [top, along.map((row) => row.at(-1)), bottom.toReversed(), along.map((row) => row[0]).reverse()];
}

/** The footprint of a mesh, from a bounded sample that always has its first and last row and column. */
export async function meshFootprint({ rows, columns, sample }: Mesh): Promise<Footprint | undefined> {
  const [down, across] = [exactSpread(rows, SIDE), exactSpread(columns, SIDE)];
  // No stride may fit a side of awkward length. Then the rim alone is read, in two requests.
  const lattice = countOf(down) * countOf(across) <= MOST_CELLS ? await sample(down, across) : undefined;
  const [first, second] = lattice
    ? [lattice, lattice]
    : await Promise.all([sample(ends(rows), across), sample(spread(rows, 4 * SIDE), ends(columns))]);
  const sides = sidesOf(first, second);
  const edge = sides.flat().filter(isDefined);
  const spans = (positions: Row): number => widthOf(boxAlong(unwrap(positions.filter(isDefined))));
  const simple = edge.length > 0 && sides.flat().every(isDefined) && sides.every((side) => spans(side) < 300);
  const inside =
    lattice ?? (simple && spans(edge) < 180 ? [] : await sample(spread(rows, SIDE), spread(columns, SIDE)));
  const interior = inside.flat().filter(isDefined);
  if (edge.length + interior.length === 0) return undefined;
  return (simple ? outlineFootprint(edge, interior) : undefined) ?? boxOfGrid(edge, interior);
}
