/** What the Collections of a run that makes no Items would be called. */
import { posix } from "node:path";
import { unique } from "../common/lists.js";
import { buildCollection } from "../stac/collection.js";
import { contributionOf } from "../stac/contribution.js";
import { withoutNumbers } from "../thredds/names.js";
import { itemPath } from "../tree/layout.js";
import { hostOf } from "./make/executor.js";
import type { Job, Planning } from "./plan/planner.js";
import { qualityOfItem } from "./quality/quality.js";
import { distinctTitles } from "./write/titles.js";

/** So many kinds of file are described for each Collection, besides its last file. */
const MOST_KINDS = 6;

/** Describes a few files of each Collection into a ledger that is not kept, and reads the titles from that. */
export class TitlePreview {
  readonly #samples = new Map<string, { kinds: Map<string, Job>; last: Job }>();

  add(job: Job): void {
    const { collection, datasets } = job.plan;
    const kinds = this.#samples.get(collection)?.kinds ?? new Map<string, Job>();
    const kind = withoutNumbers(posix.basename(datasets[0].path));
    if (kinds.size < MOST_KINDS && !kinds.has(kind)) kinds.set(kind, job);
    this.#samples.set(collection, { kinds, last: job });
  }

  /** @param wanted the ids of the Collections whose files are to be described */
  async titles({ store: { ledger }, executor, setup }: Planning, wanted: string[]): Promise<Map<string, string>> {
    const describe = async ({ plan, row }: Job): Promise<void> => {
      const [result] = await executor.makeItems([plan], hostOf(plan.datasets[0]));
      if (!result?.item) return;
      const file = { ...row, path: itemPath(row.collection, null, row.id), stamp: "", hash: "" };
      const state = { address: null, repeated: false, quality: qualityOfItem(result.item) };
      ledger.items.record(file, contributionOf(result.item, []), state);
    };
    for (const { kinds, last } of wanted.flatMap((id) => this.#samples.get(id) ?? []))
      await Promise.all(unique([...kinds.values(), last]).map(describe));
    setup.settings.signal?.throwIfAborted();
    const all = [...ledger.collections.all()].filter(({ met }) => met);
    const fixed = all.flatMap(({ id, curation }) => (curation?.title ? { id, title: curation.title } : []));
    const generated = all
      .filter(({ curation }) => !curation?.title)
      .map(({ id, origin }) => ({ id, title: buildCollection(id, origin, ledger.items.sums(id), "").title ?? id }));
    return new Map([
      ...distinctTitles(generated, fixed),
      ...fixed.map(({ id, title }): [string, string] => [id, title]),
    ]);
  }
}
