import { boxFootprint, enclosing, GLOBE, normaliseBox, widthOf } from "./box.js";
import { wrap } from "./longitude.js";
import { squareDegreesOf } from "./sphere.js";
import type { Bbox, Footprint, Position } from "./types.js";

/** Many positions, held compactly. A longitude of NaN marks a missing one. */
export interface Cloud {
  lons: Float64Array;
  lats: Float64Array;
}

export const cloudOf = (positions: readonly Position[]): Cloud => ({
  lons: Float64Array.from(positions, ([lon]) => lon),
  lats: Float64Array.from(positions, ([, lat]) => lat),
});

export function positionAt({ lons, lats }: Cloud, index: number): Position | undefined {
  const lon = lons[index] ?? NaN;
  return Number.isNaN(lon) ? undefined : [lon, lats[index] ?? NaN];
}

/** The positions that are not missing: all of them, or an even sample of about `most`. */
export function positionsIn(cloud: Cloud, most = Infinity): Position[] {
  const stride = Math.max(1, Math.floor(cloud.lons.length / most));
  const positions: Position[] = [];
  for (let index = 0; index < cloud.lons.length; index += stride) {
    const position = positionAt(cloud, index);
    if (position) positions.push(position);
  }
  return positions;
}

export const positionCount = ({ lons }: Cloud): number =>
  lons.reduce((count, lon) => count + Number(!Number.isNaN(lon)), 0);

/** The smallest box round a cloud. One box for each degree of longitude spares sorting it. */
export function cloudBox({ lons, lats }: Cloud): Bbox {
  const strips: (Bbox | undefined)[] = Array.from({ length: 360 });
  for (let index = 0; index < lons.length; index++) {
    const lon = wrap(lons[index] ?? NaN);
    const lat = lats[index] ?? NaN;
    if (Number.isNaN(lon)) continue;
    const strip = (strips[Math.floor(lon + 180)] ??= [lon, lat, lon, lat]);
    if (lon < strip[0]) strip[0] = lon;
    if (lat < strip[1]) strip[1] = lat;
    if (lon > strip[2]) strip[2] = lon;
    if (lat > strip[3]) strip[3] = lat;
  }
  return normaliseBox(enclosing(strips.filter((strip) => strip !== undefined)) ?? GLOBE, 0);
}

/** The box of cells that tile an area. If they go once round it is a full turn, and holds each pole within a cell's reach. */
export function cellsFootprint(cloud: Cloud): Footprint {
  const box = cloudBox(cloud);
  const [, south, , north] = box;
  const squareDegrees = squareDegreesOf(widthOf(box), south, north);
  const reach = 1.5 * Math.sqrt(squareDegrees / positionCount(cloud));
  if (widthOf(box) + Math.max(reach, 5) < 360) return boxFootprint(box);
  const upTo = (lat: number, pole: number): number => (Math.abs(pole - lat) <= Math.min(reach, 30) ? pole : lat);
  return boxFootprint([-180, upTo(south, -90), 180, upTo(north, 90)]);
}
