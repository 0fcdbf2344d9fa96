import { readCalendar } from "../../cf/calendar.js";
import type { CfFile } from "../../cf/coordinates/coordinates.js";
import type { Coordinate, Positions } from "../../cf/coordinates/types.js";
import { readInstant, readLabel } from "../../cf/dates.js";
import { baseName, numbersIn, sizeOf, textOf, type AttributeValue, type Attributes } from "../../cf/variable.js";
import { remembering } from "../../common/remember.js";
import { rangeOf } from "../../geo/longitude.js";
import { decodePeriod } from "../measure/time/period.js";
import type { Candidate, Candidates, Period } from "../reading.js";
import { boxFault, statedPeriod, statedArea } from "./plausible.js";
import { BOX_SPELLINGS, ISSUE_SPELLINGS, RANGE_SPELLINGS, TIME_SPELLINGS } from "./spellings.js";
import { boxOf, type StatedExtent } from "./statement.js";

type Lookup = (name: string) => AttributeValue | undefined;

const fold = remembering((name) => name.toLowerCase().replace(/[^a-z0-9]/g, ""));

/** NASA packs whole headers into one attribute, as `Key=value;` lines or as ODL objects. */
function packedIn(name: string, value: AttributeValue): [string, string][] {
  if (typeof value !== "string" || !/header|metadata/i.test(name)) return [];
  const pairs = /(?:^|[;\n])[ \t]*(\w{1,60})=([^;\n]{0,200})(?=;)/g;
  const objects = /\bOBJECT *= *(\w{1,60})\s+(?:(?:NUM_VAL|CLASS) *= *\S{1,20}\s+){0,2}VALUE *= *"?([^"\n]{0,200})/g;
  return [...value.matchAll(pairs), ...value.matchAll(objects)].map(([, key = "", text = ""]) => [key, text]);
}

/** Of names that fold alike, the root's own comes first, then one in a group, then one that is packed in another. */
function lookupIn(attributes: Attributes): Lookup {
  const index = new Map<string, AttributeValue>();
  const add = (name: string, value: AttributeValue): void => {
    const key = fold(name);
    if (value !== "" && !index.has(key)) index.set(key, value);
  };
  const entries = Object.entries(attributes);
  for (const [name, value] of entries) add(name, value);
  for (const [name, value] of entries) if (/[/.]/.test(name)) add(baseName(name), value);
  for (const [name, value] of entries) for (const [key, text] of packedIn(name, value)) add(key, text);
  return (name) => index.get(fold(name));
}

const asActualRange = <T>(stated: T): T => ({ ...stated, isActualRange: true });

function rangeBox(basis: string, lons: number[], lats: number[]): StatedExtent[] {
  if (lons.length === 0 || lats.length === 0) return [];
  const [[west, east], [south, north]] = [rangeOf(lons), rangeOf(lats)];
  return [{ basis, box: [west, south, east, north] }];
}

/** ACDD puts latitude first in `geospatial_bounds`, and many producers do not: the other order is tried if need be. */
function wktBox(get: Lookup): StatedExtent[] {
  const [wkt, crs = "EPSG:4326"] = [get("geospatial_bounds"), get("geospatial_bounds_crs")];
  if (typeof wkt !== "string" || !/4326|CRS:?84/i.test(String(crs))) return [];
  const points = (wkt.match(/\([^()]*\)/g) ?? [])
    .flatMap((ring) => ring.slice(1, -1).split(","))
    .map((point) => numbersIn(point));
  const [first = [], second = []] = [0, 1].map((axis) => points.flatMap((point) => point[axis] ?? []));
  const orders = [
    rangeBox("attribute geospatial_bounds", second, first),
    rangeBox("attribute geospatial_bounds", first, second),
  ].flat();
  return (String(crs).endsWith("84") ? orders.reverse() : orders)
    .filter(({ box }) => box && !boxFault(box))
    .slice(0, 1);
}

function statedBoxes(get: Lookup, positions: Positions | undefined): StatedExtent[] {
  const { lon, lat, layout } = positions ?? {};
  const length = lon && layout === "grid" ? sizeOf(lon) : 0;
  const withStep = (stated: StatedExtent): StatedExtent =>
    stated.box && length > 2 ? { ...stated, step: Math.abs(stated.box[2] - stated.box[0]) / (length - 1) } : stated;
  const [lons = [], lats = []] = [lon, lat].map((axis) => numbersIn(axis?.attributes["actual_range"]));
  return [
    ...BOX_SPELLINGS.map((names) => ({
      basis: `attributes ${names[0]} etc.`,
      box: boxOf(names.map((name) => numbersIn(get(name))[0])),
    })),
    ...rangeBox("actual_range of the axes", lons, lats).map(asActualRange),
    ...wktBox(get),
    ...RANGE_SPELLINGS.flatMap(([x, y]) => rangeBox(`attributes ${x}, ${y}`, numbersIn(get(x)), numbersIn(get(y)))),
  ].map(withStep);
}

/** A date from one attribute, or from one for the day and one for its time, either of which may hold both. */
function dateIn(get: Lookup, [first, second]: readonly [string, string?]): string | undefined {
  const [date, time] = [get(first)?.toString().trim(), second === undefined ? undefined : get(second)];
  if (first.startsWith("time_coverage") || (date === undefined && time === undefined)) return date;
  const clock = typeof time === "number" ? String(time).padStart(6, "0") : time?.toString().trim();
  // Anything shorter is a time of day or a count, which would pass for a year.
  return [`${date} ${clock}`, clock, date].find((text) => text !== undefined && text.length >= 7 && readLabel(text));
}

function statedTimes(get: Lookup, axis: Coordinate | undefined): Candidate<Period>[] {
  const calendar = axis && readCalendar(textOf(axis.attributes, "calendar"));
  const written = TIME_SPELLINGS.map(([from, to], row): StatedExtent => {
    const duration = row === 0 ? get("time_coverage_duration")?.toString() : undefined;
    const names = from.filter((name) => get(name) !== undefined);
    return {
      basis: `attributes ${names[0] ?? to[0]} etc.`,
      start: dateIn(get, from),
      end: dateIn(get, to),
      duration,
      calendar,
    };
  });
  const whole = ({ start, end, duration }: StatedExtent): boolean => [start, end, duration].filter(Boolean).length >= 2;
  const numeric = (basis: string, value: AttributeValue | undefined): Candidate<Period>[] =>
    axis && numbersIn(value).length === 2 ? [decodePeriod(basis, "stated", axis, numbersIn(value))] : [];
  return [
    ...written.filter(whole).flatMap((stated) => statedPeriod(stated, "stated")),
    ...numeric("actual_range of the time axis", axis?.attributes["actual_range"]).map(asActualRange),
    ...numeric("attribute time_range", get("time_range")),
    ...written.filter((stated) => !whole(stated)).flatMap((stated) => statedPeriod(stated, "stated")),
  ];
}

/** The extents that a file states in its attributes. */
export function attributeCandidates(file: CfFile): Candidates {
  const get = lookupIn(file.stated ? { ...file.structure.attributes, ...file.stated } : file.structure.attributes);
  const [positions] = file.positions;
  return {
    footprint: statedBoxes(get, positions).flatMap((stated) => {
      const areas = statedArea(stated, "stated", positions);
      return stated.isActualRange ? areas.map(asActualRange) : areas;
    }),
    time: statedTimes(get, file.times.valid[0]),
  };
}

/** When a file says that it was published or made, and in which attribute. */
export function issueDate(attributes: Attributes): { name: string; date: string } | undefined {
  const get = lookupIn(attributes);
  for (const name of ISSUE_SPELLINGS) {
    // CMOR has long written a hyphen before the T.
    const date = readInstant(get(name)?.toString().replace("-T", "T"));
    if (date) return { name, date };
  }
  return undefined;
}
