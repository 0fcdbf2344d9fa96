/** Reads bytes in order. Nothing is read past their end: `short` makes the error for that. */
export class ByteReader {
  at = 0;
  readonly bytes: Buffer;
  readonly #short: (needed: number) => Error;

  constructor(bytes: Buffer, short: (needed: number) => Error) {
    this.bytes = bytes;
    this.#short = short;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Fails unless so many bytes are left, so that a count from outside is checked before anything is made of it. */
  expect(length: number): void {
    if (!(length >= 0 && length <= this.left)) throw this.#short(this.at + length);
  }

  take(length: number): Buffer {
    this.expect(length);
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** Takes bytes that are padded to a multiple of four, as in XDR and netCDF-3. */
  padded(length: number): Buffer {
    return this.take(Math.ceil(length / 4) * 4).subarray(0, length);
  }

  /** Big-endian. */
  uint32(): number {
    return this.take(4).readUInt32BE();
  }

  uint64(littleEndian = false): number {
    const bytes = this.take(8);
    return Number(littleEndian ? bytes.readBigUInt64LE() : bytes.readBigUInt64BE());
  }
}
