// HDF5's fixed and extensible arrays, which hold one element for each chunk. Each is given with its number.
import { damaged } from "../bytes.js";
import type { FieldReader, Hdf5File } from "../hdf5/file.js";

export type ArrayElement = [number: number, fields: FieldReader];

const CHECKSUM = 4;

interface ArrayShape {
  file: Hdf5File;
  elementSize: number;
  /** A block with more elements than this is cut into pages. */
  pageLength: number;
}

/** A block starts with its mark, its version, its kind of element and the address of the array's header. */
const prefixSize = (file: Hdf5File): number => 6 + file.addressSize;

async function readBlock(file: Hdf5File, address: number, mark: string, length: number): Promise<FieldReader> {
  const block = await file.read(address, prefixSize(file) + length + CHECKSUM);
  return block
    .checked()
    .signature(mark)
    .skip(prefixSize(file) - mark.length);
}

function elementsIn(block: FieldReader, { elementSize }: ArrayShape, first: number, length: number): ArrayElement[] {
  const all = block.part(length * elementSize);
  return Array.from({ length }, (_, index) => [first + index, all.part(elementSize)]);
}

const isSet = (bitmap: Buffer, bit: number): boolean => ((bitmap[bit >> 3] ?? 0) & (0x80 >> (bit & 7))) !== 0;

/** Pages lie one after another, each with its checksum. One that was never written holds anything. */
async function readPages(
  array: ArrayShape,
  address: number,
  first: number,
  length: number,
  isWritten: (page: number) => boolean,
): Promise<ArrayElement[]> {
  const { file, elementSize, pageLength } = array;
  const pages = Array.from({ length: Math.ceil(length / pageLength) }, (_, page) => page).filter(isWritten);
  const read = pages.map(async (page) => {
    const count = Math.min(pageLength, length - page * pageLength);
    const start = address + page * (pageLength * elementSize + CHECKSUM);
    const fields = await file.read(start, count * elementSize + CHECKSUM);
    return elementsIn(fields.checked(), array, first + page * pageLength, count);
  });
  return (await Promise.all(read)).flat();
}

export async function fixedArray(file: Hdf5File, address: number): Promise<ArrayElement[]> {
  const header = await file.read(address, 8 + file.lengthSize + file.addressSize + CHECKSUM);
  const fields = header.checked().signature("FAHD").skip(2);
  const array = { file, elementSize: fields.uint(1), pageLength: 2 ** fields.uint(1) };
  const [length, start] = [fields.length(), fields.address()];
  if (start === undefined) return [];
  if (array.elementSize === 0) throw damaged("an HDF5 array has elements of no size");
  if (length <= array.pageLength) {
    return elementsIn(await readBlock(file, start, "FADB", length * array.elementSize), array, 0, length);
  }
  const bitmapSize = Math.ceil(length / array.pageLength / 8);
  const bitmap = (await readBlock(file, start, "FADB", bitmapSize)).take(bitmapSize);
  return readPages(array, start + prefixSize(file) + bitmapSize + CHECKSUM, 0, length, (page) => isSet(bitmap, page));
}

interface ExtensibleShape extends ArrayShape {
  /** The bytes in which a block repeats the number of its first element. */
  offsetSize: number;
}

/** Data blocks of one length. From one super block to the next, their number and their length double in turn. */
interface SuperBlock {
  first: number;
  blocks: number;
  blockLength: number;
}

const addressesIn = (fields: FieldReader, length: number): (number | undefined)[] =>
  Array.from({ length }, () => fields.address());

async function readDataBlocks(
  array: ExtensibleShape,
  { first, blockLength }: SuperBlock,
  addresses: (number | undefined)[],
  bitmap?: Buffer,
): Promise<ArrayElement[]> {
  const { file, elementSize, offsetSize, pageLength } = array;
  const read = addresses.map(async (address, index) => {
    if (address === undefined) return [];
    const from = first + index * blockLength;
    if (blockLength <= pageLength) {
      const block = await readBlock(file, address, "EADB", offsetSize + blockLength * elementSize);
      return elementsIn(block.skip(offsetSize), array, from, blockLength);
    }
    if (!bitmap) throw damaged("an HDF5 array has pages that nothing lists");
    const isWritten = (page: number): boolean => isSet(bitmap, index * (blockLength / pageLength) + page);
    return readPages(array, address + prefixSize(file) + offsetSize + CHECKSUM, from, blockLength, isWritten);
  });
  return (await Promise.all(read)).flat();
}

async function readSuperBlock(array: ExtensibleShape, own: SuperBlock, address?: number): Promise<ArrayElement[]> {
  if (address === undefined) return [];
  const { file, offsetSize, pageLength } = array;
  const bitmapSize = own.blockLength > pageLength ? own.blocks * Math.ceil(own.blockLength / pageLength / 8) : 0;
  const block = await readBlock(file, address, "EASB", offsetSize + bitmapSize + own.blocks * file.addressSize);
  const bitmap = block.skip(offsetSize).take(bitmapSize);
  return readDataBlocks(array, own, addressesIn(block, own.blocks), bitmap);
}

export async function extensibleArray(file: Hdf5File, address: number): Promise<ArrayElement[]> {
  const header = await file.read(address, 12 + 6 * file.lengthSize + file.addressSize + CHECKSUM);
  const fields = header.checked().signature("EAHD").skip(2);
  const [elementSize = 0, bits = 0, ownLength = 0, leastLength = 0, leastBlocks = 0, pageBits = 0] = fields.take(6);
  const start = fields.skip(6 * file.lengthSize).address();
  if (start === undefined) return [];
  const array = { file, elementSize, pageLength: 2 ** pageBits, offsetSize: Math.ceil(bits / 8) };
  // The index block lists the data blocks of the first super blocks itself.
  const [all, listed] = [1 + bits - Math.log2(leastLength), 2 * Math.log2(leastBlocks)];
  const isSound = elementSize > 0 && Number.isInteger(all) && Number.isInteger(listed) && listed <= all;
  if (!isSound) throw damaged("an HDF5 array has no true size");

  const pointers = 2 * (leastBlocks - 1) + all - listed;
  const index = await readBlock(file, start, "EAIB", ownLength * elementSize + pointers * file.addressSize);
  const own = elementsIn(index, array, 0, ownLength);
  const lower = Array.from({ length: all }, async (_, number) => {
    const superBlock = {
      first: ownLength + (2 ** number - 1) * leastLength,
      blocks: 2 ** Math.floor(number / 2),
      blockLength: 2 ** Math.ceil(number / 2) * leastLength,
    };
    return number < listed
      ? readDataBlocks(array, superBlock, addressesIn(index, superBlock.blocks))
      : readSuperBlock(array, superBlock, index.address());
  });
  return own.concat((await Promise.all(lower)).flat());
}
