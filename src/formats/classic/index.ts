// Opens a netCDF-3 file. Its header says where every value is.
import { damaged, FormatError, type Bytes } from "../bytes.js";
import { ByteReader } from "../cursor.js";
import type { FileContents } from "../declared.js";
import { readHyperslab } from "../hyperslab.js";
import { countsOf, decodeNumbers, decodeStrings } from "../values.js";
import { readClassicHeader, type ClassicVariable } from "./header.js";

const [SHORT_HEADER, LONGEST_HEADER] = [16 * 1024, 16_000_000];

export const isClassic = (start: Buffer): boolean =>
  start.toString("latin1", 0, 3) === "CDF" && [1, 2, 5].includes(start[3] ?? 0);

class MoreNeeded extends Error {
  readonly length: number;

  constructor(length: number) {
    super(`The header has at least ${length} bytes.`);
    this.length = length;
  }
}

/** Nothing says how long a header is, so it is read again from a part twice as long until it is whole. */
async function readHeader(bytes: Bytes, length = SHORT_HEADER): Promise<ReturnType<typeof readClassicHeader>> {
  const start = await bytes.slice(0, Math.min(length, bytes.size));
  try {
    return readClassicHeader(new ByteReader(start, (needed) => new MoreNeeded(needed)), bytes.size);
  } catch (error) {
    if (!(error instanceof MoreNeeded)) throw error;
    if (error.length > bytes.size || start.length < length) throw damaged("it ends inside its header");
    if (error.length > LONGEST_HEADER) throw new FormatError("TOO_LARGE", "has a header that is too long to read");
    return readHeader(bytes, 2 ** Math.ceil(Math.log2(error.length)));
  }
}

export async function openClassic(bytes: Bytes): Promise<FileContents<ClassicVariable>> {
  return {
    ...(await readHeader(bytes)),
    async read(variable, slices) {
      const { type } = variable;
      const stored = await readHyperslab(bytes, variable, slices);
      return type === "char" ? decodeStrings(stored, countsOf(slices)) : decodeNumbers(stored, type, false);
    },
  };
}
