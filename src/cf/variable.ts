import { own } from "../common/json.js";
import { readNumber } from "../common/text.js";

export type AttributeValue = string | number | number[];
export type Attributes = Record<string, AttributeValue>;

/** A variable of a netCDF file. One inside a group is named `group/name`. */
export interface Variable {
  name: string;
  /** Its name in CDL, such as `float` or `ushort`; empty if the service does not say. */
  type: string;
  dimensions: string[];
  /** The length of each dimension; absent if the service does not say, or the variable is a column of a table. */
  shape?: number[];
  attributes: Attributes;
  /** @deprecated Never set: only a route needs to know how a server names a variable. */
  path?: string;
}

/** All that a file declares apart from its values. */
export interface Header {
  attributes: Attributes;
  variables: Variable[];
}

/** An attribute as trimmed text; nothing if it is absent or blank. */
export function textOf(attributes: Attributes, name: string): string | undefined {
  return own(attributes, name)?.toString().trim() || undefined;
}

/** The numbers in an attribute's value, which some producers store as text. */
export function numbersIn(value: AttributeValue | undefined): number[] {
  if (typeof value !== "string") return value === undefined ? [] : [value].flat();
  const single = readNumber(value);
  if (single !== undefined) return [single];
  const numbers = value
    .trim()
    .split(/[\s,]+/)
    .map(readNumber);
  return numbers.every((number) => number !== undefined) ? numbers : [];
}

export const numberOf = (attributes: Attributes, name: string): number | undefined =>
  numbersIn(own(attributes, name))[0];

export const sizeOf = ({ shape = [] }: Variable): number => shape.reduce((size, length) => size * length, 1);

export const baseName = (name: string): string =>
  name.slice(Math.max(name.lastIndexOf("/"), name.lastIndexOf(".")) + 1);

/** The group that a name lies in, with its slash; "" for the root. */
export const groupOf = (name: string): string => name.slice(0, name.lastIndexOf("/") + 1);

/** Products that began as HDF write the attribute's name in other ways. */
export const unitsOf = ({ attributes }: Variable): string | undefined =>
  textOf(attributes, "units") ??
  textOf(attributes, "Units") ??
  textOf(attributes, "UNITS") ??
  textOf(attributes, "unit");

/** Splits units such as `3 hours` or `0.3048 m` into a factor and a unit in lower case. */
export function factorIn(units: string): [factor: number, unit: string] {
  const [, digits = "1", unit = ""] =
    /^(?:(\d*\.?\d+(?:e[+-]?\d+)?)[ .*]*)?(.*)$/s.exec(units.trim().toLowerCase()) ?? [];
  return [Number(digits), unit];
}

/** The dimensions of a variable that do not have exactly one value. */
export const longDimensions = ({ dimensions, shape = [] }: Variable): string[] =>
  dimensions.filter((_, index) => shape[index] !== 1);

/** Whether a variable is the axis of its own dimension, which CF requires to be monotonic and complete. */
export const isCoordinateVariable = ({ name, dimensions }: Variable): boolean =>
  dimensions.length === 1 && baseName(dimensions[0] ?? "") === baseName(name);

export const isFloat32 = ({ type }: Variable): boolean => type === "float";

/** Its name and its long name, to look for a word in. */
export const namesOf = ({ name, attributes }: Variable): string =>
  `${baseName(name)} ${textOf(attributes, "long_name") ?? ""}`;
