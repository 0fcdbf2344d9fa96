import { dirname } from "node:path";
import { readConfigFile, type ConfigFile, type JsonPath } from "../../common/config-file.js";
import { HarvestError } from "../../common/errors.js";
import { isObject, isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { checkOptions } from "../../options/check.js";
import { flagOf, option, text, type Table } from "../../options/kinds.js";
import { withCheckedEntries } from "../curate/check.js";
import { compileOverrides } from "../enrich/overrides.js";
import { compileFilters } from "../plan/select.js";
import { ENTRY } from "./collections.js";
import { anchored, settingsOf } from "./index.js";
import { OPTIONS } from "./table.js";

const KEYS = { url: option(text("URL"), "the catalog to harvest"), ...OPTIONS, plugins: OPTIONS.plugin };

const schemasOf = (table: Table): JsonObject =>
  Object.fromEntries(
    Object.entries(table).map(([name, { schema, help, default: fallback, repeatable }]) => [
      name,
      { description: help, default: fallback, ...(repeatable ? { anyOf: [schema, schema["items"]] } : schema) },
    ]),
  );

/** The JSON Schema of a config file, which ships for editors. */
export function configSchema(): JsonObject {
  const items = { type: "object", required: ["id"], properties: schemasOf(ENTRY), additionalProperties: false };
  const properties = schemasOf({ ...KEYS, collections: { ...KEYS.collections, schema: { type: "array", items } } });
  const references = Object.fromEntries(Object.keys(KEYS).map((name) => [name, { $ref: `#/properties/${name}` }]));
  const entry = { type: "object", required: ["url"], properties: references, additionalProperties: false };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "tds2stac configuration",
    type: "object",
    properties: {
      $schema: { type: "string" },
      ...properties,
      catalogs: {
        description: "several catalogs, each with options of its own",
        type: "array",
        items: { anyOf: [{ type: "string" }, entry] },
      },
    },
    additionalProperties: false,
  };
}

/** The options whose values can fit their schema and still mean nothing. */
const COMPILED = "bbox fallbackBbox timePattern pathPattern attributes start end modifiedAfter modifiedBefore".split(
  " ",
);

/** Compiles each of them alone, so that a fault is told with its line. */
function checkCompiled(options: JsonObject, at: JsonPath, { fault }: ConfigFile): void {
  for (const name of COMPILED.filter((key) => key in options)) {
    try {
      const settings = settingsOf({ [name]: options[name] });
      compileOverrides(settings);
      compileFilters(settings);
    } catch (error) {
      if (!(error instanceof HarvestError)) throw error;
      const { message, url } = fault([...at, name], error.message.replace(flagOf(name), name));
      throw new HarvestError(error.code, message, { url, hint: error.hint });
    }
  }
}

function checked(value: unknown, at: JsonPath, file: ConfigFile): JsonObject {
  if (!isObject(value)) throw file.fault(at, "options must be given as keys and values.");
  checkOptions(KEYS, value, (path, message) => file.fault([...at, ...path], message));
  checkCompiled(value, at, file);
  return Object.fromEntries(Object.entries(value).filter(([, member]) => member !== null));
}

/** The options of each harvest that a config file asks for, with `url` among them if it gives one. */
export async function readHarvestConfig(path: string): Promise<JsonObject[]> {
  const file = await readConfigFile(path);
  if (!isObject(file.value)) throw file.fault([], "a config file must hold options as keys and values.");
  const { $schema: _schema, catalogs = [{}], ...shared } = file.value;
  const common = checked(shared, [], file);
  if (!Array.isArray(catalogs) || catalogs.length === 0)
    throw file.fault(["catalogs"], "catalogs must be a list of URLs, or of options with a url.");
  return catalogs.map((entry: unknown, index) => {
    const own = checked(isText(entry) ? { url: entry } : entry, ["catalogs", index], file);
    if (catalogs.length > 1 && own["url"] === undefined)
      throw file.fault(["catalogs", index], "this catalog has no url.");
    const at = "collections" in own ? ["catalogs", index] : [];
    const options = withCheckedEntries({ ...common, ...own }, (inner, message) =>
      file.fault([...at, ...inner], message),
    );
    for (const [place, written] of listOf(options["collections"]).entries())
      checkCompiled(objectOf(written), [...at, "collections", place], file);
    // Paths in a config file are relative to that file, so that cron can run it from anywhere.
    return anchored(options, dirname(path));
  });
}
