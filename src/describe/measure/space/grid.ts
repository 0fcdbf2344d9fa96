import type { CfFile } from "../../../cf/coordinates/coordinates.js";
import type { Coordinate, Positions } from "../../../cf/coordinates/types.js";
import { isGeographic } from "../../../cf/crs/attributes.js";
import { geographicCrsOf, primeMeridianOf } from "../../../cf/crs/projection.js";
import { unitsOf } from "../../../cf/variable.js";
import { compact } from "../../../common/json.js";
import { arcOf, type Arc } from "../../../geo/axis.js";
import { boxFootprint, normaliseBox } from "../../../geo/box.js";
import { nearestLongitude, rangeOf } from "../../../geo/longitude.js";
import { guess, rejected, type AxisSummary, type Candidate, type Area } from "../../reading.js";
import { denoise, gridOf, regularStep } from "../axes.js";
import { inDegrees, isLatitude, verticesOf } from "./degrees.js";
import type { AxisValues, ValueReader } from "../values.js";

/** An open dataset whose place is being measured. */
export interface Measuring {
  values: ValueReader;
  file: CfFile;
  /** Run the footprint out to the declared bounds of the cells. */
  useBounds: boolean;
}

/** A footprint, and the axes that it rests on by the names of their variables. */
export interface Measured {
  finding: Candidate<Area>;
  axes?: [string, AxisSummary][];
}

const counts = (values: Float64Array): boolean =>
  values.length > 1 &&
  (values[0] === 0 || values[0] === 1) &&
  values.every((value, index) => value === (values[0] ?? 0) + index);

function faultOf({ lon }: Positions, lons: Float64Array, lats: Float64Array): string | undefined {
  if (lons.length === 0 || lats.length === 0) return "an axis has no values";
  const offEarth = lats.find((lat) => !isLatitude(lat));
  if (offEarth !== undefined) return `latitude ${offEarth} is beyond ±90`;
  const [west, east] = rangeOf(lons);
  if (west < -720 || east > 720 || east - west > 540 || west > 360 + 180)
    return `longitudes from ${west} to ${east} cannot be true`;
  if (lons.length > 1 && west === east) return "a grid cannot have no width";
  if (!unitsOf(lon) && counts(lons) && counts(lats)) return "they only count the cells";
  const isUnset = west === 0 && east === 0 && lats.every((lat) => lat === 0);
  return isUnset ? "a position of 0, 0 marks one that was never set, or a mean over an area" : undefined;
}

/** The outer edges of an axis's cells, if its bounds hold their centres. */
function edgesOf(
  centres: Float64Array,
  bounds: Float64Array,
  beside: (value: number, near: number) => number,
): Float64Array | undefined {
  if (bounds.length !== 2 * centres.length) return undefined;
  const edges = bounds.map((edge, index) => beside(edge, centres[index >> 1] ?? NaN));
  const holds = (centre: number, index: number): boolean =>
    ((edges[2 * index] ?? NaN) - centre) * ((edges[2 * index + 1] ?? NaN) - centre) <= 1e-6;
  return centres.every(holds) ? edges : undefined;
}

function unwrapped(lons: Float64Array): Float64Array {
  let previous = lons[0] ?? 0;
  return lons.map((lon) => (previous = nearestLongitude(lon, previous)));
}

function lonSummary(lon: Coordinate, series: AxisValues, arc: Arc): AxisSummary {
  const step = regularStep(series) ?? regularStep({ ...series, values: unwrapped(series.values) });
  return compact({ extent: [denoise(arc.west, lon), denoise(arc.east, lon)], step });
}

/** The footprint of a grid whose axes are longitude and latitude, or of one station. */
export async function measureGrid(
  { values, file, useBounds }: Measuring,
  positions: Positions,
  basis: string,
): Promise<Measured> {
  const { lon, lat } = positions;
  const vertices = useBounds ? verticesOf(positions) : undefined;
  const boundsOf = async (bounds: Coordinate | undefined): Promise<Float64Array> =>
    bounds ? inDegrees(await values.numbers(bounds), bounds) : new Float64Array();
  const [x, y, xBounds, yBounds] = await Promise.all([
    values.series(lon, 360),
    values.series(lat),
    boundsOf(vertices?.lon),
    boundsOf(vertices?.lat),
  ]);
  const lons = inDegrees(x.values, lon).filter(Number.isFinite);
  const lats = inDegrees(y.values, lat).filter(Number.isFinite);
  const fault = faultOf(positions, lons, lats);
  if (fault) return { finding: rejected(basis, fault) };

  const arc = arcOf(lons);
  const onArc = lons.map((value) =>
    value < arc.west || value > arc.east ? nearestLongitude(value, (arc.west + arc.east) / 2) : value,
  );
  const [west, east] = rangeOf(edgesOf(onArc, xBounds, nearestLongitude) ?? [arc.west, arc.east]);
  const [south, north] = rangeOf(edgesOf(lats, yBounds, (edge) => edge) ?? lats);
  const [left, right] = arc.isFullTurn ? [-180, 180] : [denoise(west, lon), denoise(east, lon)];
  const footprint = boxFootprint(normaliseBox([left, denoise(south, lat), right, denoise(north, lat)], 0));
  const [lowest, highest] = rangeOf(lats);
  const grid = gridOf(file.structure, { ...x, axis: lon, values: unwrapped(x.values) }, { ...y, axis: lat });
  const mapping = file.mapping && isGeographic(file.mapping.attributes) ? file.mapping.attributes : {};
  // Longitudes from another meridian have been shifted, so they no longer are what the file stores.
  const isRaster = grid.shape && lons.length * lats.length > 1 && primeMeridianOf(mapping) === 0;
  const crs = isRaster ? compact({ ...(await geographicCrsOf(mapping)), ...grid }) : undefined;
  return {
    finding: { basis, trust: "measured", value: { footprint, crs }, caveat: guess(positions.doubt) },
    axes: [
      [lon.name, lonSummary(lon, x, arc)],
      [lat.name, compact({ extent: [denoise(lowest, lat), denoise(highest, lat)], step: regularStep(y) })],
    ],
  };
}
