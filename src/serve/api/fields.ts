/** The fields extension: which parts of a document are sent. */
import { isObject, put, type JsonObject } from "../../common/json.js";
import type { RecordType } from "../../search/query.js";

/** Names such as `properties.title`. With no `include` all is included, and with an empty one the usual fields. */
export interface Fields {
  include?: string[];
  exclude: string[];
}

/** These say what a document is, and go unless they are excluded. */
const IDENTITY = ["type", "stac_version", "id", "collection"];
const TIMES = ["properties.datetime", "properties.start_datetime", "properties.end_datetime"];

/** The least that is valid STAC. */
const USUAL: Record<RecordType, string[]> = {
  Feature: [...IDENTITY, "links", "geometry", "bbox", "assets", ...TIMES],
  Collection: [...IDENTITY, "links", "description", "license", "extent"],
};

/** The most exact name decides, and `include` wins a tie. */
function selected(object: JsonObject, prefix: string, byDefault: boolean, fields: Required<Fields>): JsonObject {
  const { include, exclude } = fields;
  const kept: JsonObject = {};
  for (const key in object) {
    const [name, value] = [prefix + key, object[key]];
    const isWanted = include.includes(name) || (byDefault && !exclude.includes(name));
    const isBelow = (other: string): boolean => other.startsWith(`${name}.`);
    const namesParts = isObject(value) && (include.some(isBelow) || (isWanted && exclude.some(isBelow)));
    if (namesParts) put<unknown>(kept, key, selected(value, `${name}.`, isWanted, fields));
    else if (isWanted) put(kept, key, value);
  }
  return kept;
}

const isCovered = (name: string, names: string[]): boolean => names.some((other) => `${name}.`.startsWith(`${other}.`));

export function withFields(kind: RecordType, document: JsonObject, { include, exclude }: Fields): JsonObject {
  if (!include) return selected(document, "", true, { include: [], exclude });
  const unasked = (include.length > 0 ? IDENTITY : USUAL[kind]).filter((name) => !isCovered(name, exclude));
  return selected(document, "", false, { include: [...include, ...unasked], exclude });
}
