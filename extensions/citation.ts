import type { Plugin } from "tds2stac";

const textOf = (value: unknown): string =>
  [value]
    .flat()
    .find((entry) => typeof entry === "string")
    ?.trim() ?? "";

/**
 * Fills the scientific extension from the rule variables `doi` and `citation`.
 *
 * @param names other variables to read them from
 */
export default function citation(names: { doi?: string; citation?: string } = {}): Plugin {
  return {
    name: "citation",
    item(item, { variables, warn }) {
      const [written, reference] = [
        textOf(variables[names.doi ?? "doi"]),
        textOf(variables[names.citation ?? "citation"]),
      ];
      const doi = /\b10\.\d{4,9}\/\S+$/.exec(written)?.[0];
      if (reference) item.properties["sci:citation"] = reference;
      if (written && !doi) warn(`"${written}" is not a DOI.`);
      if (!doi) return;
      item.properties["sci:doi"] = doi;
      const href = `https://doi.org/${doi.split("/").map(encodeURIComponent).join("/")}`;
      item.links = [...item.links.filter(({ rel }) => rel !== "cite-as"), { rel: "cite-as", href }];
    },
  };
}
