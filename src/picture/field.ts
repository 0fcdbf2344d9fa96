/** Draws a dataset's main variable at its first time and level. It stays on its own grid, turned so that north is up. */
import { interpret, type CfFile } from "../cf/coordinates/coordinates.js";
import { isGrid } from "../cf/coordinates/projected.js";
import type { Coordinate } from "../cf/coordinates/types.js";
import { longDimensions, type Variable } from "../cf/variable.js";
import { countOf, first, spread } from "../describe/measure/slices.js";
import { ValueReader } from "../describe/measure/values.js";
import type { OpenDataset, Slice } from "../describe/routes/route.js";
import { featureTypeOf } from "../describe/verdict/feature-type.js";
import { drawable, variablesOf } from "../describe/verdict/variables.js";
import { isNumberType } from "../formats/values.js";
import { nearestLongitude, rangeOf } from "../geo/longitude.js";
import { Picture, SIDE, type Colour } from "./png.js";

/** Even steps of viridis, which grows steadily lighter. */
const VIRIDIS = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];

/** The share of the values at either end that get the end's colour, so that one stray does not flatten the rest. */
const CLIPPED = 0.01;

/** So many positions along each side of a curvilinear grid show which way it lies. */
const POSITIONS = 16;

/** A dimension of the variable, with the places of its sampled values from left to right, or from top to bottom. */
interface Side {
  dimension: string;
  order: number[];
}

interface Layout {
  across: Side;
  down: Side;
  aspect: number;
}

function colourOf(share: number): Colour {
  const place = Math.min(Math.max(share, 0), 1) * (VIRIDIS.length - 1);
  const [below = 0, above = 0] = [VIRIDIS[Math.floor(place)], VIRIDIS[Math.ceil(place)]];
  const mixed = (shift: number): number =>
    Math.round(((below >> shift) & 255) * (1 - (place % 1)) + ((above >> shift) & 255) * (place % 1));
  return [mixed(16), mixed(8), mixed(0), 255];
}

const lengthAlong = ({ dimensions, shape }: Variable, dimension: string): number =>
  shape?.[dimensions.indexOf(dimension)] ?? 1;

/** At most `most` values along each dimension of the plane, and the first along any other. */
const sample = (values: ValueReader, variable: Coordinate, plane: string[], most: number): Promise<Float64Array> =>
  values.slab(variable, (length, at): Slice =>
    plane.includes(variable.dimensions[at] ?? "") ? spread(length, most) : first(),
  );

const orderOf = (values: Float64Array, sign: number): number[] =>
  [...values.keys()].sort((a, b) => sign * ((values[a] ?? 0) - (values[b] ?? 0)));

/** The width of the cells, and not only from the first centre to the last. */
function spanOf(centres: Float64Array): number {
  const [least, greatest] = rangeOf(centres);
  return ((greatest - least) * centres.length) / (centres.length - 1);
}

/** @param west where the picture starts, if `x` is longitude */
async function axesLayout(values: ValueReader, x: Coordinate, y: Coordinate, west?: number): Promise<Layout> {
  const plane = [x, y].map((axis) => longDimensions(axis)[0] ?? "");
  const [stored, ys] = await Promise.all([sample(values, x, plane, SIDE), sample(values, y, plane, SIDE)]);
  const xs = west === undefined ? stored : stored.map((lon) => nearestLongitude(lon, west + 179.99));
  const [across = "", down = ""] = plane;
  return {
    across: { dimension: across, order: orderOf(xs, 1) },
    down: { dimension: down, order: orderOf(ys, -1) },
    aspect: spanOf(xs) / spanOf(ys),
  };
}

async function curvilinearLayout(values: ValueReader, lon: Coordinate, lat: Coordinate): Promise<Layout> {
  const plane = lon.dimensions.slice(-2);
  const [rows = "", columns = ""] = plane;
  const [lons, lats] = await Promise.all([lon, lat].map((one) => sample(values, one, plane, POSITIONS)));
  const width = countOf(spread(lengthAlong(lon, columns), POSITIONS));
  /** A dimension, with how far east and how far north it leads in all. */
  const heading = (dimension: string, stride: number): { dimension: string; east: number; north: number } => {
    let [east, north] = [0, 0];
    for (const [at, from] of lons?.entries() ?? []) {
      if (stride === 1 && (at + 1) % width === 0) continue;
      const [here = NaN, there = NaN] = [lats?.[at], lats?.[at + stride]];
      east += (nearestLongitude(lons?.[at + stride] ?? NaN, from) - from) * Math.cos((here * Math.PI) / 180) || 0;
      north += there - here || 0;
    }
    return { dimension, east, north };
  };
  const [a, b] = [heading(columns, 1), heading(rows, width)];
  const [across, down] = Math.abs(a.east * b.north) >= Math.abs(b.east * a.north) ? [a, b] : [b, a];
  const side = (dimension: string, isReversed: boolean): Side => {
    const order = [...Array(countOf(spread(lengthAlong(lon, dimension), SIDE))).keys()];
    return { dimension, order: isReversed ? order.reverse() : order };
  };
  return {
    across: side(across.dimension, across.east < 0),
    down: side(down.dimension, down.north > 0),
    aspect: lengthAlong(lon, across.dimension) / lengthAlong(lon, down.dimension),
  };
}

/** The dimensions that the picture lies along, and a function that reads how they run. */
function planeOf(
  { positions: [main], projected }: CfFile,
  values: ValueReader,
  west: number,
): [plane: string[], layout: () => Promise<Layout>] | undefined {
  const along = (...axes: Variable[]): string[] => axes.flatMap(longDimensions);
  if (main?.layout === "grid" && along(main.lon, main.lat).length === 2)
    return [along(main.lon, main.lat), () => axesLayout(values, main.lon, main.lat, west)];
  if (projected && isGrid(projected) && along(projected.x, projected.y).length === 2)
    return [along(projected.x, projected.y), () => axesLayout(values, projected.x, projected.y)];
  if (main?.layout !== "curvilinear") return undefined;
  return [main.lon.dimensions.slice(-2), () => curvilinearLayout(values, main.lon, main.lat)];
}

function paint(field: Float64Array, variable: Variable, { across, down, aspect }: Layout): Picture | undefined {
  const sorted = field.filter((value) => !Number.isNaN(value)).sort();
  const clipped = Math.floor(sorted.length * CLIPPED);
  const [low, high] = [sorted.at(clipped), sorted.at(-1 - clipped)];
  if (low === undefined || high === undefined) return undefined;
  const isByRows = variable.dimensions.indexOf(down.dimension) < variable.dimensions.indexOf(across.dimension);
  const picture = new Picture(aspect);
  for (let y = 0; y < picture.height; y++) {
    const row = down.order[Math.floor(((y + 0.5) * down.order.length) / picture.height)] ?? 0;
    for (let x = 0; x < picture.width; x++) {
      const column = across.order[Math.floor(((x + 0.5) * across.order.length) / picture.width)] ?? 0;
      const value = field[isByRows ? row * across.order.length + column : column * down.order.length + row] ?? NaN;
      if (!Number.isNaN(value))
        picture.set(x, y, colourOf(value === low && low === high ? 0.5 : (value - low) / (high - low)));
    }
  }
  return picture;
}

/**
 * Nothing if the dataset has no variable on a grid, or that has only fill there.
 *
 * @param west the western edge of its footprint
 */
export async function drawField({ header, sampler }: OpenDataset, west: number): Promise<Picture | undefined> {
  const file = interpret(header);
  const values = new ValueReader(sampler);
  const [plane, readLayout] = planeOf(file, values, west) ?? [];
  const variable = drawable(variablesOf(file, new Map(), featureTypeOf(file)), file)
    .flatMap((name) => header.variables.filter((one) => one.name === name))
    .find(({ type, dimensions }) => isNumberType(type) && plane?.every((name) => dimensions.includes(name)));
  if (!plane || !readLayout || !variable) return undefined;
  // Both at once, so that they share a request.
  const [field, layout] = await Promise.all([sample(values, variable, plane, SIDE), readLayout()]);
  return paint(field, variable, layout);
}
