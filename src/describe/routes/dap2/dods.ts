// Reads a `.dods` reply: a DDS of what was asked for, and then the values in XDR.
import { decodeText } from "../../../common/decode.js";
import { HarvestError } from "../../../common/errors.js";
import { percentDecode } from "../../../common/text.js";
import { Refusal } from "../../../net/refusal.js";
import type { Slab } from "../batch.js";
import { ByteReader } from "../../../formats/cursor.js";
import {
  decodeNumbers,
  decodeString,
  isNumberType,
  product,
  bytesPerValue,
  type StoredType,
  type Values,
} from "../../../formats/values.js";
import { readDds, type Declaration } from "./dds.js";

/** An array starts with its length: once for strings, and twice for numbers. */
function readValues(cursor: ByteReader, type: StoredType, lengths: number[], url: string): Values {
  const count = product(lengths);
  const isText = !isNumberType(type);
  const stated = lengths.length === 0 ? [] : [cursor.uint32(), ...(isText ? [] : [cursor.uint32()])];
  if (stated.some((length) => length !== count)) {
    throw new Refusal("MALFORMED", url, `${url} sent ${stated[0]} values where it declares ${count}.`);
  }
  if (isText) {
    cursor.expect(4 * count);
    return Array.from({ length: count }, () => decodeString(cursor.padded(cursor.uint32())));
  }
  const width = bytesPerValue(type);
  if (width === 1 && lengths.length === 0) {
    // XDR puts a lone byte last in its four, and pydap first.
    const word = cursor.take(4);
    return decodeNumbers(word.subarray(word[3] ? 3 : 0).subarray(0, 1), type, false);
  }
  if (width === 2) return decodeNumbers(cursor.take(4 * count), "int", false);
  return decodeNumbers(cursor.padded(width * count), type, false);
}

/** The arrays of a reply by their dotted path, unescaped. A grid's array is also under the name of the grid. */
export function readDods(body: Buffer, url: string): Map<string, Slab> {
  const cutOff = (): Error => new HarvestError("CUT_OFF", `${url} ends before its values are complete.`, { url });
  const mark = /\nData:\r?\n/.exec(body.toString("latin1", 0, 1_000_000));
  const declarations = readDds(decodeText(body.subarray(0, mark?.index ?? 1_000_000)), url);
  if (!mark) throw cutOff();
  const data = body.subarray(mark.index + mark[0].length);
  // A TDS has sent the DDS by the time that it finds a variable unreadable, as for a compression that it lacks.
  if (data.length === 0) throw new Refusal("REFUSED", url, `${url} answered with no values.`);
  const cursor = new ByteReader(data, cutOff);
  const slabs = new Map<string, Slab>();
  const visit = ({ name, type, dimensions, members }: Declaration, prefix: string): Slab | undefined => {
    const path = prefix + percentDecode(name);
    const isContainer = type === "grid" || type === "structure";
    if (type === "sequence" || type === "unknown" || (isContainer && dimensions.length > 0)) {
      throw new Refusal("MALFORMED", url, `${url} sent a table or an unknown type, which was not asked for.`);
    }
    const lengths = dimensions.map(({ length }) => length);
    const slab = isContainer
      ? members.map((member) => visit(member, `${path}.`))[0]
      : { lengths, values: readValues(cursor, type, lengths, url) };
    if (slab) slabs.set(path, slab);
    return slab;
  };
  for (const declaration of declarations) visit(declaration, "");
  return slabs;
}
