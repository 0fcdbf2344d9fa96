// The members of a group, which HDF5 lists in one of three ways.
import { damaged } from "../bytes.js";
import { decodeString } from "../values.js";
import { btree2Records } from "./btree2.js";
import type { FieldReader, Hdf5File } from "./file.js";
import { fractalHeap } from "./heaps.js";
import { bodyOf, inOrder, MESSAGE, type Message } from "./objects.js";

/** A link into another file has neither an address nor a path. */
export interface GroupLink {
  name: string;
  order: number;
  address?: number;
  path?: string;
}

const [HARD, SOFT] = [0, 1];

function readLink(message: FieldReader): GroupLink {
  const flags = message.skip(1).uint(1);
  const [kind, order] = [flags & 8 ? message.uint(1) : HARD, flags & 4 ? message.uint(8) : 0];
  const name = decodeString(message.take(message.skip(flags & 0x10 ? 1 : 0).uint(2 ** (flags & 3))));
  if (kind === HARD) return { name, order, address: message.address() };
  return { name, order, path: kind === SOFT ? decodeString(message.take(message.uint(2))) : undefined };
}

async function denseLinks(file: Hdf5File, info: FieldReader): Promise<GroupLink[]> {
  const heapAddress = info.skip(info.skip(1).uint(1) & 1 ? 8 : 0).address();
  if (heapAddress === undefined) return [];
  const [heap, records] = await Promise.all([fractalHeap(file, heapAddress), btree2Records(file, info.address())]);
  return Promise.all(records.map(async (record) => readLink(await heap(record.skip(4)))));
}

/** The oldest way: a version 1 B-tree of symbol tables, with the names in a local heap. */
async function symbolLinks(file: Hdf5File, message: FieldReader): Promise<GroupLink[]> {
  const { addressSize, lengthSize } = file;
  const root = message.address();
  const heap = (await file.read(message.address(), 8 + 2 * lengthSize + addressSize)).signature("HEAP").skip(4);
  const size = heap.length();
  const { bytes: names } = await file.read(heap.skip(lengthSize).address(), size);
  const textAt = (offset: number): string => decodeString(names.subarray(offset));

  async function symbols(address: number | undefined): Promise<GroupLink[]> {
    const length = (await file.read(address, 8)).signature("SNOD").skip(2).uint(2);
    const table = (await file.read(address, 8 + length * (lengthSize + addressSize + 24))).skip(8);
    return Array.from({ length }, () => {
      const [name, header, kind] = [textAt(table.length()), table.address(), table.uint(4)];
      const note = table.skip(4).part(16);
      return kind === 2 ? { name, order: 0, path: textAt(note.uint(4)) } : { name, order: 0, address: header };
    });
  }

  async function below(address: number | undefined, parentLevel: number): Promise<GroupLink[]> {
    const header = (await file.read(address, 8)).signature("TREE").skip(1);
    const [level, length] = [header.uint(1), header.uint(2)];
    if (level >= parentLevel) throw damaged("an HDF5 B-tree runs in a circle");
    const prefix = 8 + 2 * addressSize;
    const node = (await file.read(address, prefix + length * (lengthSize + addressSize))).skip(prefix);
    const children = Array.from({ length }, () => node.skip(lengthSize).address());
    return (await Promise.all(children.map((child) => (level === 0 ? symbols(child) : below(child, level))))).flat();
  }

  return below(root, Infinity);
}

/** Nothing if the object is not a group. */
export async function readLinks(file: Hdf5File, messages: Message[]): Promise<GroupLink[] | undefined> {
  const [table, info] = [bodyOf(messages, MESSAGE.symbolTable), bodyOf(messages, MESSAGE.linkInfo)];
  if (!info) return table && symbolLinks(file, table);
  const compact = messages.filter(({ type }) => type === MESSAGE.link).map(({ body }) => readLink(body));
  return inOrder([...compact, ...(await denseLinks(file, info))]);
}
