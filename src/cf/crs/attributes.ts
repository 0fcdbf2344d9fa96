// What the attributes of a grid mapping and of its axes say, before any of it is worked out.
import { createRequire } from "node:module";
import { isText, listOf } from "../../common/json.js";
import { factorIn, textOf, type Attributes } from "../variable.js";

export const WGS84_CODE = "EPSG:4326";

const WKT = ["crs_wkt", "spatial_ref", "esri_pe_string", "wkt"];
const PROJ = [
  "proj4",
  "proj4_string",
  "proj4text",
  "proj4_params",
  "proj4string",
  "proj_params",
  "projection",
  "crs",
  "proj",
  "proj_string",
  "projdef",
  "pyproj_srs",
];
const CODE = ["epsg_code", "EPSG_code", "epsg", "EPSG", "srid", "crs"];

/** The attributes in which a CRS is written as text, beside or in place of CF's parameters. */
export const CRS_ATTRIBUTES = [...WKT, ...PROJ, ...CODE];

function firstMatch(attributes: Attributes, names: string[], pattern: RegExp): RegExpExecArray | undefined {
  return names.map((name) => pattern.exec(textOf(attributes, name) ?? "")).find((match) => match !== null);
}

export const wktIn = (attributes: Attributes): string | undefined =>
  firstMatch(attributes, WKT, /^[A-Z_]+ ?\[.*/s)?.[0];

export const projIn = (attributes: Attributes): string | undefined => firstMatch(attributes, PROJ, /.*\+proj=.*/s)?.[0];

/** `EPSG:n`, from an attribute of its own or from the end of the WKT. */
export function epsgIn(attributes: Attributes): string | undefined {
  const stated = firstMatch(attributes, [...CODE, ...PROJ], /(?:^|epsg:+)([1-9]\d{3,4})$/i);
  const inWkt = /(?:AUTHORITY|ID)\["EPSG", ?"?(\d+)"?\]\]$/.exec(wktIn(attributes) ?? "");
  const number = stated?.[1] ?? inWkt?.[1];
  return number === undefined ? undefined : `EPSG:${number}`;
}

/** The table has these wrong: two lack their axes, and one has its false easting in another unit. */
const MISLISTED = ["EPSG:2065", "EPSG:5513", "EPSG:3167"];

let definitions: Map<unknown, unknown> | undefined;

/** The PROJ text of an EPSG code, from a table that is loaded when the first is met. */
export function projTextOf(code: string): string | undefined {
  if (!definitions) {
    const table: unknown = createRequire(import.meta.url)("proj4js-definitions/proj4js-definitions.json");
    definitions = new Map(listOf(table).map((entry) => [listOf(entry)[0], listOf(entry)[1]]));
  }
  const definition = definitions.get(code);
  return isText(definition) && !MISLISTED.includes(code) ? definition : undefined;
}

/** Whether a grid mapping defines plain longitude and latitude. */
export function isGeographic(attributes: Attributes): boolean {
  const [name, wkt, proj] = [textOf(attributes, "grid_mapping_name"), wktIn(attributes), projIn(attributes)];
  if (name !== undefined) return name === "latitude_longitude";
  if (wkt !== undefined) return wkt.startsWith("GEO") && !wkt.includes("DERIVINGCONVERSION");
  const code = epsgIn(attributes);
  const text = proj ?? (code === undefined || code === WGS84_CODE ? undefined : projTextOf(code));
  return text === undefined ? code === WGS84_CODE : /\+proj=(longlat|latlong)/.test(text);
}

const METRES: [RegExp, number][] = [
  [/^(m|meters?|metres?)$/, 1],
  [/^(km|kilometers?|kilometres?)$/, 1000],
  [/^(us.?(survey.?)?f(oo|ee)?t|f(oo|ee)?t.?us|survey.?f(oo|ee)t)$/, 1200 / 3937],
  [/^(ft|(international.?)?f(oo|ee)t)$/, 0.3048],
];

/** The length of a unit such as `km`, `1000 m` or `US_survey_foot`. */
export function metresIn(units: string): number | undefined {
  const [factor, unit] = factorIn(units);
  const metres = METRES.find(([name]) => name.test(unit))?.[1];
  return metres && factor * metres;
}
