/** Where and when a dataset is, by whose word, and what else was said. */
import { unique } from "../../common/lists.js";
import type { Provenance } from "../../describe/provenance.js";
import type { Item } from "../../stac/types.js";

const row = (label: string, text: string): string => label.padEnd(12) + text;

function extentOf(item: Item | null, value: "footprint" | "time"): string | undefined {
  if (!item) return undefined;
  if (value === "footprint") return item.bbox && `${item.bbox.join(", ")} (${item.geometry?.type})`;
  const { datetime, start_datetime: start, end_datetime: end } = item.properties;
  return start === undefined ? (datetime ?? undefined) : `${start} to ${end}`;
}

const named = ({ source, basis, trust }: { source: string; basis: string; trust?: string }): string =>
  `${source}: ${basis}${trust ? ` [${trust}]` : ""}`;

function otherRow(finding: Provenance["rejected"][number], result: string | undefined): string {
  const { value, reason, extent } = finding;
  const given = extent && (value === "time" ? unique(extent.map(String)).join(" to ") : extent.join(", "));
  if (given !== undefined && given === result?.replace(/ \(\w+\)$/, "")) return row("  agrees", named(finding));
  return row("  rejected", `${named(finding)}${given ? ` gives ${given}` : ""} (${reason})`);
}

export function verdictLines(item: Item | null, sources: Provenance): string[] {
  const about = (value: "footprint" | "time", label: string): string[] => {
    const [taken, extent] = [sources[value], extentOf(item, value)];
    const others = sources.rejected.filter((entry) => entry.value === value);
    return [
      row(label, taken ? named(taken) : "none found"),
      ...others.map((other) => otherRow(other, extent)),
      ...(extent === undefined ? [] : [row("  result", extent)]),
    ];
  };
  return [
    ...about("footprint", "Footprint"),
    ...about("time", "Time"),
    row("Variables", sources.variables ?? "none found"),
  ];
}

/** What each service answered. */
export const answerLines = ({ asked }: Provenance): string[] =>
  asked.flatMap(({ source, url, problem, outcome }, index) => [
    row(index === 0 ? "Asked" : "", `${source}: ${url}`),
    row("", `  ${[outcome, problem].filter(Boolean).join(": ") || "answered"}`),
  ]);
