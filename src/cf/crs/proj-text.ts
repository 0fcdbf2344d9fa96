// Reads PROJ text, such as `+proj=utm +zone=33 +datum=WGS84`.
import { isObject, listOf } from "../../common/json.js";
import { numbersIn } from "../variable.js";
import {
  crsOf,
  figureOf,
  GEOGRAPHIC,
  PARAMETER_KEYS,
  ROTATED,
  type Crs,
  type Datum,
  type CrsParameters,
} from "./crs.js";
import { metresIn } from "./attributes.js";

type Terms = Map<string, string>;

const SYNONYMS = new Map([
  ["k", "k_0"],
  ["no_off", "no_uoff"],
]);
const OF_DATUM = ["ellps", "datum", "a", "b", "rf", "f", "R", "pm", "towgs84"];
const OF_METHOD = ["proj", "lat_ts", "lonc", "zone", "south", "sweep", "no_uoff", "o_proj", "o_lat_p", "o_lon_p"];
const OF_AXES = ["axis", "units", "to_meter"];
/** A grid of datum shifts moves a place by metres. */
const HARMLESS = ["no_defs", "type", "wktext", "over", "nadgrids", "geoidgrids", "vunits", "lon_wrap", "title", "init"];
const KNOWN = new Set<string>([...PARAMETER_KEYS, ...OF_DATUM, ...OF_METHOD, ...OF_AXES, ...HARMLESS]);

/** Only proj4 knows the ellipsoids, datums and prime meridians by name. */
async function datumIn(terms: Terms): Promise<Datum> {
  const { default: proj4 } = await import("proj4");
  const named = ["ellps", "datum", "pm"].flatMap((key) => (terms.has(key) ? `+${key}=${terms.get(key)}` : []));
  const known: unknown = new proj4.Proj(["+proj=longlat", ...named].join(" "));
  const { a, b, from_greenwich = 0, datum_params } = isObject(known) ? known : {};
  const [radius, major, minor, rf, f] = ["R", "a", "b", "rf", "f"].map((key) => numbersIn(terms.get(key))[0]);
  const namedFigure = figureOf(Number(a), Number(b));
  const flattening =
    rf ?? (f ? 1 / f : undefined) ?? (terms.has("ellps") && !minor ? namedFigure.inverseFlattening : 0);
  const ownFigure = radius ? figureOf(radius) : major && figureOf(major, minor, flattening);
  return {
    ...(ownFigure || namedFigure),
    name: ownFigure ? undefined : terms.get("datum")?.replace("WGS84", "World Geodetic System 1984"),
    primeMeridian: (Number(from_greenwich) * 180) / Math.PI,
    toWgs84: numbersIn(terms.get("towgs84") ?? (ownFigure ? "" : listOf(datum_params).join())),
  };
}

/** The projection under the name that `METHODS` has for it, and its parameters. */
function projectionIn(terms: Terms): [string, CrsParameters] {
  const number = (key: string): number | undefined => (terms.has(key) ? Number(terms.get(key)) : undefined);
  const given: CrsParameters = Object.fromEntries(PARAMETER_KEYS.map((key) => [key, number(key)]));
  const proj = terms.get("proj") ?? "";
  if (["stere", "merc", "cea", "eqc"].includes(proj)) given.lat_1 = number("lat_ts");
  if (proj === "omerc") given.lon_0 = number("lonc");
  if (/^(longlat|latlong|lonlat|latlon)$/.test(proj)) return [GEOGRAPHIC, {}];
  switch (proj) {
    case "utm": {
      const y_0 = terms.has("south") ? 10_000_000 : 0;
      return ["tmerc", { lon_0: (number("zone") ?? NaN) * 6 - 183, k_0: 0.9996, x_0: 500_000, y_0 }];
    }
    case "ups":
      return ["stere", { lat_0: terms.has("south") ? -90 : 90, k_0: 0.994, x_0: 2_000_000, y_0: 2_000_000 }];
    case "etmerc":
      return ["tmerc", given];
    case "stere":
      return [proj, { ...given, lat_0: given.lat_0 ?? 0 }];
    case "merc":
      return [proj, { ...given, lat_0: undefined, k_0: given.lat_1 ? undefined : given.k_0 }];
    case "somerc":
      return ["omerc", { ...given, alpha: 90 }];
    case "omerc":
      return [terms.has("no_uoff") ? "omerc +no_uoff" : proj, given];
    case "geos":
      return [`geos +sweep=${terms.get("sweep") ?? "y"}`, given];
    case ROTATED: {
      const pole = { lat_0: number("o_lat_p") ?? NaN, lon_0: (given.lon_0 ?? 0) - 180, gamma: number("o_lon_p") };
      return [/^(lon|lat)/.test(terms.get("o_proj") ?? "") ? ROTATED : "", pole];
    }
    default:
      return [proj, given];
  }
}

export async function crsFromProjText(text: string): Promise<Crs | undefined> {
  const terms: Terms = new Map();
  for (const [, key = "", value = ""] of text.matchAll(/(?:^|\s)\+?(\w+)(?: ?= ?(\S+))?/g)) {
    const name = SYNONYMS.get(key) ?? key;
    if (!KNOWN.has(name)) return undefined;
    if (!terms.has(name)) terms.set(name, value);
  }
  const [proj, parameters] = projectionIn(terms);
  const axis = terms.get("axis") ?? "enu";
  const isAngle = proj === ROTATED || proj === GEOGRAPHIC;
  const metres = isAngle ? 1 : Number(terms.get("to_meter") ?? metresIn(terms.get("units") ?? "m"));
  return crsOf(axis === "enu" ? proj : `${proj} +axis=${axis}`, parameters, await datumIn(terms), metres);
}
