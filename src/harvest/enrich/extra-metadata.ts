import type { ConfigFile } from "../../common/config-file.js";
import { isObject, listOf, objectOf, recordOf, type JsonObject } from "../../common/json.js";
import { isDefined, some } from "../../common/lists.js";
import { suggestion } from "../../common/text.js";
import { describeFaults, fieldFaults } from "../../stac/check.js";
import type { Plugin } from "../plugins/plugin.js";

const COLLECTION_FIELDS = ["keywords", "license", "providers"];
const ITEM_FIELDS = [
  "title",
  "description",
  "license",
  "platform",
  "constellation",
  "mission",
  "instruments",
  "gsd",
  "providers",
];
/** TDS2STAC's sample has prose under these keys. Their presence only asks for the coverage. */
const COVERAGE_KEYS = ["start_datetime", "end_datetime", "created", "updated"];

/** Its sample also has `""` and `[]` for the user to fill in, and a provider with only such members. */
function withoutBlanks(value: unknown): unknown {
  if (Array.isArray(value)) return some(listOf(value).map(withoutBlanks).filter(isDefined));
  if (!isObject(value)) return value === "" || value === null ? undefined : value;
  const members = Object.entries(value)
    .map(([key, member]): [string, unknown] => [key, withoutBlanks(member)])
    .filter(([, member]) => member !== undefined);
  return members.length > 0 ? Object.fromEntries(members) : undefined;
}

type Section = "item" | "collection";
type Warn = (message: string) => void;

function objectAt({ fault }: ConfigFile, section: Section, key: string, value: unknown): JsonObject {
  if (!isObject(value)) throw fault([section, key], `${section}.${key} must be an object.`);
  return value;
}

/** TDS2STAC's sample has `"gsd": "something"` among these, so a file made from it must not stop the run. */
function validExtraFields(file: ConfigFile, section: Section, value: unknown, warn: Warn): JsonObject {
  const fields = Object.entries(objectAt(file, section, "extra_fields", value));
  const valid = fields.filter(([name, member]) => {
    const faults = fieldFaults({ [name]: member });
    if (faults.length === 0) return true;
    const message = `in ${section}, ${describeFaults(faults)}, so it is left out.`;
    if (withoutBlanks(member) !== undefined) warn(file.fault([section, "extra_fields", name], message).message);
    return false;
  });
  return recordOf(valid);
}

/** The fields that one section sets, in file order: those of the document itself, and an Item's properties. */
function fieldsOf(
  file: ConfigFile,
  section: Section,
  warn: Warn,
): { top: JsonObject; named: JsonObject; range: boolean } {
  const { value, fault } = file;
  const entries = isObject(value) ? (value[section] ?? {}) : undefined;
  if (!isObject(entries))
    throw fault([section], "extra metadata must be an object with the objects item and collection.");
  const known = section === "item" ? [...ITEM_FIELDS, "properties"] : COLLECTION_FIELDS;
  const top: JsonObject = {};
  const named: JsonObject = {};
  for (const [key, given] of Object.entries(entries)) {
    const member = withoutBlanks(given);
    const asksForCoverage = section === "item" && COVERAGE_KEYS.includes(key);
    if (member === undefined || asksForCoverage) continue;
    if (key === "extra_fields") Object.assign(top, validExtraFields(file, section, given, warn));
    else if (known.includes(key)) {
      const fields = key === "properties" ? objectAt(file, section, key, given) : { [key]: member };
      const faults = fieldFaults(fields);
      if (faults.length > 0) throw fault([section, key], `in ${section}, ${describeFaults(faults)}.`);
      Object.assign(named, fields);
    } else warn(fault([section, key], `${section}.${key} is not used.${suggestion(key, known)}`).message);
  }
  return { top, named, range: "start_datetime" in entries || "end_datetime" in entries };
}

/** Applies an `extra_metadata.json`, after every other hook. */
export function extraMetadata(file: ConfigFile, warn: Warn): Plugin & { collectionFields: string[] } {
  const forItems = fieldsOf(file, "item", warn);
  const forCollections = fieldsOf(file, "collection", warn);
  for (const key of Object.keys(objectOf(file.value))) {
    if (!/^(item|collection|\$.*)$/.test(key))
      warn(file.fault([key], `${key} is not used.${suggestion(key, ["item", "collection"])}`).message);
  }
  return {
    name: "extra-metadata",
    collectionFields: Object.keys({ ...forCollections.named, ...forCollections.top }),
    item(item) {
      const { properties } = item;
      if (forItems.range && properties.datetime) {
        properties.start_datetime ??= properties.datetime;
        properties.end_datetime ??= properties.datetime;
      }
      if (forItems.named["license"]) delete properties["tds2stac:rights"];
      Object.assign(properties, structuredClone(forItems.named));
      Object.assign(item, structuredClone(forItems.top));
    },
    collection(collection) {
      Object.assign(collection, structuredClone({ ...forCollections.named, ...forCollections.top }));
    },
  };
}
