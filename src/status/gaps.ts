/** Finds the times that a series lacks. They are counted on the data's own calendar, which may have no 29 February. */
import { addMonths, DAY, daysInMonth, labelAt, toCount, toLabel, toRfc3339, type Calendar } from "../cf/calendar.js";
import { asDuration, inMonths } from "../cf/time-range.js";
import { readDuration } from "../cf/time-units.js";
import { unique } from "../common/lists.js";
import { fileSteps, MEAN_MONTH, monthsIn } from "./file-steps.js";
import type { TimeGap } from "./types.js";

/** Milliseconds since 1970, or within this file, since the start of the calendar. */
export interface FileTimes {
  start: number;
  end: number;
  /** When its forecast was started. */
  run?: number;
}

export interface SeriesTimes {
  id: string;
  files: FileTimes[];
  /** The ISO 8601 duration between the times of its data, if its Items state one. */
  frequency?: string;
  /** Whether a file has several times, and not one that stands for a period. */
  hasSteps?: boolean;
  calendar?: Calendar;
}

/** Where the next file should start, and at what step the times after that should follow. */
interface Expectation {
  next: number;
  step: number;
}

const durationOf = (step: number): string => (monthsIn(step) > 0 ? inMonths(monthsIn(step)) : asDuration(step));

function advance(time: number, direction: 1 | -1, step: number, calendar: Calendar): number {
  const months = monthsIn(step);
  if (months === 0) return time + direction * step;
  return toCount(addMonths(toLabel(time, calendar), direction * months, calendar), calendar);
}

/** Earliest first, and only the longest of those that start together. */
const inOrder = (files: FileTimes[]): FileTimes[] =>
  files
    .toSorted((a, b) => a.start - b.start || b.end - a.end)
    .filter((file, index, sorted) => file.start !== sorted[index - 1]?.start);

/** Forecasts overlap, so the times of their data hide a missing run. */
function areForecasts(files: FileTimes[], runs: number): boolean {
  const overlapping = files.filter(({ end }, index) => end > (files[index + 1]?.start ?? Infinity));
  return runs > 2 || 2 * overlapping.length >= files.length;
}

/** The longest of a year, a month and a day that starts at this time; 0 if none does. */
function periodFrom(time: number, calendar: Calendar): number {
  const { month, day, ms } = toLabel(time, calendar);
  if (ms !== 0) return 0;
  if (day !== 1) return DAY;
  return month === 1 ? 12 * MEAN_MONTH : MEAN_MONTH;
}

/** Whether files end at the bound of their last time, where the next one starts, and not at that time itself. */
function endAtBounds(files: FileTimes[], step: number, hasSteps: boolean, calendar: Calendar): boolean {
  const isBounded = ({ start, end }: FileTimes, index: number): boolean =>
    end === files[index + 1]?.start ||
    (!hasSteps && Math.abs(end - start - step) < step / 8) ||
    Math.min(periodFrom(start, calendar), periodFrom(end, calendar)) > Math.max(step, end - start - 6 * DAY);
  return files.some((file, index) => file.end > file.start && isBounded(file, index));
}

function byFrequency(files: FileTimes[], step: number, hasSteps: boolean, calendar: Calendar): Expectation[] {
  const isBounded = endAtBounds(files, step, hasSteps, calendar);
  return files.map(({ start, end }) => {
    // A period is often said to end at 23:59:59.
    if (end > start && end % 3_600_000 >= 3_599_000) return { next: Math.ceil(end / 60_000) * 60_000, step };
    return { next: isBounded && end > start ? end : advance(end, 1, step, calendar), step };
  });
}

function byFiles(files: FileTimes[], calendar: Calendar): Expectation[] {
  const steps = files.slice(1).map(({ start }, index) => start - (files[index]?.start ?? start));
  const lengths = files.map(({ start, end }) => end - start);
  return (fileSteps(steps, lengths) ?? []).map((step, index) => {
    const { start = 0, end = 0 } = files[index] ?? {};
    return { next: Math.max(end, advance(start, 1, step, calendar)), step };
  });
}

/** An Item cannot tell 30 February from the 28th, so such a day is never taken to be missing. */
function firstRealTime(time: number, step: number, calendar: Calendar): number {
  const { year, month, day } = toLabel(time, calendar);
  const isReal = step > DAY || day <= daysInMonth(year, month, "proleptic_gregorian");
  return isReal ? time : toCount({ year, month: month + 1, day: 1, ms: time % step }, calendar);
}

/** The gaps of a series, and the frequency that its latest files were judged by, unless that is unknown. */
export function findGaps(series: SeriesTimes): { frequency?: string; gaps: TimeGap[] } {
  const { id, hasSteps = false, calendar = "proleptic_gregorian" } = series;
  const counted = (time: number): number => toCount(labelAt(time), calendar);
  const written = (time: number): string => toRfc3339(toLabel(time, calendar)) ?? "";
  let files = inOrder(series.files.map(({ start, end }) => ({ start: counted(start), end: counted(end) })));
  const { months = 0, ms = 0 } = readDuration(series.frequency ?? "") ?? {};
  let stated = months * MEAN_MONTH + ms;
  const runs = unique(series.files.flatMap(({ run }) => run ?? [])).length;
  if (areForecasts(files, runs)) {
    const starts = series.files.map(({ start, run = start }) => counted(runs > 1 ? run : start));
    files = inOrder(starts.map((start) => ({ start, end: start })));
    stated = 0;
  }
  const expectations = stated ? byFrequency(files, stated, hasSteps, calendar) : byFiles(files, calendar);
  const gaps: TimeGap[] = [];
  let covered = -Infinity;
  for (const [index, { next, step }] of expectations.entries()) {
    covered = Math.max(covered, firstRealTime(next, step, calendar));
    const resumed = files[index + 1]?.start ?? -Infinity;
    if (resumed - covered <= step / 2) continue;
    const last = Math.max(covered, advance(resumed, -1, step, calendar));
    gaps.push({ series: id, start: written(covered), end: written(last), frequency: durationOf(step) });
  }
  const step = expectations.at(-1)?.step;
  return { frequency: step === undefined ? undefined : durationOf(step), gaps };
}
