import type { Unproject } from "../geo/projected.js";
import { projectedCrs, rotatedPole, type RotatedPole } from "./grid-mapping.js";
import { numberOf, textOf, type Attributes } from "./variable.js";

export interface Projection {
  /** From the values of the x and y axes, in their own units. */
  unproject: Unproject;
  /** Absent where no CRS is in the axes' own units, as for a satellite's scan angles. */
  wkt2?: string;
}

const RADIAN = 180 / Math.PI;

function unrotate(pole: RotatedPole): Unproject {
  const [sinPole, cosPole] = [Math.sin(pole.lat / RADIAN), Math.cos(pole.lat / RADIAN)];
  return (x, y) => {
    const [lon, lat] = [(x - pole.turn) / RADIAN, y / RADIAN];
    const forward = Math.cos(lat) * Math.cos(lon);
    const [east, out] = [Math.cos(lat) * Math.sin(lon), forward * sinPole - Math.sin(lat) * cosPole];
    const up = Math.sin(lat) * sinPole + forward * cosPole;
    if (Math.abs(y) > 90.001) return undefined;
    return [pole.lon + 180 + Math.atan2(east, out) * RADIAN, Math.atan2(up, Math.hypot(east, out)) * RADIAN];
  };
}

function metresIn(units: string, mapping: Attributes): number | undefined {
  const height = numberOf(mapping, "perspective_point_height");
  if (/^(m|meters?|metres?)$/i.test(units)) return 1;
  if (/^(km|kilometers?|kilometres?)$/i.test(units)) return 1000;
  if (/^100 *km$/i.test(units)) return 100_000;
  if (/^rad(ians?)?$/i.test(units)) return height;
  return height && /^microrad(ians?)?$/i.test(units) ? height / 1e6 : undefined;
}

/** The CRS that a grid mapping spells out in WKT. */
export const declaredWkt = (mapping: Attributes): string | undefined =>
  textOf(mapping, "crs_wkt") ?? textOf(mapping, "spatial_ref");

/** proj4 is loaded here and only here, since most archives never need it. */
async function inverseOf(definition: string, metres: number): Promise<Unproject | undefined> {
  const { default: proj4 } = await import("proj4");
  try {
    const source = new proj4.Proj(definition);
    const converter = proj4(source, new proj4.Proj("EPSG:4326"));
    const scale = metres / ("to_meter" in source && typeof source.to_meter === "number" ? source.to_meter : 1);
    return (x, y) => {
      try {
        const [lon = NaN, lat = NaN] = converter.forward([x * scale, y * scale]);
        return Number.isFinite(lon) && Math.abs(lat) <= 90 ? [lon, lat] : undefined;
      } catch {
        return undefined;
      }
    };
  } catch {
    return undefined;
  }
}

/**
 * The projection of a grid mapping, from its CF parameters or else its WKT or PROJ text.
 *
 * @param units those of the x and y axes
 */
export async function projectionOf(mapping: Attributes, units = "m"): Promise<Projection | undefined> {
  const pole = rotatedPole(mapping);
  if (pole) return { unproject: unrotate(pole), wkt2: pole.wkt2 };
  const metres = metresIn(units, mapping);
  if (metres === undefined) return undefined;
  const crs = projectedCrs(mapping, metres);
  const written =
    declaredWkt(mapping) ?? ["proj4", "proj4_string", "proj4text"].map((key) => textOf(mapping, key)).find(Boolean);
  const unproject = await inverseOf(crs?.proj ?? written ?? "", metres);
  const name = metres === 1 ? "metre" : metres === 1000 ? "kilometre" : undefined;
  const stated = metres === 1 && written?.startsWith("PROJCRS") ? written : undefined;
  return unproject && { unproject, wkt2: stated ?? (name && crs?.wkt2({ name, metres })) };
}
