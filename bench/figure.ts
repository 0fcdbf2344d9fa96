/** A measured figure beside its goal. */
export interface Figure {
  what: string;
  value: number;
  unit: "times" | "MB" | "kB" | "ms" | "requests";
  goal?: ["at most" | "at least", number];
  detail: string;
}

export const inSeconds = (seconds: number): string => `${seconds.toFixed(1)} s`;

export const ratio = (what: string, a: number, b: number, goal: Figure["goal"], show = inSeconds): Figure => ({
  what,
  value: a / b,
  unit: "times",
  goal,
  detail: `${show(a)} / ${show(b)}`,
});
