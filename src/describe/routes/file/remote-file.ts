// A file on a server, of which the blocks that are needed are fetched once, within a budget.
import { Refusal } from "../../../net/refusal.js";
import type { DatasetClient } from "../../documents.js";
import { likelyReach, noteReach } from "../../shortcuts/first-range.js";
import { changed, fetchPart, type RangeReply } from "./ranges.js";

export const BLOCK = 32 * 1024;
/** Holds the header and the axes of most files. */
const FIRST_BYTES = 16 * BLOCK;
/** Blocks that cost about as much to take along as another request would. */
const NEARBY_BLOCKS = 8;
const MOST_BLOCKS_A_REQUEST = 256;

export interface Budget {
  requests: number;
  bytes: number;
}

const BUDGET: Readonly<Budget> = { requests: 200, bytes: 100_000_000 };

/** Blocks from `first` up to `end`. */
type Run = { first: number; end: number };

export const blockAt = (position: number): number => Math.floor(position / BLOCK);

export function blocksOf(start: number, end: number): number[] {
  const first = blockAt(start);
  return Array.from({ length: blockAt(end - 1) + 1 - first }, (_, index) => first + index);
}

export class RemoteFile {
  readonly url: string;
  readonly size: number;
  /** The start of the file, from the first request. */
  readonly head: Buffer;
  readonly #version: string;
  readonly #documents: DatasetClient;
  readonly #blocks = new Map<number, Buffer>();
  readonly #left = { ...BUDGET };
  #queue: Promise<unknown> = Promise.resolve();
  readonly #isRanged: boolean;
  #reach = 0;
  #closed = false;

  static async open(url: string, documents: DatasetClient): Promise<RemoteFile> {
    const reach = likelyReach(documents.http, url) ?? FIRST_BYTES;
    const end = Math.min(Math.ceil(reach / BLOCK) * BLOCK, FIRST_BYTES);
    return new RemoteFile(url, documents, await fetchPart(url, documents, 0, end));
  }

  private constructor(url: string, documents: DatasetClient, first: RangeReply) {
    this.url = url;
    this.size = first.size;
    this.head = first.bytes;
    this.#version = first.version;
    this.#isRanged = first.isRange;
    this.#documents = documents;
    this.#left.requests -= 1;
    this.#left.bytes -= first.bytes.length;
    this.#keep(0, first.bytes);
  }

  /** Runs one read at a time. Each may spend half of what is left, so that one too large leaves room for a smaller. */
  inTurn<T>(read: (allowance: Budget) => Promise<T>): Promise<T> {
    const result = this.#queue.then(() => {
      if (this.#closed) throw new Error(`${this.url} was read after it was closed.`);
      return read({ requests: Math.ceil(this.#left.requests / 2), bytes: this.#left.bytes / 2 });
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Notes that the bytes before `end` were needed, for the first request to the next file of its series. */
  need(end: number): void {
    if (end <= FIRST_BYTES) this.#reach = Math.max(this.#reach, end);
  }

  get loadedBytes(): number {
    return this.#blocks.size * BLOCK;
  }

  has(block: number): boolean {
    return this.#blocks.has(block);
  }

  /** Fetches those of the blocks that are missing, or none if they would cost more than `allowance`. */
  async load(blocks: Iterable<number>, allowance: Budget): Promise<void> {
    const runs = this.#runsFor(blocks);
    const bytes = runs.reduce((sum, { first, end }) => sum + (end - first) * BLOCK, 0);
    if (runs.length > allowance.requests || bytes > allowance.bytes) throw this.overBudget();
    for (const { first, end } of runs) {
      this.#keep(first, await this.#fetch(first * BLOCK, Math.min(end * BLOCK, this.size), allowance));
    }
  }

  overBudget(): Refusal {
    const budget = `${BUDGET.requests} requests and ${BUDGET.bytes / 1e6} MB`;
    return new Refusal("TOO_LARGE", this.url, `A read of ${this.url} does not fit a file's budget of ${budget}.`);
  }

  damaged(why: string): Refusal {
    return new Refusal("MALFORMED", this.url, `${this.url} is damaged or cut short: ${why}.`);
  }

  /** Copies bytes that have been loaded. */
  copy(target: Uint8Array, at: number, position: number, length: number): void {
    for (let done = 0; done < length;) {
      const from = (position + done) % BLOCK;
      const copied = this.#blocks.get(blockAt(position + done))?.copy(target, at + done, from, from + length - done);
      if (!copied) throw new Error(`Byte ${position + done} of ${this.url} was not loaded.`);
      done += copied;
    }
  }

  bytes(start: number, end: number): Buffer<ArrayBuffer> {
    const bytes = Buffer.alloc(end - start);
    this.copy(bytes, 0, start, end - start);
    return bytes;
  }

  close(): void {
    this.#closed = true;
    // From a server that ignores `Range`, a smaller request would get fewer files whole.
    if (this.#isRanged) noteReach(this.#documents.http, this.url, this.#reach);
    this.#queue = this.#queue.then(() => this.#blocks.clear());
  }

  #runsFor(blocks: Iterable<number>): Run[] {
    const missing = [...blocks].filter((block) => !this.has(block) && block * BLOCK < this.size);
    const runs: Run[] = [];
    for (const block of missing.sort((a, b) => a - b)) {
      const last = runs.at(-1);
      if (last && block - last.end <= NEARBY_BLOCKS && block - last.first < MOST_BLOCKS_A_REQUEST) last.end = block + 1;
      else runs.push({ first: block, end: block + 1 });
    }
    return runs;
  }

  /** A server may send less of a range than was asked for. */
  async #fetch(start: number, end: number, allowance: Budget): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (let at = start; at < end;) {
      if (allowance.requests < 1) throw this.overBudget();
      for (const budget of [allowance, this.#left]) budget.requests -= 1;
      const { bytes, version } = await fetchPart(this.url, this.#documents, at, end);
      if (version !== this.#version) throw changed(this.url);
      for (const budget of [allowance, this.#left]) budget.bytes -= bytes.length;
      parts.push(bytes);
      at += bytes.length;
    }
    return Buffer.concat(parts);
  }

  #keep(first: number, bytes: Buffer): void {
    const isLast = first * BLOCK + bytes.length === this.size;
    const count = isLast ? Math.ceil(bytes.length / BLOCK) : Math.floor(bytes.length / BLOCK);
    for (let index = 0; index < count; index++) {
      this.#blocks.set(first + index, bytes.subarray(index * BLOCK, (index + 1) * BLOCK));
    }
  }
}
