import { CRS_ATTRIBUTES, isGeographic, metresIn } from "../crs/attributes.js";
import { longDimensions, sizeOf, textOf, type Attributes, type Variable } from "../variable.js";
import type { Structure } from "./structure.js";
import type { Positions, Projected } from "./types.js";

/** A grid mapping that no variable holds, named after where it was found. */
export function impliedMapping(name: string, attributes: Attributes): Variable {
  return { name, type: "", dimensions: [], attributes };
}

/** A CRS that is written on a data variable or on the file, as rasterio and ArcGIS do, as if it were a grid mapping. */
function inlineMapping(owner: string, attributes: Attributes): Variable[] {
  const written = CRS_ATTRIBUTES.some((name) => textOf(attributes, name));
  return written || "grid_mapping_name" in attributes ? [impliedMapping(owner, attributes)] : [];
}

/** The mapping that the data names, else any that the file has. */
export function findMapping(structure: Structure): Variable | undefined {
  const largestFirst = structure.data.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const candidates = [
    ...largestFirst.flatMap((variable) => structure.referenced(variable, "grid_mapping").slice(0, 1)),
    ...structure.mappings,
    ...largestFirst.flatMap(({ name, attributes }) => inlineMapping(name, attributes)),
    ...inlineMapping("the file", structure.attributes),
  ];
  return candidates.find(({ attributes }) => !isGeographic(attributes)) ?? candidates[0];
}

/** The x and y that the most data lies along. */
export function findPlaneAxes(structure: Structure): [x: Variable, y: Variable] | undefined {
  const placed = (axis: Variable): number =>
    structure.data
      .filter(
        ({ dimensions }) => axis.dimensions.length > 0 && axis.dimensions.every((name) => dimensions.includes(name)),
      )
      .reduce((sum, variable) => sum + sizeOf(variable), axis.dimensions.length);
  const [x] = structure.ofKind("x").sort((a, b) => placed(b) - placed(a));
  const [y] = structure.ofKind("y").sort((a, b) => placed(b) - placed(a));
  return x && y && [x, y];
}

/** Whether x and y are the two axes of a grid, and not a list of places. */
export const isGrid = ({ x, y }: Pick<Projected, "x" | "y">): boolean =>
  longDimensions(x).length === 0 || longDimensions(x).join() !== longDimensions(y).join();

/** Axes called x and y are longitude and latitude if their CRS is not a projection. */
export function asPositions({ x, y, mapping }: Projected): Positions | undefined {
  if (!isGeographic(mapping.attributes)) return undefined;
  const isLength = metresIn(textOf(x.attributes, "units") ?? "") !== undefined;
  return isLength ? undefined : { lon: x, lat: y, layout: isGrid({ x, y }) ? "grid" : "points" };
}
