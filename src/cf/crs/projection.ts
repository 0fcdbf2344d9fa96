// The ways in which a grid mapping spells its CRS, each ready to place a grid and to be published.
import type { Unproject } from "../../geo/projected.js";
import type { Position } from "../../geo/types.js";
import { factorIn, numberOf, type Attributes } from "../variable.js";
import { epsgIn, metresIn, projIn, projTextOf, WGS84_CODE, wktIn } from "./attributes.js";
import { GEOGRAPHIC, isAngular, WGS84, type Crs } from "./crs.js";
import { crsFromParameters, statesFigure } from "./parameters.js";
import { crsFromProjText } from "./proj-text.js";
import { transformOf } from "./transform.js";
import { crsFromWkt, extensionIn, isWkt2, wkt2Of } from "./wkt.js";

/** The CRS of a dataset's own axes, and its grid in that CRS. */
export interface NativeCrs {
  code?: string;
  wkt2?: string;
  /** Rows, then columns. */
  shape?: [number, number];
  /** From column and row to x and y, at the outer corner of a cell; only for evenly spaced axes. */
  transform?: [a: number, b: number, c: number, d: number, e: number, f: number];
  /** How many of the CRS's units make one of the axes', if not 1. */
  scale?: number;
}

interface Spelt {
  spelling: "parameters" | "WKT" | "PROJ text" | "EPSG code";
  crs: Crs;
}

export interface Projection extends Spelt {
  /** From the values of the x and y axes, in their own units. */
  unproject: Unproject;
  /** How many of the CRS's units make one of the axes'. */
  scale: number;
}

/** Every spelling that can be read, the one to prefer first. */
async function spellingsIn(mapping: Attributes, metres?: number): Promise<Spelt[]> {
  const [wkt, code] = [wktIn(mapping), epsgIn(mapping)];
  const fromText = async (text: string | undefined): Promise<Crs | undefined> =>
    text ? crsFromProjText(text) : undefined;
  const fromWkt = async (text: string): Promise<Crs | undefined> =>
    (await fromText(extensionIn(text))) ?? crsFromWkt(text);
  const spelt = (spelling: Spelt["spelling"], crs: Crs | undefined): Spelt[] => (crs ? [{ spelling, crs }] : []);
  const texts = [
    ...spelt("WKT", wkt ? await fromWkt(wkt) : undefined),
    ...spelt("PROJ text", await fromText(projIn(mapping))),
    ...spelt("EPSG code", await fromText(code && projTextOf(code))),
  ];
  const parameters = spelt("parameters", crsFromParameters(mapping, metres));
  // CF's parameters cannot say how an oblique grid is turned, that axes count west and south, or Web Mercator.
  const saysMore = texts.some(({ crs }) => /^(omerc|webmerc)|\+axis/.test(crs.method.proj));
  if (saysMore) return texts;
  // CF puts its parameters first. Without the figure of the Earth they are less exact than a text, which has it.
  return statesFigure(mapping) ? [...parameters, ...texts] : [...texts, ...parameters];
}

/** The length of the axes' unit: NaN if it is unknown. A satellite's scan angles count as arcs at its height. */
function metresPer(units: string, { parameters: { h = NaN } }: Crs): number {
  const [factor, unit] = factorIn(units);
  if (/^rad(ians?)?$/.test(unit)) return factor * h;
  return /^microrad(ians?)?$/.test(unit) ? (factor * h) / 1e6 : (metresIn(units) ?? NaN);
}

async function projectionOf(
  { spelling, crs }: Spelt,
  units?: string,
  origin?: Position,
): Promise<Projection | undefined> {
  const transform = await transformOf(crs);
  const metres = units === undefined || isAngular(crs) ? crs.metres : metresPer(units, crs);
  const [left, bottom] = (origin ? transform?.forward?.(...origin) : [0, 0]) ?? [];
  if (!transform || Number.isNaN(metres) || left === undefined || bottom === undefined) return undefined;
  const { x_0 = 0, y_0 = 0 } = crs.parameters;
  return {
    spelling,
    crs: origin ? { ...crs, parameters: { ...crs.parameters, x_0: x_0 - left, y_0: y_0 - bottom } } : crs,
    unproject: (x, y) => transform.inverse(left + x * metres, bottom + y * metres),
    scale: Number((metres / crs.metres).toPrecision(12)),
  };
}

/**
 * Every spelling of a grid mapping that can be used, the one to prefer first.
 *
 * @param units those of the x and y axes
 * @param origin where x and y are 0, if the mapping does not say
 */
export async function projectionsOf(mapping: Attributes, units?: string, origin?: Position): Promise<Projection[]> {
  const spellings = await spellingsIn(mapping, units === undefined ? undefined : metresIn(units));
  const projections = await Promise.all(spellings.map((spelt) => projectionOf(spelt, units, origin)));
  return projections.filter((projection) => projection !== undefined);
}

/** The spheres of GRIB 2, of WRF, of many others, and of GRIB 1. */
const USUAL_RADII = [6_371_229, 6_370_000, 6_371_000, 6_367_470];

/** A mapping that leaves the Earth's figure open, on each of the spheres that models use. */
export const onUsualSpheres = (mapping: Attributes): Attributes[] =>
  statesFigure(mapping) ? [] : USUAL_RADII.map((earth_radius) => ({ ...mapping, earth_radius }));

/** The code of a mapping, if only the table lacks it. One that the table has must be among the spellings that agree. */
function unlistedCode(mapping: Attributes): string | undefined {
  const code = epsgIn(mapping);
  return code && projTextOf(code) === undefined ? code : undefined;
}

/** The CRS to publish for spellings that agree: the file's own words where clients can read them, else ours. */
export function nativeCrsOf(mapping: Attributes, agreeing: [Projection, ...Projection[]]): NativeCrs {
  const [coded, written] = ["EPSG code", "WKT"].map((name) => agreeing.find(({ spelling }) => spelling === name));
  const wkt = written && wktIn(mapping);
  const { crs, scale } = written ?? coded ?? agreeing[0];
  // The unit of a code that is not listed is known only from the WKT that it ends.
  const code = coded ? epsgIn(mapping) : written || crs.metres === 1 ? unlistedCode(mapping) : undefined;
  const ours = coded ? undefined : wkt2Of(crs);
  return { code, wkt2: wkt && isWkt2(wkt) ? wkt : ours, scale: scale === 1 ? undefined : scale };
}

/** The longitude from which a mapping of plain longitude and latitude counts. */
export function primeMeridianOf(mapping: Attributes): number {
  const wkt = wktIn(mapping);
  return numberOf(mapping, "longitude_of_prime_meridian") ?? (wkt ? crsFromWkt(wkt)?.datum.primeMeridian : 0) ?? 0;
}

/** The CRS of plain longitude and latitude, which is WGS 84 unless their mapping says otherwise. */
export async function geographicCrsOf(mapping: Attributes): Promise<NativeCrs> {
  const [wkt, code] = [wktIn(mapping), epsgIn(mapping)];
  const wkt2 = wkt && isWkt2(wkt) && crsFromWkt(wkt)?.method.proj === GEOGRAPHIC ? wkt : undefined;
  if (code || wkt2) return { code, wkt2 };
  const [first] = await spellingsIn(mapping);
  const { semiMajor, inverseFlattening, primeMeridian } = first?.crs.datum ?? WGS84;
  const isWgs84 =
    semiMajor === WGS84.semiMajor && Math.abs(inverseFlattening - WGS84.inverseFlattening) < 1e-3 && !primeMeridian;
  return isWgs84 || !first ? { code: WGS84_CODE } : { wkt2: wkt2Of(first.crs) };
}
