// Opens a netCDF-3 file. Its header says where every value is, so a read is planned whole before anything is asked for.
import { setImmediate as nextTurn } from "node:timers/promises";
import { codeOf } from "../../../common/errors.js";
import { printable } from "../../../common/text.js";
import { ByteReader } from "../../../formats/cursor.js";
import { opened, type Read } from "../opened.js";
import type { OpenDataset } from "../route.js";
import {
  countsOf,
  decodeNumbers,
  decodeStrings,
  product,
  bytesPerValue,
  type Values,
} from "../../../formats/values.js";
import { readClassicHeader, type ClassicVariable } from "./classic-header.js";
import { blockAt, blocksOf, type Budget, type RemoteFile } from "./remote-file.js";

const LONGEST_HEADER = 16_000_000;

export const isClassic = (head: Buffer): boolean =>
  head.toString("latin1", 0, 3) === "CDF" && [1, 2, 5].includes(head[3] ?? 0);

class MoreNeeded extends Error {
  readonly length: number;

  constructor(length: number) {
    super(`The header has at least ${length} bytes.`);
    this.length = length;
  }
}

/** Nothing says how long a header is, so it is read again from a longer part until it is whole. */
async function readHeader(file: RemoteFile, allowance: Budget): Promise<ReturnType<typeof readClassicHeader>> {
  for (let bytes = file.head; ;) {
    try {
      const cursor = new ByteReader(bytes, (length) => new MoreNeeded(length));
      const header = readClassicHeader(cursor, file.size, (why) => file.damaged(why));
      file.need(cursor.at);
      return header;
    } catch (error) {
      if (!(error instanceof MoreNeeded)) throw error;
      if (error.length > file.size) throw file.damaged("it ends inside its header");
      if (error.length > LONGEST_HEADER) throw file.overBudget();
      const end = Math.min(2 * error.length, file.size);
      await file.load(blocksOf(0, end), allowance);
      bytes = file.bytes(0, end);
    }
  }
}

/** Visits each unbroken stretch of a hyperslab in the file, in order. */
function eachStretch({ variable, slices }: Read<ClassicVariable>, visit: (at: number, length: number) => void): void {
  const width = bytesPerValue(variable.type);
  const descend = (depth: number, at: number): void => {
    const [slice, step = 0] = [slices[depth], variable.steps[depth]];
    if (!slice) return visit(at, width);
    const [start, stride, stop] = slice;
    const isUnbroken = depth === slices.length - 1 && stride * step === width;
    if (isUnbroken) return visit(at + start * step, (stop - start + 1) * width);
    for (let index = start; index <= stop; index += stride) descend(depth + 1, at + index * step);
  };
  descend(0, variable.begin);
}

function blocksFor(read: Read<ClassicVariable>, file: RemoteFile): Set<number> {
  const blocks = new Set<number>();
  eachStretch(read, (at, length) => {
    if (!(at + length <= file.size))
      throw file.damaged(`it ends before the values of ${printable(read.variable.name)}`);
    for (let block = blockAt(at); block <= blockAt(at + length - 1); block++) blocks.add(block);
  });
  return blocks;
}

function valuesOf(read: Read<ClassicVariable>, file: RemoteFile): Values {
  const { type } = read.variable;
  const counts = countsOf(read.slices);
  const bytes = Buffer.alloc(product(counts) * bytesPerValue(type));
  let filled = 0;
  eachStretch(read, (at, length) => {
    file.copy(bytes, filled, at, length);
    file.need(at + length);
    filled += length;
  });
  return type === "char" ? decodeStrings(bytes, counts) : decodeNumbers(bytes, type, false);
}

export async function openClassic(file: RemoteFile): Promise<OpenDataset> {
  const found = await file.inTurn((allowance) => readHeader(file, allowance));
  let batch: { blocks: Set<number>; loaded: Promise<void> } | undefined;

  /** If the reads of one turn are too much together, each is left to try alone. */
  async function loadTogether(blocks: Set<number>): Promise<void> {
    await nextTurn();
    batch = undefined;
    await file
      .inTurn((allowance) => file.load(blocks, allowance))
      .catch((error: unknown) => {
        if (codeOf(error) !== "TOO_LARGE") throw error;
      });
  }

  async function fetch(read: Read<ClassicVariable>): Promise<Values> {
    const own = blocksFor(read, file);
    if (!batch) {
      const blocks = new Set<number>();
      batch = { blocks, loaded: loadTogether(blocks) };
    }
    for (const block of own) batch.blocks.add(block);
    await batch.loaded;
    return file.inTurn(async (allowance) => {
      await file.load(own, allowance);
      return valuesOf(read, file);
    });
  }

  return opened(file.url, found, fetch, () => file.close());
}
