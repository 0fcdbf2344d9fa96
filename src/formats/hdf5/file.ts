// An HDF5 file as addresses and fields. The names are those of the HDF5 File Format Specification.
import { damaged, FormatError, unsupportedFeature, type Bytes } from "../bytes.js";
import { ByteReader } from "../cursor.js";
import { lookup3 } from "./checksum.js";

export const SIGNATURE = Buffer.from("\u0089HDF\r\n\u001a\n", "latin1");
/** Damaged addresses may form a circle, or a tree without end. */
const MOST_STRUCTURES = 1_000_000;
/** Many attributes or strings may point to the same bytes, so the size of a file is no limit to them. */
const MOST_TEXT = 64e6;

/** How many bytes an address and a length take in one file. */
interface Sizes {
  addressSize: number;
  lengthSize: number;
}

const overrun = (): FormatError => damaged("an HDF5 structure is longer than its room");

/** Reads the fields of one structure in order. All are little-endian. */
export class FieldReader extends ByteReader {
  readonly #sizes: Sizes;

  constructor(bytes: Buffer, sizes: Sizes) {
    super(bytes, overrun);
    this.#sizes = sizes;
  }

  skip(length: number): this {
    this.expect(length);
    this.at += length;
    return this;
  }

  /** The next bytes, as a structure of their own. */
  part(length: number): FieldReader {
    return new FieldReader(this.take(length), this.#sizes);
  }

  uint(width: number): number {
    this.skip(width);
    let value = 0;
    for (let back = 1; back <= width; back++) value = value * 256 + (this.bytes[this.at - back] ?? 0);
    return value;
  }

  length(): number {
    return this.uint(this.#sizes.lengthSize);
  }

  /** A length, or Infinity for one that is unlimited. */
  limit(): number {
    const length = this.length();
    return length >= 256 ** this.#sizes.lengthSize - 1 ? Infinity : length;
  }

  /** Nothing for the undefined address, of something that was never written. */
  address(): number | undefined {
    const { addressSize } = this.#sizes;
    const address = this.uint(addressSize);
    return address >= 256 ** addressSize - 1 ? undefined : address;
  }

  signature(expected: string): this {
    if (this.take(4).toString("latin1") !== expected) throw damaged(`an HDF5 structure lacks its mark ${expected}`);
    return this;
  }

  /** Fails unless the last four bytes are the checksum of those before them, and leaves them out. */
  checked(): FieldReader {
    const body = this.part(this.left - 4);
    if (lookup3(body.bytes) !== this.uint(4)) throw damaged("an HDF5 structure has a wrong checksum");
    return body;
  }
}

export class Hdf5File {
  readonly bytes: Bytes;
  /** What all addresses count from: the length of the user block. */
  readonly base: number;
  readonly addressSize: number;
  readonly lengthSize: number;
  /** The object headers of the root group, and of the superblock's extension. */
  readonly root: number | undefined;
  readonly extension: number | undefined;
  #structures = 0;
  #text = 0;

  constructor(bytes: Bytes, base: number, superblock: Buffer) {
    const version = superblock[8] ?? 0;
    if (version > 3) throw unsupportedFeature(`an HDF5 superblock of version ${version}`);
    const [addressSize = 0, lengthSize = 0] = superblock.subarray(version < 2 ? 13 : 9);
    if (![addressSize, lengthSize].every((size) => [2, 4, 8].includes(size))) throw damaged("its superblock is wrong");
    this.bytes = bytes;
    this.base = base;
    this.addressSize = addressSize;
    this.lengthSize = lengthSize;

    const whole = this.fields(superblock);
    const fields = version < 2 ? whole : whole.part(16 + 4 * addressSize).checked();
    fields.skip(version < 2 ? 24 + 4 * version : 12);
    const [statedBase = 0, extension, end = 0] = [fields.address(), fields.address(), fields.address()];
    if (end - statedBase > bytes.size - base) throw damaged(`it is a truncated file, of ${bytes.size} bytes`);
    this.extension = version < 2 ? undefined : extension;
    this.root = (version < 2 ? fields.skip(addressSize + lengthSize) : fields).address();
  }

  fields(bytes: Buffer): FieldReader {
    return new FieldReader(bytes, this);
  }

  /** Counts the bytes of an attribute or a string that is about to be decoded. */
  countText(length: number): void {
    this.#text += length;
    if (this.#text > MOST_TEXT)
      throw new FormatError("TOO_LARGE", "has attributes or strings that are too long to read");
  }

  /** The structure at an address. If its length is not yet known, ask for more: the end of the file is no fault. */
  async read(address: number | undefined, length: number): Promise<FieldReader> {
    const start = this.base + (address ?? NaN);
    if (!(start < this.bytes.size && length >= 0)) throw damaged("an HDF5 address lies outside it");
    this.#structures += 1;
    if (this.#structures > MOST_STRUCTURES) throw damaged("its HDF5 structures have no end");
    return this.fields(await this.bytes.slice(start, Math.min(start + length, this.bytes.size)));
  }
}

/** The signature may follow a user block of 512 bytes, or of twice that, and so on up to 256 KiB. */
export async function findHdf5(bytes: Bytes): Promise<Hdf5File | undefined> {
  for (let at = 0; at < Math.min(bytes.size, 2 ** 19); at = Math.max(512, 2 * at)) {
    const superblock = await bytes.slice(at, Math.min(at + 96, bytes.size));
    if (SIGNATURE.equals(superblock.subarray(0, 8))) return new Hdf5File(bytes, at, superblock);
  }
  return undefined;
}
