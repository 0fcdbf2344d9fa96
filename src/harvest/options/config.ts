import { dirname } from "node:path";
import { readConfigFile, type ConfigFile, type JsonPath } from "../../common/config-file.js";
import { isObject, isText, type JsonObject } from "../../common/json.js";
import { checkOptions } from "../../options/check.js";
import { option, text, type Table } from "../../options/kinds.js";
import { withCheckedEntries } from "../curate/check.js";
import { ENTRY } from "./collections.js";
import { anchored } from "./paths.js";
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

function checked(value: unknown, at: JsonPath, { fault }: ConfigFile): JsonObject {
  if (!isObject(value)) throw fault(at, "options must be given as keys and values.");
  checkOptions(KEYS, value, (path, message) => fault([...at, ...path], message));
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
    // Paths in a config file are relative to that file, so that cron can run it from anywhere.
    return anchored(options, dirname(path));
  });
}
