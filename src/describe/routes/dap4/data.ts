// Reads a `.dap` reply: chunks, of which the first is a DMR of what was asked for and the others hold the values.
import { crc32 } from "node:zlib";
import { HarvestError } from "../../../common/errors.js";
import { printable } from "../../../common/text.js";
import { readErrorDocument, Refusal, serviceError } from "../../../net/refusal.js";
import { wrongDocument } from "../../../xml/parse.js";
import type { Slab } from "../batch.js";
import { ByteReader } from "../../../formats/cursor.js";
import type { Declared } from "../../../formats/declared.js";
import {
  decodeNumbers,
  isNumberType,
  decodeString,
  decodeStrings,
  product,
  bytesPerValue,
  type Values,
} from "../../../formats/values.js";

const [LAST, ERROR, LITTLE_ENDIAN] = [1, 2, 4];

export interface Chunks {
  dmr: Buffer;
  data: Buffer;
  littleEndian: boolean;
}

const cutOff = (url: string): Error =>
  new HarvestError("CUT_OFF", `${url} ends before its values are complete.`, { url });

export function readChunks(body: Buffer, url: string): Chunks {
  if (body.length === 0 || (body[0] ?? 0) > 15) throw wrongDocument(body.toString("utf8", 0, 400), url, "DAP4 data");
  const cursor = new ByteReader(body, () => cutOff(url));
  const data = Buffer.alloc(body.length);
  let dmr: Buffer | undefined;
  let [length, flags, littleEndian] = [0, 0, false];
  // A TDS leaves out the last chunk if it would be empty. Values that are missing show when they are read.
  while (!(flags & LAST) && cursor.left > 0) {
    const head = cursor.uint32();
    const chunk = cursor.take(head & 0xff_ff_ff);
    flags = head >>> 24;
    if (flags & ERROR) {
      const text = chunk.toString();
      const { status, reason } = readErrorDocument(text) ?? { status: 500, reason: text };
      throw serviceError(status, reason, url);
    }
    // A TDS marks only the first chunk.
    littleEndian ||= Boolean(flags & LITTLE_ENDIAN);
    if (dmr) length += chunk.copy(data, length);
    else dmr = chunk;
  }
  return { dmr: dmr ?? Buffer.alloc(0), data: data.subarray(0, length), littleEndian };
}

function readValues(
  cursor: ByteReader,
  { type }: Declared,
  lengths: number[],
  littleEndian: boolean,
): { values: Values; contents: Buffer[] } {
  const count = product(lengths);
  if (type !== "char" && !isNumberType(type)) {
    cursor.expect(8 * count);
    const contents = Array.from({ length: count }, () => cursor.take(cursor.uint64(littleEndian)));
    return { values: contents.map(decodeString), contents };
  }
  const bytes = cursor.take(count * bytesPerValue(type));
  const values = type === "char" ? decodeStrings(bytes, lengths) : decodeNumbers(bytes, type, littleEndian);
  return { values, contents: [bytes] };
}

function readSlabs(chunks: Chunks, variables: Declared[], checksums: boolean, url: string): Map<string, Slab> {
  const { data, littleEndian } = chunks;
  const cursor = new ByteReader(data, () => cutOff(url));
  const slabs = new Map<string, Slab>();
  for (const variable of variables) {
    const start = cursor.at;
    const lengths = variable.dimensions.map(({ length }) => length);
    const { values, contents } = readValues(cursor, variable, lengths, littleEndian);
    slabs.set(variable.name, { lengths, values });
    if (!checksums) continue;
    const sent = data.subarray(start, cursor.at);
    const [stated] = decodeNumbers(cursor.take(4), "uint", littleEndian);
    // A TDS includes the lengths of strings in the checksum, and Hyrax does not.
    if (stated === crc32(sent) || stated === crc32(Buffer.concat(contents))) continue;
    const message = `The values of ${printable(variable.name)} from ${url} do not match their checksum.`;
    // TDS up to 5.8 garbles every reply after its first 65,535 bytes.
    throw new Refusal("MALFORMED", url, message);
  }
  if (cursor.left > 0) throw new Refusal("MALFORMED", url, `${url} sent more values than it declares.`);
  return slabs;
}

/** The arrays of a reply by name. Nothing in it says whether checksums follow them, but only one reading fits. */
export function readData(chunks: Chunks, variables: Declared[], url: string): Map<string, Slab> {
  try {
    return readSlabs(chunks, variables, true, url);
  } catch (error) {
    try {
      return readSlabs(chunks, variables, false, url);
    } catch {
      throw error;
    }
  }
}
