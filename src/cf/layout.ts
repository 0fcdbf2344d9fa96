import type { Axes } from "./axes.js";
import { sizeOf, textOf, type Attributes, type Variable } from "./variable.js";

/**
 * How a dataset's longitudes and latitudes are arranged: as the two axes of a `grid`, as a 2-D `mesh`,
 * along a `track`, or as unordered `points`. A single station is a grid of one cell.
 */
export type Layout = "grid" | "mesh" | "track" | "points";

/** The dimensions of a variable that have more than one value. */
const longDimensions = ({ dimensions, shape = [] }: Variable): string[] =>
  dimensions.filter((_, index) => shape[index] !== 1);

/** Nothing if the dataset has no longitude and latitude, or they belong to something else, such as a satellite. */
export function layoutOf(axes: Axes, variables: readonly Variable[], attributes: Attributes): Layout | undefined {
  const { lon, lat, x, y, mapping, times } = axes;
  if (!lon || !lat) return undefined;
  const [along, across] = [longDimensions(lon), longDimensions(lat)];
  const projected = x && y && mapping && sizeOf(x) * sizeOf(y) > 1;
  if (projected && along.length === 0 && across.length === 0) return undefined;
  if (along.length === 0 || along.join() !== across.join()) {
    return along.length <= 1 && across.length <= 1 ? "grid" : undefined;
  }

  const feature = ["featureType", "CF:featureType", "cdm_data_type"]
    .map((name) => textOf(attributes, name)?.toLowerCase())
    .find(Boolean);
  const sampled = /trajectory|point|station|timeseries|profile/.test(feature ?? "");
  if (along.length > 1) return sampled ? "points" : "mesh";
  const oneOfSeveral = variables.some((variable) => "sample_dimension" in variable.attributes && sizeOf(variable) > 1);
  if (feature?.includes("trajectory")) return oneOfSeveral && !feature.includes("profile") ? "points" : "track";
  return !sampled && times.some((time) => longDimensions(time).join() === along.join()) ? "track" : "points";
}
