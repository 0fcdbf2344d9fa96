// Object headers: the messages that make up a group or a dataset, and its attributes.
import { byText } from "../../common/lists.js";
import { damaged } from "../bytes.js";
import { product } from "../values.js";
import { btree2Records } from "./btree2.js";
import { readDataspace } from "./dataset.js";
import { readDatatype, type Datatype } from "./datatype.js";
import type { FieldReader, Hdf5File } from "./file.js";
import { fractalHeap } from "./heaps.js";

/** The numbers of the messages that we read. */
export const MESSAGE = {
  dataspace: 1,
  linkInfo: 2,
  datatype: 3,
  oldFill: 4,
  fill: 5,
  link: 6,
  externalFiles: 7,
  layout: 8,
  filters: 11,
  attribute: 12,
  sharedTable: 15,
  continuation: 16,
  symbolTable: 17,
  attributeInfo: 21,
};

/** The flag of a message that only says where the true one is. */
const SHARED = 2;

export interface Message {
  type: number;
  body: FieldReader;
  flags: number;
  /** When an attribute was made, if the file keeps track. */
  order: number;
}

export const bodyOf = (messages: Message[], type: number): FieldReader | undefined =>
  messages.find((message) => message.type === type)?.body;

/** The messages in a block of a header. `flags` are those of a version 2 header, and absent for version 1. */
function messagesIn(block: FieldReader, flags?: number): Message[] {
  const messages: Message[] = [];
  const rest = flags === undefined ? 3 : flags & 4 ? 2 : 0;
  const typeWidth = flags === undefined ? 2 : 1;
  while (block.left >= typeWidth + 3 + rest) {
    const [type, size, own, order] = [block.uint(typeWidth), block.uint(2), block.uint(1), block.uint(rest)];
    messages.push({ type, flags: own, order, body: block.part(size) });
  }
  return messages;
}

async function firstBlock(file: Hdf5File, address?: number): Promise<{ block: FieldReader; flags?: number }> {
  const prefix = await file.read(address, 40);
  if (prefix.bytes[0] === 1) return { block: (await file.read(address, 16 + prefix.skip(8).uint(4))).skip(16) };
  const flags = prefix.signature("OHDR").skip(1).uint(1);
  // Times and the limits of compact storage are optional.
  const size = prefix.skip((flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0)).uint(2 ** (flags & 3));
  return { flags, block: (await file.read(address, prefix.at + size + 4)).checked().skip(prefix.at) };
}

async function storedMessages(file: Hdf5File, address: number | undefined): Promise<Message[]> {
  const { block, flags } = await firstBlock(file, address);
  const messages = messagesIn(block, flags);
  const seen = new Set<number | undefined>();
  // The loop also meets the messages that it adds.
  for (const { type, body } of messages) {
    if (type !== MESSAGE.continuation) continue;
    const [next, length] = [body.address(), body.length()];
    if (seen.has(next)) throw damaged("an object header runs in a circle");
    seen.add(next);
    const more = await file.read(next, length);
    for (const message of messagesIn(flags === undefined ? more : more.checked().signature("OCHK"), flags)) {
      messages.push(message);
    }
  }
  return messages;
}

/** A file may keep the messages that many objects share in a heap for their type. */
async function inSharedHeap(file: Hdf5File, type: number, id: FieldReader): Promise<FieldReader> {
  const info = bodyOf(await storedMessages(file, file.extension), MESSAGE.sharedTable);
  const [address, count = 0] = [info?.skip(1).address(), info?.uint(1)];
  const width = 14 + 2 * file.addressSize;
  const table = (await file.read(address, 8 + count * width)).checked().signature("SMTB");
  const indexes = Array.from({ length: count }, () => table.part(width));
  const index = indexes.find((entry) => entry.skip(2).uint(2) & (1 << type));
  const heap = await fractalHeap(file, index?.skip(10 + file.addressSize).address());
  return heap(id);
}

/** The message that a shared one stands for. It is in a heap, or in the header of a named type. */
async function followShared(file: Hdf5File, type: number, pointer: FieldReader): Promise<FieldReader> {
  const [version, kind] = [pointer.uint(1), pointer.uint(1)];
  if (version === 3 && kind === 1) return inSharedHeap(file, type, pointer);
  const address = pointer.skip(version === 1 ? 6 + file.lengthSize : 0).address();
  const body = bodyOf(await storedMessages(file, address), type);
  if (!body) throw damaged("a shared message is missing");
  return body;
}

export async function readObject(file: Hdf5File, address: number | undefined): Promise<Message[]> {
  const messages = await storedMessages(file, address);
  for (const message of messages) {
    if (message.flags & SHARED) message.body = await followShared(file, message.type, message.body);
  }
  return messages;
}

export interface StoredAttribute {
  datatype: Datatype;
  name: string;
  order: number;
  count: number;
  bytes: Buffer;
}

type AttributeMessage = Pick<Message, "body" | "order">;

async function readAttribute(file: Hdf5File, { body, order }: AttributeMessage): Promise<StoredAttribute> {
  const [version, flags] = [body.uint(1), body.uint(1)];
  const [nameSize, typeSize, spaceSize] = [body.uint(2), body.uint(2), body.uint(2)];
  const next = (size: number): FieldReader => body.part(version === 1 ? Math.ceil(size / 8) * 8 : size);
  body.skip(version === 3 ? 1 : 0);
  const [name, type, space] = [next(nameSize).bytes.toString("utf8", 0, nameSize - 1), next(typeSize), next(spaceSize)];
  const shared = version === 1 ? 0 : flags;
  const datatype = readDatatype(shared & 1 ? await followShared(file, MESSAGE.datatype, type) : type);
  const dataspace = readDataspace(shared & 2 ? await followShared(file, MESSAGE.dataspace, space) : space);
  const count = dataspace ? product(dataspace.extents) : 0;
  file.countText(body.left);
  return { name, order, count, bytes: body.take(count * datatype.width), datatype };
}

/** Beyond a few, attributes move out of the header. */
async function denseAttributes(file: Hdf5File, info: FieldReader | undefined): Promise<AttributeMessage[]> {
  const heapAddress = info?.skip(info.skip(1).uint(1) & 1 ? 2 : 0).address();
  if (heapAddress === undefined) return [];
  const [heap, records] = await Promise.all([fractalHeap(file, heapAddress), btree2Records(file, info?.address())]);
  return Promise.all(
    records.map(async (record) => {
      const [id, flags, order] = [record.part(8), record.uint(1), record.uint(4)];
      return { order, body: await (flags & SHARED ? inSharedHeap(file, MESSAGE.attribute, id) : heap(id)) };
    }),
  );
}

export async function readAttributes(file: Hdf5File, messages: Message[]): Promise<StoredAttribute[]> {
  const compact = messages.filter(({ type }) => type === MESSAGE.attribute);
  const dense = await denseAttributes(file, bodyOf(messages, MESSAGE.attributeInfo));
  return inOrder(await Promise.all([...compact, ...dense].map((message) => readAttribute(file, message))));
}

/** In the order of their making where the file keeps track of it, as netCDF-4 does, and otherwise by name. */
export const inOrder = <T extends { name: string; order: number }>(all: T[]): T[] =>
  all.sort((a, b) => a.order - b.order || byText(a.name, b.name));
