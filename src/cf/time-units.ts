import { remembering } from "../common/remember.js";
import { readNumber } from "../common/text.js";
import { addMonths, DAY, toCount, toLabel, type Calendar, type DateLabel } from "./calendar.js";
import { readLabel } from "./dates.js";
import { factorIn } from "./variable.js";

/** The UDUNITS year, which CF prescribes and hardly any author means. */
const YEAR = 365.242198781 * DAY;

/** A length of time. Months and years also have a length in calendar months. */
export interface TimeStep {
  ms: number;
  months?: number;
}

const MONTH: TimeStep = { ms: YEAR / 12, months: 1 };

const STEPS: [RegExp, TimeStep][] = [
  [/^(nanoseconds?|nsecs?|ns)$/, { ms: 1e-6 }],
  [/^(microseconds?|usecs?|us)$/, { ms: 1e-3 }],
  [/^(milliseconds?|millisecs?|msecs?|ms)$/, { ms: 1 }],
  [/^(seconds?|secs?|s)$/, { ms: 1000 }],
  [/^(minutes?|mins?)$/, { ms: 60_000 }],
  [/^(hours?|hrs?|h)$/, { ms: 3_600_000 }],
  [/^(days?|d)$/, { ms: DAY }],
  [/^weeks?$/, { ms: 7 * DAY }],
  [/^common_years?$/, { ms: 365 * DAY }],
  [/^(months?|mons?)$/, MONTH],
  [/^(years?|yrs?)$/, { ms: YEAR, months: 12 }],
];

/** Reads a unit of time, such as `days`, `3 hours` or `decimal hours`. */
export function readTimeStep(units: string): TimeStep | undefined {
  const [factor, unit] = factorIn(units.replace(/^(calendar|decimal|fractional) +/i, ""));
  const step = STEPS.find(([name]) => name.test(unit))?.[1];
  return step && factor > 0 ? { ms: step.ms * factor, months: step.months && step.months * factor } : undefined;
}

export interface TimeUnits {
  step: TimeStep;
  origin: DateLabel;
}

/** The year in which Julian day numbers begin. */
export const JULIAN_EPOCH = -4713;

/** Origins also come in brackets, with a remark beside them, or year last, which is safe to read on 1 January. */
function readOrigin(text: string): DateLabel | undefined {
  const bare = text
    .replace(/^\((.*)\)$/, "$1")
    .replace(/ (\(.*\)|TAI|GPS|midnight)$/, "")
    .replace(/^(midnight|00?:00(:00)?)( UTC| GMT)?,? (o[nf] )?/i, "");
  // Astronomers count a year 0, and so call the Julian epoch -4712.
  return readLabel(bare.replace(/^0?1[-/]0?1[-/](\d{4})\b/, "$1-1-1").replace(/^-4712-0?1-/, `${JULIAN_EPOCH}-1-`));
}

/** Reads units of the form `<unit> since <date>`; nothing if they are not those of a time axis. */
export const readTimeUnits = remembering((units): TimeUnits | undefined => {
  const [, unit, date] = /^(.{0,40}?\w) +(?:since|after|from) +(\S.*)$/i.exec(units.trim()) ?? [];
  const step = unit === undefined ? undefined : readTimeStep(unit);
  const origin = date === undefined ? undefined : readOrigin(date);
  return step && origin && { step, origin };
});

/** Moves a date by some steps. Months and years are those of the calendar; a fraction is part of the next month. */
function advance(from: DateLabel, amount: number, step: TimeStep, calendar: Calendar): number {
  if (step.months === undefined) return toCount(from, calendar) + amount * step.ms;
  const months = amount * step.months;
  const after = (whole: number): number => toCount(addMonths(from, whole, calendar), calendar);
  const whole = Math.floor(months);
  return after(whole) + (months - whole) * (after(whole + 1) - after(whole));
}

/** The count (see `toCount`) that a value on a time axis stands for. */
export function decodeTime(value: number, { step, origin }: TimeUnits, calendar: Calendar): number {
  // Floating-point days and hours fall just short of the second that was meant.
  const grain = step.ms > 1000 ? 1000 : 1;
  return Math.round(advance(origin, value, step, calendar) / grain) * grain;
}

/** The value of a time axis that comes some steps after another. */
export function valueAfter(
  value: number,
  units: TimeUnits,
  amount: number,
  step: TimeStep,
  calendar: Calendar,
): number {
  const needsCalendar = step.months !== undefined && units.step.months === undefined;
  if (!needsCalendar) return value + (amount * step.ms) / units.step.ms;
  const start = decodeTime(value, units, calendar);
  return value + (advance(toLabel(start, calendar), amount, step, calendar) - start) / units.step.ms;
}

/** The axis value behind a date that was decoded on the standard calendar with UDUNITS months, as ncISO does. */
export function misreadValue(label: DateLabel, { step, origin }: TimeUnits): number {
  const value = (toCount(label, "standard") - toCount(origin, "standard")) / step.ms;
  return step.months === undefined ? value : Math.round(value * 1e5) / 1e5;
}

const AMOUNT = String.raw`(\d+(?:[.,]\d+)?)`;
const ISO_DURATION = new RegExp(
  `^P(?=.*\\d)(?:${AMOUNT}Y)?(?:${AMOUNT}M)?(?:${AMOUNT}W)?(?:${AMOUNT}D)?(?:T(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?$`,
  "i",
);
const ISO_UNITS = ["year", "month", "week", "day", "hour", "minute", "second"];

/** Reads a duration such as `P3M` or `45 days`, as calendar months and the milliseconds besides them. */
export function readDuration(text: string): { months: number; ms: number } | undefined {
  const iso = ISO_DURATION.exec(text.trim());
  const [, quantity, unit = ""] = /^([\d.,]+) *([a-z_]+)$/i.exec(text.trim()) ?? [];
  const terms = iso ? ISO_UNITS.map((name, index) => [iso[index + 1] ?? "0", name]) : [[quantity, unit]];
  const duration = { months: 0, ms: 0 };
  for (const [digits, name = ""] of terms) {
    const [amount, step] = [readNumber(digits), readTimeStep(name)];
    if (amount === undefined || !step) return undefined;
    if (step.months) duration.months += amount * step.months;
    else duration.ms += amount * step.ms;
  }
  return duration;
}

/** Moves a date forwards (1) or back (-1) by a duration. */
export function addDuration(from: DateLabel, text: string, sign: 1 | -1, calendar: Calendar): DateLabel | undefined {
  const duration = readDuration(text);
  if (!duration) return undefined;
  return toLabel(Math.round(advance(from, sign * duration.months, MONTH, calendar) + sign * duration.ms), calendar);
}
