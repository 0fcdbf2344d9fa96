import { compact } from "../common/json.js";
import { DAY, isGregorian, toLabel, toRfc3339, type Calendar } from "./calendar.js";

/** When a dataset is: both ends in RFC 3339, inclusive. */
export interface TimeRange {
  start: string;
  end: string;
  /** The data's own calendar, if it is not the Gregorian one. */
  calendar?: string;
  /** The ISO 8601 duration between values, if they are evenly spaced. */
  step?: string;
}

/** The step that fits `length` values between two counts, if it is a round one. */
function stepBetween(first: number, last: number, length: number, calendar: Calendar): string | undefined {
  const mean = (last - first) / (length - 1);
  if (!(mean > 0 && Number.isFinite(mean))) return undefined;
  const [from, to] = [toLabel(first, calendar), toLabel(last, calendar)];
  const months = ((to.year - from.year) * 12 + to.month - from.month) / (length - 1);
  if (Number.isInteger(months) && months > 0 && mean >= 28 * DAY && Math.abs(to.day - from.day) <= 3) {
    return months % 12 === 0 ? `P${months / 12}Y` : `P${months}M`;
  }
  if (mean % DAY === 0) return `P${mean / DAY}D`;
  if (mean % 3_600_000 === 0) return `PT${mean / 3_600_000}H`;
  if (mean % 60_000 === 0) return `PT${mean / 60_000}M`;
  return mean % 1000 === 0 ? `PT${mean / 1000}S` : undefined;
}

/**
 * The range between two counts of a calendar; nothing if RFC 3339 cannot write it.
 *
 * @param length how many values the axis has, if they are known to be its first and last
 */
export function rangeBetween(first: number, last: number, calendar: Calendar, length = 0): TimeRange | undefined {
  const [start, end] = [first, last].map((count) => toRfc3339(toLabel(count, calendar)));
  if (start === undefined || end === undefined) return undefined;
  // Clamping 30 February at 06:00 can put it before 28 February at 18:00.
  const ordered = Date.parse(start) <= Date.parse(end);
  return compact({
    start: ordered ? start : end,
    end: ordered ? end : start,
    calendar: isGregorian(calendar) ? undefined : calendar,
    step: stepBetween(first, last, length, calendar),
  });
}

/** From the earliest start to the latest end. */
export function spanning(ranges: readonly TimeRange[]): TimeRange | undefined {
  const [first] = ranges;
  if (!first || ranges.every(({ start, end }) => start === first.start && end === first.end)) return first;
  const sorted = ranges.flatMap(({ start, end }) => [start, end]).sort((a, b) => Date.parse(a) - Date.parse(b));
  return compact({ start: sorted[0] ?? first.start, end: sorted.at(-1) ?? first.end, calendar: first.calendar });
}
