import { holds, widthOf } from "./box.js";
import { cloudBox, positionAt, positionsIn, type Cloud } from "./cloud.js";
import { nearestLongitude, unwrap } from "./longitude.js";
import { outlineFootprint } from "./outline.js";
import { boxAlong } from "./positions.js";
import type { Footprint, Position } from "./types.js";

/** The positions of a 2-D grid, or of some of its rows and columns, row after row. */
export interface Lattice extends Cloud {
  columns: number;
}

type Side = (Position | undefined)[];

export const rowsOf = ({ lons, columns }: Lattice): number => lons.length / columns;

export const rowAt = (lattice: Lattice, index: number): Side =>
  Array.from({ length: lattice.columns }, (_, along) => positionAt(lattice, index * lattice.columns + along));

export const columnAt = (lattice: Lattice, index: number): Side =>
  Array.from({ length: rowsOf(lattice) }, (_, along) => positionAt(lattice, along * lattice.columns + index));

/**
 * The outline of a curvilinear grid; nothing if its rim has holes, goes round the globe or does not enclose it.
 *
 * @param across has the grid's first and last row in full
 * @param down has its first and last column in full
 */
export function gridOutline(across: Lattice, down: Lattice, inside: Cloud): Footprint | undefined {
  const sides = [
    rowAt(across, 0),
    columnAt(down, down.columns - 1),
    rowAt(across, rowsOf(across) - 1).reverse(),
    columnAt(down, 0).reverse(),
  ];
  const whole = sides.filter((side) => side.every((position) => position !== undefined));
  if (whole.length < 4 || whole.some((side) => widthOf(boxAlong(unwrap(side))) >= 300)) return undefined;
  const outline = outlineFootprint(whole.flat(), positionsIn(inside, 1500));
  return outline && holds(outline.bbox, cloudBox(inside), 0.001) ? outline : undefined;
}

/** Which of the first cell's four vertices lies towards a corner. Files do not keep to the order that CF asks for. */
function vertexTowards(centres: Lattice, vertices: Cloud, down: number, across: number): number {
  const [here, right, below] = [0, 1, centres.columns].map((index) => positionAt(centres, index));
  if (!here || !right || !below) return 0;
  const half = (to: Position, sign: number): Position => [
    (sign * (nearestLongitude(to[0], here[0]) - here[0])) / 2,
    (sign * (to[1] - here[1])) / 2,
  ];
  const [a, b] = [half(right, across), half(below, down)];
  const distances = [0, 1, 2, 3].map((index) => {
    const [lon, lat] = positionAt(vertices, index) ?? [NaN, NaN];
    return Math.hypot(nearestLongitude(lon, here[0]) - here[0] - a[0] - b[0], lat - here[1] - a[1] - b[1]) || 0;
  });
  return distances.indexOf(Math.min(...distances));
}

/** The lattice of cell corners, one row and one column larger than that of the centres, from four vertices a cell. */
export function cornerLattice(centres: Lattice, vertices: Cloud): Lattice {
  const [rows, { columns }] = [rowsOf(centres), centres];
  const slots = [-1, 1].map((down) => [-1, 1].map((across) => vertexTowards(centres, vertices, down, across)));
  const sourceOf = (index: number): number => {
    const [j, i] = [Math.floor(index / (columns + 1)), index % (columns + 1)];
    const cell = Math.min(j, rows - 1) * columns + Math.min(i, columns - 1);
    return cell * 4 + (slots[Number(j === rows)]?.[Number(i === columns)] ?? 0);
  };
  const gather = (from: Float64Array): Float64Array =>
    Float64Array.from({ length: (rows + 1) * (columns + 1) }, (_, index) => from[sourceOf(index)] ?? NaN);
  return { lons: gather(vertices.lons), lats: gather(vertices.lats), columns: columns + 1 };
}
