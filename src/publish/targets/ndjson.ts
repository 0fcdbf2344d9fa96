import { once } from "node:events";
import { recordsOf } from "../documents/records.js";
import type { Publication, OpenTarget } from "../job.js";
import { WholeFile } from "../clients/whole-file.js";

/** Only Items, since a reader expects one kind of line. */
async function toStandardOutput(job: Publication): Promise<void> {
  const { dryRun, signal } = job.settings;
  for await (const { kind, document } of recordsOf(job)) {
    if (kind !== "items") continue;
    if (!dryRun && !process.stdout.write(`${JSON.stringify(document)}\n`))
      await once(process.stdout, "drain", { signal });
    job.counts.items.sent += 1;
  }
}

/** Items one a line, with their Collections likewise in a file beside them. */
export const openNdjson: OpenTarget = async (address, { dryRun }) => {
  if (address === "-") return { name: "standard output", publish: toStandardOutput };
  const files = {
    collections: new WholeFile(address.replace(/\.\w+$/, ".collections$&")),
    items: new WholeFile(address),
  };
  const both = Object.values(files);
  if (!dryRun) for (const file of both.toReversed()) file.check();
  return {
    name: files.items.path,
    async publish(job) {
      try {
        for await (const { kind, document } of recordsOf(job)) {
          if (!dryRun) files[kind].append(`${JSON.stringify(document)}\n`);
          job.counts[kind].sent += 1;
        }
        files.items.assertNoLoss(job.tree);
        if (!dryRun) for (const file of both) file.finish();
      } finally {
        if (!dryRun) for (const file of both) file.discard();
      }
    },
  };
};
