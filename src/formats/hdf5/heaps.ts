// Where HDF5 keeps things of no fixed size: strings in the global heap, and many links or attributes in a fractal heap.
import { damaged, unsupportedFeature } from "../bytes.js";
import { btree2Records, widthFor } from "./btree2.js";
import { lookup3 } from "./checksum.js";
import type { FieldReader, Hdf5File } from "./file.js";

/** Gives the object that an id stands for. */
export type Heap = (id: FieldReader) => Promise<FieldReader>;

/** Reads each address once. */
export function once<T>(read: (address: number) => Promise<T>): (address: number | undefined) => Promise<T> {
  const known = new Map<number, Promise<T>>();
  return (address = NaN) => {
    const value = known.get(address) ?? read(address);
    known.set(address, value);
    return value;
  };
}

async function readCollection(file: Hdf5File, address: number): Promise<Map<number, Buffer>> {
  const size = (await file.read(address, 16)).signature("GCOL").skip(4).length();
  const fields = (await file.read(address, size)).skip(16);
  const objects = new Map<number, Buffer>();
  while (fields.left >= 16) {
    const header = fields.part(16);
    const [index, length] = [header.uint(2), header.skip(6).length()];
    // The free space comes last.
    if (index === 0) break;
    objects.set(index, fields.take(Math.ceil(length / 8) * 8).subarray(0, length));
  }
  return objects;
}

/** Its ids are the values of a ragged type. */
export function globalHeap(file: Hdf5File): Heap {
  const collectionAt = once((address) => readCollection(file, address));
  return async (id) => {
    const [length, address, index] = [id.uint(4), id.address(), id.uint(4)];
    const object = length === 0 || !address ? Buffer.alloc(0) : (await collectionAt(address)).get(index);
    if (!object) throw damaged("a string is missing from its heap");
    file.countText(object.length);
    return file.fields(object);
  };
}

/** The blocks of a fractal heap lie in rows. The first two have the smallest, and each further row doubles them. */
interface FractalHeap {
  hugeTree: number | undefined;
  columns: number;
  smallestBlock: number;
  /** Any larger block only lists other blocks. */
  largestDirectBlock: number;
  offsetWidth: number;
  lengthWidth: number;
  hasChecksums: boolean;
  root: number | undefined;
  /** None if the root is a direct block. */
  rootRows: number;
}

async function readFractalHeap(file: Hdf5File, address: number | undefined): Promise<FractalHeap> {
  const { addressSize, lengthSize } = file;
  const whole = await file.read(address, 26 + 12 * lengthSize + 3 * addressSize);
  if (file.fields(whole.bytes).signature("FRHP").skip(3).uint(2) > 0) throw unsupportedFeature("compressed links");
  const header = whole.checked().skip(9);
  const [flags, largestObject, hugeTree] = [header.uint(1), header.uint(4), header.skip(lengthSize).address()];
  header.skip(9 * lengthSize + addressSize);
  const [columns, smallestBlock, largestDirectBlock] = [header.uint(2), header.length(), header.length()];
  if (columns === 0 || smallestBlock === 0) throw damaged("a heap has no blocks");
  return {
    hugeTree,
    columns,
    smallestBlock,
    largestDirectBlock,
    offsetWidth: Math.ceil(header.uint(2) / 8),
    lengthWidth: Math.min(widthFor(largestDirectBlock - 1), widthFor(largestObject)),
    hasChecksums: (flags & 2) > 0,
    root: header.skip(2).address(),
    rootRows: header.uint(2),
  };
}

/** Unlike all others, this checksum stands inside the bytes that it covers. */
function checkDirectBlock(block: Buffer, at: number): void {
  const isSound = at + 4 <= block.length && lookup3(Buffer.from(block).fill(0, at, at + 4)) === block.readUInt32LE(at);
  if (!isSound) throw damaged("a heap has a wrong checksum");
}

export async function fractalHeap(file: Hdf5File, heapAddress: number | undefined): Promise<Heap> {
  const heap = await readFractalHeap(file, heapAddress);
  const { columns, smallestBlock } = heap;
  const prefix = 5 + file.addressSize + heap.offsetWidth;
  const checkedBlocks = new Set<number | undefined>();
  const hugeRecords = once((address) => btree2Records(file, address));

  /** The bytes from an offset in a block to the end of the direct block that holds it. */
  async function from(
    address: number | undefined,
    size: number,
    isDirect: boolean,
    offset: number,
  ): Promise<FieldReader> {
    if (isDirect) {
      const block = await file.read(address, size);
      if (heap.hasChecksums && !checkedBlocks.has(address)) checkDirectBlock(block.bytes, prefix);
      checkedBlocks.add(address);
      return block.skip(offset);
    }
    const row = Math.max(0, Math.floor(Math.log2(offset / (columns * smallestBlock))) + 1);
    const childSize = smallestBlock * 2 ** Math.max(0, row - 1);
    const inRow = row === 0 ? offset : offset - columns * childSize;
    const entry = row * columns + Math.floor(inRow / childSize);
    const entries = (await file.read(address, prefix + (entry + 1) * file.addressSize)).signature("FHIB");
    const child = entries.skip(entries.left - file.addressSize).address();
    return from(child, childSize, childSize <= heap.largestDirectBlock, inRow % childSize);
  }

  async function huge(number: number): Promise<FieldReader> {
    for (const { bytes } of await hugeRecords(heap.hugeTree)) {
      const record = file.fields(bytes);
      const [address, length] = [record.address(), record.length()];
      if (record.length() === number) return file.read(address, length);
    }
    throw damaged("an object is missing from its heap");
  }

  return async (id) => {
    const first = id.uint(1);
    const [isHuge, isTiny] = [first >> 4 === 1, first >> 4 === 2];
    if (isTiny) return id.part((first & 15) + 1);
    if (isHuge) {
      const isInId = id.left >= file.addressSize + file.lengthSize;
      return isInId ? file.read(id.address(), id.length()) : huge(id.uint(id.left));
    }
    const [offset, length] = [id.uint(heap.offsetWidth), id.uint(heap.lengthWidth)];
    return (await from(heap.root, smallestBlock, heap.rootRows === 0, offset)).part(length);
  };
}
