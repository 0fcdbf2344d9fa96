/** Lets rules override the footprint and the time of a Description. */
import type { JsonObject } from "../../../common/json.js";
import { readNumber } from "../../../common/text.js";
import type { Description } from "../../../describe/description.js";
import { statedPeriod, statedArea } from "../../../describe/stated/plausible.js";
import { boxOf } from "../../../describe/stated/statement.js";
import { boxFootprint } from "../../../geo/box.js";
import type { Rule } from "../../../rules/rule.js";
import { override } from "../overrides.js";
import { firstText, type RuleWarn } from "../../../rules/evaluate.js";

const EDGES = ["lon_min", "lat_min", "lon_max", "lat_max"].map((edge) => `horizontal_extent_${edge}`);
const ENDS = ["temporal_extent_start_datetime", "temporal_extent_end_datetime"];
const BASIS = "the tag config";

export const EXTENT_VARIABLES = [...EDGES, ...ENDS];

function overrideBox(description: Description, edges: (string | undefined)[], warn: RuleWarn): void {
  const known = description.footprint?.bbox;
  const box = boxOf(edges.map((edge, index) => (edge === undefined ? known?.[index] : readNumber(edge))));
  const [place] = statedArea({ basis: BASIS, box }, "stated");
  if (place?.value) return override(description, BASIS, { footprint: boxFootprint(place.value.footprint.bbox) });
  warn(`the box that the rules give (${edges.join(", ")}) was not used: ${place?.reason ?? "it needs four numbers"}.`);
}

function overrideTime(description: Description, ends: (string | undefined)[], warn: RuleWarn): void {
  const [start = description.time?.start, end = description.time?.end] = ends;
  const [period] = statedPeriod({ basis: BASIS, start, end }, "stated");
  if (period?.value) return override(description, BASIS, { time: period.value.range });
  warn(`the time that the rules give was not used: ${period?.reason}.`);
}

function copiesNciso(variable: string, rules: readonly Rule[]): boolean {
  const rule = rules.findLast((candidate) => candidate.variable === variable);
  if (rule?.mode !== "get") return false;
  return rule.path.flatMap((step) => step.attributes).some(([, value]) => value === "CFMetadata");
}

/**
 * A rule that only copies what ncISO computed overrides nothing, as that has been checked and corrected already:
 * the usual TDS2STAC config would otherwise bring ncISO's faults back.
 */
export function overrideExtent(
  description: Description,
  found: JsonObject,
  rules: readonly Rule[],
  warn: RuleWarn,
): void {
  const stated = (variable: string, known: unknown): string | undefined =>
    known && copiesNciso(variable, rules) ? undefined : firstText(found[variable]);
  const edges = EDGES.map((variable) => stated(variable, description.footprint));
  if (edges.some(Boolean)) overrideBox(description, edges, warn);
  const ends = ENDS.map((variable) => stated(variable, description.time));
  if (ends.some(Boolean)) overrideTime(description, ends, warn);
}
