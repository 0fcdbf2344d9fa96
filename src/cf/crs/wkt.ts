// Reads WKT 1, ESRI's WKT and WKT 2, and writes WKT 2.
import {
  crsOf,
  defaultOf,
  GEOGRAPHIC,
  isAngular,
  PARAMETER_KEYS,
  METHODS,
  ROTATED,
  SOUTH_ORIENTED,
  type Crs,
  type Datum,
  type ParameterKey,
  type CrsParameters,
} from "./crs.js";
import { fromSouthPole } from "./parameters.js";

/** `KEYWORD["text",1.5,word,CHILD[…]]`, of which `values` are all but the children. */
interface WktNode {
  keyword: string;
  values: string[];
  children: WktNode[];
}

const MOST_DEPTH = 20;

function parse(text: string): WktNode | undefined {
  const root: WktNode = { keyword: "", values: [], children: [] };
  const open = [root];
  for (const [token, quoted, word, bracket] of text.matchAll(/"((?:[^"]|"")*)"|([^\s"[\](),]+)\s*([[(])?|[\])]/g)) {
    const parent = open.at(-1);
    if (!parent || open.length > MOST_DEPTH) return undefined;
    if (token === "]" || token === ")") open.pop();
    else if (bracket && word) {
      const node: WktNode = { keyword: word.toUpperCase(), values: [], children: [] };
      parent.children.push(node);
      open.push(node);
    } else parent.values.push(quoted ?? word ?? "");
  }
  return open.length === 1 ? root : undefined;
}

const childrenOf = (node: WktNode | undefined, keyword: RegExp): WktNode[] =>
  node?.children.filter((child) => keyword.test(child.keyword)) ?? [];

/** The first node with such a keyword, at any depth. */
function find(node: WktNode, keyword: RegExp): WktNode | undefined {
  for (const child of node.children) {
    const found = keyword.test(child.keyword) ? child : find(child, keyword);
    if (found) return found;
  }
  return undefined;
}

/** The size of a node's own unit, in metres or radians. */
function unitOf(node: WktNode | undefined): number | undefined {
  const [unit] = childrenOf(node, /UNIT$/);
  return unit && Number(unit.values[1]);
}

/** WKT rounds the size of a degree, which must not show in the value. */
const asDegrees = (value: number, radians = Math.PI / 180): number =>
  Number(((value * radians * 180) / Math.PI).toPrecision(13));

const fold = (name = ""): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

const PARAMETER_NAMES: [RegExp, ParameterKey][] = [
  [/^(falseeasting|eastingat)/, "x_0"],
  [/^(falsenorthing|northingat)/, "y_0"],
  [/^(scalefactor|ellipsoidscalingfactor)/, "k_0"],
  [/^((pseudo)?standardparallel1|latitudeof(1st|pseudo)?standardparallel)$/, "lat_1"],
  [/^(standardparallel2|latitudeof2ndstandardparallel)$/, "lat_2"],
  [/^(latitudeof(\w*origin|\w*cent(er|re)|thesouthernpole\w*)|gridnorthpolelatitude\w*|olatp)$/, "lat_0"],
  [
    /^(longitudeof(\w*origin|\w*cent(er|re)|thesouthernpole\w*)|gridnorthpolelongitude\w*|centralmeridian|lon0)$/,
    "lon_0",
  ],
  [/^(azimuth|colatitudeofconeaxis)/, "alpha"],
  [/^(rectifiedgridangle|anglefromrectified|xyplanerotation|northpolegridlongitude|olonp)/, "gamma"],
  [/^(satellite|viewpoint)?height$/, "h"],
];
const LENGTHS: ParameterKey[] = ["x_0", "y_0", "h"];

/** @returns nothing if a parameter that is not 0 is unknown */
function parametersIn(conversion: WktNode, metres: number, radians: number | undefined): CrsParameters | undefined {
  const parameters: CrsParameters = {};
  for (const node of childrenOf(conversion, /^PARAMETER$/)) {
    const [name, value] = [fold(node.values[0]), Number(node.values[1])];
    const key = PARAMETER_NAMES.find(([spelling]) => spelling.test(name))?.[1];
    if (!key) {
      if (value !== 0) return undefined;
    } else if (key === "k_0") parameters[key] = value * (unitOf(node) ?? 1);
    else if (LENGTHS.includes(key)) parameters[key] = value * (unitOf(node) ?? metres);
    else parameters[key] = asDegrees(value, unitOf(node) ?? radians);
  }
  return parameters;
}

/** The projection under the name that `METHODS` has for it, and its parameters. */
function projectionIn(name: string, given: CrsParameters, datum: Datum): [string | undefined, CrsParameters] {
  const { lat_0 = 0, lon_0 = 0 } = given;
  if (name === "polerotationgribconvention") return [ROTATED, fromSouthPole(lat_0, lon_0)];
  if (/^projobtranoproj(lon|lat)/.test(name)) return [ROTATED, { ...given, lon_0: lon_0 - 180 }];
  // WKT 1 has the standard parallel of a polar grid where its origin should be.
  if (name === "polarstereographic" && given.lat_1 === undefined)
    return ["stere", { ...given, lat_0: undefined, lat_1: lat_0 }];
  const plain = datum.inverseFlattening === 0 ? name.replace(/spherical$/, "") : name;
  return [METHODS.find((method) => fold(method.name) === plain || method.aliases?.includes(plain))?.proj, given];
}

function datumIn(crs: WktNode, root: WktNode): Datum {
  const [ellipsoid, meridian] = [find(crs, /^(ELLIPSOID|SPHEROID)$/), find(crs, /^PRIME(M|MERIDIAN)$/)];
  return {
    name: find(crs, /^(DATUM|ENSEMBLE)$/)?.values[0],
    semiMajor: Number(ellipsoid?.values[1]) * (unitOf(ellipsoid) ?? 1),
    inverseFlattening: Number(ellipsoid?.values[2]),
    primeMeridian: asDegrees(Number(meridian?.values[1] ?? 0), unitOf(meridian)),
    toWgs84: find(root, /^TOWGS84$/)?.values.map(Number),
  };
}

/** Axes must run east and north, or as the method says. Those of a polar grid both run along meridians. */
function pointsAsExpected(axes: WktNode[], proj: string, { lat_0 = 0 }: CrsParameters): boolean {
  const directions = axes
    .slice(0, 2)
    .map(({ values }) => fold(values[1]))
    .sort()
    .join();
  if (proj === SOUTH_ORIENTED) return ["", "south,west"].includes(directions);
  // Krovak counts south and west unless it says otherwise.
  if (proj === "krovak") return directions === "east,north";
  const isPolar = proj === "stere" || Math.abs(lat_0) === 90;
  return ["", "east,north", ...(isPolar ? ["north,north", "south,south", "unknown,unknown"] : [])].includes(directions);
}

/** GDAL adds PROJ text to WKT 1 where the rest of it would mislead, as for Web Mercator. */
export const extensionIn = (wkt: string): string | undefined => /EXTENSION\["PROJ4", ?"([^"]*)"/.exec(wkt)?.[1];

export const isWkt2 = (wkt: string): boolean => /^(PROJ|GEOG|GEOD|BOUND|COMPOUND)CRS\[/.test(wkt);

export function crsFromWkt(wkt: string): Crs | undefined {
  const root = parse(wkt);
  const node = root && find(root, /^(PROJ(CS|CRS|ECTEDCRS)|DERIVEDPROJCRS|GEO[GD](CS|CRS))$/);
  if (!node || node.keyword === "DERIVEDPROJCRS") return undefined;
  const [datum, axes] = [datumIn(node, root), childrenOf(node, /^AXIS$/)];
  const conversion = find(node, /CONVERSION$/) ?? node;
  const method = find(conversion, /^(METHOD|PROJECTION)$/);
  if (!method) return node.keyword.startsWith("GEO") ? crsOf(GEOGRAPHIC, {}, datum) : undefined;

  const metres = node.keyword.startsWith("GEO") ? 1 : (unitOf(node) ?? unitOf(axes[0]) ?? 1);
  const given = parametersIn(conversion, metres, unitOf(find(node, /^(GEOGCS|BASEGEO[GD]CRS)$/)));
  const [proj, parameters] = given ? projectionIn(fold(method.values[0]), given, datum) : [];
  if (!proj || !parameters || !pointsAsExpected(axes, proj, parameters)) return undefined;
  const crs = crsOf(proj, parameters, datum, metres);
  return crs && { ...crs, name: node.values[0] };
}

const DEGREE = 'ANGLEUNIT["degree",0.0174532925199433]';
const UNIT_NAMES = new Map([
  [1, "metre"],
  [1000, "kilometre"],
  [0.3048, "foot"],
  [1200 / 3937, "US survey foot"],
]);

const quoted = (name = "unknown"): string => `"${name.replace(/[^\w ./()+-]/g, "").slice(0, 100)}"`;
const lengthUnit = (metres: number): string => `LENGTHUNIT[${quoted(UNIT_NAMES.get(metres))},${metres}]`;

export function wkt2Of(crs: Crs): string {
  const { method, parameters, datum } = crs;
  const ellipsoid = `ELLIPSOID["unknown",${datum.semiMajor},${datum.inverseFlattening}]`;
  const meridian = datum.primeMeridian === 0 ? "" : `,PRIMEM["unknown",${datum.primeMeridian},${DEGREE}]`;
  const base = `"unknown",DATUM[${quoted(datum.name)},${ellipsoid}]${meridian}`;
  const angles = `CS[ellipsoidal,2],AXIS["longitude",east],AXIS["latitude",north],${DEGREE}`;
  if (method.proj === GEOGRAPHIC) return `GEOGCRS[${base},${angles}]`;

  const unitFor = (key: ParameterKey): string =>
    key === "k_0" ? 'SCALEUNIT["unity",1]' : LENGTHS.includes(key) ? lengthUnit(1) : DEGREE;
  const values = PARAMETER_KEYS.filter((key) => key in method.takes).map(
    (key) => `PARAMETER["${method.takes[key]}",${parameters[key] ?? defaultOf(key)},${unitFor(key)}]`,
  );
  const conversion = `["unknown",METHOD["${method.name}"],${values.join()}]`;
  const start = `${quoted(crs.name)},BASEGEOGCRS[${base}]`;
  if (isAngular(crs)) return `GEOGCRS[${start},DERIVINGCONVERSION${conversion},${angles}]`;
  const axes = method.proj === SOUTH_ORIENTED ? 'AXIS["x",west],AXIS["y",south]' : 'AXIS["x",east],AXIS["y",north]';
  return `PROJCRS[${start},CONVERSION${conversion},CS[Cartesian,2],${axes},${lengthUnit(crs.metres)}]`;
}
