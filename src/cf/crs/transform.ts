// From x and y to longitude and latitude and back: by proj4, kept away from where it differs from PROJ.
import { RADIAN } from "../../geo/sphere.js";
import type { Position } from "../../geo/types.js";
import { eccentricitySquared, GEOGRAPHIC, PARAMETER_KEYS, ROTATED, SOUTH_ORIENTED, type Crs } from "./crs.js";

type Convert = (a: number, b: number) => Position | undefined;

/** x and y are in metres, or in degrees if the CRS is. Either way, a point off the map gives nothing. */
export interface Transform {
  inverse: Convert;
  forward?: Convert;
}

function unrotate({ parameters: { lat_0 = 0, lon_0 = 0, gamma = 0 }, datum }: Crs): Convert {
  const [sinPole, cosPole] = [Math.sin(lat_0 / RADIAN), Math.cos(lat_0 / RADIAN)];
  return (x, y) => {
    if (Math.abs(y) > 90.001) return undefined;
    const [lon, lat] = [(x - gamma) / RADIAN, y / RADIAN];
    const forward = Math.cos(lat) * Math.cos(lon);
    const [east, out] = [Math.cos(lat) * Math.sin(lon), forward * sinPole - Math.sin(lat) * cosPole];
    const up = Math.sin(lat) * sinPole + forward * cosPole;
    const meridian = datum.primeMeridian + lon_0 + 180;
    return [meridian + Math.atan2(east, out) * RADIAN, Math.atan2(up, Math.hypot(east, out)) * RADIAN];
  };
}

/**
 * Where the line of sight through a point of the tangent plane first meets the Earth. proj4 has the orthographic
 * projection only for a sphere, and PROJ the vertical perspective.
 */
function lookDown({ method, parameters: { lat_0 = 0, lon_0 = 0, h = 0, x_0 = 0, y_0 = 0 }, datum }: Crs): Convert {
  const e2 = method.proj === "ortho" ? eccentricitySquared(datum) : 0;
  const [sin, cos] = [Math.sin(lat_0 / RADIAN), Math.cos(lat_0 / RADIAN)];
  const normal = 1 / Math.sqrt(1 - e2 * sin ** 2);
  const nearness = h > 0 ? datum.semiMajor / h : 0;
  type Vector = [out: number, east: number, up: number];
  const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + (a[2] * b[2]) / (1 - e2);
  return (easting, northing) => {
    const [x, y] = [(easting - x_0) / datum.semiMajor, (northing - y_0) / datum.semiMajor];
    const point: Vector = [normal * cos - y * sin, x, normal * (1 - e2) * sin + y * cos];
    const sight: Vector = [-cos - nearness * y * sin, nearness * x, -sin + nearness * y * cos];
    const [a, b, c] = [dot(sight, sight), dot(point, sight), dot(point, point) - 1];
    if (b * b < a * c) return undefined;
    const depth = (-b - Math.sqrt(b * b - a * c)) / a;
    const [out, east, up] = [point[0] + depth * sight[0], point[1] + depth * sight[1], point[2] + depth * sight[2]];
    const lon = datum.primeMeridian + lon_0 + Math.atan2(east, out) * RADIAN;
    return [lon, Math.atan2(up, (1 - e2) * Math.hypot(out, east)) * RADIAN];
  };
}

/** PROJ takes these to be on a sphere, whatever the datum. */
const SPHERICAL = ["webmerc", "moll", "robin", "eqc"];
/** proj4 has these only for a sphere. */
const SPHERE_ONLY = ["gnom", "mill"];
/** On these, x may go on round the Earth. */
const CYLINDRICAL = ["merc", "webmerc", "cea", "eqc", "mill"];

/** Without the false origin and the direction of the axes, which proj4 drops for some projections. */
function definitionOf({ method: { proj }, parameters, datum }: Crs): string {
  const { lat_0, lat_1, lon_0 = 0 } = parameters;
  const given = { ...parameters, x_0: 0, y_0: 0, lat_0: proj === "stere" && lat_1 ? 90 * Math.sign(lat_1) : lat_0 };
  // Rounding costs it a central line that runs due east.
  if (given.alpha !== undefined && Math.abs(given.alpha % 180) === 90) given.alpha *= 1 - 1e-6;
  // It takes a parallel of 0 for one that is missing.
  const terms = PARAMETER_KEYS.flatMap((key) =>
    given[key] === undefined ? [] : `+${key}=${given[key] || (key.startsWith("lat") ? 1e-9 : 0)}`,
  );
  if (lat_1 !== undefined) terms.push(`+lat_ts=${lat_1}`);
  // Its transverse Mercator loses the hemisphere on a sphere, but not on an Earth that is a millimetre from one.
  const sphere = proj.startsWith("tmerc") ? 1e10 : 0;
  const flattening = SPHERICAL.includes(proj) ? 0 : datum.inverseFlattening || sphere;
  terms.push(`+a=${datum.semiMajor}`, flattening ? `+rf=${flattening}` : `+b=${datum.semiMajor}`);
  if (datum.toWgs84?.some(Boolean) && flattening) terms.push(`+towgs84=${datum.toWgs84.join()}`);
  const name = proj.replace("webmerc", "merc").replace(SOUTH_ORIENTED, "tmerc");
  return `+proj=${name} ${terms.join(" ")} +lonc=${lon_0} +pm=${datum.primeMeridian}`;
}

/** proj4 throws for some points that are off the map, and gives NaN for others. */
function attempt(convert: (point: number[]) => number[], a: number, b: number): Position | undefined {
  try {
    const [first = NaN, second = NaN] = convert([a, b]);
    return Number.isFinite(first) && Number.isFinite(second) ? [first, second] : undefined;
  } catch {
    return undefined;
  }
}

/** A position is believed only if it projects back to within this many metres of where it came from. */
const ROUND_TRIP = 2000;

/** proj4 is loaded only now, since most archives never need it. */
export async function transformOf(crs: Crs): Promise<Transform | undefined> {
  const { proj } = crs.method;
  if (proj === GEOGRAPHIC || (SPHERE_ONLY.includes(proj) && crs.datum.inverseFlattening !== 0)) return undefined;
  if (proj === ROTATED) return { inverse: unrotate(crs) };
  if (proj === "ortho" || proj === "nsper") return { inverse: lookDown(crs) };
  const { default: proj4 } = await import("proj4");
  let converter: { forward(point: number[]): number[]; inverse(point: number[]): number[] };
  try {
    converter = proj4("EPSG:4326", definitionOf(crs));
  } catch {
    return undefined;
  }
  const { x_0 = 0, y_0 = 0 } = crs.parameters;
  const sign = proj === SOUTH_ORIENTED ? -1 : 1;
  const forward: Convert = (lon, lat) => {
    const point = attempt((position) => converter.forward(position), lon, lat);
    return point && [sign * (point[0] + x_0), sign * (point[1] + y_0)];
  };
  const inverse: Convert = (x, y) => {
    const position = attempt((point) => converter.inverse(point), sign * x - x_0, sign * y - y_0);
    if (!position || Math.abs(position[1]) > 90) return undefined;
    if (CYLINDRICAL.includes(proj)) return position;
    const back = forward(...position);
    return back && Math.hypot(back[0] - x, back[1] - y) < ROUND_TRIP ? position : undefined;
  };
  return { inverse, forward };
}
