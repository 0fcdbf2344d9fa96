import { impliedMapping } from "../coordinates/projected.js";
import type { Structure } from "../coordinates/structure.js";
import type { Coordinates, Projected } from "../coordinates/types.js";
import { numberOf, type Attributes } from "../variable.js";
import { positionsNamed, regularAxis, textAxis, type Convention } from "./convention.js";

const EARTH_RADIUS = 6_370_000;

function mappingOf(number: (name: string) => number): Attributes | undefined {
  const [parallel, meridian] = [number("TRUELAT1"), number("STAND_LON")];
  const common = { earth_radius: EARTH_RADIUS, longitude_of_projection_origin: meridian, standard_parallel: parallel };
  switch (number("MAP_PROJ")) {
    case 1:
      return {
        ...common,
        grid_mapping_name: "lambert_conformal_conic",
        standard_parallel: [parallel, number("TRUELAT2")],
      };
    case 2:
      return { ...common, grid_mapping_name: "polar_stereographic" };
    case 3:
      return { ...common, grid_mapping_name: "mercator" };
    default:
      return undefined;
  }
}

/** The grid that the global attributes define round its centre. */
function gridOf({ attributes, data }: Structure): Projected | undefined {
  const number = (name: string): number => numberOf(attributes, name) ?? NaN;
  const mapping = mappingOf(number);
  const field = data.find(({ dimensions }) => dimensions.slice(-2).join() === "south_north,west_east");
  const [rows = 0, columns = 0] = field?.shape?.slice(-2) ?? [];
  // A subset keeps the attributes of the whole domain.
  const isWhole =
    columns + 1 === number("WEST-EAST_GRID_DIMENSION") && rows + 1 === number("SOUTH-NORTH_GRID_DIMENSION");
  if (!mapping || !isWhole) return undefined;
  const [dx, dy] = [number("DX"), number("DY")];
  return {
    x: regularAxis("west_east", columns, (-dx * (columns - 1)) / 2, dx, "m"),
    y: regularAxis("south_north", rows, (-dy * (rows - 1)) / 2, dy, "m"),
    mapping: impliedMapping("MAP_PROJ", mapping),
    origin: [number("CEN_LON"), number("CEN_LAT")],
  };
}

/** WRF and WPS have their time as text in `Times`, and the positions of their mass points in `XLONG` or `XLONG_M`. */
export const wrf: Convention = (structure, found) => {
  const amended: Partial<Coordinates> = {};
  const mass = [...positionsNamed(structure, "XLONG", "XLAT"), ...positionsNamed(structure, "XLONG_M", "XLAT_M")];
  if (mass.length > 0) amended.positions = mass;
  const isPlacedOtherwise = found.projected !== undefined || (mass.length === 0 && found.positions.length > 0);
  if (!isPlacedOtherwise) amended.projected = gridOf(structure);
  const times = structure.named("Times");
  const isWrf = mass.length > 0 || "MAP_PROJ" in structure.attributes;
  if (isWrf && times?.type === "string") amended.times = { valid: [textAxis(times)] };
  return amended;
};
