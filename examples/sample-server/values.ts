/** The values of a sample file: picking some by a DAP constraint, and writing them as bytes. */
import { unescape } from "node:querystring";
import type { SampleFile, SampleVariable, Type } from "./model.js";

type Write = (bytes: Buffer, value: number, at: number) => unknown;

/** For each type: its number in netCDF-3, its name in DAP4, its width, and how to write it big-endian. */
export const TYPES: Record<Type, { code: number; dap: string; width: number; write: Write }> = {
  byte: { code: 1, dap: "Int8", width: 1, write: (bytes, value, at) => bytes.writeInt8(value, at) },
  string: { code: 2, dap: "String", width: 1, write: (bytes, value, at) => bytes.writeUInt8(value, at) },
  short: { code: 3, dap: "Int16", width: 2, write: (bytes, value, at) => bytes.writeInt16BE(value, at) },
  int: { code: 4, dap: "Int32", width: 4, write: (bytes, value, at) => bytes.writeInt32BE(value, at) },
  float: { code: 5, dap: "Float32", width: 4, write: (bytes, value, at) => bytes.writeFloatBE(value, at) },
  double: { code: 6, dap: "Float64", width: 8, write: (bytes, value, at) => bytes.writeDoubleBE(value, at) },
  int64: { code: 10, dap: "Int64", width: 8, write: (bytes, value, at) => bytes.writeBigInt64BE(BigInt(value), at) },
};

export function bigEndian(type: Type, values: number[]): Buffer {
  const { width, write } = TYPES[type];
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, index) => write(bytes, value, index * width));
  return bytes;
}

export const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);

export const product = (lengths: number[]): number => lengths.reduce((size, length) => size * length, 1);

export const lengthsOf = ({ dimensions }: SampleVariable, file: SampleFile): number[] =>
  dimensions.map((name) => file.dimensions[name] ?? 0);

export interface Selection {
  variable: SampleVariable;
  /** The chosen indices along each dimension. */
  indices: number[][];
}

/** `start:stride:stop`, `start:stop` or one index; the whole dimension if it is empty. Nothing if it is out of range. */
function indicesIn(slice: string, length: number): number[] | undefined {
  const parts = slice === "" ? [0, length - 1] : slice.split(":").map(Number);
  const [start = 0, stride = 1, stop = 0] = parts.length === 3 ? parts : [parts[0], 1, parts.at(-1)];
  if (stride < 1 || start > stop || stop >= length) return undefined;
  return Array.from({ length: Math.floor((stop - start) / stride) + 1 }, (_, at) => start + at * stride);
}

/** Reads `name[slice]…`, where DAP2 may name the array of a grid as `name.name`. */
function selectOne(clause: string, file: SampleFile): Selection | undefined {
  const asked = unescape(clause.replace(/^\/|\\|\[.*/g, ""));
  const variable = file.variables.find(({ name }) => asked === name || asked === `${name}.${name}`);
  if (!variable) return undefined;
  const slices = [...clause.matchAll(/\[([\d:]*)\]/g)].map((match) => match[1]);
  const indices = lengthsOf(variable, file).map((length, at) => indicesIn(slices[at] ?? "", length));
  return indices.every((chosen) => chosen !== undefined) ? { variable, indices } : undefined;
}

/** What some clauses ask for, in the order of the file; nothing if one of them is bad. */
export function select(clauses: string[], file: SampleFile): Selection[] | undefined {
  const asked = clauses.map((clause) => selectOne(clause, file));
  if (!asked.every((selection) => selection !== undefined)) return undefined;
  return asked.sort((a, b) => file.variables.indexOf(a.variable) - file.variables.indexOf(b.variable));
}

function offsetsOf({ variable, indices }: Selection, file: SampleFile): number[] {
  return lengthsOf(variable, file).reduce(
    (outer, length, at) => outer.flatMap((offset) => (indices[at] ?? []).map((index) => offset * length + index)),
    [0],
  );
}

/** Gives a variable's value at an offset into its flattened array. */
export function valueReader(variable: SampleVariable, file: SampleFile): (offset: number) => number {
  const { values, formula, dimensions } = variable;
  if (!formula) return (offset) => values?.[offset] ?? 0;
  const lengths = lengthsOf(variable, file);
  const axes = dimensions.map((dimension, at) => ({
    values: file.variables.find(({ name }) => name === dimension)?.values,
    length: lengths[at] ?? 1,
    stride: product(lengths.slice(at + 1)),
  }));
  return (offset) =>
    formula(
      ...axes.map((axis) => {
        const index = Math.floor(offset / axis.stride) % axis.length;
        return axis.values?.[index] ?? index;
      }),
    );
}

export const numbersOf = (selection: Selection, file: SampleFile): number[] =>
  offsetsOf(selection, file).map(valueReader(selection.variable, file));

export const stringsOf = (selection: Selection, file: SampleFile): Buffer[] =>
  offsetsOf(selection, file).map((offset) => Buffer.from(selection.variable.strings?.[offset] ?? ""));
