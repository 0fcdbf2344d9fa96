// Finds the variables that say where and when a file's data is: by CF, starting from the data, and then by convention.
import { CONVENTIONS } from "../conventions/index.js";
import { isGeographic } from "../crs/attributes.js";
import { primeMeridianOf } from "../crs/projection.js";
import { isCoordinateVariable, numberOf, sizeOf, type Header, type Variable } from "../variable.js";
import { verticality } from "./axis-kind.js";
import { findPositions } from "./positions.js";
import { asPositions, findMapping, findPlaneAxes } from "./projected.js";
import { Structure } from "./structure.js";
import { findRun, findTimes } from "./times.js";
import type { Coordinate, Coordinates } from "./types.js";

function byCf(structure: Structure): Coordinates {
  const [x, y] = findPlaneAxes(structure) ?? [];
  const mapping = x && findMapping(structure);
  // Tools that reproject data carry such an attribute along unchanged.
  const isInline = mapping !== undefined && !structure.variables.includes(mapping);
  const doubt = isInline
    ? `it has no grid mapping, so the CRS in the attributes of ${mapping.name} was used`
    : undefined;
  const plane = x && y && mapping && { x: structure.coordinate(x), y: structure.coordinate(y), mapping, doubt };
  const geographic = plane && asPositions(plane);
  const projected = geographic ? undefined : plane;
  return {
    positions: [...findPositions(structure, projected), ...(geographic ? [geographic] : [])],
    projected,
    times: findTimes(structure),
    run: findRun(structure),
  };
}

/** A header with CF's rules applied to it. */
export interface CfFile extends Coordinates {
  structure: Structure;
  /** The grid mapping of the data, whether or not it is a projection. */
  mapping?: Variable;
  /** The heights or depths of observations, where they are not the axis of a dimension. */
  vertical?: Variable;
}

function findVertical(structure: Structure, { positions: [main], projected }: Coordinates): Variable | undefined {
  const isSampled =
    main && (main.layout === "points" || main.layout === "track" || sizeOf(main.lon) * sizeOf(main.lat) === 1);
  if (!isSampled || projected || structure.ofKind("z").some(isCoordinateVariable)) return undefined;
  const arrays = structure.variables.filter((one) => one.dimensions.length > 0 && !isCoordinateVariable(one));
  const candidates = arrays.filter((one) => verticality(one)).sort((a, b) => sizeOf(b) - sizeOf(a));
  return (
    candidates.find((one) => structure.auxiliary.has(one)) ??
    candidates.find((one) => verticality(one) === "declared") ??
    (structure.featureType?.includes("profile") ? candidates[0] : undefined)
  );
}

function shifted(lon: Coordinate, degrees: number): Coordinate {
  const attributes = { ...lon.attributes, add_offset: (numberOf(lon.attributes, "add_offset") ?? 0) + degrees };
  return { ...lon, attributes, bounds: lon.bounds && shifted(lon.bounds, degrees) };
}

export function interpret(header: Header): CfFile {
  const structure = new Structure(header);
  const coordinates = byCf(structure);
  for (const convention of CONVENTIONS) Object.assign(coordinates, convention(structure, coordinates));
  const mapping = coordinates.projected?.mapping ?? findMapping(structure);
  const meridian = mapping && isGeographic(mapping.attributes) ? primeMeridianOf(mapping.attributes) : 0;
  if (meridian !== 0)
    coordinates.positions = coordinates.positions.map((one) => ({ ...one, lon: shifted(one.lon, meridian) }));
  return { ...coordinates, structure, mapping, vertical: findVertical(structure, coordinates) };
}
