/** TDS2STAC's well-known `harvesting_vars`, as hooks see them when no rule has set them. */
import { textOf } from "../../cf/variable.js";
import { compact, type JsonObject } from "../../common/json.js";
import type { Description, Dimension } from "../../describe/description.js";
import { pythonTitle } from "../../stac/ids.js";
import { commonMetadata } from "../../stac/metadata.js";
import type { Collection } from "../../stac/types.js";
import type { Dataset } from "../../thredds/dataset.js";
import { datasetPage } from "../../thredds/urls.js";

export function itemVariables(
  dataset: Dataset,
  { attributes, dimensions, variables, footprint, time }: Description,
): JsonObject {
  const axis = (kind: Dimension["kind"]): Dimension | undefined =>
    dimensions.find((dimension) => dimension.kind === kind);
  const [x, y, z, t] = [axis("x"), axis("y"), axis("z"), axis("time")];
  const data = variables.filter(({ role }) => role === "data");
  const { title, description, license, instruments, providers } = commonMetadata(attributes, dataset.metadata);
  const [west, south, east, north] = footprint?.bbox.map(String) ?? [];
  return compact({
    horizontal_extent_lon_min: west,
    horizontal_extent_lon_max: east,
    horizontal_extent_lat_min: south,
    horizontal_extent_lat_max: north,
    temporal_extent_start_datetime: time?.start,
    temporal_extent_end_datetime: time?.end,
    horizontal_ids_lon: x?.name,
    horizontal_ids_lat: y?.name,
    vertical_id: z?.name,
    temporal_id: t?.name,
    horizontal_axis_x: x && "x",
    horizontal_axis_y: y && "y",
    vertical_axis: z && "z",
    temporal_axis: t && "t",
    horizontal_description_lon: x?.description,
    horizontal_description_lat: y?.description,
    horizontal_reference_system: footprint && 4326,
    vertical_description: z?.description,
    temporal_description: t?.description,
    vertical_extent_lower: z?.extent?.[0].toString(),
    vertical_extent_upper: z?.extent?.[1].toString(),
    additional_ids: dimensions.filter(({ kind }) => kind === "other").map(({ name }) => name),
    variable_ids: data.map(({ name }) => name),
    variable_dimensions: data.map((variable) => variable.dimensions.join(" ")),
    variable_description: data.map((variable) => textOf(variable.attributes, "long_name") ?? null),
    variable_unit: data.map((variable) => textOf(variable.attributes, "units") ?? null),
    variable_types: data.map(({ type }) => type),
    title,
    description,
    license,
    instruments,
    providers,
    item_id: pythonTitle(dataset.id ?? dataset.path),
    catalog_id: dataset.id,
    modified_date_time: dataset.modified,
    catalog_url: dataset.catalog.split("?")[0],
    main_dataset_url: dataset.catalog,
    service_url_html: datasetPage(dataset),
    dataset,
    services: dataset.access,
    services_tuples: dataset.access.map(({ url, name }) => {
      const [base = url, suffix = ""] = url.split(encodeURI(dataset.path.toWellFormed()));
      return [base, suffix, name];
    }),
    item_bbox: footprint?.bbox,
    item_footprint: footprint?.geometry,
  });
}

export function collectionVariables({ extent }: Collection): JsonObject {
  const [interval] = extent.temporal.interval;
  return {
    collection_bbox: extent.spatial.bbox[0],
    collection_interval_time: interval,
    collection_interval_time_final: interval,
  };
}
