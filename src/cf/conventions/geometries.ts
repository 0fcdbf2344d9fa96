import { indexByCounts } from "../coordinates/parts.js";
import { findMapping } from "../coordinates/projected.js";
import type { Parts } from "../coordinates/types.js";
import { isGeographic } from "../crs/attributes.js";
import { textOf } from "../variable.js";
import type { Convention } from "./convention.js";

/** CF's geometries (chapter 7.5): catchments, rivers and the like, as a list of nodes and the count of each part. */
export const geometries: Convention = (structure) => {
  const container = structure.variables.find(
    ({ attributes }) => "geometry_type" in attributes && "node_coordinates" in attributes,
  );
  if (!container) return undefined;
  const nodes = structure.referenced(container, "node_coordinates");
  const [x, y] = [
    ["lon", "x"],
    ["lat", "y"],
  ].map((kinds, order) => {
    const found = nodes.find((node) =>
      kinds.includes(structure.kindOf(node) ?? textOf(node.attributes, "axis")?.toLowerCase() ?? ""),
    );
    return found ?? nodes[order];
  });
  if (!x || !y) return undefined;

  const kind = textOf(container.attributes, "geometry_type")?.toLowerCase();
  const [counts] = [
    ...structure.referenced(container, "part_node_count"),
    ...structure.referenced(container, "node_count"),
  ];
  const [holes] = structure.referenced(container, "interior_ring");
  const parts: Parts | undefined =
    kind === "line" || kind === "polygon" ? { kind, index: indexByCounts(x, counts), holes } : undefined;
  const mapping = structure.referenced(container, "grid_mapping")[0] ?? findMapping(structure);
  const isLonLat = structure.kindOf(x) === "lon" || (mapping && isGeographic(mapping.attributes));
  if (isLonLat) return { positions: [{ lon: x, lat: y, layout: "points", parts }], projected: undefined };
  return mapping && { positions: [], projected: { x, y, mapping, parts } };
};
