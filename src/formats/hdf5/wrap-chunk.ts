// The library decodes a chunk only as part of a file. This makes the least file that holds one.
import { widthFor } from "./btree2.js";
import { lookup3 } from "./checksum.js";
import type { ChunkFilter } from "./dataset.js";
import { SIGNATURE } from "./file.js";
import { MESSAGE } from "./objects.js";

const NO_ADDRESS = Buffer.alloc(8, 0xff);
const SUPERBLOCK_SIZE = 48;

function uint(width: number, value: number): Buffer {
  const bytes = Buffer.alloc(width);
  bytes.writeUIntLE(value, 0, Math.min(width, 6));
  return bytes;
}

/** A number stands for one byte. */
const joined = (...parts: (Buffer | number)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === "number" ? uint(1, part) : part)));

const withChecksum = (bytes: Buffer): Buffer => joined(bytes, uint(4, lookup3(bytes)));

function objectHeader(messages: [type: number, body: Buffer][]): Buffer {
  const all = joined(...messages.map(([type, body]) => joined(type, uint(2, body.length), 0, body)));
  return withChecksum(joined(Buffer.from("OHDR"), 2, 2, uint(4, all.length), all));
}

function filterEntry({ id, values }: ChunkFilter): Buffer {
  const [noName, flags] = [Buffer.alloc(id < 256 ? 0 : 2), uint(2, 0)];
  return joined(uint(2, id), noName, flags, uint(2, values.length), ...values.map((value) => uint(4, value)));
}

/** A file whose dataset `/v` is `size` bytes in one chunk. A filter has all that it needs of the true type in its values. */
export function wrapChunk(chunk: Buffer, filters: ChunkFilter[], size: number): Buffer {
  const [unsignedByte, filtered, single] = [joined(0x10, 0, 0, 0, uint(4, 1), 0, 0, 8, 0), 2, 1];
  const width = widthFor(size);
  const shape = joined(2, width, uint(width, size), uint(width, 1));
  const layout = joined(4, 2, filtered, shape, single, uint(8, chunk.length), uint(4, 0), uint(8, SUPERBLOCK_SIZE));
  const dataset = objectHeader([
    [MESSAGE.dataspace, joined(2, 1, 0, 1, uint(8, size))],
    [MESSAGE.datatype, unsignedByte],
    [MESSAGE.filters, joined(2, filters.length, ...filters.map(filterEntry))],
    [MESSAGE.layout, layout],
  ]);
  const datasetAt = SUPERBLOCK_SIZE + chunk.length;
  const root = objectHeader([
    [MESSAGE.linkInfo, joined(0, 0, NO_ADDRESS, NO_ADDRESS)],
    [MESSAGE.link, joined(1, 0, 1, Buffer.from("v"), uint(8, datasetAt))],
  ]);
  const rootAt = datasetAt + dataset.length;
  const addresses = joined(uint(8, 0), NO_ADDRESS, uint(8, rootAt + root.length), uint(8, rootAt));
  return joined(withChecksum(joined(SIGNATURE, 2, 8, 8, 0, addresses)), chunk, dataset, root);
}
