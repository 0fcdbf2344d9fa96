/** What a run did, and the tally that counts it and keeps its problems. */
import { closeSync, openSync, writeSync } from "node:fs";
import type { Code } from "../common/codes.js";
import { isError, type Problem } from "../common/errors.js";
import { printable } from "../common/text.js";

export interface ItemCounts {
  added: number;
  updated: number;
  unchanged: number;
  removed: number;
  /** Datasets that have no time to put on an Item, or lie outside `start` and `end`. */
  skipped: number;
  failed: number;
}

export interface PublishCounts {
  sent: number;
  unchanged: number;
  removed: number;
  rejected: number;
}

/** What a run did at one target, or in a dry run would do. */
export interface Published {
  /** Without secrets. */
  target: string;
  items: PublishCounts;
  collections: PublishCounts;
  /** Catalogs and local assets, which only S3 takes. */
  others: PublishCounts;
}

/** A Collection that `--auto` made, and why. */
export interface ProductChoice {
  id: string;
  title: string;
  /** The catalog that holds all of it. */
  url: string;
  /** Some of its files, as a glob. */
  files: string;
  datasets: number;
  reason: string;
}

/** What `--auto` chose in this run. What it kept from earlier ones is not among them. */
export interface Choices {
  products: ProductChoice[];
  /** `year` or `month`, by the id of each Collection that has grown large. */
  splits: Record<string, string>;
  /** How many files go with the data, and so are no Items. */
  sidecars: number;
  /** How many of those are no assets either, for want of a Collection with room. */
  sidecarsLeftOut?: number;
}

export interface Report {
  items: ItemCounts;
  catalogs: { read: number; failed: number };
  /** How many cubes the tree has now, if any Collection is to have them. */
  cubes?: number;
  /** How many Collections the tree has now. */
  collections: number;
  requests: number;
  /** The first 100 of each code. */
  problems: Problem[];
  /** How many there were of each code in all. */
  problemCounts: Partial<Record<Code, number>>;
  /** One entry for each target of `publish` that the tree was sent to. */
  published?: Published[];
  /** With `auto`, one entry for each harvest. */
  choices?: Choices[];
  /** Without it, the Collections that were written and hold unlike things. */
  mixedCollections?: string[];
}

export interface Progress {
  catalogs: number;
  /** Datasets that were selected so far; it is final once `walking` is false. */
  found: number;
  done: number;
  failed: number;
  walking: boolean;
}

export interface ItemChange {
  change: "added" | "updated" | "removed";
  collection: string;
  id: string;
}

/** What only a program can pass. */
export interface RunOptions {
  /** Stops the run. Finished work is kept, and the call rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called for every problem, not only the first hundred of each kind. */
  onProblem?: (problem: Problem) => void;
  /** Called a few times a second. */
  onProgress?: (progress: Progress) => void;
  /** Called for each Item that is added, updated or removed, or in a dry run would be. */
  onItem?: (change: ItemChange) => void;
}

const KEPT_PER_CODE = 100;

/** Counts a run as it goes, in memory that does not grow with it. */
export class Tally {
  readonly report: Report = {
    items: { added: 0, updated: 0, unchanged: 0, removed: 0, skipped: 0, failed: 0 },
    catalogs: { read: 0, failed: 0 },
    collections: 0,
    requests: 0,
    problems: [],
    problemCounts: {},
  };
  found = 0;
  walking = true;
  readonly #listeners: RunOptions;
  #file: number | undefined;

  constructor(listeners: RunOptions) {
    this.#listeners = listeners;
  }

  readonly problem = (raw: Problem): void => {
    const problem = { ...raw, url: printable(raw.url), message: printable(raw.message) };
    const { problems, problemCounts } = this.report;
    const count = (problemCounts[problem.code] = (problemCounts[problem.code] ?? 0) + 1);
    if (count <= KEPT_PER_CODE) problems.push(problem);
    this.#record(problem);
    this.#listeners.onProblem?.(problem);
  };

  /** From now on also writes every problem to a file, one JSON object a line. */
  keepProblemsIn(path: string, append = false): void {
    this.#file = openSync(path, append ? "a" : "w");
    for (const problem of this.report.problems) this.#record(problem);
  }

  /** Adds what stopped the run to that file alone, since it is thrown as well. */
  recordFatal(problem: Problem): void {
    this.#record({ ...problem, url: printable(problem.url), message: printable(problem.message) });
  }

  #record(problem: Problem): void {
    try {
      if (this.#file !== undefined) writeSync(this.#file, `${JSON.stringify(problem)}\n`);
    } catch {
      // A full disk is reported by the next write to the tree, which matters more.
    }
  }

  count(outcome: keyof ItemCounts, item?: { collection: string; id: string }): void {
    this.report.items[outcome] += 1;
    if (item && (outcome === "added" || outcome === "updated" || outcome === "removed")) {
      this.#listeners.onItem?.({ change: outcome, collection: item.collection, id: item.id });
    }
  }

  get progress(): Progress {
    const { items, catalogs } = this.report;
    const done = items.added + items.updated + items.unchanged + items.skipped + items.failed;
    return {
      catalogs: catalogs.read,
      found: this.found,
      done,
      failed: items.failed + catalogs.failed,
      walking: this.walking,
    };
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }
}

/** Whether some catalog, dataset or other part of a run failed, which makes the exit status 3. */
export const hasFailures = ({ items, catalogs, problems }: Report): boolean =>
  items.failed + catalogs.failed > 0 || problems.some(isError);

function addCounts<T extends object>(a: T, b: T): T {
  const sums = Object.entries(b).map(
    ([name, value]) => [name, Number(Reflect.get(a, name) ?? 0) + Number(value)] as const,
  );
  return { ...a, ...Object.fromEntries(sums) };
}

/** The report of two harvests, the second having run after the first. */
export const addReports = (a: Report, b: Report): Report => ({
  ...b,
  items: addCounts(a.items, b.items),
  catalogs: addCounts(a.catalogs, b.catalogs),
  requests: a.requests + b.requests,
  problems: [...a.problems, ...b.problems],
  problemCounts: addCounts(a.problemCounts, b.problemCounts),
  ...((a.choices ?? b.choices) && { choices: [...(a.choices ?? []), ...(b.choices ?? [])] }),
  ...(a.mixedCollections && { mixedCollections: [...a.mixedCollections, ...(b.mixedCollections ?? [])] }),
  ...((a.published ?? b.published) && { published: [...(a.published ?? []), ...(b.published ?? [])] }),
});
