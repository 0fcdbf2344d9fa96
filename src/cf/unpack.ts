import { isCoordinateVariable, isFloat32, numberOf, numbersIn, type Variable } from "./variable.js";

/** What netCDF leaves in a value that was never written. That of the floating types is beyond `HUGE`. */
const DEFAULT_FILLS = new Map([
  ["short", -32_767],
  ["int", -2_147_483_647],
  ["uint", 4_294_967_295],
]);
/** No coordinate is this large, whereas many undeclared fill values are. It lets nanoseconds since 1970 pass. */
const HUGE = 9e18;

const looksLikeFill = (value: number): boolean => /^-?9{3,}(\.\d*)?$/.test(String(value));

type Test = (stored: number, unpacked: number) => boolean;

/** @param period after which values repeat: 360 for a longitude, whose range is often given in the other convention */
function validRangeOf(variable: Variable, period: number): Test | undefined {
  const { attributes } = variable;
  const range = numbersIn(attributes["valid_range"]).sort((a, b) => a - b);
  const exact = isFloat32(variable) ? Math.fround : Number;
  const min = exact(range[0] ?? numberOf(attributes, "valid_min") ?? -Infinity);
  const max = exact(range[1] ?? numberOf(attributes, "valid_max") ?? Infinity);
  // CF allows no missing value in a coordinate variable, and an aggregation keeps the range of its first file.
  if (isCoordinateVariable(variable) || (min === -Infinity && max === Infinity)) return undefined;
  const within = (value: number): boolean => value >= min && value <= max;
  // CF wants the range in stored units, but packed products also give it in true ones.
  return (stored, unpacked) =>
    within(stored) || within(unpacked) || within(unpacked + period) || within(unpacked - period);
}

/** A range is there to mark fill values and strays. One that shuts out the data itself is wrong. */
function contradicts(outside: number[], inside: number): boolean {
  const [first = NaN] = outside;
  const isOneValue = outside.every((value) => value === first);
  return isOneValue ? inside === 0 && !looksLikeFill(first) : outside.length >= inside;
}

/** Turns the stored values of a coordinate into true ones: NaN where missing, else scaled and offset. */
export function unpack(stored: ArrayLike<number>, variable: Variable, period = 0): Float64Array {
  const { attributes } = variable;
  const scale = numberOf(attributes, "scale_factor") || 1;
  const offset = numberOf(attributes, "add_offset") ?? 0;
  const exact = isFloat32(variable) ? Math.fround : Number;
  const declared = ["_FillValue", "missing_value", "MissingValue"].flatMap((name) => numbersIn(attributes[name]));
  // Writers give every variable the data's fill value, and an axis that passes through 0 has not lost a value there.
  const fills = [...declared, DEFAULT_FILLS.get(variable.type) ?? NaN]
    .filter((fill) => fill !== 0 || !isCoordinateVariable(variable))
    .map((fill) => exact(fill));
  const isValid = validRangeOf(variable, period);

  const values = new Float64Array(stored.length).fill(NaN);
  const outside: number[] = [];
  let inside = 0;
  for (let index = 0; index < stored.length; index++) {
    const value = exact(stored[index] ?? NaN);
    if (!(Math.abs(value) < HUGE) || fills.includes(value)) continue;
    const unpacked = value * scale + offset;
    values[index] = unpacked;
    if (!isValid || isValid(value, unpacked)) inside += 1;
    else outside.push(index);
  }
  const strays = outside.map((index) => stored[index] ?? NaN);
  if (!contradicts(strays, inside)) for (const index of outside) values[index] = NaN;
  return values;
}
