/** A series is the Items of a Collection that differ only in time. Each Item's own dataset says which it is in. */
import { unitsOf } from "../cf/variable.js";
import { digest } from "../common/digest.js";
import type { JsonObject } from "../common/json.js";
import { byText, unique } from "../common/lists.js";
import type { Description, Dimension, FeatureType } from "../describe/description.js";
import { MONTH } from "../thredds/names.js";
import { safeId } from "./ids.js";

const HASH = /(?<![a-z0-9])([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|(?=\d*[a-f])[0-9a-f]{16,})(?![a-z0-9])/g;

/** Numbers that are named as a member, a scenario, a version or a level. */
const NOT_TIME = new RegExp(
  [
    /(?<![a-z])r\d+i\d+p\d+(f\d+)?/,
    /(?<![a-z])(mem|member|mbr|ens|ensemble|reali[sz]ation|ssp|rcp|tile)[-_=]?\d{1,4}(?!\d)/,
    /(?<![a-z])(run|exp|version|v)[-_=]?\d{1,3}(\.\d{1,3})*(?!\d)/,
    /(?<=\/)v\d+(?=\/)/,
    /\d+(hpa|mb|km)(?![a-z])/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** Four digits or more, with any day and month before them and all the numbers that run on from them. */
const DATE =
  /(?<![a-z\d])(\d\d[-_.]){1,2}\d{4}(?!\d)|\d{4}([-_]?[mw]\d\d|[-_]?q[1-4]|\d*)([-_./:t]\d+|[-_]?[dh]\d\d(?!\d))*/g;
const NUMBERED_TIME =
  /(?<![a-z])((day|doy|week|month|hour|step|lead|cycle|part)[-_=]?\d+|(f[chf]?|t)\d+|\d+(z|utc|h))/g;

/** A year, a month and a day are told apart, since a file of one time may have no other sign of its frequency. */
function dateMark(date: string): string {
  if (/^\d{4}$/.test(date)) return "#";
  return /^\d{4}\D*\d\d?$/.test(date) ? "#month" : "#day";
}

/**
 * A path without what changes from one time to the next.
 *
 * @param isId whether a long number names a platform, and so stays
 * @example undatedPath("2020/01/sst_mem03_20200102.nc") // "#month/sst_@_#day mem03"
 */
export function undatedPath(path: string, isId: (digits: string) => boolean = () => false): string {
  const kept: string[] = [];
  const keep = (text: string): string => {
    kept.push(text);
    return "@";
  };
  const undated = path
    .toLowerCase()
    .replace(/\.(nc[34]?|cdf)(\.gz|\.bz2)?$/, "")
    .replace(HASH, "#")
    .replace(NOT_TIME, keep)
    .replace(/\d{5,}/g, (digits) => (isId(digits) ? keep(digits) : digits))
    .replace(MONTH, "00")
    .replace(DATE, dateMark)
    .replace(NUMBERED_TIME, "#");
  // Where no date comes after it or in the same name, the last number counts the files.
  return [undated.replace(/(?<=(^|\/)[^/#]*)\d+(-\d+)*(?=[^\d#]*$)/, "#"), ...kept].join(" ");
}

/** The attributes, and groups of the path pattern, that tell a model's runs or a network's platforms apart. */
const VARIANT =
  /^(scenario|rcp|ssp|(driving_|sub_)?experiment|(ensemble_)?member|ensemble|reali[sz]ation|perturbation|variant|(driving_)?model|case|tile)(_?(id|name|label|index|number))?$|^(driving_)?source_id$/i;
const PLATFORM = /^((station|site)(_(id|name|code))?|platform_(id|code|number)|wmo_(id|platform_code))$/i;

const entriesLike = (fields: JsonObject, pattern: RegExp): [string, unknown][] =>
  Object.entries(fields)
    .filter(([name]) => pattern.test(name))
    .sort(([a], [b]) => byText(a, b));

/** What a file's attributes say of its member, scenario or model. */
export const variantOf = (attributes: JsonObject): [string, unknown][] => entriesLike(attributes, VARIANT);

/** Their place and their sampling change from file to file. */
export const MOVING: (FeatureType | undefined)[] = ["swath", "point", "profile", "trajectory", "trajectoryProfile"];

const isTimeLike = ({ kind, name, unit = "", time }: Partial<Dimension> & { name: string }): boolean =>
  kind === "time" ||
  time !== undefined ||
  /time|record|step|lead/i.test(name) ||
  /^(second|minute|hour|day)s?\b| since /i.test(unit);

/** The axes and the area of a field; the place, the levels and the members of a station. */
function gridOf({ featureType, footprint, dimensions, variables }: Description, isNamed: boolean): unknown {
  const isField = featureType === "grid" || featureType === "mesh";
  const used = variables.flatMap((variable) => (variable.role === "data" ? variable.dimensions : []));
  const axes = dimensions
    .filter((dimension) => used.includes(dimension.name) && !isTimeLike(dimension))
    .filter(({ kind, name }) => isField || VARIANT.test(name) || (kind === "z" && featureType !== "timeSeriesProfile"))
    .map(({ length, extent, values }) => [length, values ?? extent]);
  // A mooring is laid again a little way off, and the stations of a network come and go.
  const isPlaced = isField || (footprint?.geometry.type === "Point" && !isNamed);
  return [axes, isPlaced && footprint?.bbox.map((edge) => Math.round(edge * (isField ? 1000 : 100)))];
}

/**
 * The name of an Item's series: its first variable and its frequency, for people, and a hash of all that the Items
 * of one series have in common. An Item with no time is alone in its series.
 *
 * @param groups what the path pattern found
 * @example "tas_P1D_3fa2c1d0"
 */
export function seriesOf(
  paths: string[],
  description: Description,
  frequency: string | undefined,
  groups: JsonObject,
): string {
  const { featureType, time, attributes, variables } = description;
  const isMoving = MOVING.includes(featureType);
  const fields = { ...attributes, ...groups };
  const platform = entriesLike(fields, PLATFORM);
  // No date has five digits, and one of seven is a year and its day.
  const isId = (digits: string): boolean =>
    !["grid", "mesh", "swath"].includes(featureType ?? "") &&
    (digits.length === 5 || (digits.length === 7 && Math.abs(parseInt(time?.start ?? "") - Number(digits) / 1000) > 2));
  const data = variables.filter(({ role }) => role === "data").sort((a, b) => byText(a.name, b.name));
  const scalars = variables.flatMap(({ name, dimensions, values }) =>
    values && dimensions.length === 0 && !isTimeLike({ name }) ? [[name, values]] : [],
  );
  const common = [
    time ? unique(paths.map((path) => undatedPath(path, isId))).sort() : paths,
    data.map((variable) => [variable.name, unitsOf(variable)?.replace(/ since .*/, "")]),
    time?.calendar,
    variantOf(fields),
    platform,
    isMoving ? undefined : [frequency, scalars, gridOf(description, platform.length > 0)],
  ];
  const subject = data[0] && safeId(data[0].name).slice(0, 40);
  return [subject, isMoving ? "" : frequency, digest(JSON.stringify(common), 8)].filter(Boolean).join("_");
}
