/** What `/data/status` tells the page. Both sides compile this file, so it holds only types. */
import type { Omissions } from "../search/query.js";
import type { FaultyFile, Status } from "../status/types.js";

export interface PageStatus extends Status {
  /** The first few of each Collection. */
  files: FaultyFile[];
  omissions: Omissions;
}
