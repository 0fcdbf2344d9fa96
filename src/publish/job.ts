import type { Code } from "../common/codes.js";
import type { Problem } from "../common/errors.js";
import type { Published } from "../report/report.js";
import type { Inventory } from "./documents/inventory.js";
import type { PublishSettings } from "./options.js";

/** What is counted apart. */
export type DocumentKind = "items" | "collections" | "others";

/** One run: the tree to send, and where to say how it went. */
export interface Publication {
  tree: Inventory;
  settings: PublishSettings;
  counts: Published;
  problem: (problem: Problem) => void;
}

/** A place that a tree can be sent to. Opening one checks it, so that a fault shows before any long work. */
export interface Target {
  /** Tells one target from another, and holds no secret. */
  name: string;
  /** Goes further than opening does to see that writing will be allowed. Nothing is stored. */
  checkWriting?(): Promise<void>;
  publish(job: Publication): Promise<void>;
  close?(): Promise<void> | void;
}

export type OpenTarget = (address: string, settings: PublishSettings) => Promise<Target>;

/** Counts and lists a document that did not reach the target. `why` completes "… was not published: ". */
export function reject(
  { tree, counts, problem }: Publication,
  kind: DocumentKind,
  path: string,
  why: string,
  code: Code = "REJECTED",
): void {
  const url = tree.file(path);
  counts[kind].rejected += 1;
  problem({ severity: "error", code, url, message: `${url} was not published: ${why}.` });
}
