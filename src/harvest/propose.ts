import type { Choices } from "../report/report.js";
import { localExecutor } from "./make/executor.js";
import { Planner, type Planning } from "./plan/planner.js";
import { scratchStore } from "./store.js";

/** What `--auto` would choose: it plans a harvest, and makes no Item but the samples. */
export async function propose(run: Omit<Planning, "store" | "executor">): Promise<Choices | undefined> {
  const store = scratchStore(run.url, () => undefined);
  try {
    const planner = new Planner({ ...run, store, executor: localExecutor(run.setup, run.http) });
    for await (const _ of planner.jobs()) continue;
    planner.warnOfUnused();
    return planner.placer.auto?.finish(true);
  } finally {
    store.ledger.close();
  }
}
