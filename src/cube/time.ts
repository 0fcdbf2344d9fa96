// Times on one scale, whatever epoch each file counts from: microseconds since 1970, as fine as cftime keeps them.
import { DAY, toCount, toLabel, toRfc3339, type Calendar } from "../cf/calendar.js";
import { decodeTime, type TimeUnits } from "../cf/time-units.js";

const epochOf = (calendar: Calendar): number => toCount({ year: 1970, month: 1, day: 1, ms: 0 }, calendar);

export function toMicroseconds(values: ArrayLike<number>, units: TimeUnits, calendar: Calendar): number[] {
  const epoch = epochOf(calendar);
  if (units.step.months !== undefined) {
    return Array.from(values, (value) =>
      Math.abs(value) < 1e7 ? (decodeTime(value, units, calendar) - epoch) * 1000 : NaN,
    );
  }
  const [origin, step] = [(toCount(units.origin, calendar) - epoch) * 1000, units.step.ms * 1000];
  return Array.from(values, (value) => {
    // The whole steps are exact, so a distant origin costs no precision.
    const whole = Math.trunc(value);
    const time = Math.round(origin + whole * step) + Math.round((value - whole) * step);
    const second = Math.round(time / 1e6) * 1e6;
    // As in cftime, a fraction of a day that misses a second by one microsecond means that second.
    return step >= 1e6 && Math.abs(time - second) === 1 ? second : time;
  });
}

const STEPS: [name: string, microseconds: number, iso: string][] = [
  ["days", DAY * 1000, "P#D"],
  ["hours", 3_600e6, "PT#H"],
  ["minutes", 60e6, "PT#M"],
  ["seconds", 1e6, "PT#S"],
];

/** The longest unit in which all the times are whole numbers. */
export function unitsFor(times: number[]): { units: string; step: number } {
  const fits = ([, step]: (typeof STEPS)[number]): boolean => times.every((time) => !(Math.abs(time % step) > 0));
  const [name, step] = STEPS.find(fits) ?? ["microseconds", 1];
  return { units: `${name} since 1970-01-01 00:00:00`, step };
}

/** The ISO duration from each time to the next, if it is always the same. */
export function evenStep(times: number[]): string | undefined {
  const [first = NaN, second = NaN] = times;
  const gap = second - first;
  if (!times.every((time, index) => time === first + index * gap)) return undefined;
  const [, step, iso] = STEPS.find(([, length]) => gap % length === 0) ?? [];
  return step ? iso?.replace("#", String(gap / step)) : undefined;
}

export const formatMicroseconds = (time: number, calendar: Calendar): string | undefined =>
  toRfc3339(toLabel(epochOf(calendar) + Math.round(time / 1000), calendar));
