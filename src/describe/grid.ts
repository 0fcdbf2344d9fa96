import { isFloat32, sizeOf, type Variable } from "../cf/variable.js";
import { boxFootprint, isFullTurn, normaliseBox } from "../geo/box.js";
import { rangeOf, round } from "../geo/longitude.js";
import type { Bbox } from "../geo/types.js";
import { rejected, TRUST, type Finding, type Place } from "./finding.js";
import { boxFault, EDGE_SLACK } from "./plausible.js";

/** NcML widens a 32-bit 281.1 to 281.10001 and DAP2 does not. Both become the shortest number that means it. */
export function denoise(value: number, axis: Variable): number {
  if (!isFloat32(axis)) return round(value);
  const rounded = round(Math.fround(value));
  for (let decimals = 0; decimals < 5; decimals++) {
    const short = Number(rounded.toFixed(decimals));
    if (Math.fround(short) === Math.fround(rounded)) return short + 0;
  }
  return rounded;
}

/**
 * The footprint of a grid whose axes are longitude and latitude.
 *
 * @param lons centres from the ends of the axis, with no jump at the seam
 * @param edges the outer cell bounds, to use in place of the centres
 */
export function gridPlace(
  basis: string,
  lon: Variable,
  lat: Variable,
  lons: number[],
  lats: number[],
  edges: { lons?: number[]; lats?: number[] } = {},
): Finding<Place> {
  const range = (values: number[], axis: Variable): [number, number] =>
    rangeOf(values.map((value) => denoise(value, axis)));
  if (![...lons, ...lats].every(Number.isFinite)) return rejected(basis, "an axis ends in a missing value");
  const [x, y] = [range(lons, lon), range(lats, lat)];
  const step = sizeOf(lon) > 2 ? (x[1] - x[0]) / (sizeOf(lon) - 1) : 0;
  const [[west, east], [south, north]] = [range(edges.lons ?? lons, lon), range(edges.lats ?? lats, lat)];
  const box: Bbox = isFullTurn(x[1] - x[0], step) ? [-180, south, 180, north] : [west, south, east, north];
  const fault = boxFault([x[0], y[0], x[1], y[1]], undefined, step) ?? boxFault(box, Math.max(EDGE_SLACK, y[1] - y[0]));
  if (fault) return rejected(basis, fault);
  if (sizeOf(lon) > 1 && x[0] === x[1]) return rejected(basis, "a grid cannot have no width");
  const extents = new Map([
    [lon.name, x],
    [lat.name, y],
  ]);
  return { basis, trust: TRUST.exact, value: { footprint: boxFootprint(normaliseBox(box, 0)), extents } };
}
