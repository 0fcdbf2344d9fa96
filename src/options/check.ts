import { createRequire } from "node:module";
import type { Ajv } from "ajv";
import type { JsonPath } from "../common/config-file.js";
import { HarvestError, messageOf } from "../common/errors.js";
import { isObject, isText, objectOf, own, type JsonObject } from "../common/json.js";
import { shorten, suggestion } from "../common/text.js";
import { maskSecrets } from "../net/secrets.js";
import { flagOf, type Option, type SettingsOf, type Table } from "./kinds.js";

export type Complain = (path: JsonPath, message: string) => HarvestError;

const load: (name: "ajv") => { Ajv: typeof Ajv } = createRequire(import.meta.url);
let ajv: Ajv | undefined;

const badOption: Complain = (_, message) => new HarvestError("BAD_OPTION", message);

/** A list may be given as its one entry, and a Date stands for its instant. */
function plain(name: string, value: unknown, { repeatable, canonical }: Option<unknown>, complain: Complain): unknown {
  try {
    if (canonical && typeof value === "string") return canonical(value);
  } catch (error) {
    throw complain === badOption ? error : complain([name], messageOf(error).replace(flagOf(name), name));
  }
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  return repeatable && !Array.isArray(value) ? [value] : value;
}

/** Whether a text, a switch or a list of texts fits its schema. Most runs set nothing else, and so never load ajv. */
function plainlyFits(value: unknown, { type, pattern, items, ...others }: JsonObject): boolean {
  if (Object.keys(others).length > 0) return false;
  if (Array.isArray(value)) return type === "array" && value.every((entry) => plainlyFits(entry, objectOf(items)));
  if (isText(value)) return type === "string" && (!isText(pattern) || new RegExp(pattern, "u").test(value));
  return typeof value === "boolean" && type === "boolean";
}

/** Each value is checked by its own option's schema, so that only the schemas in use are ever compiled. */
function assertValid<T extends Table>(
  table: T,
  values: JsonObject,
  complain: Complain,
): asserts values is JsonObject & SettingsOf<T> {
  for (const [name, value] of Object.entries(values)) {
    const option = own(table, name);
    if (!option) throw complain([name], `"${name}" is not an option.${suggestion(name, Object.keys(table))}`);
    if (value === option.default || plainlyFits(value, option.schema)) continue;
    ajv ??= new (load("ajv").Ajv)({ strict: false, strictNumbers: true, meta: false, validateSchema: false });
    const validate = ajv.compile(option.schema);
    if (validate(value)) continue;
    const stray: unknown = validate.errors?.[0]?.params["additionalProperty"];
    const { properties = {} } = isObject(option.schema["items"]) ? option.schema["items"] : option.schema;
    const isSecret = /auth|header/i.test(name);
    const meant = typeof stray === "string" ? suggestion(stray, Object.keys(objectOf(properties))) : "";
    // In YAML's braces, what follows a comma in a password becomes a key.
    const detail = typeof stray === "string" && (meant || !isSecret) ? ` It has "${stray}".${meant}` : "";
    const shown = isSecret ? "" : `, not ${shorten(maskSecrets(JSON.stringify(value) ?? typeof value), 80)}`;
    const label =
      complain === badOption && option.argument !== ""
        ? `${flagOf(name)}${flagOf(name) === `--${name}` ? "" : ` (${name})`}`
        : name;
    const within = [...(validate.errors?.[0]?.instancePath.split("/").slice(1) ?? []), ...[stray].filter(isText)];
    throw complain([name, ...within], `${label} must be ${option.expects}${shown}.${detail}`);
  }
}

/** Checks options against their table and fills in the defaults. */
export function checkOptions<T extends Table>(table: T, given: object, complain = badOption): SettingsOf<T> {
  const defaults = Object.entries(table).flatMap(([name, option]): [string, unknown][] =>
    option.default === undefined ? [] : [[name, option.default]],
  );
  const set = Object.entries(given).flatMap(([name, value]: [string, unknown]): [string, unknown][] => {
    const option = own(table, name);
    return value === undefined || (value === null && option)
      ? []
      : [[name, option ? plain(name, value, option, complain) : value]];
  });
  const values: JsonObject = Object.fromEntries([...defaults, ...set]);
  assertValid(table, values, complain);
  return values;
}

/** The part of some settings that a table declares. */
export const pick = (table: Table, values: object): JsonObject =>
  Object.fromEntries(
    Object.keys(table)
      .map((name): [string, unknown] => [name, Reflect.get(values, name)])
      .filter(([, value]) => value !== undefined),
  );
