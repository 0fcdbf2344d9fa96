// Where the chunks of an HDF5 dataset lie, by each kind of index that the format has.
import { damaged } from "../bytes.js";
import { btree2Records } from "../hdf5/btree2.js";
import type { ChunkedStorage, Hdf5Dataset } from "../hdf5/dataset.js";
import type { FieldReader, Hdf5File } from "../hdf5/file.js";
import { product } from "../values.js";
import { extensibleArray, fixedArray, type ArrayElement } from "./arrays.js";

export interface Chunk {
  /** The indices of its first value. */
  corner: number[];
  /** Its first byte in the file. */
  start: number;
  size: number;
  /** A bit for each filter that it did not pass through. */
  filterMask: number;
}

export type ChunkedDataset = Pick<Hdf5Dataset, "extents" | "maxExtents" | "width" | "filters"> & {
  storage: ChunkedStorage;
};

/** A chunk as an index has it, with an address that leaves out the user block. */
type Entry = Omit<Chunk, "start"> & { address: number };

/** Whether any index from `first` to `last` along the first dimension is wanted. */
type Wants = (first: number, last: number) => boolean;

const plainSize = ({ storage, width }: ChunkedDataset): number => product(storage.shape) * width;

/** The indices of the element at `number` in an array of these lengths. The first length may be unlimited. */
export function unravel(number: number, lengths: number[]): number[] {
  return lengths.map((length, at) => {
    const index = Math.floor(number / product(lengths.slice(at + 1)));
    return at === 0 ? index : index % length;
  });
}

async function btree1(file: Hdf5File, root: number, { storage }: ChunkedDataset, wants: Wants): Promise<Entry[]> {
  const { shape } = storage;
  const [headSize, entrySize] = [8 + 2 * file.addressSize, 16 + 8 * shape.length + file.addressSize];
  const visited = new Set<number>();

  function readEntry(node: FieldReader): Entry {
    const [size, filterMask, corner] = [node.uint(4), node.uint(4), shape.map(() => node.uint(8))];
    return { size, filterMask, corner, address: node.skip(8).address() ?? NaN };
  }

  async function below(address: number, expected?: number): Promise<Entry[]> {
    const head = (await file.read(address, headSize)).signature("TREE");
    const [kind, level, length] = [head.uint(1), head.uint(1), head.uint(2)];
    if (kind !== 1 || level !== (expected ?? level) || visited.has(address)) throw damaged("a chunk index is no tree");
    visited.add(address);
    const node = (await file.read(address, headSize + length * entrySize)).skip(headSize);
    const entries = Array.from({ length }, () => readEntry(node));
    if (level === 0) return entries;
    // An entry has the corner of the first chunk below it.
    const wanted = entries.filter(({ corner: [row = 0] }, at) => {
      const nextRow = entries[at + 1]?.corner[0] ?? Infinity;
      return wants(row, nextRow + (shape[0] ?? 0) - 1);
    });
    return (await Promise.all(wanted.map((entry) => below(entry.address, level - 1)))).flat();
  }

  return below(root);
}

/** An entry of the newer indexes. Its size is stated only if it is filtered, in whatever room the entry has left. */
function entryOf(fields: FieldReader, dataset: ChunkedDataset, corner: number[]): Entry[] {
  const address = fields.address();
  if (address === undefined) return [];
  if (fields.left === 0) return [{ corner, address, size: plainSize(dataset), filterMask: 0 }];
  return [{ corner, address, size: fields.uint(fields.left - 4), filterMask: fields.uint(4) }];
}

/** Chunks are numbered over the largest that the dataset may become, with its unlimited dimension as the slowest. */
function cornerOf(number: number, { storage: { shape }, maxExtents }: ChunkedDataset): number[] {
  const counts = shape.map((length, at) => Math.ceil((maxExtents[at] ?? 0) / length));
  const slowest = Math.max(maxExtents.indexOf(Infinity), 0);
  const [index = 0, ...others] = unravel(number, [Infinity, ...counts.toSpliced(slowest, 1)]);
  return others.toSpliced(slowest, 0, index).map((count, at) => count * (shape[at] ?? 0));
}

/** With no index, all chunks were written at once, in order. */
function implicit(file: Hdf5File, start: number, dataset: ChunkedDataset): Entry[] {
  const size = plainSize(dataset);
  const length = product(dataset.storage.shape.map((edge, at) => Math.ceil((dataset.maxExtents[at] ?? 0) / edge)));
  if (!(size > 0 && length * size <= file.bytes.size)) throw damaged("its chunks do not fit in it");
  return Array.from({ length }, (_, at) => ({
    corner: cornerOf(at, dataset),
    address: start + at * size,
    size,
    filterMask: 0,
  }));
}

async function indexed(file: Hdf5File, address: number, dataset: ChunkedDataset, wants: Wants): Promise<Entry[]> {
  const { index, shape, single } = dataset.storage;
  const numbered = ([number, fields]: ArrayElement): Entry[] => entryOf(fields, dataset, cornerOf(number, dataset));
  switch (index) {
    case "btree1":
      return btree1(file, address, dataset, wants);
    case "single":
      return [{ corner: shape.map(() => 0), address, size: plainSize(dataset), filterMask: 0, ...single }];
    case "implicit":
      return implicit(file, address, dataset);
    case "fixed array":
      return (await fixedArray(file, address)).flatMap(numbered);
    case "extensible array":
      return (await extensibleArray(file, address)).flatMap(numbered);
    case "btree2":
      return (await btree2Records(file, address)).flatMap((record) => {
        const entry = record.part(record.left - 8 * shape.length);
        const corner = shape.map((length) => record.uint(8) * length);
        return entryOf(entry, dataset, corner);
      });
  }
}

/**
 * The chunks that were written and lie within the extents, in no order.
 *
 * @param wants spares reading parts of some indexes; other chunks may still be given
 */
export async function listChunks(file: Hdf5File, dataset: ChunkedDataset, wants: Wants = () => true): Promise<Chunk[]> {
  const { extents, storage } = dataset;
  if (storage.shape.length !== extents.length) throw damaged("a dataset and its chunks differ in rank");
  if (storage.address === undefined) return [];
  const all = await indexed(file, storage.address, dataset, wants);
  const chunks = all
    .filter(({ corner }) => corner.every((index, at) => index < (extents[at] ?? 0)))
    .map(({ corner, address, size, filterMask }) => ({ corner, start: file.base + address, size, filterMask }));
  // A B-tree of version 1 has no checksum, so nothing else would show a wrong number in it.
  const isSound = ({ corner, start, size, filterMask }: Chunk): boolean =>
    corner.every((index, at) => index % (storage.shape[at] ?? 0) === 0) &&
    (dataset.filters.length > 0 ? size > 0 : size === plainSize(dataset) && filterMask === 0) &&
    start + size <= file.bytes.size;
  if (!chunks.every(isSound)) throw damaged("a chunk lies outside it, or out of place");
  if (new Set(chunks.map(({ corner }) => corner.join())).size < chunks.length) throw damaged("a chunk is listed twice");
  if (!storage.hasPlainEdges) return chunks;
  const overhangs = ({ corner }: Chunk): boolean =>
    corner.some((index, at) => index + (storage.shape[at] ?? 0) > (extents[at] ?? 0));
  return chunks.map((chunk) => (overhangs(chunk) ? { ...chunk, filterMask: 2 ** 32 - 1 } : chunk));
}
