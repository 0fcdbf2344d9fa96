/** Works out how often a series gets a file, where its files do not say. Steps are in milliseconds. */
import { DAY } from "../cf/calendar.js";

export const MEAN_MONTH = 30.436875 * DAY;

/** How many calendar months a step stands for, or 0. */
export function monthsIn(step: number): number {
  const months = Math.round(step / MEAN_MONTH);
  return Math.abs(step - months * MEAN_MONTH) <= Math.max(3 * DAY, step / 50) ? months : 0;
}

const median = (values: number[]): number => Float64Array.from(values).sort()[(values.length - 1) >> 1] ?? 0;

/** Files are seldom stamped to the second, and months differ in length. */
const isAbout = (step: number, usual: number): boolean => Math.abs(step - usual) <= usual / 8;

/** A step that is nearly whole days, hours or minutes is taken to be so. */
function rounded(step: number): number {
  const isNearlyWhole = (unit: number): boolean =>
    step > unit / 2 && Math.abs(step / unit - Math.round(step / unit)) < 0.03;
  const unit = [DAY, 3_600_000, 60_000, 1000].find(isNearlyWhole) ?? 1;
  return Math.round(step / unit) * unit;
}

/** The day, month or year that files fill from their first time to their last. */
function periodFilled(lengths: number[]): number | undefined {
  const length = median(lengths);
  if (length > 0.7 * DAY && length <= DAY) return DAY;
  return [MEAN_MONTH, 12 * MEAN_MONTH].find((period) => isAbout(length, period));
}

/** How often a longer step must repeat to be a change of frequency. Every other file may well be missing for a while. */
function repeatsNeeded(ratio: number): number {
  if (isAbout(ratio, 1)) return 1;
  if (ratio < 2.5) return 10;
  return ratio < 20 ? 3 : 2;
}

/** What each step should have been: the frequency of its own stretch, else the coarser of those on either side. */
function expectedSteps(steps: number[], smallest: number): number[] {
  const steady: (number | undefined)[] = [];
  while (steady.length < steps.length) {
    const from = steady.length;
    const first = steps[from] ?? 0;
    let to = from + 1;
    while (isAbout(steps[to] ?? -1, first)) to += 1;
    const isSteady = to - from >= repeatsNeeded(first / smallest);
    const usual = isAbout(first, smallest) ? smallest : median(steps.slice(from, to));
    while (steady.length < to) steady.push(isSteady ? usual : undefined);
  }
  const carried = (values: (number | undefined)[]): number[] => {
    let last = smallest;
    return values.map((value) => (last = value ?? last));
  };
  const after = carried(steady.toReversed()).reverse();
  return carried(steady).map((before, index) => Math.max(before, after[index] ?? 0));
}

/** Whether nearly every step is a whole number of expected ones. Casts and cruises come when they come. */
function isRegular(steps: number[], expected: number[]): boolean {
  const misfits = steps.filter((step, index) => {
    const count = step / (expected[index] ?? NaN);
    return !(Math.abs(count - Math.max(1, Math.round(count))) <= 0.15);
  });
  return misfits.length <= (steps.length < 3 ? 0 : Math.max(1, steps.length / 5));
}

/** The few smallest steps, each as the median of those like it. The very smallest may be a stray, as at a year's end. */
function smallestSteps(steps: number[]): number[] {
  const found: number[] = [];
  let rest = steps.toSorted((a, b) => a - b);
  while (rest.length > 0 && found.length < 3) {
    const limit = (rest[0] ?? 0) * 1.25;
    found.push(median(rest.filter((step) => step <= limit)));
    rest = rest.filter((step) => step > limit);
  }
  return found;
}

/** One step alone shows no frequency. Two files that are some months apart are most likely monthly, though. */
function fromOneStep(step: number): number[] {
  const months = monthsIn(step);
  return months > 0 && months % 3 !== 0 ? [MEAN_MONTH] : [];
}

/**
 * The step that should have followed each file but the last; nothing if the files keep to no frequency.
 *
 * @param steps from the start of each file to that of the next
 * @param lengths from the start of each file to its end
 */
export function fileSteps(steps: number[], lengths: number[]): number[] | undefined {
  const [only] = steps;
  if (only === undefined) return undefined;
  const filled = periodFilled(lengths);
  const candidates = steps.length === 1 ? fromOneStep(only) : smallestSteps(steps);
  for (const smallest of filled ? [filled, ...candidates] : candidates) {
    const expected = expectedSteps(steps, smallest);
    if (isRegular(steps, expected)) return expected.map(rounded);
  }
  return undefined;
}
