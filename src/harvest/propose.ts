import type { HttpClient } from "../net/client.js";
import { Tally, type Choices } from "../report/report.js";
import { catalogKey } from "../thredds/urls.js";
import type { Visit } from "../thredds/walk.js";
import { localExecutor } from "./make/executor.js";
import type { Settings } from "./options/index.js";
import { Planner } from "./plan/planner.js";
import { compileFilters } from "./plan/select.js";
import { loadSetup } from "./setup.js";
import { scratchStore } from "./store.js";

/** What `--auto` would choose for the catalogs of a walk: it plans a harvest, and makes no Item but the samples. */
export async function propose(
  visits: AsyncIterable<Visit>,
  url: string,
  settings: Settings,
  http: HttpClient,
): Promise<Choices | undefined> {
  // Whoever walks reports the problems.
  const tally = new Tally({});
  const setup = await loadSetup(settings, tally.problem);
  const store = scratchStore({ source: catalogKey(url), summarised: [], report: tally.problem });
  try {
    const filters = compileFilters(settings);
    const planner = new Planner({ store, setup, filters, http, executor: localExecutor(setup, http), tally });
    for await (const _ of planner.jobs(visits)) continue;
    return planner.placer.auto?.finish(true);
  } finally {
    store.ledger.close();
  }
}
