import { resolve } from "node:path";
import { isObject, isText, listOf, objectOf, type JsonObject } from "../../common/json.js";

const PATHS = ["out", "tagConfig", "extraMetadata", "ca", "cert", "key"];

/** Options with each local path among them resolved against a folder. */
export function anchored(options: JsonObject, dir: string): JsonObject {
  const local = (name: string): string =>
    /^\.\.?\/|\.([cm]?[jt]s|ndjson|parquet)$/.test(name) && !name.includes("://") ? resolve(dir, name) : name;
  const each = (value: unknown): unknown =>
    isText(value)
      ? local(value)
      : isObject(value) && isText(value["use"])
        ? { ...value, use: local(value["use"]) }
        : value;
  const entries = Object.entries(options).map(([name, value]): [string, unknown] => {
    if (PATHS.includes(name) && isText(value)) return [name, resolve(dir, value)];
    if (name === "collections") return [name, listOf(value).map((entry) => anchored(objectOf(entry), dir))];
    return ["plugin", "plugins", "publish"].includes(name) ? [name, [value].flat().map(each)] : [name, value];
  });
  return Object.fromEntries(entries);
}
