/** What a target that keeps its documents from run to run must provide. */
import PQueue from "p-queue";
import type { Code } from "../../common/codes.js";
import type { Publication } from "../job.js";
import type { PublishState, Sent } from "./state.js";

/** Why a server did not do what was asked. A `limit` is no fault of the document: the server cannot do it at all. */
export interface Rejection {
  why: string;
  limit?: boolean;
  /** REJECTED, if there is none. */
  code?: Code;
}

export interface Upload extends Sent {
  hash: string;
  bytes: number;
  /** Uploads travel together only within a stage, and a stage ends before the next begins. */
  stage: string;
  /** The file that links to this one, and is held back if this one is refused. */
  parent?: string | null;
  /** Why it must not be sent at all. */
  obstacle?: Rejection;
}

/** A method throws only if the server as a whole fails. */
export interface Remote<U extends Upload> {
  name: string;
  /** What else tells this target from another. It is only ever hashed. */
  variant?: string;
  /** The most that `putMany` and `removeMany` are given at once. */
  batch: { count: number; bytes: number };
  /** How many calls of `put` or `remove` may be under way. */
  concurrency: number;
  uploads(job: Publication, state: PublishState): AsyncIterable<U>;
  put(upload: U): Promise<Rejection | undefined>;
  /** What is already gone counts as removed. */
  remove(gone: Sent): Promise<Rejection | undefined>;
  /** A quicker way for uploads of one stage. @returns those that surely arrived; the rest are tried again */
  putMany?(uploads: U[]): Promise<U[]>;
  /** A quicker way for Items, none of which can be refused. */
  removeMany?(items: Sent[]): Promise<void>;
}

export const sentName = ({ collection, id }: Sent): string => [collection, id].filter(Boolean).join("/");

/** Acts on each, so many at a time. After a failure it starts no more, and throws once those under way have ended. */
export async function forEachAtOnce<T>(all: T[], concurrency: number, act: (one: T) => Promise<void>): Promise<void> {
  const queue = new PQueue({ concurrency });
  const failures: unknown[] = [];
  await queue.addAll(
    all.map((one) => async () => {
      if (failures.length === 0) await act(one).catch((error: unknown) => failures.push(error));
    }),
  );
  if (failures.length > 0) throw failures[0];
}
