import { boxFootprint } from "./box.js";
import { cloudOf, cellsFootprint } from "./cloud.js";
import { rangeOf, round } from "./longitude.js";
import { outlineFootprint, trace } from "./outline.js";
import type { Footprint, Position } from "./types.js";

/** Takes a grid's own x and y to longitude and latitude; nothing if the point is off the Earth. */
export type Unproject = (x: number, y: number) => Position | undefined;

export type Range = [number, number];
const LATTICE = 32;

/** The box of a grid that goes round the globe. One that ends short of a pole, as a cylinder does, ends at its edge. */
function globalFootprint(edge: Position[], interior: Position[]): Footprint {
  const [west, south, east, north] = cellsFootprint(cloudOf([...edge, ...interior])).bbox;
  const [lowest, highest] = rangeOf(edge.map(([, lat]) => round(lat)));
  const endsInSouth = lowest > -89 && interior.every(([, lat]) => round(lat) >= lowest);
  const endsInNorth = highest < 89 && interior.every(([, lat]) => round(lat) <= highest);
  return boxFootprint([west, endsInSouth ? lowest : south, east, endsInNorth ? highest : north]);
}

/** The footprint of a rectangle in projected or rotated coordinates. */
export function projectedFootprint(unproject: Unproject, [x0, x1]: Range, [y0, y1]: Range): Footprint | undefined {
  const at = (u: number, v: number): Position | undefined => unproject(x0 + u * (x1 - x0), y0 + v * (y1 - y0));
  const fractions = Array.from({ length: LATTICE + 1 }, (_, index) => index / LATTICE);
  const samples = fractions.flatMap((u) =>
    fractions.flatMap((v) => {
      const position = at(u, v);
      return position ? [{ u, v, position }] : [];
    }),
  );
  const mean = (axis: "u" | "v"): number => samples.reduce((sum, sample) => sum + sample[axis], 0) / samples.length;
  const [cu, cv] = [mean("u"), mean("v")];
  const centre = samples.length > 0 ? at(cu, cv) : undefined;
  if (!centre) return undefined;

  // The corners of a satellite's view miss the Earth: there the edge is the limb, found by halving towards the centre.
  const onEarth = (u: number, v: number): Position => {
    let [position, inside, outside] = [at(u, v), 0, 1];
    if (position) return position;
    while (outside - inside > 1e-11) {
      const half = (inside + outside) / 2;
      const found = at(cu + half * (u - cu), cv + half * (v - cv));
      if (found) [position, inside] = [found, half];
      else outside = half;
    }
    return position ?? centre;
  };
  const edge = trace((along) => {
    const clamp = (value: number): number => Math.max(0, Math.min(1, value));
    return onEarth(clamp(along * 4) - clamp(along * 4 - 2), clamp(along * 4 - 1) - clamp(along * 4 - 3));
  });
  const interior = samples.map(({ position }) => position);
  return outlineFootprint(edge, interior) ?? globalFootprint(edge, interior);
}
