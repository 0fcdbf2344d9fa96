// HEALPix, which numbers cells of equal area and stores no positions (Górski et al. 2005; CF appendix F).
import { RADIAN } from "../../geo/sphere.js";
import type { Position } from "../../geo/types.js";
import type { Coordinate, StoredValues } from "../coordinates/types.js";
import { isCoordinateVariable, numberOf, sizeOf, textOf, type Variable } from "../variable.js";
import type { Convention } from "./convention.js";

/** A position on a ring of cells, counted from 1 at the north pole. A face has `side` cells along its edge. */
function centreIn(ring: number, side: number, lon: number): Position {
  const fromPole = Math.min(ring, 4 * side - ring);
  const sine = fromPole < side ? 1 - (fromPole / side) ** 2 / 3 : (2 * (2 * side - fromPole)) / (3 * side);
  return [lon, Math.sign(2 * side - ring) * Math.asin(sine) * RADIAN];
}

function ringCentre(index: number, side: number): Position {
  const [cap, all] = [2 * side * (side - 1), 12 * side ** 2];
  if (index >= all - cap) {
    const [lon, lat] = ringCentre(all - 1 - index, side);
    return [360 - lon, -lat];
  }
  if (index < cap) {
    const ring = Math.floor((1 + Math.sqrt(1 + 2 * index)) / 2);
    return centreIn(ring, side, ((index - 2 * ring * (ring - 1) + 0.5) * 90) / ring);
  }
  const belt = Math.floor((index - cap) / (4 * side));
  return centreIn(side + belt, side, ((((index - cap) % (4 * side)) + (belt % 2 === 0 ? 0.5 : 0)) * 90) / side);
}

function nestedCentre(index: number, side: number): Position {
  const face = Math.floor(index / side ** 2);
  // The bits of the index within a face alternate between its two axes. There may be more than 32 of them.
  let [x, y] = [0, 0];
  for (let rest = index % side ** 2, bit = 1; rest > 0; rest = Math.floor(rest / 4), bit *= 2) {
    x += bit * (rest % 2);
    y += bit * Math.floor((rest % 4) / 2);
  }
  const row = Math.floor(face / 4);
  const ring = (row + 2) * side - x - y - 1;
  const meridian = 90 * (face % 4) + (row === 1 ? 0 : 45);
  return centreIn(ring, side, meridian + (45 * (x - y)) / Math.min(side, ring, 4 * side - ring));
}

/** `nuniq` numbers the cells of each level after those of the one before. */
function uniqueCentre(index: number): Position {
  const side = 2 ** (Math.floor(Math.log2(index) / 2) - 1);
  return nestedCentre(index - 4 * side ** 2, side);
}

function centresOf(cells: Variable, read: (stored: StoredValues) => Promise<Position[]>): ReturnType<Convention> {
  const axis = (at: 0 | 1): Coordinate => ({
    ...cells,
    attributes: {},
    compute: async (stored) => (await read(stored)).map((position) => position[at]),
  });
  return { positions: [{ lon: axis(0), lat: axis(1), layout: "mesh" }], projected: undefined };
}

/** Any level covers the globe as well as another, so a whole one is measured by this small one. */
const SMALL_SIDE = 4;

export const healpix: Convention = (structure, found) => {
  const mapping = structure.mappings.find(({ attributes }) => textOf(attributes, "grid_mapping_name") === "healpix");
  if (!mapping || found.positions.length > 0) return undefined;
  const { attributes } = mapping;
  const side = numberOf(attributes, "healpix_nside") ?? 2 ** (numberOf(attributes, "refinement_level") ?? NaN);
  const scheme = textOf(attributes, "indexing_scheme") ?? textOf(attributes, "healpix_order") ?? "";

  if (scheme !== "nuniq" && structure.data.some(({ shape = [] }) => shape.includes(12 * side ** 2))) {
    const globe = Array.from({ length: 12 * SMALL_SIDE ** 2 }, (_, index) => ringCentre(index, SMALL_SIDE));
    return centresOf({ ...mapping, dimensions: [mapping.name], shape: [globe.length] }, () => Promise.resolve(globe));
  }
  const cells =
    structure.variables.find((one) => one.attributes["standard_name"] === "healpix_index") ??
    structure.variables.find((one) => isCoordinateVariable(one) && /^(cells?|cell_ids?|ipix)$/.test(one.name));
  const centreOf = scheme === "nuniq" ? uniqueCentre : scheme === "ring" ? ringCentre : nestedCentre;
  if (!cells || sizeOf(cells) === 0 || !/^(nest|ring$|nuniq$)/.test(scheme)) return undefined;
  return centresOf(cells, async (stored) => Array.from(await stored.numbers(cells), (index) => centreOf(index, side)));
};
