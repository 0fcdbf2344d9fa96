/** Brings a server up to date with a tree: sends what changed, removes what has gone, and remembers both. */
import type { Publication } from "../job.js";
import type { Remote, Upload } from "./remote.js";
import { removeGone } from "./remove.js";
import { Sender } from "./send.js";
import { PublishState } from "./state.js";

/** @returns the ids of the Collections that the server now has from this tree */
export async function synchronise<U extends Upload>(job: Publication, remote: Remote<U>): Promise<string[]> {
  const state = new PublishState(job.tree.dir, remote.name + (remote.variant ?? ""), job.settings.dryRun ?? false);
  try {
    const held = await new Sender(job, remote, state).sendChanges();
    await removeGone(job, remote, state, held);
    state.commit();
    return state.presentCollections().filter((id) => !held.collections.has(id));
  } finally {
    state.close();
  }
}
