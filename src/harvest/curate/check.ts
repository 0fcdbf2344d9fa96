/** Checks the entries of `collections`, so that a slip is told with its line before any request is made. */
import type { JsonPath } from "../../common/config-file.js";
import { messageOf } from "../../common/errors.js";
import { isObject, isText, recordOf, type JsonObject } from "../../common/json.js";
import { suggestion } from "../../common/text.js";
import { checkOptions, pick, type Complain } from "../../options/check.js";
import { compilePathPattern } from "../../rules/path-pattern.js";
import { fieldFaults } from "../../stac/check.js";
import { ENTRY, FIELDS } from "../options/collections.js";
import { stacFields } from "./fields.js";
import { fill, templatesIn } from "./templates.js";

function groupNames({ pathPattern, groupBy }: JsonObject, complain: Complain): string[] {
  if (!isText(pathPattern)) {
    if (groupBy !== undefined) throw complain(["groupBy"], "groupBy needs a pathPattern with a group of that name.");
    return [];
  }
  try {
    compilePathPattern(pathPattern, isText(groupBy) ? groupBy : undefined);
  } catch (error) {
    throw complain(["pathPattern"], messageOf(error).replace("--path-pattern", "pathPattern"));
  }
  return Object.keys(new RegExp(`${pathPattern.replaceAll("(?P<", "(?<")}|`).exec("")?.groups ?? {});
}

function checkedEntry(written: unknown, shared: JsonObject, complain: Complain): JsonObject {
  if (!isObject(written)) throw complain([], "an entry of collections must have keys and values, such as id.");
  const isNeverStale = written["stale"] === false || written["stale"] === null;
  const entry = checkOptions(ENTRY, isNeverStale ? { ...written, stale: "none" } : written, complain);
  if (entry["id"] === undefined) throw complain([], "this entry of collections has no id.");
  const names = groupNames({ ...shared, ...entry }, complain);
  const fields = checkOptions(FIELDS, pick(FIELDS, entry));
  for (const { name, at } of templatesIn(fields)) {
    if (names.includes(name)) continue;
    const advice = suggestion(name, names) || ` Name one like (?<${name}>…), or write {{${name}}} for plain braces.`;
    throw complain(at, `{${name}} is not a group of pathPattern.${advice}`);
  }
  const example = fill(fields, recordOf(names.map((name) => [name, "x"])));
  const [fault] = fieldFaults(stacFields(example, "1.1.0"));
  if (fault) throw complain(fault.field.split("."), `${fault.field} ${fault.message}.`);
  return entry;
}

/** The options of a harvest, with their `collections` checked and each list in them a list. */
export function withCheckedEntries(options: JsonObject, complain: Complain): JsonObject {
  const { collections } = options;
  if (collections === undefined || collections === null) return options;
  const at = (index: number, path: JsonPath): JsonPath =>
    Array.isArray(collections) ? ["collections", index, ...path] : ["collections", ...path];
  const entries = [collections]
    .flat()
    .map((entry, index) => checkedEntry(entry, options, (path, message) => complain(at(index, path), message)));
  return { ...options, collections: entries };
}
