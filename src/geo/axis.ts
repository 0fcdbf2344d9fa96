import { isFullTurn } from "./box.js";

/** The longitudes that an axis covers, eastwards from `west`, in the axis's own convention. */
export interface Arc {
  west: number;
  east: number;
  isFullTurn: boolean;
}

/** The arc of a longitude axis, whose values may be in any order and may jump at either seam. */
export function arcOf(values: Float64Array): Arc {
  const lons = values.toSorted();
  const [least = NaN, greatest = NaN] = [lons[0], lons.at(-1)];
  const literal = { west: least, east: greatest, isFullTurn: isFullTurn(greatest - least, 0) };
  // Two values that ascend, as CF has them, are the ends of the axis however far apart they are.
  if (literal.isFullTurn || lons.length === 1 || (lons.length === 2 && values[0] === least)) return literal;

  const inner = lons.subarray(1).map((lon, index) => lon - (lons[index] ?? lon));
  const closing = 360 - (greatest - least);
  const gaps = new Float64Array(lons.length).fill(closing);
  gaps.set(inner);
  const [widest = 0, , third = 0] = gaps.sort().reverse();
  // An axis goes once round if its widest gap is much like the others.
  if (widest <= 1.1 * third) return { ...literal, isFullTurn: true };
  if (closing >= widest) return literal;
  const before = inner.indexOf(widest);
  const [west, east] = [lons[before + 1] ?? NaN, (lons[before] ?? NaN) + 360];
  return east > 360 ? { west: west - 360, east: east - 360, isFullTurn: false } : { west, east, isFullTurn: false };
}
