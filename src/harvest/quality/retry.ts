/** When a dataset is asked about again although its entry has not changed, and what the operator is told of that. */
import { warning, type Problem } from "../../common/errors.js";
import { unique } from "../../common/lists.js";
import type { Miss } from "../../describe/provenance.js";
import type { Retry } from "../../ledger/quality.js";
import { labelOf, type ItemPlan } from "../../stac/item.js";
import { datasetPage } from "../../thredds/urls.js";
import type { QualityReport } from "./quality.js";

const DAY = 86_400_000;
const LONGEST_WAIT = 32 * DAY;

/** On how many runs in a row a dataset is asked about, before the waits begin. */
const TRIES_IN_A_ROW = { unwritten: Infinity, failed: 8, absent: 8, refused: 2, partial: 1 };

/** The likeliest to pass come first. */
const OUTCOMES = ["failed", "absent", "refused"] as const;

/** For a dataset whose Item is missing or out of date. */
export const UNWRITTEN: Retry = { cause: "unwritten", tries: 0 };

/** Whether to ask again after a description was accepted. `tries` counts this one. */
export function retryOf({ quality, misses, isWhole }: QualityReport, tries: number): Retry | undefined {
  const worst = OUTCOMES.find((outcome) => misses.some((miss) => miss.outcome === outcome));
  if (worst === undefined) return undefined;
  const cause = worst === "refused" && quality.headers > 0 ? "partial" : worst;
  if (worst === "failed" || !isWhole) return { cause, tries };
  const awaits = unique(misses.filter(({ outcome }) => outcome === worst).map(({ source }) => source));
  return { cause, tries, awaits };
}

/**
 * @param age the milliseconds since the last try
 * @param answers whether a service has answered for any file of the same Collection
 */
export function isDue({ cause, tries, awaits }: Retry, age: number, answers: (source: string) => boolean): boolean {
  if (awaits && !awaits.some(answers)) return false;
  // A last try in the future was stamped by a wrong clock.
  if (age < 0) return true;
  const waits = tries - TRIES_IN_A_ROW[cause];
  return waits < 0 || age >= Math.min(DAY * 2 ** waits, LONGEST_WAIT);
}

export const keptProblem = (plan: ItemPlan, { problem }: Miss): Problem => ({
  severity: "error",
  code: "ITEM_KEPT",
  url: datasetPage(plan.datasets[0]),
  message: `${labelOf(plan)} keeps its earlier Item, since a new one would be worse: ${problem.message}`,
});

/** Told once, of a file whose header no service gave, unless they all refused it. */
export function retryProblems(plan: ItemPlan, { quality, misses }: QualityReport, retry: Retry | undefined): Problem[] {
  const miss = misses.find(({ outcome }) => outcome !== "refused");
  if (!miss || quality.headers > 0 || retry?.tries !== 1) return [];
  const message = `${labelOf(plan)} could not be read, and will be asked about again: ${miss.problem.message}`;
  return [warning("DESCRIPTION_OWED", datasetPage(plan.datasets[0]), message)];
}
