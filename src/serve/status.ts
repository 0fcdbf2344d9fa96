/** The tree's status, for the page. It takes a reading of every Item, so an answer is kept for a while. */
import { join } from "node:path";
import type { SearchIndex } from "../search/search-index.js";
import { stampOf } from "../search/write/update.js";
import { RUNS_FILE } from "../status/runs.js";
import { statusOfTree } from "../status/status.js";
import type { FaultyFile } from "../status/types.js";
import type { PageStatus } from "./status-types.js";

const MOST_FILES = 50;

/** How long an answer is kept if no run begins or ends, as a multiple of the time that it took. */
const KEPT_FOR = 20;

type Reading = Omit<PageStatus, "omissions">;

async function read(dir: string): Promise<Reading> {
  const files = new Map<string, FaultyFile[]>();
  const onFaultyFile = (file: FaultyFile): void => {
    const kept = files.get(file.collection) ?? [];
    if (kept.length < MOST_FILES) files.set(file.collection, [...kept, file]);
  };
  return { ...(await statusOfTree(dir, { onFaultyFile })), files: [...files.values()].flat() };
}

export function statusReader(index: SearchIndex): () => Promise<PageStatus> {
  let latest: { reading: Promise<Reading>; stamp: string | undefined; expires: number } | undefined;
  return async () => {
    await index.isReady();
    const [stamp, began] = [stampOf(join(index.tree.dir, RUNS_FILE)), performance.now()];
    if (!latest || latest.stamp !== stamp || latest.expires < began) {
      const fresh = (latest = { reading: read(index.tree.dir), stamp, expires: Infinity });
      await fresh.reading.finally(() => (fresh.expires = began + KEPT_FOR * (performance.now() - began)));
    }
    return { ...(await latest.reading), omissions: index.omissions };
  };
}
