// Where HDF5 keeps things of no fixed size: strings in the global heap, and many links or attributes in a fractal heap.
import { damaged } from "../bytes.js";
import { btree2Records, widthFor } from "./btree2.js";
import { lookup3 } from "./checksum.js";
import { readFilters, type ChunkFilter } from "./dataset.js";
import type { FieldReader, Hdf5File } from "./file.js";
import { decodeChunk } from "./filters.js";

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

interface Block {
  address: number | undefined;
  /** How it is stored, if it passed through filters. */
  filtered?: { size: number; filterMask: number };
}

const filteredBlock = (fields: FieldReader): Block["filtered"] => ({
  size: fields.length(),
  filterMask: fields.uint(4),
});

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
  /** A group may have its links compressed. */
  filters: ChunkFilter[];
  root: Block;
  /** None if the root is a direct block. */
  rootRows: number;
}

async function readFractalHeap(file: Hdf5File, address: number | undefined): Promise<FractalHeap> {
  const { addressSize, lengthSize } = file;
  const filtersSize = (await file.read(address, 9)).signature("FRHP").skip(3).uint(2);
  const size = 26 + 12 * lengthSize + 3 * addressSize + (filtersSize > 0 ? lengthSize + 4 + filtersSize : 0);
  const header = (await file.read(address, size)).checked().skip(9);
  const [flags, largestObject, hugeTree] = [header.uint(1), header.uint(4), header.skip(lengthSize).address()];
  header.skip(9 * lengthSize + addressSize);
  const [columns, smallestBlock, largestDirectBlock] = [header.uint(2), header.length(), header.length()];
  if (columns === 0 || smallestBlock === 0) throw damaged("a heap has no blocks");
  const [offsetBits, root, rootRows] = [header.uint(2), header.skip(2).address(), header.uint(2)];
  return {
    hugeTree,
    columns,
    smallestBlock,
    largestDirectBlock,
    offsetWidth: Math.ceil(offsetBits / 8),
    lengthWidth: Math.min(widthFor(largestDirectBlock - 1), widthFor(largestObject)),
    hasChecksums: (flags & 2) > 0,
    root: { address: root, filtered: filtersSize > 0 ? filteredBlock(header) : undefined },
    rootRows,
    filters: filtersSize > 0 ? readFilters(header) : [],
  };
}

/** Unlike all others, this checksum stands inside the bytes that it covers. */
function checkedDirectBlock(block: Buffer, at: number): Buffer {
  const isSound = at + 4 <= block.length && lookup3(Buffer.from(block).fill(0, at, at + 4)) === block.readUInt32LE(at);
  if (!isSound) throw damaged("a heap has a wrong checksum");
  return block;
}

export async function fractalHeap(file: Hdf5File, heapAddress: number | undefined): Promise<Heap> {
  const heap = await readFractalHeap(file, heapAddress);
  const { columns, smallestBlock, largestDirectBlock, filters } = heap;
  const prefix = 5 + file.addressSize + heap.offsetWidth;
  const isFiltered = filters.length > 0;
  // An indirect block lists its direct blocks first, with more about each if they are filtered.
  const directEntries = columns * (Math.log2(largestDirectBlock / smallestBlock) + 2);
  const filteredWidth = isFiltered ? file.lengthSize + 4 : 0;
  const directBlocks = new Map<Block["address"], Promise<Buffer>>();
  const hugeRecords = once((address) => btree2Records(file, address));

  async function contentsOf({ address, filtered }: Block, size: number): Promise<Buffer> {
    const { bytes } = await file.read(address, filtered?.size ?? size);
    if (!filtered) return bytes;
    file.countText(size);
    return decodeChunk(bytes, filters, size, filtered.filterMask);
  }

  async function inDirect(block: Block, size: number, offset: number): Promise<FieldReader> {
    const checked = (bytes: Buffer): Buffer => (heap.hasChecksums ? checkedDirectBlock(bytes, prefix) : bytes);
    const bytes = directBlocks.get(block.address) ?? contentsOf(block, size).then(checked);
    directBlocks.set(block.address, bytes);
    return file.fields(await bytes).skip(offset);
  }

  /** The bytes from an offset in an indirect block to the end of the direct block that holds it. */
  async function inIndirect(address: number | undefined, offset: number): Promise<FieldReader> {
    const row = Math.max(0, Math.floor(Math.log2(offset / (columns * smallestBlock))) + 1);
    const childSize = smallestBlock * 2 ** Math.max(0, row - 1);
    const inRow = row === 0 ? offset : offset - columns * childSize;
    const index = row * columns + Math.floor(inRow / childSize);
    const start = prefix + index * file.addressSize + Math.min(index, directEntries) * filteredWidth;
    const entry = (await file.read(address, start + file.addressSize + filteredWidth))
      .signature("FHIB")
      .skip(start - 4);
    if (childSize > largestDirectBlock) return inIndirect(entry.address(), inRow % childSize);
    const child = { address: entry.address(), filtered: isFiltered ? filteredBlock(entry) : undefined };
    return inDirect(child, childSize, inRow % childSize);
  }

  /** An object that has a block to itself. */
  async function hugeAt(entry: FieldReader): Promise<FieldReader> {
    const block = { address: entry.address(), filtered: isFiltered ? filteredBlock(entry) : undefined };
    return file.fields(await contentsOf(block, entry.length()));
  }

  /** An id that is too short to say where its object lies holds a number, with which a record ends. */
  async function huge(id: FieldReader): Promise<FieldReader> {
    const entryWidth = file.addressSize + filteredWidth + file.lengthSize;
    if (id.left >= entryWidth) return hugeAt(id);
    const number = id.uint(id.left);
    const records = await hugeRecords(heap.hugeTree);
    const record = records.find(({ bytes }) => file.fields(bytes).skip(entryWidth).length() === number);
    if (!record) throw damaged("an object is missing from its heap");
    return hugeAt(file.fields(record.bytes));
  }

  return async (id) => {
    const first = id.uint(1);
    const [isHuge, isTiny] = [first >> 4 === 1, first >> 4 === 2];
    if (isTiny) return id.part((first & 15) + 1);
    if (isHuge) return huge(id);
    const [offset, length] = [id.uint(heap.offsetWidth), id.uint(heap.lengthWidth)];
    const rest =
      heap.rootRows === 0 ? inDirect(heap.root, smallestBlock, offset) : inIndirect(heap.root.address, offset);
    return (await rest).part(length);
  };
}
