import type { Layout, Positions } from "../../../cf/coordinates/types.js";
import { sizeOf } from "../../../cf/variable.js";
import { cellsFootprint, positionCount, positionsIn, type Cloud } from "../../../geo/cloud.js";
import { isPath, stationsFootprint, trackFootprint } from "../../../geo/positions.js";
import type { Footprint } from "../../../geo/types.js";
import { guess, rejected, type Candidate, type Area } from "../../reading.js";
import { denoise } from "../axes.js";
import { cloudFrom, dropPlaceholders, verticesOf } from "./degrees.js";
import type { ValueReader } from "../values.js";

/** Beyond this many, the noise of 32-bit values no longer shows in a geometry. */
const MOST_DENOISED = 5000;

export const SAMPLED = {
  code: "ROUGH_EXTENT",
  message: "it has too many positions to read, and a sample may miss some",
} as const;

function footprintOf(cloud: Cloud, layout: Layout): Footprint {
  if (layout === "mesh") return cellsFootprint(cloud);
  const path = layout === "track" ? positionsIn(cloud) : undefined;
  return path && isPath(path) ? trackFootprint(path) : stationsFootprint(cloud);
}

/** The footprint of a track, of stations or of an unstructured mesh. */
export async function measurePoints(
  values: ValueReader,
  positions: Positions,
  basis: string,
  useBounds: boolean,
): Promise<Candidate<Area>> {
  const pair = (useBounds && positions.layout === "mesh" && verticesOf(positions)) || positions;
  const [lons, lats] = await Promise.all([values.series(pair.lon, 360, false), values.series(pair.lat, 0, false)]);
  const cloud = cloudFrom(pair, lons.values, lats.values);
  const dropped = dropPlaceholders(cloud);
  if (positionCount(cloud) === 0) return rejected(basis, dropped ?? "they hold no valid position");
  if (sizeOf(pair.lon) <= MOST_DENOISED) {
    cloud.lons = cloud.lons.map((lon) => denoise(lon, pair.lon));
    cloud.lats = cloud.lats.map((lat) => denoise(lat, pair.lat));
  }
  const caveat =
    guess(positions.doubt ?? dropped) ?? (lons.isWhole || positions.layout === "track" ? undefined : SAMPLED);
  return { basis, trust: "measured", value: { footprint: footprintOf(cloud, positions.layout) }, caveat };
}
