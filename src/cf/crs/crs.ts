// One form for a CRS, however a file spells it. It holds only what `test/cf/proj.test.ts` compares with PROJ, so a
// method or a parameter that is not listed here gives no footprint rather than a wrong one.

/** By their PROJ keys, in degrees and metres. `lat_1` also stands for `lat_ts`, and `lon_0` for `lonc`. */
export const PARAMETER_KEYS = ["lat_0", "lon_0", "lat_1", "lat_2", "alpha", "gamma", "k_0", "h", "x_0", "y_0"] as const;
export type ParameterKey = (typeof PARAMETER_KEYS)[number];
export type CrsParameters = Partial<Record<ParameterKey, number>>;

export interface Datum {
  name?: string;
  semiMajor: number;
  /** 0 for a sphere. */
  inverseFlattening: number;
  primeMeridian: number;
  toWgs84?: number[];
}

export const WGS84: Datum = { semiMajor: 6_378_137, inverseFlattening: 298.257223563, primeMeridian: 0 };

export interface Method {
  /** Its PROJ name, with any flags. */
  proj: string;
  /** Its name in WKT 2. */
  name: string;
  /** Its names in WKT 1, in lower case and without punctuation. */
  aliases?: string[];
  /** The parameters that it takes, with their names in WKT 2. */
  takes: Partial<Record<ParameterKey, string>>;
  /** Tells it from another variant of the same projection. */
  when?: (parameters: CrsParameters) => boolean;
}

export interface Crs {
  name?: string;
  method: Method;
  parameters: CrsParameters;
  datum: Datum;
  /** The length of its unit; 1 if that is the degree. */
  metres: number;
}

const OFFSET = { x_0: "False easting", y_0: "False northing" };
const MERIDIAN = { lon_0: "Longitude of natural origin", ...OFFSET };
const ORIGIN = { lat_0: "Latitude of natural origin", ...MERIDIAN };
const SCALED = { ...ORIGIN, k_0: "Scale factor at natural origin" };
const CYLINDER = { lat_1: "Latitude of 1st standard parallel", ...MERIDIAN };
const CONE = {
  lat_0: "Latitude of false origin",
  lon_0: "Longitude of false origin",
  lat_1: "Latitude of 1st standard parallel",
  lat_2: "Latitude of 2nd standard parallel",
  x_0: "Easting at false origin",
  y_0: "Northing at false origin",
};
const OBLIQUE = {
  lat_0: "Latitude of projection centre",
  lon_0: "Longitude of projection centre",
  alpha: "Azimuth of initial line",
  gamma: "Angle from Rectified to Skew Grid",
  k_0: "Scale factor on initial line",
};
const SATELLITE = { ...MERIDIAN, h: "Satellite Height" };

const isPolar = ({ lat_0 = 0 }: CrsParameters): boolean => Math.abs(lat_0) === 90;
const hasParallel = ({ lat_1 }: CrsParameters): boolean => lat_1 !== undefined;
const hasHeight = ({ h = 0 }: CrsParameters): boolean => h > 0;
const hasAzimuth = ({ alpha }: CrsParameters): boolean => alpha !== undefined;

export const ROTATED = "ob_tran";
export const GEOGRAPHIC = "longlat";
export const SOUTH_ORIENTED = "tmerc +axis=wsu";

export const METHODS: readonly Method[] = [
  { proj: "tmerc", name: "Transverse Mercator", aliases: ["gausskruger"], takes: SCALED },
  { proj: SOUTH_ORIENTED, name: "Transverse Mercator (South Orientated)", takes: SCALED },
  {
    proj: "lcc",
    name: "Lambert Conic Conformal (2SP)",
    aliases: ["lambertconformalconic2sp", "lambertconformalconic"],
    takes: CONE,
    when: hasParallel,
  },
  { proj: "lcc", name: "Lambert Conic Conformal (1SP)", aliases: ["lambertconformalconic1sp"], takes: SCALED },
  { proj: "lcc", name: "Lambert Conic Conformal (2SP Michigan)", takes: { ...CONE, k_0: "Ellipsoid scaling factor" } },
  {
    proj: "aea",
    name: "Albers Equal Area",
    aliases: ["albersconicequalarea", "albers"],
    takes: CONE,
    when: hasParallel,
  },
  { proj: "eqdc", name: "Equidistant Conic", takes: CONE, when: hasParallel },
  { proj: "laea", name: "Lambert Azimuthal Equal Area", takes: ORIGIN },
  { proj: "aeqd", name: "Azimuthal Equidistant", aliases: ["modifiedazimuthalequidistant"], takes: ORIGIN },
  { proj: "ortho", name: "Orthographic", takes: ORIGIN },
  { proj: "gnom", name: "Gnomonic", takes: ORIGIN },
  { proj: "cass", name: "Cassini-Soldner", aliases: ["cassini"], takes: ORIGIN },
  { proj: "poly", name: "American Polyconic", aliases: ["polyconic"], takes: ORIGIN },
  { proj: "nzmg", name: "New Zealand Map Grid", takes: ORIGIN },
  {
    proj: "stere",
    name: "Polar Stereographic (variant B)",
    aliases: ["stereographicnorthpole", "stereographicsouthpole"],
    takes: { lat_1: "Latitude of standard parallel", lon_0: "Longitude of origin", ...OFFSET },
    when: hasParallel,
  },
  {
    proj: "stere",
    name: "Polar Stereographic (variant A)",
    aliases: ["polarstereographic"],
    takes: SCALED,
    when: isPolar,
  },
  { proj: "stere", name: "Stereographic", takes: SCALED },
  { proj: "sterea", name: "Oblique Stereographic", aliases: ["doublestereographic"], takes: SCALED },
  {
    proj: "merc",
    name: "Mercator (variant B)",
    aliases: ["mercator2sp", "mercator"],
    takes: CYLINDER,
    when: hasParallel,
  },
  { proj: "merc", name: "Mercator (variant A)", aliases: ["mercator1sp"], takes: SCALED, when: ({ lat_0 }) => !lat_0 },
  {
    proj: "webmerc",
    name: "Popular Visualisation Pseudo Mercator",
    aliases: ["mercatorauxiliarysphere"],
    takes: MERIDIAN,
  },
  {
    proj: "omerc",
    name: "Hotine Oblique Mercator (variant B)",
    aliases: ["hotineobliquemercatorazimuthcenter", "rectifiedskeworthomorphiccenter"],
    takes: { ...OBLIQUE, x_0: "Easting at projection centre", y_0: "Northing at projection centre" },
    when: hasAzimuth,
  },
  {
    proj: "omerc +no_uoff",
    name: "Hotine Oblique Mercator (variant A)",
    aliases: [
      "hotineobliquemercator",
      "hotineobliquemercatorazimuthnaturalorigin",
      "rectifiedskeworthomorphicnaturalorigin",
    ],
    takes: { ...OBLIQUE, ...OFFSET },
    when: hasAzimuth,
  },
  {
    proj: "krovak",
    name: "Krovak (North Orientated)",
    aliases: ["krovak"],
    takes: {
      lat_0: "Latitude of projection centre",
      lon_0: "Longitude of origin",
      lat_1: "Latitude of pseudo standard parallel",
      alpha: "Co-latitude of cone axis",
      k_0: "Scale factor on pseudo standard parallel",
      ...OFFSET,
    },
  },
  {
    proj: "cea",
    name: "Lambert Cylindrical Equal Area",
    aliases: ["cylindricalequalarea", "behrmann"],
    takes: CYLINDER,
  },
  {
    proj: "eqc",
    name: "Equidistant Cylindrical",
    aliases: ["equirectangular", "platecarree"],
    takes: { ...CYLINDER, ...ORIGIN },
  },
  { proj: "sinu", name: "Sinusoidal", takes: MERIDIAN },
  { proj: "moll", name: "Mollweide", takes: MERIDIAN },
  { proj: "robin", name: "Robinson", takes: MERIDIAN },
  { proj: "mill", name: "Miller Cylindrical", takes: MERIDIAN },
  { proj: "eqearth", name: "Equal Earth", takes: MERIDIAN },
  { proj: "geos +sweep=x", name: "Geostationary Satellite (Sweep X)", takes: SATELLITE, when: hasHeight },
  {
    proj: "geos +sweep=y",
    name: "Geostationary Satellite (Sweep Y)",
    aliases: ["geostationarysatellite"],
    takes: SATELLITE,
    when: hasHeight,
  },
  {
    proj: "nsper",
    name: "Vertical Perspective",
    aliases: ["verticalnearsideperspective"],
    takes: {
      lat_0: "Latitude of topocentric origin",
      lon_0: "Longitude of topocentric origin",
      h: "Viewpoint height",
      ...OFFSET,
    },
    when: hasHeight,
  },
  {
    proj: ROTATED,
    name: "Pole rotation (netCDF CF convention)",
    takes: {
      lat_0: "Grid north pole latitude (netCDF CF convention)",
      lon_0: "Grid north pole longitude (netCDF CF convention)",
      gamma: "North pole grid longitude (netCDF CF convention)",
    },
  },
  { proj: GEOGRAPHIC, name: "", takes: {} },
];

export const defaultOf = (key: ParameterKey): number => (key === "k_0" ? 1 : 0);

export const isAngular = ({ method }: Crs): boolean => method.proj === ROTATED || method.proj === GEOGRAPHIC;

export function eccentricitySquared({ inverseFlattening }: Datum): number {
  return inverseFlattening === 0 ? 0 : (2 - 1 / inverseFlattening) / inverseFlattening;
}

/** The parameters as one of the projection's variants takes them, where PROJ allows other ways to say the same. */
function tidied(proj: string, given: CrsParameters, datum: Datum): CrsParameters {
  const { lat_0, lat_1, lat_2, k_0 = 1, alpha, gamma } = given;
  if (proj === "lcc") {
    const isTangent = (lat_1 ?? lat_0) === lat_0 && (lat_2 ?? lat_0) === lat_0;
    if (isTangent && k_0 !== 1) return { ...given, lat_1: undefined, lat_2: undefined };
    return {
      ...given,
      lat_0: lat_0 ?? (lat_2 === undefined ? lat_1 : 0),
      lat_1: lat_1 ?? lat_0,
      lat_2: lat_2 ?? lat_1 ?? lat_0,
    };
  }
  if (proj === "stere" && lat_1 !== undefined) {
    // With no origin, the standard parallel says which pole it is.
    const pole = lat_0 ?? 90 * Math.sign(lat_1);
    if (Math.abs(pole) !== 90 || Math.abs(lat_1) === 90) return { ...given, lat_0: pole, lat_1: undefined };
    return { ...given, lat_0: undefined, k_0: undefined, lat_1: Math.abs(lat_1 || 1e-9) * Math.sign(pole) };
  }
  if (proj === "krovak") return { ...given, lat_1: lat_1 ?? 78.5 };
  if (proj === "merc" && lat_1 === 0 && k_0 !== 1) return { ...given, lat_1: undefined };
  if (proj === "cea" && lat_1 === undefined) {
    const sine = Math.sqrt((1 - k_0 ** 2) / (1 - k_0 ** 2 * eccentricitySquared(datum)));
    return { ...given, k_0: undefined, lat_1: (Math.asin(sine) * 180) / Math.PI };
  }
  return proj.startsWith("omerc") ? { ...given, gamma: gamma ?? alpha } : given;
}

/** The CRS of a projection by its PROJ name; nothing if that is unknown, or has no use for one of the parameters. */
export function crsOf(proj: string, given: CrsParameters, datum: Datum, metres = 1): Crs | undefined {
  const parameters = tidied(proj, given, datum);
  const numbers = [...PARAMETER_KEYS.map((key) => parameters[key] ?? 0), datum.inverseFlattening, datum.primeMeridian];
  if (!numbers.every(Number.isFinite) || !(datum.semiMajor > 0 && metres > 0)) return undefined;
  const stated = PARAMETER_KEYS.filter((key) => (parameters[key] ?? defaultOf(key)) !== defaultOf(key));
  const method = METHODS.find(
    (one) => one.proj === proj && stated.every((key) => key in one.takes) && (one.when?.(parameters) ?? true),
  );
  return method && { method, parameters, datum, metres };
}

/** The Earth's figure from its semi-major axis and one of the other two. */
export function figureOf(semiMajor: number, semiMinor?: number, inverseFlattening = 0): Datum {
  const isFlattened = semiMinor && semiMinor !== semiMajor;
  return {
    semiMajor,
    inverseFlattening: isFlattened ? semiMajor / (semiMajor - semiMinor) : inverseFlattening,
    primeMeridian: 0,
  };
}
