/** What is kept, as JSON, of how well a dataset was described and of when to ask about it again. */

/** Higher is better and 0 is none. For a group of files each number is the sum over its members. */
export interface Quality {
  footprint: number;
  time: number;
  /** How many files had their variables read from the server. */
  headers: number;
  /** The services that answered. It is not known for an Item that was found in the tree. */
  answered?: string[];
  /** For a group, the quality of each file by its path. */
  members?: Record<string, Quality>;
}

/** Why a dataset is to be asked about again though nothing about it changed. The ledger has it in the column `debt`. */
export interface Retry {
  /**
   * `unwritten` if there is no Item for its present entry; otherwise what the services that gave nothing did.
   * `partial` if they refused a file whose header was read.
   */
  cause: "unwritten" | "failed" | "absent" | "refused" | "partial";
  /** How often its present entry has been asked about. */
  tries: number;
  /** Set if the Item lacks nothing: it is then due only once one of these services answers for another file. */
  awaits?: string[];
}
