import type { Coordinate, Positions } from "../../../cf/coordinates/types.js";
import { sizeOf } from "../../../cf/variable.js";
import { holds } from "../../../geo/box.js";
import { cellsFootprint, positionCount as validCount, positionsIn, type Cloud } from "../../../geo/cloud.js";
import { cornerLattice, gridOutline, type Lattice } from "../../../geo/curvilinear.js";
import { stationsFootprint } from "../../../geo/positions.js";
import { swathFootprint } from "../../../geo/swath.js";
import type { Footprint, Position } from "../../../geo/types.js";
import { guess, rejected, type Caveat, type Candidate, type Area } from "../../reading.js";
import type { Slice } from "../../routes/route.js";
import { dropPlaceholders, readCloud, verticesOf, type Pair } from "./degrees.js";
import { SAMPLED } from "./points.js";
import { all, countOf, ends, first, spread } from "../slices.js";
import { concatValues, MOST_VALUES, type Slicing, type ValueReader } from "../values.js";

/** Up to this many positions, reading them all costs a server less than the three requests for a rim and a sample. */
const FEW = 250_000;
const SAMPLE_SIDE = 64;

type Along = (length: number) => Slice;

/** The last two long dimensions are the rows and columns. Any before them, such as time or a cube's faces, count panels. */
function planeOf({ shape = [] }: Coordinate): { row: number; column: number; rows: number; columns: number } {
  const [row = 0, column = 0] = shape.flatMap((length, index) => (length === 1 ? [] : [index])).slice(-2);
  return { row, column, rows: shape[row] ?? 0, columns: shape[column] ?? 0 };
}

async function readLattice(
  values: ValueReader,
  pair: Pair,
  rows: Along,
  columns: Along,
  panels: Along,
): Promise<Lattice> {
  const slicing = (axis: Coordinate): Slicing => {
    const plane = planeOf(axis);
    return (length, dimension) => {
      if (dimension === plane.row) return rows(length);
      return dimension === plane.column ? columns(length) : panels(length);
    };
  };
  return { ...(await readCloud(values, pair, slicing)), columns: countOf(columns(planeOf(pair.lon).columns)) };
}

/** The corners by which a grid mapping is checked. Those of the last panel show a grid that has moved. */
export async function readCorners(values: ValueReader, pair: Pair): Promise<Position[]> {
  const corners = positionsIn(await readLattice(values, pair, ends, ends, ends));
  return corners.every(([lon, lat]) => lon === 0 && lat === 0) ? [] : corners;
}

/** Whether all panels of `size` positions are the same, as those of a model that repeats its grid at each time. */
const repeats = ({ lons, lats }: Cloud, size: number): boolean =>
  lons.every((lon, index) => Object.is(lon, lons[index % size]) && Object.is(lats[index], lats[index % size]));

const firstPanel = (lattice: Lattice, size: number): Lattice => ({
  lons: lattice.lons.subarray(0, size),
  lats: lattice.lats.subarray(0, size),
  columns: lattice.columns,
});

interface Found {
  footprint?: Footprint;
  caveat?: Caveat;
}

/** Whether a lattice only repeats one row or one column, as does a list of stations that is written at each time. */
function isRepeatedList({ lons, lats, columns }: Lattice): boolean {
  const isSameAs = (other: (index: number) => number): boolean =>
    lons.every((lon, index) => Object.is(lon, lons[other(index)]) && Object.is(lats[index], lats[other(index)]));
  return isSameAs((index) => index % columns) || isSameAs((index) => index - (index % columns));
}

const outlineOf = async (across: Lattice, down: Lattice, inside: Cloud): Promise<Footprint | undefined> =>
  gridOutline(across, down, inside) ?? swathFootprint(across, down, inside);

async function fromWhole(lattice: Lattice, panelSize: number): Promise<Found> {
  const caveat = guess(dropPlaceholders(lattice));
  if (validCount(lattice) === 0) return {};
  // Panels that differ may be the orbits of a swath, which then follow one another as its rows do.
  if (!repeats(lattice, panelSize))
    return { footprint: (await swathFootprint(lattice, lattice, lattice)) ?? cellsFootprint(lattice), caveat };
  const panel = firstPanel(lattice, panelSize);
  if (isRepeatedList(panel)) return { footprint: stationsFootprint(panel), caveat };
  return { footprint: (await outlineOf(panel, panel, panel)) ?? cellsFootprint(panel), caveat };
}

/** A large grid is mostly told by its rim. One whose rim will not do is read whole after all, if it can be. */
async function fromLarge(values: ValueReader, pair: Pair): Promise<Found> {
  const { rows, columns } = planeOf(pair.lon);
  const hasPanels = sizeOf(pair.lon) > rows * columns;
  const moves = hasPanels && !repeats(await readLattice(values, pair, ends, ends, all), 4);
  const size = moves ? sizeOf(pair.lon) : rows * columns;
  const panels = moves ? all : first;
  const whole = async (): Promise<Found> =>
    fromWhole(await readLattice(values, pair, all, all, panels), rows * columns);
  if (size <= FEW || (moves && size <= MOST_VALUES)) return whole();

  const sparse: Along = (length) => spread(length, moves ? 8 : SAMPLE_SIDE);
  const rim = moves ? sparse : all;
  const parts = await Promise.all([
    readLattice(values, pair, ends, rim, panels),
    readLattice(values, pair, rim, ends, panels),
    readLattice(values, pair, sparse, sparse, panels),
    moves ? readLattice(values, pair, ends, ends, panels) : undefined,
  ]);
  const sample = {
    lons: concatValues(parts.map((part) => part?.lons ?? new Float64Array())),
    lats: concatValues(parts.map((part) => part?.lats ?? new Float64Array())),
  };
  const dropped = dropPlaceholders(sample);
  const outline = moves || dropped ? undefined : await outlineOf(parts[0], parts[1], sample);
  const hasHoles = validCount(sample) < sample.lons.length;
  if (outline) return { footprint: outline };
  if (hasHoles && size <= MOST_VALUES) return whole();
  const box = validCount(sample) > 0 ? cellsFootprint(sample) : undefined;
  return { footprint: box, caveat: guess(dropped) ?? (hasHoles ? SAMPLED : undefined) };
}

/** Out to the vertices of the cells; nothing if they are too many, or are not round the centres. */
async function fromVertices(values: ValueReader, positions: Positions): Promise<Found | undefined> {
  const vertices = verticesOf(positions);
  const { rows, columns } = planeOf(positions.lon);
  if (!vertices || sizeOf(vertices.lon) !== 4 * rows * columns || sizeOf(vertices.lon) > MOST_VALUES) return undefined;
  const [centres, corners] = await Promise.all([
    readLattice(values, positions, all, all, first),
    readCloud(values, vertices, () => all),
  ]);
  const inner = await fromWhole(centres, rows * columns);
  const outer = await fromWhole(cornerLattice(centres, corners), (rows + 1) * (columns + 1));
  return outer.footprint && inner.footprint && holds(outer.footprint.bbox, inner.footprint.bbox, 0.001) ? outer : inner;
}

/** The footprint of longitudes and latitudes that have two or more dimensions. */
export async function measureCurvilinear(
  values: ValueReader,
  positions: Positions,
  basis: string,
  useBounds: boolean,
): Promise<Candidate<Area>> {
  const { rows, columns } = planeOf(positions.lon);
  const fromCentres = async (): Promise<Found> =>
    sizeOf(positions.lon) > FEW
      ? fromLarge(values, positions)
      : fromWhole(await readLattice(values, positions, all, all, all), rows * columns);
  const { footprint, caveat } =
    (useBounds ? await fromVertices(values, positions) : undefined) ?? (await fromCentres());
  if (!footprint) return rejected(basis, "they hold no valid position");
  return { basis, trust: "measured", value: { footprint }, caveat: guess(positions.doubt) ?? caveat };
}
