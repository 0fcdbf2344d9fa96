import type { Plugin } from "tds2stac";

/** Those that many files share, and that a Collection therefore summarises. */
const FACETS = [
  "mip_era",
  "activity_id",
  "institution_id",
  "source_id",
  "source_type",
  "experiment_id",
  "sub_experiment_id",
  "variant_label",
  "table_id",
  "variable_id",
  "grid_label",
  "frequency",
  "realm",
  "nominal_resolution",
];
const DETAILS = [
  "tracking_id",
  "further_info_url",
  "realization_index",
  "initialization_index",
  "physics_index",
  "forcing_index",
];
/** CMIP6 separates several values of these by spaces. */
const LISTS = ["activity_id", "source_type", "realm"];

/**
 * Copies CMIP6's global attributes to `cmip6:` properties, and summarises them in each Collection.
 *
 * It does not declare the cmip6 STAC extension, whose schema is for whole datasets in one federation's index.
 */
export default function cmip6({ prefix = "cmip6:" }: { prefix?: string } = {}): Plugin {
  return {
    name: "cmip6",
    summaries: FACETS.map((name) => prefix + name),
    item({ properties }, { description: { attributes } }) {
      if (!/^CMIP6/i.test(String(attributes["mip_era"]))) return;
      for (const name of [...FACETS, ...DETAILS]) {
        const value = attributes[name];
        const text = typeof value === "string" ? value.trim() : undefined;
        if (value !== undefined && text !== "")
          properties[prefix + name] = text && LISTS.includes(name) ? text.split(/\s+/) : (text ?? value);
      }
    },
  };
}
