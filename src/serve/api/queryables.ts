/** The JSON Schema of what a filter may name. */
import { compact, recordOf, type JsonObject } from "../../common/json.js";
import { groupBy, some, unique } from "../../common/lists.js";
import { suggestion } from "../../common/text.js";
import { BadQuery, quoted, type RecordType, type SortKey, type Vocabulary } from "../../search/query.js";
import { bareName, isFixed } from "../../search/read/property-sql.js";

const TIME = { type: "string", format: "date-time" };

/** Clients offer these for sorting without asking whether any Item has them. */
const COMMON_SORT_KEYS = ["title", "created", "updated"];

const namesSchema = (title: string, names: string[]): JsonObject => ({
  title,
  type: "array",
  items: compact({ type: "string", enum: some(names) }),
});

function schemaOf(types: string[]): JsonObject {
  if (types.every((type) => type === "date-time")) return TIME;
  const all = unique(types.map((type) => (type === "date-time" ? "string" : type)));
  return { type: all.length === 1 ? all[0] : all };
}

export function queryablesSchema(url: string, kind: RecordType, vocabulary: Vocabulary): JsonObject {
  const comparable = vocabulary.properties.filter(([name, type]) => type !== "object" && name !== "links");
  const own = [...groupBy(comparable, ([name]) => name)].map(
    ([name, uses]) => [name, schemaOf(uses.map(([, type]) => type))] as const,
  );
  return {
    $schema: "https://json-schema.org/draft/2019-09/schema",
    $id: url,
    type: "object",
    title: `Queryables of ${kind === "Feature" ? "Items" : "Collections"}`,
    properties: {
      ...recordOf(own),
      id: { title: "Id", type: "string" },
      ...(kind === "Feature" && { collection: { title: "Collection", type: "string" } }),
      geometry: { title: "Footprint", type: "object", format: "geometry-any" },
      datetime: { title: "Time", ...TIME },
      start_datetime: { title: "Start", ...TIME },
      end_datetime: { title: "End", ...TIME },
      variables: namesSchema("Variables", vocabulary.variables),
      standard_names: namesSchema("CF standard names", vocabulary.standard_names),
    },
    additionalProperties: true,
  };
}

/** A misspelt key would sort by nothing, in silence. */
export function checkSortKeys(keys: SortKey[], vocabulary: () => Vocabulary): void {
  const names = keys.map(({ property }) => bareName(property));
  const unusual = names.filter((name) => !isFixed(name) && !COMMON_SORT_KEYS.includes(name));
  if (unusual.length === 0) return;
  const known = vocabulary().properties.map(([name]) => name);
  const unknown = unusual.find((name) => !known.some((other) => name === other || name.startsWith(`${other}.`)));
  if (unknown !== undefined)
    throw new BadQuery(
      `sortby has ${quoted(unknown)}, which nothing here has.${suggestion(unknown.slice(0, 80), known)}`,
    );
}
