/** What `/data/problems` tells the page. Both sides compile this file, so it holds only types. */
import type { Omissions } from "../search/query.js";

export interface ProblemGroup {
  code: string;
  severity: "error" | "warning";
  count: number;
  hint?: string;
  examples: { message: string; url: string }[];
}

export interface Problems {
  /** Null if the tree has no record of a harvest. */
  lastRun: ProblemGroup[] | null;
  omissions: Omissions;
}
