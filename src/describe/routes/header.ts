// Spells a header in one way, whichever route read it.
import type { Attributes, AttributeValue, Variable } from "../../cf/variable.js";
import { recordOf } from "../../common/json.js";
import { readNumber } from "../../common/text.js";
import { numberAttribute, type Attribute, type Declared } from "../../formats/declared.js";
import type { DatasetHeader } from "./route.js";
import { isNumberType, bytesPerValue, type NumberType, type StoredType } from "../../formats/values.js";

/** What netCDF-4, HDF5 and the DAP servers add for their own use. */
const ADDED =
  /^(_Netcdf4\w+|_NCProperties|_nc3_strict|_IsNetcdf4|_SuperblockVersion|_ChunkSizes?|_Unsigned|_dap4\..*|_DAP4_\w+|_edu\.ucar\..*|DIMENSION_LIST|DIMENSION_LABELS|REFERENCE_LIST|(DODS|DODS_EXTRA|EXTRA_DIMENSION|build_dmrpp_metadata)[/.].*)$/;

/** Attributes that are in the type of their variable. */
const IN_OWN_TYPE = /^(_FillValue|missing_value|valid_(min|max|range)|flag_(values|masks))$/;

const UNSIGNED: Partial<Record<StoredType, NumberType>> = {
  byte: "ubyte",
  short: "ushort",
  int: "uint",
  int64: "uint64",
};

function writtenNumber(text: string): number | undefined {
  if (/^\s*[+-]?nan[.f]?\s*$/i.test(text)) return NaN;
  if (/^\s*[+-]?inf(inity)?[.f]?\s*$/i.test(text)) return text.includes("-") ? -Infinity : Infinity;
  return readNumber(text);
}

/** An attribute that a server wrote out as text. If it is not the numbers that it should be, it stays text. */
export function writtenAttribute(type: StoredType | undefined, values: readonly string[]): AttributeValue {
  if (type === undefined || !isNumberType(type)) return values.join("\n").replaceAll("\0", "");
  const numbers = values.map(writtenNumber);
  return numbers.every((number) => number !== undefined) ? numberAttribute(type, numbers) : values.join(" ");
}

/** Reads the bits of an integer attribute with the sign of `type`. */
function withSignOf(type: NumberType, value: AttributeValue): AttributeValue {
  if (typeof value === "string") return value;
  const span = 2 ** (8 * bytesPerValue(type));
  const turn = (number: number): number => {
    if (!Number.isInteger(number) || number < -span / 2 || number >= span) return number;
    if (type.startsWith("u")) return number < 0 ? number + span : number;
    return number >= span / 2 ? number - span : number;
  };
  return typeof value === "number" ? turn(value) : value.map(turn);
}

/** netCDF-3 has no unsigned types, and DAP2 no signed byte. Both make up for it with `_Unsigned`. */
function trueType({ type, attributes }: Declared): StoredType {
  const unsigned = String(attributes.find(([name]) => name === "_Unsigned")?.[1]).toLowerCase();
  if (unsigned === "true") return UNSIGNED[type] ?? type;
  return unsigned === "false" && type === "ubyte" ? "byte" : type;
}

const isAdded = (name: string): boolean =>
  ADDED.test(name) || (name.includes("/") && ADDED.test(name.slice(name.lastIndexOf("/") + 1)));

const ownAttributes = (attributes: Attribute[]): Attributes => recordOf(attributes.filter(([name]) => !isAdded(name)));

function variableOf(declared: Declared): Variable {
  const type = trueType(declared);
  const dimensions = type === "char" ? declared.dimensions.slice(0, -1) : declared.dimensions;
  const attributes = ownAttributes(declared.attributes);
  if (isNumberType(type) && (type !== declared.type || type.startsWith("u"))) {
    for (const [name, value] of Object.entries(attributes)) {
      if (IN_OWN_TYPE.test(name)) attributes[name] = withSignOf(type, value);
    }
  }
  return {
    name: declared.name,
    type: type === "char" ? "string" : type,
    dimensions: dimensions.map(({ name, length }) => name ?? String(length)),
    ...(!declared.tabular && { shape: dimensions.map(({ length }) => length) }),
    attributes,
  };
}

/** The dimensions are those that the variables use, since no more is known by every route. */
export function headerOf(attributes: Attribute[], declared: Declared[]): DatasetHeader {
  const variables = declared.map(variableOf);
  const lengths = new Map<string, number | undefined>();
  for (const { dimensions, shape } of variables) {
    dimensions.forEach((name, index) => lengths.set(name, lengths.get(name) ?? shape?.[index]));
  }
  const dimensions = [...lengths].map(([name, length]) => ({ name, length }));
  return { attributes: ownAttributes(attributes), dimensions, variables };
}

/** A dimension's length as a server wrote it, or 0 if it is not one. */
export function lengthOf(text: string | undefined): number {
  const length = Number(text);
  return Number.isSafeInteger(length) && length > 0 ? length : 0;
}
