// What stands between a file format and a slow source of bytes. From the format down: head, cache, budget.
import { setImmediate as nextTurn } from "node:timers/promises";
import { FormatError, type Bytes } from "../../../formats/bytes.js";
import type { Cost } from "../route.js";

const BLOCK = 32 * 1024;
/** Blocks that cost about as much to take along as another request would. */
const NEARBY_BLOCKS = 8;
const MOST_BLOCKS_A_REQUEST = 256;
/** A damaged length may be of any size. */
const LONGEST_SLICE = 1e9;

/** Hands all calls of one turn of the event loop to `run` together. One batch ends before the next begins. */
export function batchedByTurn<In, Out>(run: (inputs: In[]) => Promise<Out[]>): (input: In) => Promise<Out | undefined> {
  let open: { inputs: In[]; outputs: Promise<Out[]> } | undefined;
  let previous: Promise<unknown> = Promise.resolve();

  async function runLater(inputs: In[]): Promise<Out[]> {
    await previous;
    await nextTurn();
    open = undefined;
    return run(inputs);
  }

  return async (input) => {
    if (!open) {
      const inputs: In[] = [];
      open = { inputs, outputs: runLater(inputs) };
      previous = open.outputs.catch(() => undefined);
    }
    const index = open.inputs.push(input) - 1;
    return (await open.outputs)[index];
  };
}

/** Serves the start of a file from memory. */
export function withHead(bytes: Bytes, head: Buffer): Bytes {
  return {
    size: bytes.size,
    async slice(start, end) {
      if (end <= head.length) return head.subarray(start, end);
      if (start >= head.length) return bytes.slice(start, end);
      return Buffer.concat([head.subarray(start), await bytes.slice(head.length, end)]);
    },
  };
}

/** Blocks from `first` up to `end`. */
interface BlockRun {
  first: number;
  end: number;
}

function runsOf(blocks: Iterable<number>): BlockRun[] {
  const runs: BlockRun[] = [];
  for (const block of [...blocks].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last && block - last.end <= NEARBY_BLOCKS && block - last.first < MOST_BLOCKS_A_REQUEST) last.end = block + 1;
    else runs.push({ first: block, end: block + 1 });
  }
  return runs;
}

/**
 * Fetches each block once, and those that are asked for in one turn in as few slices as pays.
 *
 * @param readAhead the least bytes of a lone slice, since a reader that follows addresses often wants what comes next
 */
export function withBlockCache(bytes: Bytes, readAhead = 8 * BLOCK): Bytes {
  const cache = new Map<number, Buffer>();

  async function load({ first, end }: BlockRun): Promise<void> {
    const run = await bytes.slice(first * BLOCK, Math.min(end * BLOCK, bytes.size));
    for (let block = first; block < end; block++) {
      cache.set(block, run.subarray((block - first) * BLOCK, (block - first + 1) * BLOCK));
    }
  }

  const loadTogether = batchedByTurn((wanted: BlockRun[]) => {
    const missing = new Set<number>();
    for (const { first, end } of wanted) {
      for (let block = first; block < end; block++) if (!cache.has(block)) missing.add(block);
    }
    const runs = runsOf(missing);
    const [lone] = runs.length === 1 ? runs : [];
    while (lone && (lone.end - lone.first) * BLOCK < readAhead && !cache.has(lone.end)) lone.end += 1;
    return Promise.all(runs.map(load));
  });

  return {
    size: bytes.size,
    async slice(start, end) {
      if (end - start > LONGEST_SLICE) throw new FormatError("TOO_LARGE", "has a part that is too long to read");
      const run = { first: Math.floor(start / BLOCK), end: Math.ceil(end / BLOCK) };
      const blocks = Array.from({ length: run.end - run.first }, (_, index) => run.first + index);
      if (!blocks.every((block) => cache.has(block))) await loadTogether(run);
      const parts = blocks.flatMap((block) => cache.get(block) ?? []);
      const whole = parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts);
      return whole.subarray(start - run.first * BLOCK, end - run.first * BLOCK);
    },
  };
}

export interface Budget extends Cost {
  /** The part of what is left that the slices of one turn may take. Less than all leaves room for a smaller read. */
  share: number;
  refusal(cost: Cost): Error;
}

/** Weighs the slices of one turn before any is asked for, and then fetches all of them, one by one, or none. */
export function withBudget(bytes: Bytes, budget: Budget): Bytes {
  const left: Cost = { requests: budget.requests, bytes: budget.bytes };
  const fetchTogether = batchedByTurn(async (ranges: [start: number, end: number][]) => {
    const cost = { requests: ranges.length, bytes: ranges.reduce((sum, [start, end]) => sum + end - start, 0) };
    if (cost.requests > Math.ceil(left.requests * budget.share) || cost.bytes > left.bytes * budget.share) {
      throw budget.refusal(cost);
    }
    left.requests -= cost.requests;
    left.bytes -= cost.bytes;
    const slices: Buffer[] = [];
    for (const [start, end] of ranges) slices.push(await bytes.slice(start, end));
    return slices;
  });
  return { size: bytes.size, slice: async (start, end) => (await fetchTogether([start, end])) ?? Buffer.alloc(0) };
}
