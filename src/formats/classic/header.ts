// Reads the header of a netCDF-3 file: classic, 64-bit offset or CDF-5.
import { decodeText } from "../../common/decode.js";
import { damaged } from "../bytes.js";
import { packed, type Strided } from "../hyperslab.js";
import type { ByteReader } from "../cursor.js";
import { numberAttribute, textAttribute, type Attribute, type Declared } from "../declared.js";
import { decodeNumbers, bytesPerValue, type NumberType } from "../values.js";

type ClassicType = NumberType | "char";

export interface ClassicVariable extends Declared, Strided {
  type: ClassicType;
}

/** By their number in the file, from 1. */
const TYPES = [
  "byte",
  "char",
  "short",
  "int",
  "float",
  "double",
  "ubyte",
  "ushort",
  "uint",
  "int64",
  "uint64",
] as const;
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
/** netCDF-C's own limit. */
const MOST_DIMENSIONS = 1024;

class HeaderReader {
  readonly #cursor: ByteReader;
  readonly #version: number;

  constructor(cursor: ByteReader) {
    this.#cursor = cursor;
    this.#version = cursor.uint32() & 0xff;
  }

  count(): number {
    return this.#version === 5 ? this.#cursor.uint64() : this.#cursor.uint32();
  }

  /** Nothing for a file that was written as a stream, and so does not say. */
  records(): number | undefined {
    const count = this.count();
    return count === (this.#version === 5 ? 2 ** 64 : 2 ** 32 - 1) ? undefined : count;
  }

  offset(): number {
    return this.#version === 1 ? this.#cursor.uint32() : this.#cursor.uint64();
  }

  name(): string {
    const name = decodeText(this.#cursor.padded(this.count())).replaceAll("\0", "");
    if (name === "") throw damaged("its header has an empty name");
    return name;
  }

  type(): ClassicType {
    const code = this.#cursor.uint32();
    const type = TYPES[code - 1];
    if (!type) throw damaged(`its header has the unknown type ${code}`);
    return type;
  }

  list<T>(kind: number, entry: () => T): T[] {
    const [tag, length] = [this.#cursor.uint32(), this.count()];
    if (tag !== kind && (tag !== 0 || length !== 0)) throw damaged("its header lacks a list that should follow");
    this.#cursor.expect(8 * length);
    return Array.from({ length }, entry);
  }

  attributes(): Attribute[] {
    return this.list(ATTRIBUTES, (): Attribute => {
      const [name, type] = [this.name(), this.type()];
      const bytes = this.#cursor.padded(this.count() * bytesPerValue(type));
      if (type === "char") return [name, textAttribute(bytes)];
      return [name, numberAttribute(type, decodeNumbers(bytes, type, false)), type];
    });
  }

  variable(known: Declared["dimensions"]): Omit<ClassicVariable, "steps" | "width"> {
    const [name, rank] = [this.name(), this.count()];
    if (rank > MOST_DIMENSIONS) throw damaged(`a variable has ${rank} dimensions`);
    const dimensions = Array.from({ length: rank }, (_, index) => {
      const dimension = known[this.count()];
      if (dimension && (index === 0 || dimension.length > 0)) return dimension;
      throw damaged("a variable has an unknown dimension, or the unlimited one out of place");
    });
    const [attributes, type] = [this.attributes(), this.type()];
    // The stated size overflows in large files, and follows from the dimensions anyway.
    this.count();
    return { name, type, dimensions, attributes, begin: this.offset() };
  }
}

/** @param size of the whole file */
export function readClassicHeader(
  cursor: ByteReader,
  size: number,
): { attributes: Attribute[]; variables: ClassicVariable[] } {
  const reader = new HeaderReader(cursor);
  const stated = reader.records();
  const dimensions = reader.list(DIMENSIONS, () => ({ name: reader.name(), length: reader.count() }));
  const attributes = reader.attributes();
  const variables = reader
    .list(VARIABLES, () => reader.variable(dimensions))
    .map((variable) => {
      const lengths = variable.dimensions.map(({ length }) => length);
      return { ...variable, ...packed(variable.begin, lengths, bytesPerValue(variable.type)) };
    });
  if (variables.some(({ begin }) => begin < cursor.at)) throw damaged("a variable starts inside its header");

  // The dimension of length 0 is the unlimited one. A record holds one step of each variable along it.
  const inRecords = variables.filter((variable) => variable.dimensions[0]?.length === 0);
  const slabs = inRecords.map(({ steps }) => steps[0] ?? 0);
  const recordSize =
    slabs.length === 1 ? (slabs[0] ?? 0) : slabs.reduce((sum, slab) => sum + Math.ceil(slab / 4) * 4, 0);
  const first = inRecords.reduce((least, { begin }) => Math.min(least, begin), size);
  const records = stated ?? (recordSize && Math.floor((size - first) / recordSize));
  for (const { steps } of inRecords) steps[0] = recordSize;
  for (const dimension of dimensions) dimension.length ||= records;
  if (!dimensions.every(({ length }) => Number.isSafeInteger(length))) throw damaged("a dimension has no true length");
  return { attributes, variables };
}
