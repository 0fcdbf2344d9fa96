/** How an option is declared. Its flag, its schema, its type and its line in the reference all follow from that. */
import type { JsonObject } from "../common/json.js";

/** A type of value: its JSON Schema, what to call it, and how a command line spells it. */
export interface ValueType<T> {
  schema: JsonObject;
  /** Completes "must be …". */
  expects: string;
  /** The placeholder in `--help`; none for a switch. */
  argument?: string;
  /** Turns the words of a command line into the value; what it cannot, it passes on for the schema to refuse. */
  fromText?: (text: string) => unknown;
  /** For a check that no schema can make: gives a text its proper spelling, or throws. */
  canonical?: (text: string) => string;
  repeatable?: boolean;
  /** Never set: it carries the type. */
  type?: T;
}

export interface Option<T> extends ValueType<T> {
  help: string;
  default?: T;
}

export type Table = Record<string, Option<unknown>>;

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** "" if there is none to tell of, as for a switch. */
export const defaultText = ({ argument, default: fallback }: Option<unknown>): string =>
  ((argument && JSON.stringify(fallback)) ?? "").replace(/["[\]]/g, "");

export const option = <T>(kind: ValueType<T>, help: string): Option<T> => ({ ...kind, help });
export const withDefault = <T>(kind: ValueType<T>, fallback: T, help: string): Option<T> & { default: T } => ({
  ...kind,
  help,
  default: fallback,
});

/** The values that a table of options takes. */
export type ValuesOf<Table> = { -readonly [Name in keyof Table]?: Table[Name] extends ValueType<infer T> ? T : never };

/** The same, once defaults are filled in. */
export type SettingsOf<Table> = ValuesOf<Table> & {
  [Name in keyof Table as Table[Name] extends { default: unknown } ? Name : never]-?: Table[Name] extends ValueType<
    infer T
  >
    ? T
    : never;
};

const toNumber = (text: string): unknown => (text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text);

/** Schemas for the members of a `record`. */
export const STRING = { type: "string" };
export const STRINGS = { type: "array", items: STRING };

export const SWITCH: ValueType<boolean> = { schema: { type: "boolean" }, expects: "true or false" };

export const text = (argument: string, expects = "text", pattern = "\\S"): ValueType<string> => ({
  schema: { type: "string", pattern },
  expects,
  argument,
});

export const whole = (minimum: number, argument = "N"): ValueType<number> => ({
  schema: { type: "integer", minimum },
  expects: `a whole number, ${minimum} or more`,
  argument,
  fromText: toNumber,
});

export const positive = (argument: string, maximum = 400_000): ValueType<number> => ({
  schema: { type: "number", exclusiveMinimum: 0, maximum },
  expects: `a number above 0, up to ${maximum}`,
  argument,
  fromText: toNumber,
});

export const oneOf = <const T extends string>(...values: T[]): ValueType<T> => ({
  schema: { enum: values },
  expects: `one of ${values.join(", ")}`,
  argument: values.length <= 2 ? values.join("|") : "NAME",
});

/** A flag that may be given several times. */
export const several = <T>({ schema, expects, argument, fromText }: ValueType<T>): ValueType<T[]> => ({
  schema: { type: "array", items: schema },
  expects: `a list, each entry ${expects}`,
  argument,
  fromText: (word) => [fromText ? fromText(word) : word],
  repeatable: true,
});

/** Like `several`, but one flag may also hold a comma-separated list. */
export const commaList = <T>(kind: ValueType<T>): ValueType<T[]> => ({
  ...several(kind),
  fromText: (words) => words.split(",").map((word) => (kind.fromText ? kind.fromText(word) : word.trim())),
});

/** An object, which a command line gives as JSON. */
export const record = <T>(
  properties: Record<string, JsonObject>,
  required: string[],
  expects: string,
): ValueType<T> => ({
  schema: { type: "object", properties, required, additionalProperties: false },
  expects,
  argument: "JSON",
  fromText: (word) => {
    try {
      const value: unknown = JSON.parse(word);
      return value;
    } catch {
      return word;
    }
  },
});

export const BOX: ValueType<number[]> = {
  schema: { type: "array", items: { type: "number" }, minItems: 2, maxItems: 4, not: { minItems: 3, maxItems: 3 } },
  expects: "west,south,east,north or longitude,latitude",
  argument: "W,S,E,N",
  fromText: (words) => words.split(",").map(toNumber),
};

export const FILE_OR_OBJECT: ValueType<string | object> = {
  schema: { type: ["string", "object"] },
  expects: "a file's path, or its content",
  argument: "FILE",
};

export const MOMENT: ValueType<string | Date> = text("WHEN", "a date, a date-time or an age");
export const WEB_URL = text("URL", "an http or https address", "^https?://\\S+$");
