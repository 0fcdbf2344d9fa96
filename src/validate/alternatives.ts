/** When a value fits none of a schema's alternatives, finds the one that its author meant. */
import type { Complaint } from "./wording.js";

const isChoice = ({ keyword }: Complaint): boolean => ["type", "const", "enum"].includes(keyword);

/** How strongly a complaint says that the alternative is for another kind of thing altogether. */
function strangeness(complaint: Complaint): number {
  const { path, keyword } = complaint;
  if (path.length > 1) return 0;
  if (keyword === "type") return path.length === 0 ? 16 : 2;
  if (path[0] === "type" && (isChoice(complaint) || keyword === "not")) return 8;
  if (isChoice(complaint)) return 4;
  return keyword === "not" ? 1 : 0;
}

/** How far the value followed an alternative. That an object lacks a field does not show that it was meant to have it. */
const depthOf = ({ path, keyword }: Complaint): number => path.length - (keyword === "required" ? 1 : 0);

function lowest<T>(candidates: T[], score: (candidate: T) => number): T[] {
  const best = Math.min(...candidates.map(score));
  return candidates.filter((candidate) => score(candidate) === best);
}

/** The one complaint that every alternative makes in its own way, with all that they would accept. */
function shared(alternatives: Complaint[][], test: (complaint: Complaint) => boolean): Complaint | undefined {
  for (const first of alternatives[0]?.filter(test) ?? []) {
    const field = first.path.join("/");
    const alike = alternatives.map((all) => all.find((other) => test(other) && other.path.join("/") === field));
    if (alike.every(Boolean)) return { ...first, wanted: alike.flatMap((other) => other?.wanted ?? []) };
  }
  return undefined;
}

/** Alternatives that differ only in how long a list may be, as a bbox has 4 or 6 numbers. */
function lengths(alternatives: Complaint[][]): Complaint | undefined {
  const all = alternatives.flat();
  const [first] = all;
  const bounds = ({ keyword, path }: Complaint): boolean => /^(min|max)Items$/.test(keyword) && path.length === 0;
  if (!first || !all.every(bounds)) return undefined;
  const wanted = all.map(({ keyword, rule }) => `${keyword === "minItems" ? "at least" : "at most"} ${String(rule)}`);
  return { ...first, keyword: "length", wanted };
}

/** @param alternatives the complaints of each alternative, with paths that start at the value */
export function nearest(alternatives: Complaint[][]): Complaint[] {
  const akin = lowest(alternatives, (all) =>
    all.reduce((most, complaint) => Math.max(most, strangeness(complaint)), 0),
  );
  const choice = akin.length > 1 && (shared(akin, isChoice) ?? lengths(akin));
  if (choice) return [choice];
  const deepest = lowest(akin, (all) => -all.reduce((depth, complaint) => Math.max(depth, depthOf(complaint)), 0));
  const closest = lowest(deepest, (all) => all.length);
  const missing = closest[0]?.length === 1 && shared(closest, ({ keyword }) => keyword === "required");
  return missing ? [missing] : (closest[0] ?? []);
}
