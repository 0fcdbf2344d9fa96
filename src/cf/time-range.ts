import { compact } from "../common/json.js";
import { unique } from "../common/lists.js";
import { DAY, isGregorian, toLabel, toRfc3339, type Calendar } from "./calendar.js";

/** When a dataset is: both ends in RFC 3339, inclusive. */
export interface TimeRange {
  start: string;
  end: string;
  /** The data's own calendar, if it is not the Gregorian one. */
  calendar?: string;
  /** The ISO 8601 duration between values, if they are evenly spaced. */
  step?: string;
  /** If they are not, the duration that at least half of them are apart. */
  usualStep?: string;
}

type Spacing = Pick<TimeRange, "step" | "usualStep">;

/** The value that at least half of a list has, and whether all have it. */
function commonest(values: readonly number[]): { value: number; isAll: boolean } | undefined {
  const tally = new Map<number, number>();
  for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
  const [value = 0, count = 0] = [...tally].sort((a, b) => b[1] - a[1] || a[0] - b[0]).find(([one]) => one > 0) ?? [];
  return count > 0 && 2 * count >= values.length ? { value, isAll: count === values.length } : undefined;
}

/** How many months a step is, or 0. The middle or the end of a month moves by a few days. */
function monthsBetween(from: number, to: number, calendar: Calendar): number {
  if (!(to - from >= 28 * DAY)) return 0;
  const [a, b] = [toLabel(from, calendar), toLabel(to, calendar)];
  return Math.abs(b.day - a.day) <= 3 ? (b.year - a.year) * 12 + b.month - a.month : 0;
}

export const inMonths = (months: number): string => (months % 12 === 0 ? `P${months / 12}Y` : `P${months}M`);

export function asDuration(ms: number): string {
  if (ms % DAY === 0) return `P${ms / DAY}D`;
  if (ms % 3_600_000 === 0) return `PT${ms / 3_600_000}H`;
  return ms % 60_000 === 0 ? `PT${ms / 60_000}M` : `PT${ms / 1000}S`;
}

/** How far apart the values of a whole axis are. */
export function spacingOf(counts: readonly number[], calendar: Calendar): Spacing {
  const steps = (measure: (from: number, to: number) => number): number[] =>
    counts.slice(1).map((count, index) => measure(counts[index] ?? NaN, count));
  const months = commonest(steps((from, to) => monthsBetween(from, to, calendar)));
  // Steps of 30 days each pass for a month, but drift from the day that they began on.
  const drifts = counts.length > 2 && monthsBetween(counts[0] ?? NaN, counts.at(-1) ?? NaN, calendar) === 0;
  if (months?.isAll && !drifts) return { step: inMonths(months.value) };
  const exact = commonest(steps((from, to) => to - from));
  if (exact?.isAll) return { step: asDuration(exact.value) };
  if (months) return { usualStep: inMonths(months.value) };
  const usual = commonest(steps((from, to) => Math.round((to - from) / 1000) * 1000));
  return usual ? { usualStep: asDuration(usual.value) } : {};
}

/** The duration from each value of an axis to the next, if it is the same all along. */
export const stepOf = (counts: readonly number[], calendar: Calendar): string | undefined =>
  spacingOf(counts, calendar).step;

/** The range between two counts of a calendar; nothing if RFC 3339 cannot write it. */
export function rangeBetween(
  first: number,
  last: number,
  calendar: Calendar,
  spacing?: Spacing,
): TimeRange | undefined {
  const [start, end] = [first, last].map((count) => toRfc3339(toLabel(count, calendar)));
  if (start === undefined || end === undefined) return undefined;
  // Clamping 30 February at 06:00 can put it before 28 February at 18:00.
  const ordered = Date.parse(start) <= Date.parse(end);
  return compact({
    start: ordered ? start : end,
    end: ordered ? end : start,
    calendar: isGregorian(calendar) ? undefined : calendar,
    step: spacing?.step,
    usualStep: spacing?.usualStep,
  });
}

/** From the earliest start to the latest end. */
export function spanning(ranges: readonly TimeRange[]): TimeRange | undefined {
  const [first] = ranges;
  if (!first || ranges.every(({ start, end }) => start === first.start && end === first.end)) return first;
  const sorted = ranges.flatMap(({ start, end }) => [start, end]).sort((a, b) => Date.parse(a) - Date.parse(b));
  const steps = unique(ranges.map(({ step, usualStep }) => step ?? usualStep));
  return compact({
    start: sorted[0] ?? first.start,
    end: sorted.at(-1) ?? first.end,
    calendar: first.calendar,
    usualStep: steps.length === 1 ? steps[0] : undefined,
  });
}
