/** What `/data/problems` tells the page. Both sides compile this file, so it holds only types. */

export interface ProblemGroup {
  code: string;
  severity: "error" | "warning";
  count: number;
  hint?: string;
  examples: { message: string; url: string }[];
}

/** What the tree links to that is not in the index, with the first few reasons. */
export interface Omissions {
  count: number;
  examples: string[];
}

export interface Problems {
  /** Null if the tree has no record of a harvest. */
  lastRun: ProblemGroup[] | null;
  omissions: Omissions;
}
