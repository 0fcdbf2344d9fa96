// The two checksums of HDF5: one for its own structures, and one that a dataset may have for its chunks.

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Bob Jenkins's lookup3, from a seed of 0. */
export function lookup3(bytes: Buffer): number {
  let a = (0xdeadbeef + bytes.length) | 0;
  let [b, c] = [a, a];
  let at = 0;
  for (; bytes.length - at > 12; at += 12) {
    a = (a + bytes.readInt32LE(at)) | 0;
    b = (b + bytes.readInt32LE(at + 4)) | 0;
    c = (c + bytes.readInt32LE(at + 8)) | 0;
    a = (a - c) ^ rotate(c, 4);
    c = (c + b) | 0;
    b = (b - a) ^ rotate(a, 6);
    a = (a + c) | 0;
    c = (c - b) ^ rotate(b, 8);
    b = (b + a) | 0;
    a = (a - c) ^ rotate(c, 16);
    c = (c + b) | 0;
    b = (b - a) ^ rotate(a, 19);
    a = (a + c) | 0;
    c = (c - b) ^ rotate(b, 4);
    b = (b + a) | 0;
  }
  const tail = Buffer.concat([bytes.subarray(at)], 12);
  a = (a + tail.readInt32LE(0)) | 0;
  b = (b + tail.readInt32LE(4)) | 0;
  c = (c + tail.readInt32LE(8)) | 0;
  c = ((c ^ b) - rotate(b, 14)) | 0;
  a = ((a ^ c) - rotate(c, 11)) | 0;
  b = ((b ^ a) - rotate(a, 25)) | 0;
  c = ((c ^ b) - rotate(b, 16)) | 0;
  a = ((a ^ c) - rotate(c, 4)) | 0;
  b = ((b ^ a) - rotate(a, 14)) | 0;
  return ((c ^ b) - rotate(b, 24)) >>> 0;
}

/** The four bytes that follow a chunk with a Fletcher checksum. */
export function fletcher32(bytes: Buffer): Buffer {
  // Unlike a remainder, a sum that has been above zero never returns to it.
  const fold = (sum: number): number => (sum & 0xffff) + (sum >>> 16);
  let [low, high] = [0, 0];
  for (let at = 0; at < bytes.length; at += 2) {
    low = fold(low + ((bytes[at] ?? 0) << 8) + (bytes[at + 1] ?? 0));
    high = fold(high + low);
  }
  return Buffer.from([low, low >> 8, high, high >> 8]);
}
