// Variables and attributes as a file or a server declares them.
import { decodeText } from "../common/decode.js";
import type { NumberType, Slice, StoredType, Values } from "./values.js";

export type Attribute = [name: string, value: string | number | number[], type?: NumberType];

/** A variable as its file or server declares it. */
export interface Declared {
  name: string;
  type: StoredType;
  /** Those of a `char` array include the length of its strings. One without a name is called by its length. */
  dimensions: { name?: string; length: number }[];
  attributes: Attribute[];
  /** A member of a table or of a compound type, whose values cannot be read. */
  tabular?: boolean;
}

/** What a file declares, and the way to its values. */
export interface FileContents<V extends Declared> {
  attributes: Attribute[];
  variables: V[];
  /** A hyperslab as it is stored. There is a slice for each declared dimension, and each lies within it. */
  read(variable: V, slices: Slice[]): Promise<Values>;
}

/** The shortest decimal that gives the same 32 bits. */
function shortest(value: number): number {
  const stored = Math.fround(value);
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(stored.toPrecision(digits));
    if (Math.fround(short) === stored) return short;
  }
  return stored;
}

/** Numbers with NaN or an infinity among them become text, so that they survive JSON. */
export function numberAttribute(type: NumberType, values: ArrayLike<number>): Attribute[1] {
  // Adding zero turns -0, which JSON does not keep, into 0.
  const numbers = Array.from(values, (value) => (type === "float" ? shortest(value) : value) + 0);
  if (numbers.length === 0 || !numbers.every(Number.isFinite)) return numbers.join(" ");
  return numbers.length === 1 ? (numbers[0] ?? 0) : numbers;
}

/** Many writers leave a NUL at the end, or pad with them. */
export function textAttribute(bytes: Uint8Array): string {
  const text = bytes.includes(0) ? bytes.filter((byte) => byte !== 0) : bytes;
  return decodeText(Buffer.from(text.buffer, text.byteOffset, text.length));
}
