// Models with unstructured or staggered grids.
import type { AxisKind } from "../coordinates/axis-kind.js";
import { findMapping } from "../coordinates/projected.js";
import type { Coordinate, Coordinates } from "../coordinates/types.js";
import { readTimeUnits } from "../time-units.js";
import { sizeOf, textOf, unitsOf } from "../variable.js";
import { asMesh, positionsNamed, splitAxis, textAxis, type Convention } from "./convention.js";

/** A UGRID mesh reaches as far as its nodes, whether the data lies on them, on its edges or on its faces. */
export const ugrid: Convention = (structure, found) => {
  const nodes = structure.variables
    .filter(({ attributes }) => attributes["cf_role"] === "mesh_topology")
    .flatMap((topology) => structure.referenced(topology, "node_coordinates"))
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  const nodesBy = (kind: AxisKind): Coordinate | undefined => {
    const variable = nodes.find((one) => structure.kindOf(one) === kind);
    return variable && structure.coordinate(variable);
  };
  const [lon, lat] = [nodesBy("lon"), nodesBy("lat")];
  if (lon && lat) return { positions: [{ lon, lat, layout: "mesh" }, ...found.positions] };
  const [x, y] = [nodesBy("x"), nodesBy("y")];
  const mapping = x && findMapping(structure);
  return x && y && mapping && found.projected ? { projected: { x, y, mapping } } : undefined;
};

/** ICON has cells, vertices and edges in radians, and older files give them the standard names of a rotated grid. */
export const icon: Convention = (structure) => {
  const positions = ["c", "v", "e"]
    .flatMap((place) => positionsNamed(structure, `${place}lon`, `${place}lat`))
    .filter(({ lon }) => /^rad/i.test(unitsOf(lon) ?? ""));
  return positions.length > 0 ? { positions: positions.map(asMesh), projected: undefined } : undefined;
};

/** MPAS has its cells in radians, mostly without saying so, and its time as text in `xtime`. */
export const mpas: Convention = (structure) => {
  const amended: Partial<Coordinates> = {};
  const [lon, time] = [structure.named("lonCell"), structure.named("xtime")];
  if (lon) {
    const cells = positionsNamed(structure, "lonCell", "latCell", { units: unitsOf(lon) ?? "radians" });
    const isPlane = /^no/i.test(textOf(structure.attributes, "on_a_sphere") ?? "");
    amended.positions = isPlane ? [] : cells.map(asMesh);
  }
  if (time?.type === "string") {
    amended.times = { valid: [textAxis(time, textOf(structure.attributes, "config_calendar_type"))] };
  }
  return amended;
};

/** SCRIP grid files list each cell's centre and corners, in degrees or radians as their units say. */
export const scrip: Convention = (structure) => {
  const [cells] = positionsNamed(structure, "grid_center_lon", "grid_center_lat");
  if (!cells) return undefined;
  const lon = { ...cells.lon, bounds: structure.named("grid_corner_lon") };
  const lat = { ...cells.lat, bounds: structure.named("grid_corner_lat") };
  return { positions: [asMesh({ ...cells, lon, lat })], projected: undefined };
};

/** FVCOM reaches as far as its nodes. Its 32-bit `time` is minutes off, whereas `Itime` and `Itime2` are exact. */
export const fvcom: Convention = (structure) => {
  const amended: Partial<Coordinates> = {};
  const elements = positionsNamed(structure, "lonc", "latc");
  if (elements.length > 0) amended.positions = [...positionsNamed(structure, "lon", "lat"), ...elements].map(asMesh);
  const [days, ms] = [structure.named("Itime"), structure.named("Itime2")];
  const units = days && unitsOf(days);
  if (days && ms && units && readTimeUnits(units)) {
    amended.times = { valid: [splitAxis(days, ms, units.replace(/^days since /i, ""))] };
  }
  return amended;
};

/** ROMS and CROCO have four staggered grids, of which that of the rho points holds the others. */
export const roms: Convention = (structure, found) => {
  const [rho] = positionsNamed(structure, "lon_rho", "lat_rho");
  if (!rho) return undefined;
  const units = unitsOf(rho.lon) ?? "degrees";
  const doubt = /deg/i.test(units) ? undefined : `lon_rho is in "${units}", and was read as degrees`;
  return { positions: [{ ...rho, doubt }, ...found.positions] };
};
