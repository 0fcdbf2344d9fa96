// A TDS's cdmremote service. For a file with 64-bit integers, which DAP2 refuses, it alone shows all that NcML changes.
import type { Variable } from "../cf/variable.js";
import { percentEncode } from "../common/text.js";
import type { DatasetClient } from "../describe/documents.js";
import { batchedByTurn } from "../describe/routes/file/wrappers.js";
import type { OpenDataset, Sampler, Slice } from "../describe/routes/route.js";
import { readNcml } from "../describe/stated/ncml.js";
import { ByteReader } from "../formats/cursor.js";
import { bytesPerValue, countsOf, decodeNumbers, isNumberType, product } from "../formats/values.js";
import { Refusal } from "../net/refusal.js";
import { withQuery } from "../thredds/urls.js";

const DATA_MARK = 0xab_eb_be_ba;
/** Fields of the protocol buffer that holds each array. */
const [IS_BIG_ENDIAN, VALUES] = [4, 10];

interface Wanted {
  variable: Variable;
  slices: Slice[];
}

function varint(reader: ByteReader): number {
  let value = 0;
  for (let scale = 1; ; scale *= 128) {
    const byte = reader.take(1).readUInt8();
    value += (byte & 127) * scale;
    if (byte < 128) return value;
  }
}

function readArray(
  reader: ByteReader,
  { variable: { type }, slices }: Wanted,
  malformed: () => Error,
): ArrayLike<number> {
  if (reader.uint32() !== DATA_MARK || !isNumberType(type)) throw malformed();
  const message = new ByteReader(reader.take(varint(reader)), malformed);
  let bytes: Buffer | undefined;
  let littleEndian = true;
  while (message.left > 0) {
    // The low bits of a key say whether a length follows, or a number.
    const [key, number] = [varint(message), varint(message)];
    const content = key % 8 === 2 ? message.take(number) : undefined;
    if (key >> 3 === VALUES) bytes = content;
    if (key >> 3 === IS_BIG_ENDIAN) littleEndian = number === 0;
  }
  if (bytes?.length !== product(countsOf(slices)) * bytesPerValue(type)) throw malformed();
  return decodeNumbers(bytes, type, littleEndian);
}

function sectionOf({ variable, slices }: Wanted): string {
  const ranges = slices.map(([start, stride, stop]) => `${start}:${stop}:${stride}`);
  return variable.name + (ranges.length > 0 ? `(${ranges.join()})` : "");
}

/** What a service shows of a dataset. */
export type Shown = { header: Pick<OpenDataset["header"], "variables">; sampler: Pick<Sampler, "numbers"> };

export async function openCdmremote(address: string, client: DatasetClient): Promise<Shown> {
  const { variables } = await client.xml(withQuery(address, "req=ncml"), "cdmremote", readNcml);
  const readTogether = batchedByTurn((all: Wanted[]) => {
    const url = withQuery(address, `req=data&var=${percentEncode(all.map(sectionOf).join(";"))}`);
    const malformed = (): Error => new Refusal("MALFORMED", url, `${url} did not send the values that were asked for.`);
    return client.fetch(url, { service: "cdmremote" }, ({ body }) => {
      const reader = new ByteReader(body, malformed);
      return all.map((wanted) => readArray(reader, wanted, malformed));
    });
  });
  return {
    header: { variables },
    sampler: { numbers: async (variable, slices) => (await readTogether({ variable, slices })) ?? [] },
  };
}
