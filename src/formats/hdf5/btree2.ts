// Version 2 B-trees, which list links, attributes, huge objects and some chunks.
import { damaged } from "../bytes.js";
import type { FieldReader, Hdf5File } from "./file.js";

/** A node's mark, version, type and checksum. */
const OVERHEAD = 10;
const MOST_DEPTH = 16;

/** How many bytes HDF5 gives to a field that must hold up to `most`. */
export const widthFor = (most: number): number => Math.floor(Math.log2(Math.max(most, 1)) / 8) + 1;

/** The widths of the counts in a pointer to a child: of its own records, and by depth of all those below it. */
function countWidths(file: Hdf5File, nodeSize: number, recordSize: number, depth: number): [number, number[]] {
  let most = Math.floor((nodeSize - OVERHEAD) / recordSize);
  const own = widthFor(most);
  const totals = [0];
  while (totals.length < depth) {
    const pointer = file.addressSize + own + (totals.at(-1) ?? 0);
    const records = Math.floor((nodeSize - OVERHEAD - pointer) / (recordSize + pointer));
    most = (records + 1) * most + records;
    totals.push(widthFor(most));
  }
  return [own, totals];
}

/** All records of a tree, in no order. */
export async function btree2Records(file: Hdf5File, address: number | undefined): Promise<FieldReader[]> {
  const header = (await file.read(address, 22 + file.addressSize + file.lengthSize)).checked().signature("BTHD");
  const [nodeSize, recordSize, depth] = [header.skip(2).uint(4), header.uint(2), header.uint(2)];
  if (recordSize === 0 || depth > MOST_DEPTH) throw damaged("an HDF5 B-tree has no true size");
  const [countWidth, totalWidths] = countWidths(file, nodeSize, recordSize, depth);

  async function below(at: number | undefined, count: number, level: number): Promise<FieldReader[]> {
    const totalWidth = totalWidths[level - 1] ?? 0;
    const children = level === 0 ? 0 : count + 1;
    const length = OVERHEAD + count * recordSize + children * (file.addressSize + countWidth + totalWidth);
    const node = (await file.read(at, length)).checked();
    node.signature(level === 0 ? "BTLF" : "BTIN").skip(2);
    const records = Array.from({ length: count }, () => node.part(recordSize));
    const pointers = Array.from({ length: children }, () => node.part(file.addressSize + countWidth + totalWidth));
    const lower = pointers.map((pointer) => below(pointer.address(), pointer.uint(countWidth), level - 1));
    return records.concat((await Promise.all(lower)).flat());
  }

  const [root, count] = [header.skip(2).address(), header.uint(2)];
  return count === 0 ? [] : below(root, count, depth);
}
