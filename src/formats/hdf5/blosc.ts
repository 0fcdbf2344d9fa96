// The library's Blosc plugin is built without two of Blosc's compressors: zlib, which netCDF offers, and Snappy.
import { inflateSync } from "node:zlib";
import { damaged, unsupportedFeature } from "../bytes.js";

const HEADER = 16;
/** In the flags of a frame. The top three bits name the compressor. */
const [UNCOMPRESSED, UNSPLIT, COMPRESSOR, SNAPPY, ZLIB] = [0x02, 0x10, 0xe0, 0x40, 0x60];

/** The parts of a block follow one another, each with its length. One that has its full length is not compressed. */
function inflatedBlock(frame: Buffer, start: number, length: number, parts: number): Buffer {
  const block = Buffer.alloc(4 * parts + length);
  const full = length / parts;
  for (let [part, at] = [0, start]; part < parts; part++) {
    const stored = frame.subarray(at + 4, at + 4 + frame.readUInt32LE(at));
    const bytes = stored.length === full ? stored : inflateSync(stored, { maxOutputLength: full });
    bytes.copy(block, block.writeUInt32LE(full, part * (4 + full)));
    at += 4 + stored.length;
  }
  return block;
}

function inflatedFrame(frame: Buffer, flags: number, most: number): Buffer {
  const [width, length, blockLength] = [frame.readUInt8(3), frame.readUInt32LE(4), frame.readUInt32LE(8)];
  const count = Math.ceil(length / blockLength);
  if (length > most || 4 * count > frame.length) throw new RangeError("too long");
  const header = Buffer.from(frame.subarray(0, HEADER + 4 * count));
  const isSplit = !(flags & UNSPLIT) && width <= 16 && blockLength / width >= 128;
  let end = header.length;
  const blocks = Array.from({ length: count }, (_, index) => {
    const own = Math.min(blockLength, length - index * blockLength);
    const parts = isSplit && own === blockLength ? width : 1;
    const block = inflatedBlock(frame, frame.readUInt32LE(HEADER + 4 * index), own, parts);
    header.writeUInt32LE(end, HEADER + 4 * index);
    end += block.length;
    return block;
  });
  header.writeUInt32LE(end, 12);
  return Buffer.concat([header, ...blocks]);
}

/** A Blosc frame in which all that zlib compressed is stored as it is, so that the plugin has only to unshuffle it. */
export function forBloscPlugin(frame: Buffer, size: number): Buffer {
  const flags = frame[2] ?? 0;
  const compressor = flags & UNCOMPRESSED ? undefined : flags & COMPRESSOR;
  if (compressor === SNAPPY) throw unsupportedFeature("values with the compression of Blosc's Snappy");
  if (compressor !== ZLIB) return frame;
  try {
    // A checksum may have been added first.
    return inflatedFrame(frame, flags, size + 4);
  } catch {
    throw damaged("a chunk cannot be inflated");
  }
}
