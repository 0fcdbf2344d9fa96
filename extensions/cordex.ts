import type { Plugin } from "tds2stac";

/** Each property, and the attributes that hold it in CORDEX-CMIP6 and in the earlier CORDEX. */
const FACETS = {
  domain_id: ["domain_id", "CORDEX_domain"],
  institution_id: ["institution_id", "institute_id"],
  source_id: ["source_id", "model_id"],
  version_realization: ["version_realization", "rcm_version_id"],
  driving_source_id: ["driving_source_id", "driving_model_id"],
  driving_experiment_id: ["driving_experiment_id", "driving_experiment_name", "experiment_id"],
  driving_variant_label: ["driving_variant_label", "driving_model_ensemble_member"],
  frequency: ["frequency"],
  variable_id: ["variable_id"],
};

/** Copies CORDEX's global attributes to `cordex:` properties, under one set of names, and summarises them. */
export default function cordex({ prefix = "cordex:" }: { prefix?: string } = {}): Plugin {
  return {
    name: "cordex",
    summaries: Object.keys(FACETS).map((name) => prefix + name),
    item({ properties }, { description: { attributes } }) {
      if (!/CORDEX/i.test(String(attributes["project_id"])) && !attributes["CORDEX_domain"]) return;
      for (const [name, spellings] of Object.entries(FACETS)) {
        const value = spellings.map((spelling) => attributes[spelling]?.toString().trim()).find(Boolean);
        if (value) properties[prefix + name] = value;
      }
    },
  };
}
