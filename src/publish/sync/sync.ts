/** Brings a server up to date with a tree: sends what changed, removes what has gone, and remembers both. */
import { existsSync } from "node:fs";
import { warning } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import { plural } from "../../common/text.js";
import type { Publication, DocumentKind } from "../job.js";
import { forEachAtOnce, sentName, type Remote, type Upload } from "./remote.js";
import { refusesAll, SUSPECT_AFTER } from "./refusal-watch.js";
import { Sender, type Held } from "./send.js";
import { PublishState, UNSURE, type Sent } from "./state.js";

/** Absence proves nothing while part of the tree is unread, or the target has an old parent that links there. */
function mayRemove({ tree }: Publication, held: Held, { collection, path }: Sent): boolean {
  if (tree.gaps.unreadable > 0 || held.paths.size > 0 || held.collections.has(collection)) return false;
  return tree.gaps.outside === 0 || !existsSync(tree.file(path));
}

/** Removes what this tree once sent and no longer has. */
async function removeGone<U extends Upload>(
  job: Publication,
  remote: Remote<U>,
  state: PublishState,
  held: Held,
): Promise<void> {
  const { counts, problem, settings } = job;
  const url = remote.name;
  let refusedInARow = 0;

  function bookRemoved(one: Sent): void {
    state.forget(one);
    counts[one.kind].removed += 1;
    refusedInARow = 0;
  }

  async function removeOne(one: Sent): Promise<void> {
    const refusal = await remote.remove(one);
    if (!refusal) return bookRemoved(one);
    const message = `${sentName(one)} was not removed from ${url}: ${refusal.why}.`;
    if (refusal.limit) return problem(warning("TARGET_LIMIT", url, message));
    counts[one.kind].rejected += 1;
    problem({ severity: "error", code: "REJECTED", url, message });
    if (++refusedInARow >= SUSPECT_AFTER) throw refusesAll(url, refusal);
  }

  async function removePage(kind: DocumentKind, gone: Sent[]): Promise<void> {
    if (settings.dryRun) return gone.forEach(bookRemoved);
    // Noted first: if the answer is lost and the document then returns to the tree, it must be sent again.
    for (const one of gone) state.record(one, UNSURE);
    state.commit();
    if (kind !== "items" || !remote.removeMany) return forEachAtOnce(gone, remote.concurrency, removeOne);
    await remote.removeMany(gone);
    gone.forEach(bookRemoved);
  }

  let kept = 0;
  for (const kind of ["items", "collections", "others"] satisfies DocumentKind[]) {
    for (const page of state.gone(kind, remote.batch.count)) {
      await yieldIfBusy(settings.signal);
      const gone = page.filter((one) => mayRemove(job, held, one));
      kept += page.length - gone.length;
      await removePage(kind, gone).finally(() => state.commit());
    }
  }
  const message = `${url} keeps ${plural(kept, "document")} that this run did not find, since it missed part of the tree.`;
  if (kept > 0) problem(warning("REMOVAL_HELD", url, message));
}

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
