import type { Layout, Parts, Positions } from "../../../cf/coordinates/types.js";
import { sizeOf } from "../../../cf/variable.js";
import { boxFootprint, normaliseBox, widthOf } from "../../../geo/box.js";
import { cellsFootprint, cloudBox, positionAt, positionCount, positionsIn, type Cloud } from "../../../geo/cloud.js";
import { withoutRepeats } from "../../../geo/longitude.js";
import { isPath, splitAtJumps, stationsFootprint, tracksFootprint } from "../../../geo/positions.js";
import type { Footprint, Position } from "../../../geo/types.js";
import { unionFootprint, type Rings } from "../../../geo/union.js";
import { guess, rejected, type Candidate, type Area } from "../../reading.js";
import { denoise } from "../axes.js";
import { cloudFrom, dropPlaceholders, verticesOf } from "./degrees.js";
import { MOST_VALUES, type ValueReader } from "../values.js";

/** Beyond this many, the noise of 32-bit values no longer shows in a geometry. */
const MOST_DENOISED = 5000;
/** How far, in degrees, the outline of large polygons may stray. */
const MOST_STRAY = 0.02;

export const SAMPLED = {
  code: "ROUGH_EXTENT",
  message: "it has too many positions to read, and a sample may miss some",
} as const;

/** Positions by the number of their part. */
export interface PartValues {
  kind: Parts["kind"];
  index: Float64Array;
  holes?: Float64Array;
}

/** Nothing if there are too many to read: a sample of the positions would not keep to the parts. */
export async function readParts(values: ValueReader, parts: Parts | undefined): Promise<PartValues | undefined> {
  if (!parts || sizeOf(parts.index) > MOST_VALUES) return undefined;
  const read = await values.attempt(
    Promise.all([values.numbers(parts.index), parts.holes && values.numbers(parts.holes)]),
  );
  return read && { kind: parts.kind, index: read[0], holes: read[1] };
}

/** The footprint of several lines or polygons; their box if they are not all there, or too intricate. */
export async function partsFootprint(cloud: Cloud, parts: PartValues | undefined): Promise<Footprint> {
  const box = cloudBox(cloud);
  if (parts?.index.length !== cloud.lons.length) return boxFootprint(normaliseBox(box));
  const paths = new Map<number, Position[]>();
  for (const [index, part] of parts.index.entries()) {
    const position = positionAt(cloud, index);
    if (position && !paths.get(part)?.push(position)) paths.set(part, [position]);
  }
  if (parts.kind === "line") return tracksFootprint([...paths.values()]);
  const polygons: Rings[] = [];
  for (const [part, ring] of paths) {
    if (parts.holes?.[part] === 1) polygons.at(-1)?.push(ring);
    else polygons.push([ring]);
  }
  const tolerance = Math.min(Math.hypot(widthOf(box), box[3] - box[1]) / 1000, MOST_STRAY);
  return (await unionFootprint(polygons, tolerance)) ?? boxFootprint(normaliseBox(box));
}

function footprintOf(cloud: Cloud, layout: Layout): Footprint {
  if (layout === "mesh") return cellsFootprint(cloud);
  const path = layout === "track" ? positionsIn(cloud) : undefined;
  if (!path || !isPath(path)) return stationsFootprint(cloud);
  return tracksFootprint(splitAtJumps(withoutRepeats(path), (position) => position));
}

/** The footprint of a track, of stations or of an unstructured mesh. */
export async function measurePoints(
  values: ValueReader,
  positions: Positions,
  basis: string,
  useBounds: boolean,
): Promise<Candidate<Area>> {
  const pair = (useBounds && positions.layout === "mesh" && verticesOf(positions)) || positions;
  const [lons, lats, parts] = await Promise.all([
    values.series(pair.lon, 360, false),
    values.series(pair.lat, 0, false),
    readParts(values, positions.parts),
  ]);
  const cloud = cloudFrom(pair, lons.values, lats.values);
  const dropped = dropPlaceholders(cloud);
  if (positionCount(cloud) === 0) return rejected(basis, dropped ?? "they hold no valid position");
  if (sizeOf(pair.lon) <= MOST_DENOISED) {
    cloud.lons = cloud.lons.map((lon) => denoise(lon, pair.lon));
    cloud.lats = cloud.lats.map((lat) => denoise(lat, pair.lat));
  }
  const caveat =
    guess(positions.doubt ?? dropped) ??
    (lons.isWhole || (positions.layout === "track" && !positions.parts) ? undefined : SAMPLED);
  const isOnePart =
    parts?.kind === "line" && parts.index.every((part) => part === parts.index[0]) && positions.layout === "track";
  const footprint =
    positions.parts && !isOnePart ? await partsFootprint(cloud, parts) : footprintOf(cloud, positions.layout);
  return { basis, trust: "measured", value: { footprint }, caveat };
}
