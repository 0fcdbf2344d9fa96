/** What the operator is told of a dataset that could not be described as it should be. */
import { warning, type Problem } from "../../common/errors.js";
import type { Retry } from "../../ledger/quality.js";
import type { ItemPlan } from "../../stac/item.js";
import { datasetPage } from "../../thredds/urls.js";
import type { QualityReport, Gap } from "./quality.js";

export const labelOf = ({ group, datasets }: ItemPlan): string =>
  group === undefined ? datasets[0].path : `the group ${group}`;

export const keptProblem = (plan: ItemPlan, { problem }: Gap): Problem => ({
  severity: "error",
  code: "ITEM_KEPT",
  url: datasetPage(plan.datasets[0]),
  message: `${labelOf(plan)} keeps its earlier Item, since a new one would be worse: ${problem}`,
});

/** Told once, of a file whose header no service gave, unless they all refused it. */
export function retryProblems(plan: ItemPlan, { quality, gaps }: QualityReport, retry: Retry | undefined): Problem[] {
  const gap = gaps.find(({ outcome }) => outcome !== "refused");
  if (!gap || quality.headers > 0 || retry?.tries !== 1) return [];
  const message = `${labelOf(plan)} could not be read, and will be asked about again: ${gap.problem}`;
  return [warning("DESCRIPTION_OWED", datasetPage(plan.datasets[0]), message)];
}
