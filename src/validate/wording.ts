/** One complaint of a schema, and its plain words. */
import type { ErrorObject } from "ajv";
import { isObject, listOf, objectOf, own } from "../common/json.js";
import { unique } from "../common/lists.js";
import { plural, shorten } from "../common/text.js";
import type { Fault } from "../stac/check.js";

export interface Complaint {
  path: string[];
  keyword: string;
  /** Any one of these would do: values, types, or for `required` the names of fields. */
  wanted: string[];
  /** The keyword's value in the schema. */
  rule: unknown;
  value: unknown;
  /** ajv's words, for the keywords that have none here. */
  fallback: string;
}

const TYPES: Record<string, string> = {
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
};

const FORMATS: Record<string, string> = {
  "date-time": "a date and time that exists, such as 2024-01-31T12:00:00Z",
  iri: "an absolute URL, with spaces and other odd characters percent-encoded",
  "iri-reference": "a URL, with spaces and other odd characters percent-encoded",
  email: "an e-mail address",
};

/** The core schemas forbid these fields on a condition that a complaint does not carry. */
const CONDITIONS: Record<string, string> = {
  bbox: "is not allowed when the geometry is null",
  collection: 'is not allowed without a link that has the rel "collection"',
};

const UTC_PATTERN = "(\\+00:00|Z)$";
const MOST_CHOICES = 12;

const shown = (value: unknown): string => shorten(JSON.stringify(value) ?? "nothing", 100);

function either(choices: string[]): string {
  const words = choices.length > MOST_CHOICES ? [...choices.slice(0, MOST_CHOICES), "another listed value"] : choices;
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : words.join("");
}

function wantedBy({ keyword, schema, params }: ErrorObject): string[] {
  if (keyword === "type") return [schema].flat().map((type) => own(TYPES, String(type)) ?? String(type));
  if (keyword === "const") return [shown(schema)];
  if (keyword === "enum") return listOf(schema).map(shown);
  const name: unknown = params["missingProperty"] ?? params["additionalProperty"];
  return typeof name === "string" ? [name] : [];
}

export const errorPathOf = ({ instancePath }: ErrorObject): string[] =>
  instancePath
    .split("/")
    .slice(1)
    .map((name) => name.replaceAll("~1", "/").replaceAll("~0", "~"));

export const complaintOf = (error: ErrorObject): Complaint => ({
  path: errorPathOf(error),
  keyword: error.keyword,
  wanted: wantedBy(error),
  rule: error.schema,
  value: error.data,
  fallback: error.message ?? "is not valid",
});

function forbidden(rule: unknown): string {
  const { required, additionalProperties, type, enum: values } = objectOf(rule);
  if (required) return `must not have ${listOf(required).join(" together with ")}`;
  // "Not all entries fail" is how an extension asks to be used by at least one asset.
  if (isObject(additionalProperties) && "not" in additionalProperties)
    return "must have an entry with valid fields of this extension";
  if (values) return `must not be ${either(listOf(values).map(shown))}`;
  return type === "null" ? "must not be null" : "is not allowed here";
}

/** What a list lacks, judging by the complaints about the members that it has. */
export function lacking(complaints: Complaint[]): string {
  const choice = complaints.find(({ keyword }) => keyword === "const" || keyword === "enum");
  if (!choice) return "lacks a member that the schema requires";
  return `must have a member ${choice.path.length > 0 ? `whose ${choice.path.join(".")}` : "that"} is ${either(choice.wanted)}`;
}

function messageOf({ path, keyword, wanted, rule, value, fallback }: Complaint): string {
  const members = (): string => `${plural(Number(rule), "member")}, and has ${listOf(value).length}`;
  switch (keyword) {
    case "type":
    case "const":
    case "enum":
      return `must be ${either(unique(wanted))}, not ${shown(value)}`;
    case "required":
      return `must have ${either(unique(wanted))}`;
    case "format":
      return `must be ${own(FORMATS, String(rule)) ?? `a valid ${String(rule)}`}, not ${shown(value)}`;
    case "pattern":
      return `must ${rule === UTC_PATTERN ? "be in UTC, ending in Z" : `match ${String(rule)}`}, not ${shown(value)}`;
    case "minItems":
      return `must have at least ${members()}`;
    case "maxItems":
      return `must have at most ${members()}`;
    case "length":
      return `must have ${either(wanted)} members, and has ${listOf(value).length}`;
    case "minLength":
      return rule === 1 ? "must not be empty" : fallback;
    case "uniqueItems":
      return "has the same member twice";
    case "not":
      return own(CONDITIONS, path.join(".")) ?? forbidden(rule);
    case "false schema":
      return "is not allowed here";
    default:
      return fallback.replace("NOT", "not");
  }
}

export function faultOf(complaint: Complaint): Fault {
  const { path, keyword, wanted } = complaint;
  const member = [...path, ...wanted].join(".");
  if (keyword === "additionalProperties") return { field: member, message: "is not a field of this schema" };
  if (keyword === "dependencies" || (keyword === "required" && unique(wanted).length === 1))
    return { field: [...path, wanted[0]].join("."), message: "is missing" };
  return { field: path.join("."), message: messageOf(complaint) };
}
