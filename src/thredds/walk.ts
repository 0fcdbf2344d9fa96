import { errorOf, type Problem } from "../common/errors.js";
import { uniqueBy } from "../common/lists.js";
import type { CatalogResult, Listing } from "./dataset.js";

/** A catalog's place in the tree. */
export interface CatalogNode {
  url: string;
  /** The label of the reference that led here. */
  title: string;
  /** The reference as it was written, perhaps unencoded. */
  href: string;
  level: number;
  parent?: CatalogNode;
}

/** A catalog and those above it. */
export const lineOf = (node: CatalogNode): CatalogNode[] => [node, ...(node.parent ? lineOf(node.parent) : [])];

export const childrenOf = (parent: CatalogNode, { refs }: Pick<Listing, "refs">): CatalogNode[] =>
  refs.map((ref) => ({ ...ref, level: parent.level + 1, parent }));

/** One catalog of the walk. It has no listing if it failed, is skipped, or lies beyond `maxDepth` or on another host. */
export interface Visit {
  node: CatalogNode;
  listing?: Listing;
  /** The references that are followed from here: those that no earlier catalog had. */
  children: CatalogNode[];
  problems: Problem[];
}

export interface WalkOptions {
  read: (url: string) => Promise<CatalogResult>;
  /** How many catalogs to read ahead of the one that is due. */
  lookahead: number;
  maxDepth?: number;
  maxCatalogDepth: number;
  /** Whether a reference is left unread. */
  skips?: (ref: Pick<CatalogNode, "url" | "title">) => boolean;
}

/** Reading ahead stops once so many datasets are waiting, however few catalogs hold them. */
const DATASETS_AHEAD = 2000;

type Read = { promise: Promise<CatalogResult>; result?: CatalogResult };

/** Reads the catalogs that are due next while earlier ones are still in use. */
class ReadAhead {
  readonly #reads = new Map<string, Read>();
  readonly #options: WalkOptions;
  readonly #stack: CatalogNode[];
  readonly #claimed: ReadonlySet<string>;
  #largest = 0;
  stopped = false;
  depthLimit: number;

  constructor(options: WalkOptions, stack: CatalogNode[], claimed: ReadonlySet<string>) {
    this.#options = options;
    this.#stack = stack;
    this.#claimed = claimed;
    this.depthLimit = options.maxCatalogDepth;
  }

  reaches(level: number): boolean {
    return level <= Math.min(this.#options.maxDepth ?? Infinity, this.depthLimit);
  }

  async take(url: string): Promise<CatalogResult> {
    const { promise } = this.#start(url);
    this.refill();
    const result = await promise;
    this.#reads.delete(url);
    return result;
  }

  /** Starts the first catalogs in walking order, going down into those that have already arrived. */
  refill(): void {
    let [catalogs, datasets] = [0, 0];
    const met = new Set<string>();
    const full = (): boolean => this.stopped || catalogs >= this.#options.lookahead || datasets >= DATASETS_AHEAD;
    const reach = (url: string, level: number): void => {
      if (!this.reaches(level) || met.has(url)) return;
      met.add(url);
      const { result } = this.#start(url);
      catalogs += 1;
      datasets += result
        ? (result.listing?.datasets.length ?? 0)
        : Math.max(this.#largest, DATASETS_AHEAD / this.#options.lookahead);
      for (const ref of result?.listing?.refs ?? []) {
        if (full()) return;
        if (!this.#claimed.has(ref.url) && !this.#options.skips?.(ref)) reach(ref.url, level + 1);
      }
    };
    for (let index = this.#stack.length - 1; index >= 0 && !full(); index--) {
      const node = this.#stack[index];
      if (node && !(node.parent && this.#options.skips?.(node))) reach(node.url, node.level);
    }
  }

  #start(url: string): Read {
    const known = this.#reads.get(url);
    if (known) return known;
    const read: Read = { promise: this.#options.read(url) };
    this.#reads.set(url, read);
    read.promise.then(
      (result) => {
        read.result = result;
        this.#largest = Math.max(result.listing?.datasets.length ?? 0, this.#largest / 2);
        this.refill();
      },
      // The walk meets the same failure when this catalog is due.
      () => undefined,
    );
    return read;
  }
}

/**
 * Visits every catalog below `start` once, depth first in document order, whatever order the answers come in.
 *
 * @throws if the start catalog cannot be read
 */
export async function* walk(start: string, options: WalkOptions): AsyncGenerator<Visit> {
  const stack: CatalogNode[] = [{ url: start, title: "", href: start, level: 0 }];
  const claimed = new Set([start]);
  const ahead = new ReadAhead(options, stack, claimed);
  try {
    for (let node = stack.pop(); node; node = stack.pop()) {
      if (node.level <= 1) ahead.depthLimit = options.maxCatalogDepth;
      if (node.parent && options.skips?.(node)) {
        yield { node, children: [], problems: [] };
        continue;
      }
      if (!ahead.reaches(node.level)) {
        const tooDeep = node.level <= (options.maxDepth ?? Infinity);
        const message = `${node.url} was not read: its branch goes more than ${options.maxCatalogDepth} catalogs deep.`;
        const problem: Problem = { severity: "error", code: "CATALOG_TOO_DEEP", url: node.url, message };
        yield { node, children: [], problems: tooDeep ? [problem] : [] };
        continue;
      }
      const { listing, problems } = await ahead.take(node.url);
      if (!listing) {
        if (node.level === 0) throw errorOf(problems[0]);
        const graded = problems.map((problem): Problem =>
          problem.code === "HOST_NOT_ALLOWED" ? { ...problem, severity: "warning" } : problem,
        );
        yield { node, children: [], problems: graded };
        continue;
      }
      if (listing.url !== node.url && claimed.has(listing.url)) continue;
      claimed.add(listing.url);
      const listed = uniqueBy(childrenOf(node, listing), ({ url }) => url);
      const children = listed.filter(({ url }) => !claimed.has(url));
      for (const { url } of children) claimed.add(url);
      // An endless tree that forks has too many catalogs even within the limit, so its branch is cut ever shorter.
      if (children.length > 0 && node.level === ahead.depthLimit && node.level !== options.maxDepth)
        ahead.depthLimit = Math.floor(node.level / 2);
      for (const next of children.toReversed()) stack.push(next);
      ahead.refill();
      yield { node, listing, children, problems };
    }
  } finally {
    ahead.stopped = true;
  }
}
