// Lets the reads that start in one turn of the event loop share DAP requests.
import { codeOf } from "../../common/errors.js";
import { printable } from "../../common/text.js";
import { Refusal, UnclearError } from "../../net/refusal.js";
import { isAbsent } from "../../net/status.js";
import type { Declared } from "../../formats/declared.js";
import type { Read } from "./opened.js";
import { countsOf, type Values } from "../../formats/values.js";

/** Tomcat takes 8 kB for the address and all the headers. */
const LONGEST_QUERY = 3000;
const MOST_BYTES_A_REPLY = 12_000_000;

interface Protocol<V extends Declared> {
  /** The part of a constraint that asks for one read, encoded. */
  clause(read: Read<V>): string;
  /** Whether two variables can be asked for in one request. */
  compatible(a: V, b: V): boolean;
  /** The values of each read, in order. */
  fetch(reads: Read<V>[]): Promise<Values[]>;
}

interface Waiting<V extends Declared> {
  read: Read<V>;
  clause: string;
  resolve(values: Values): void;
  reject(error: unknown): void;
}

const isWhole = ({ variable, slices }: Read<Declared>): boolean =>
  countsOf(slices).every((count, at) => count === variable.dimensions[at]?.length);

/** Tomcat refuses bare brackets, and some servers and redirects spoil encoded ones, so a whole variable has none. */
export const brackets = (read: Read<Declared>): string =>
  isWhole(read) ? "" : read.slices.map((slice) => `%5B${slice.join(":")}%5D`).join("");

/** An array in a reply. */
export interface Slab {
  lengths: number[];
  values: Values;
}

/** A server that ignores or misreads a constraint still answers, with other values than were asked for. */
export function expectSlab(read: Read<Declared>, slab: Slab | undefined, url: string): Values {
  const asked = countsOf(read.slices);
  if (slab?.lengths.join() === asked.join()) return slab.values;
  // An aggregation may have gained records since its header was read.
  const [records = 0, ...others] = slab?.lengths ?? [];
  if (slab && isWhole(read) && records > (asked[0] ?? 0) && others.join() === asked.slice(1).join()) {
    return slab.values.slice(0, (slab.values.length / records) * (asked[0] ?? 0));
  }
  const sent = slab ? `[${slab.lengths.join(", ")}]` : "no";
  const message = `${url} sent ${sent} values of ${printable(read.variable.name)} where [${asked.join(", ")}] were asked for.`;
  throw new Refusal("MALFORMED", url, message);
}

/** Whether one variable, or the size of the reply, may be what a request failed for. */
const mayBeOneVariable = (error: unknown): boolean =>
  error instanceof Refusal ||
  error instanceof UnclearError ||
  isAbsent(error) ||
  ["CUT_OFF", "TOO_LARGE"].includes(codeOf(error));

function pack<V extends Declared>(all: Waiting<V>[], protocol: Protocol<V>): Waiting<V>[][] {
  const batches: { members: Waiting<V>[]; length: number; bytes: number }[] = [];
  for (const waiting of all) {
    const { read, clause } = waiting;
    let batch = batches.find(
      ({ members, length, bytes }) =>
        length + clause.length <= LONGEST_QUERY &&
        bytes + read.bytes <= MOST_BYTES_A_REPLY &&
        members.every((other) => protocol.compatible(other.read.variable, read.variable)),
    );
    if (!batch) batches.push((batch = { members: [], length: 0, bytes: 0 }));
    batch.members.push(waiting);
    batch.length += clause.length + 3;
    batch.bytes += read.bytes;
  }
  return batches.map(({ members }) => members);
}

/** A batch that the server turns down is halved, until only the read that it objects to is lost. */
async function send<V extends Declared>(batch: Waiting<V>[], protocol: Protocol<V>): Promise<void> {
  try {
    const values = await protocol.fetch(batch.map(({ read }) => read));
    batch.forEach((waiting, index) => waiting.resolve(values[index] ?? []));
  } catch (error) {
    if (batch.length === 1 || !mayBeOneVariable(error)) return batch.forEach((waiting) => waiting.reject(error));
    const half = Math.ceil(batch.length / 2);
    await send(batch.slice(0, half), protocol);
    await send(batch.slice(half), protocol);
  }
}

/** A dataset's requests go one after another, so that a slow one is never opened twice at a time. */
export function batched<V extends Declared>(protocol: Protocol<V>): (read: Read<V>) => Promise<Values> {
  const waiting: Waiting<V>[] = [];
  const underWay = new Map<string, Promise<Values>>();
  let queue = Promise.resolve();
  const flush = (): void => {
    for (const batch of pack(waiting.splice(0), protocol)) queue = queue.then(() => send(batch, protocol));
  };
  return (read) => {
    const clause = protocol.clause(read);
    const same = underWay.get(clause);
    if (same) return same.then((values) => values.slice());
    if (waiting.length === 0) setImmediate(flush);
    const values = new Promise<Values>((resolve, reject) => waiting.push({ read, clause, resolve, reject }));
    underWay.set(clause, values);
    return values.finally(() => underWay.delete(clause));
  };
}
