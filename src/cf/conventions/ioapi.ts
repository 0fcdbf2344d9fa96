import type { DateLabel } from "../calendar.js";
import { impliedMapping } from "../coordinates/projected.js";
import type { Coordinate, Coordinates, StoredValues } from "../coordinates/types.js";
import { dateLabelOf } from "../dates.js";
import { numberOf, type Attributes, type Variable } from "../variable.js";
import { datedAxis, regularAxis, type Convention } from "./convention.js";

type Numbers = (name: string) => number;

/** The I/O API leaves the Earth's figure to the model; this is the sphere of WRF, which drives CMAQ. */
const EARTH_RADIUS = 6_370_000;
const [LAT_LON, LAMBERT, UTM, POLAR, MERCATOR, ALBERS] = [1, 2, 5, 6, 7, 9];

function mappingOf(number: Numbers): Attributes | undefined {
  const [alpha, beta] = [number("P_ALP"), number("P_BET")];
  const sphere = { earth_radius: EARTH_RADIUS, longitude_of_projection_origin: number("P_GAM") };
  const cone = { ...sphere, standard_parallel: [alpha, beta], latitude_of_projection_origin: number("YCENT") };
  switch (number("GDTYP")) {
    case LAMBERT:
      return { ...cone, grid_mapping_name: "lambert_conformal_conic" };
    case ALBERS:
      return { ...cone, grid_mapping_name: "albers_conical_equal_area" };
    case POLAR:
      return {
        ...sphere,
        grid_mapping_name: "polar_stereographic",
        latitude_of_projection_origin: alpha * 90,
        standard_parallel: beta,
      };
    case MERCATOR:
      return { ...sphere, grid_mapping_name: "mercator", standard_parallel: alpha };
    case UTM:
      return { proj4: `+proj=utm +zone=${alpha} +datum=WGS84` };
    default:
      return undefined;
  }
}

function gridOf(number: Numbers): Partial<Coordinates> {
  const type = number("GDTYP");
  const axis = (name: string, count: string, letter: string, units: string): Coordinate => {
    const step = number(`${letter}CELL`);
    // In UTM the origin is given in metres; in the other projections it is a position.
    const shift = type === UTM ? number(`${letter}CENT`) : 0;
    return regularAxis(name, number(count), shift + number(`${letter}ORIG`) + step / 2, step, units);
  };
  if (type === LAT_LON) {
    const [lon, lat] = [axis("COL", "NCOLS", "X", "degrees_east"), axis("ROW", "NROWS", "Y", "degrees_north")];
    return { positions: [{ lon, lat, layout: "grid" }] };
  }
  const attributes = mappingOf(number);
  if (!attributes) return {};
  const [x, y] = [axis("COL", "NCOLS", "X", "m"), axis("ROW", "NROWS", "Y", "m")];
  const mapping = impliedMapping("GDTYP", attributes);
  return { projected: { x, y, mapping, origin: type === UTM ? undefined : [number("XCENT"), number("YCENT")] } };
}

/** A day as YYYYDDD and a time as HHMMSS. Data that holds at all times has day 0. */
function dateOf(day: number, clock: number): DateLabel | undefined {
  const label =
    day > 1000 ? dateLabelOf({ year: String(Math.floor(day / 1000)), ordinal: String(day % 1000) }) : undefined;
  const seconds = Math.floor(clock / 10_000) * 3600 + (Math.floor(clock / 100) % 100) * 60 + (clock % 100);
  return label && { ...label, ms: seconds * 1000 };
}

/** `TFLAG` repeats the day and time of each step for every variable. */
function timeOf(flags: Variable): Coordinate {
  const [steps = 0, variables = 0] = flags.shape ?? [];
  const labels = async (stored: StoredValues): Promise<(DateLabel | undefined)[]> => {
    const values = await stored.numbers(flags);
    const at = (index: number): number => values[index] ?? NaN;
    return Array.from({ length: steps }, (_, step) => dateOf(at(step * variables * 2), at(step * variables * 2 + 1)));
  };
  return datedAxis({ ...flags, dimensions: flags.dimensions.slice(0, 1), shape: [steps] }, labels);
}

/** The Models-3 I/O API of CMAQ and CAMx, which keeps its grid in global attributes. */
export const ioapi: Convention = (structure) => {
  const number: Numbers = (name) => numberOf(structure.attributes, name) ?? NaN;
  if (Number.isNaN(number("GDTYP"))) return undefined;
  const flags = structure.named("TFLAG");
  const hasGrid = [number("NCOLS"), number("NROWS")].every((count) => count > 0 && count < 1e6);
  return { ...(hasGrid && gridOf(number)), ...(flags && { times: { valid: [timeOf(flags)] } }) };
};
