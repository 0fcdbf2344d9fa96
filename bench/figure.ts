type Bound = ["at most" | "at least", number];

export interface Bounds {
  /** What the project set out to reach. Missing it is reported, and fails nothing. */
  goal?: Bound;
  /** What today's code reaches with room for noise. Breaking it fails the benchmark. */
  guard?: Bound;
}

export interface Figure extends Bounds {
  what: string;
  value: number;
  unit: "times" | "kB" | "MB" | "ms" | "requests";
  detail?: string;
}

export const atMost = (goal: number, guard = goal): Bounds => ({ goal: ["at most", goal], guard: ["at most", guard] });

export const atLeast = (goal: number, guard = goal): Bounds => ({
  goal: ["at least", goal],
  guard: ["at least", guard],
});

export const inSeconds = (seconds: number): string => `${seconds.toFixed(1)} s`;
export const inMs = (ms: number): string => `${ms.toFixed(1)} ms`;
export const inMegabytes = (megabytes: number): string => `${megabytes.toFixed(0)} MB`;

export const ratio = (what: string, a: number, b: number, bounds: Bounds = {}, show = inSeconds): Figure => ({
  what,
  value: a / b,
  unit: "times",
  detail: `${show(a)} / ${show(b)}`,
  ...bounds,
});

const isWithin = (value: number, [side, limit]: Bound): boolean =>
  side === "at most" ? value <= limit : value >= limit;

export const breaksGuard = ({ value, guard }: Figure): boolean => guard !== undefined && !isWithin(value, guard);

export function linesOf({ what, value, unit, detail, goal, guard }: Figure): string[] {
  const digits = unit === "kB" || unit === "MB" ? 0 : 2;
  const lines = [what];
  if (goal) lines.push(`  goal    ${goal.join(" ")}: ${isWithin(value, goal) ? "met" : "MISSED"}`);
  lines.push(`  result  ${value.toFixed(digits)} ${unit}${detail ? ` (${detail})` : ""}`);
  if (guard) lines.push(`  guard   ${guard.join(" ")}: ${isWithin(value, guard) ? "held" : "BROKEN"}`);
  return lines;
}
