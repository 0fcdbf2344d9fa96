import { own } from "../common/json.js";
import { readNumber } from "../common/text.js";

export type AttributeValue = string | number | number[];
export type Attributes = Record<string, AttributeValue>;

/** A variable of a netCDF file. One inside a group is named `group/name`. */
export interface Variable {
  name: string;
  /** As the service spells it: `float`, `Float32`. */
  type: string;
  dimensions: string[];
  /** The length of each dimension; absent if the service does not say, or the variable is a column of a table. */
  shape?: number[];
  attributes: Attributes;
  /** How a DAP2 constraint names it, where that is known and is not its name. */
  path?: string;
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

/** Whether a variable is the axis of its own dimension, which CF requires to be monotonic and complete. */
export const isCoordinateVariable = ({ name, dimensions }: Variable): boolean =>
  dimensions.length === 1 && baseName(dimensions[0] ?? "") === baseName(name);

export const isFloat32 = ({ type }: Variable): boolean => /^float(32)?$/i.test(type);

const DEFAULT_FILLS = new Map([
  ["short", -32_767],
  ["int16", -32_767],
  ["int", -2_147_483_647],
  ["int32", -2_147_483_647],
]);

/** Turns stored values into true ones: fills and invalid values become NaN, the rest is scaled and offset. */
export function unpack(stored: readonly number[], variable: Variable): number[] {
  const { attributes } = variable;
  const [scale, offset] = [numberOf(attributes, "scale_factor") ?? 1, numberOf(attributes, "add_offset") ?? 0];
  const exact = isFloat32(variable) ? Math.fround : (value: number): number => value;
  const declared = ["_FillValue", "missing_value"].flatMap((name) => numbersIn(attributes[name]));
  const fills = new Set([...declared, DEFAULT_FILLS.get(variable.type.toLowerCase()) ?? NaN].map(exact));
  const range = numbersIn(attributes["valid_range"]).sort((a, b) => a - b);
  const min = range[0] ?? numberOf(attributes, "valid_min") ?? -Infinity;
  const max = range[1] ?? numberOf(attributes, "valid_max") ?? Infinity;
  // CF wants the valid range in stored units, but packed products also give it in degrees, such as -90 to 90.
  const inDegrees = Math.abs(scale) < 0.1 && max - min <= 360;
  return stored.map((value) => {
    const unpacked = value * scale + offset;
    const checked = exact(inDegrees ? unpacked : value);
    const valid = checked >= exact(min) && checked <= exact(max) && Math.abs(value) < 1e30;
    return valid && !fills.has(exact(value)) ? unpacked : NaN;
  });
}
