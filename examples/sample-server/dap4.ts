/** DAP4: the DMR, and values in little-endian chunks with checksums. */
import { crc32 } from "node:zlib";
import type { Attributes, SampleFile, SampleVariable } from "./model.js";
import { bigEndian, numbersOf, select, stringsOf, TYPES, type Selection } from "./values.js";
import { tag, xmlDocument } from "./xml.js";

const [LAST, LITTLE_ENDIAN] = [1, 4];
const CHUNK_BYTES = 65_535;

const attributesOf = (attributes: Attributes): string[] =>
  Object.entries(attributes).map(([name, value]) =>
    tag(
      "Attribute",
      { name, type: typeof value === "string" ? "String" : "Float64" },
      [value].flat().map((one) => tag("Value", { value: one })),
    ),
  );

const declaration = ({ name, type, attributes }: SampleVariable, dims: string[]): string =>
  tag(TYPES[type].dap, { name }, dims, attributesOf(attributes));

const dataset = ({ path }: SampleFile, ...content: string[][]): string =>
  xmlDocument(
    tag("Dataset", { name: path, dapVersion: "4.0", xmlns: "http://xml.opendap.org/ns/DAP/4.0#" }, ...content),
  );

export const dmr = (file: SampleFile): string =>
  dataset(
    file,
    Object.entries(file.dimensions).map(([name, size]) => tag("Dimension", { name, size })),
    file.variables.map((variable) =>
      declaration(
        variable,
        variable.dimensions.map((name) => tag("Dim", { name: `/${name}` })),
      ),
    ),
    attributesOf(file.attributes),
  );

function littleEndian(selection: Selection, file: SampleFile): Buffer {
  const { type } = selection.variable;
  if (type !== "string") return bigEndian(type, numbersOf(selection, file).reverse()).reverse();
  return Buffer.concat(
    stringsOf(selection, file).flatMap((text) => [bigEndian("int64", [text.length]).reverse(), text]),
  );
}

const chunk = (flags: number, bytes: Buffer): Buffer =>
  Buffer.concat([bigEndian("int", [((flags | LITTLE_ENDIAN) << 24) | bytes.length]), bytes]);

/** TDS 5.8 starts a variable's values again from the first in each new chunk. The checksum is still the true one. */
function garbled(values: Buffer, at: number): Buffer {
  const intact = CHUNK_BYTES - (at % CHUNK_BYTES);
  return Buffer.from(
    values.map((byte, index) => (index < intact ? byte : (values[(index - intact) % CHUNK_BYTES] ?? 0))),
  );
}

/** The reply to `.dap?dap4.ce=…`; nothing if the request is bad. */
export function dap(file: SampleFile, query: URLSearchParams, garbles: boolean): Buffer | undefined {
  const constraint = query.get("dap4.ce");
  const asked = select(constraint?.split(";") ?? file.variables.map(({ name }) => name), file);
  if (!asked) return undefined;
  const declared = asked.map(({ variable, indices }) =>
    declaration(
      variable,
      indices.map(({ length }) => tag("Dim", { size: length })),
    ),
  );
  const head = constraint ? dataset(file, declared) : dmr(file);
  let data = Buffer.alloc(0);
  for (const selection of asked) {
    const values = littleEndian(selection, file);
    const checksum = bigEndian("int", query.get("dap4.checksum") === "true" ? [crc32(values) | 0] : []).reverse();
    data = Buffer.concat([data, garbles ? garbled(values, data.length) : values, checksum]);
  }
  const chunks = [chunk(0, Buffer.from(`${head}\r\n`))];
  for (let at = 0; at < data.length; at += CHUNK_BYTES) chunks.push(chunk(0, data.subarray(at, at + CHUNK_BYTES)));
  return Buffer.concat([...chunks, chunk(LAST, Buffer.alloc(0))]);
}
