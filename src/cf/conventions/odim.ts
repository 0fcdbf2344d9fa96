// ODIM_H5, in which Europe's weather radars keep their place and time as attributes of `where` and `what` groups.
import { readInstant } from "../dates.js";
import { impliedMapping } from "../coordinates/projected.js";
import type { Coordinate, Georeference, Positions } from "../coordinates/types.js";
import { numberOf, textOf, type Attributes } from "../variable.js";
import { regularAxis, type Convention } from "./convention.js";

/** A server may flatten a group's attributes with another separator. */
const withSlashes = (attributes: Attributes): Attributes =>
  Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [
      name.replace(/(what|where|data(?:set)?\d+)[._]/g, "$1/"),
      value,
    ]),
  );

/** From the start of the first sweep to the end of the last; else the nominal time. */
function coverageOf(attributes: Attributes): Attributes {
  const instant = (date: string): string[] => {
    const clock = textOf(attributes, date.replace(/date$/, "time")) ?? "";
    const read = readInstant(`${textOf(attributes, date)} ${clock.padStart(6, "0")}`);
    return read ? [read] : [];
  };
  const sweeps = Object.keys(attributes)
    .filter((name) => /what\/(start|end)date$/.test(name))
    .flatMap(instant);
  const times = (sweeps.length > 0 ? sweeps : instant("what/date")).sort();
  const [start, end] = [times[0], times.at(-1)];
  return start && end ? { time_coverage_start: start, time_coverage_end: end } : {};
}

const METRES_A_DEGREE = 111_000;

/** The corners check the projection, and stand in for one that is unknown or misses them. */
function cornersOf(number: (name: string) => number): Positions[] {
  const [lons = [], lats = []] = ["lon", "lat"].map((axis) =>
    ["UL", "UR", "LL", "LR"].map((corner) => number(`${corner}_${axis}`)),
  );
  if ([...lons, ...lats].some(Number.isNaN)) return [];
  const corners = (name: string, values: number[]): Coordinate => ({
    name,
    type: "double",
    dimensions: ["y", "x"],
    shape: [2, 2],
    attributes: {},
    compute: () => values,
  });
  const doubt = "its projection could not be used, so its corners were joined by straight lines";
  return [{ lon: corners("UL_lon etc.", lons), lat: corners("UL_lat etc.", lats), layout: "curvilinear", doubt }];
}

/** A composite's grid, from its upper left corner, which is the outer corner of a pixel. */
function imageOf(attributes: Attributes, group: string): Georeference {
  const number = (name: string): number => numberOf(attributes, group + name) ?? NaN;
  const [columns, rows, projdef = ""] = [number("xsize"), number("ysize"), textOf(attributes, `${group}projdef`)];
  if (![columns, rows].every((count) => count > 0 && count < 1e6)) return { positions: [] };
  if (/proj=(lon|lat)/.test(projdef)) {
    const [west, north] = [number("LL_lon"), number("UR_lat")];
    const [dx, dy] = [((number("UR_lon") - west + 360) % 360 || 360) / columns, (number("LL_lat") - north) / rows];
    const lon = regularAxis("x", columns, west + dx / 2, dx, "degrees_east");
    return { positions: [{ lon, lat: regularAxis("y", rows, north + dy / 2, dy, "degrees_north"), layout: "grid" }] };
  }
  const [dx, dy] = [number("xscale"), number("yscale")];
  const corner = Number.isNaN(number("UL_lon")) ? "LL" : "UL";
  const top = corner === "UL" ? 0 : rows * dy;
  return {
    positions: cornersOf(number),
    projected: {
      slack: 0.05 + (2 * dx) / METRES_A_DEGREE,
      x: regularAxis("x", columns, dx / 2, dx, "m"),
      y: regularAxis("y", rows, top - dy / 2, -dy, "m"),
      mapping: impliedMapping(`${group}projdef`, { projdef }),
      origin: [number(`${corner}_lon`), number(`${corner}_lat`)],
    },
  };
}

/** A volume, a scan or a profile is at its radar, as in CfRadial. */
function siteOf(attributes: Attributes): Attributes {
  const [lon, lat] = [numberOf(attributes, "where/lon"), numberOf(attributes, "where/lat")];
  return lon === undefined || lat === undefined ? {} : { station_longitude: lon, station_latitude: lat };
}

export const odim: Convention = (structure) => {
  const isOdim = Object.keys(structure.attributes).some((name) => /^what[/._]object$/.test(name));
  if (!isOdim) return undefined;
  const attributes = withSlashes(structure.attributes);
  const image = ["where/", "dataset1/where/"].find((group) => `${group}projdef` in attributes);
  if (image) return { ...imageOf(attributes, image), stated: coverageOf(attributes) };
  return { stated: { ...coverageOf(attributes), ...siteOf(attributes) } };
};
