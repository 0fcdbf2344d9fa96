// Brings the cache up to date with the downloads of a Collection.
import PQueue from "p-queue";
import { HarvestError, warning, type Problem } from "../common/errors.js";
import { yieldIfBusy } from "../common/event-loop.js";
import { byText } from "../common/lists.js";
import type { DatasetClient } from "../describe/documents.js";
import { httpBytes, type HttpBytes } from "../describe/routes/file/http-bytes.js";
import { withBlockCache, withBudget, withHead } from "../describe/routes/file/wrappers.js";
import { opened } from "../describe/routes/opened.js";
import { FormatError } from "../formats/bytes.js";
import type { FileContents, Declared } from "../formats/declared.js";
import { openNetcdf } from "../formats/netcdf.js";
import { outcomeOf, Refusal } from "../net/refusal.js";
import { withoutSecrets } from "../net/secrets.js";
import type { Cache } from "./cache.js";
import type { CandidateFile, CandidateFiles } from "./candidates.js";
import { Unfit, type ScannedFile } from "./layout.js";
import { planFile } from "./roles.js";
import { scanFile } from "./scan.js";
import { notInCube } from "./sequences.js";
import { checkAsServed } from "./served.js";

/** Holds the header, the axes and the first node of the chunk index of most files. */
const FIRST_BYTES = 96 * 1024;
const READ_AHEAD = 64 * 1024;
/** The times of a netCDF-3 file lie one in each record, all through it. */
const BUDGET = { requests: 20_000, bytes: 400e6, share: 1 };

export interface ReadOptions {
  /** A client for the requests about one file. */
  client: () => DatasetClient;
  concurrency: number;
  signal?: AbortSignal;
}

const versionOf = ({ version }: HttpBytes): string => JSON.stringify(version);

/** What is clear without a request. */
function faultOf({ url, type }: CandidateFile): string | undefined {
  if (type === null) return "has no download";
  if (!/netcdf|hdf5|octet-stream/.test(type)) return "is not a netCDF file";
  const address = URL.parse(url);
  const isSigned = !address || withoutSecrets(address) !== address.href || /signature|credential/i.test(address.search);
  return isSigned ? "has a signed address, which is never written into references" : undefined;
}

async function scanDownload(candidate: CandidateFile, http: HttpBytes, client: DatasetClient): Promise<ScannedFile> {
  const { url } = candidate;
  const refusal = (): Error => new Unfit("has its times or its chunk index in too many places");
  const bytes = withHead(withBlockCache(withBudget(http, { ...BUDGET, refusal }), READ_AHEAD), http.head);
  const netcdf = await openNetcdf(bytes);
  const contents: FileContents<Declared> = netcdf;
  const dataset = opened(url, contents, ({ variable, slices }) => contents.read(variable, slices));
  const file = { ...dataset, url, size: bytes.size, netcdf };
  const plan = planFile(file.header);
  const scanned = await scanFile(file, plan);
  const taken = [plan.axis, ...plan.others].filter(({ name }) => scanned.contents.has(name));
  scanned.details.isUnchecked = !(await checkAsServed(file, taken, candidate, client));
  return scanned;
}

/** Reads a file into the cache. What is the matter with it is kept too, until it changes. */
async function refresh(
  candidate: CandidateFile,
  collection: string,
  cache: Cache,
  client: DatasetClient,
): Promise<void> {
  const { url, facts, stamp } = candidate;
  if (candidate.undated) {
    // With no date in the catalog, only its Item or the download itself can show a change.
    if (candidate.cachedFacts === facts && versionOf(await httpBytes(url, client, 1)) === candidate.version) return;
    cache.forget("url = ?", url);
  }
  const http = await httpBytes(url, client, FIRST_BYTES);
  const state = { url, collection, facts, stamp: stamp ?? "", version: versionOf(http) };
  if (state.version !== candidate.version) cache.forget("url = ?", url);
  if (!http.isRanged && http.size > 0) {
    throw new Refusal("REFUSED", url, `${url} is not served in byte ranges.`);
  }
  try {
    cache.save(state, await scanDownload(candidate, http, client));
  } catch (error) {
    if (!(error instanceof Unfit || error instanceof FormatError)) throw error;
    cache.saveUnfit(state, error.message);
  }
}

/**
 * Reads the files that are new or have changed. One that cannot be had keeps what was known of it, unless that is
 * known to be out of date.
 *
 * @returns how many could not be had, and those of them that are new and failed in a way that may pass
 */
export async function readChanged(
  collection: string,
  candidates: CandidateFiles,
  cache: Cache,
  { client, concurrency, signal }: ReadOptions,
  report: (problem: Problem) => void,
): Promise<{ unread: number; failed: string[] }> {
  const queue = new PQueue({ concurrency });
  const failed: string[] = [];
  const faults: unknown[] = [];
  let unread = 0;

  function notRead(url: string, why: string): void {
    unread += 1;
    report(warning("CUBE_UNREAD", url, `${url} ${cache.has(url) ? "was not read again" : "is in no cube"}: ${why}`));
  }

  async function read(candidate: CandidateFile): Promise<void> {
    const { url } = candidate;
    try {
      await refresh(candidate, collection, cache, client());
    } catch (error) {
      if (!(error instanceof HarvestError) || error.code === "OUTPUT_UNWRITABLE") throw error;
      if (outcomeOf(error) !== "refused" && candidate.cachedFacts === null) failed.push(url);
      notRead(url, error.message.replace(`${url} `, "it "));
    }
  }

  for (const candidate of candidates.all()) {
    if (faults.length > 0 || signal?.aborted) break;
    const fault = faultOf(candidate);
    // The query may be the very signature.
    if (fault) report(notInCube(candidate.url.replace(/\?.*/, ""), fault));
    else if (candidate.stamp === null) notRead(candidate.url, "no catalog that could be read lists it.");
    else if (candidate.cachedFacts !== candidate.facts || candidate.undated) {
      await queue.onSizeLessThan(concurrency);
      queue.add(() => read(candidate)).catch((error: unknown) => faults.push(error));
    }
    await yieldIfBusy();
  }
  await queue.onIdle();
  signal?.throwIfAborted();
  if (faults.length > 0) throw faults[0];
  return { unread, failed: failed.sort(byText) };
}
