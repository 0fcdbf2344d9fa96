// A calendar that a time axis defines for itself, by `month_lengths`, `leap_year` and `leap_month` (CF chapter 4.4).
import { DAY, daysInMonth, type Calendar, type DateLabel } from "../calendar.js";
import type { Coordinate, StoredValues } from "../coordinates/types.js";
import { readTimeUnits, type TimeUnits } from "../time-units.js";
import { numberOf, numbersIn, unitsOf, type Attributes } from "../variable.js";
import { datedAxis, type Convention } from "./convention.js";

/** The lengths of the 48 months of the years 0 to 3, after which they repeat. */
type Cycle = number[];

const cycleBy = (lengthOf: (year: number, month: number) => number): Cycle =>
  Array.from({ length: 48 }, (_, index) => lengthOf(Math.floor(index / 12), (index % 12) + 1));

const NAMED: Calendar[] = ["360_day", "noleap", "all_leap", "julian"];

function cycleIn(attributes: Attributes): Cycle | undefined {
  const lengths = numbersIn(attributes["month_lengths"]);
  if (lengths.length !== 12 || !lengths.every((length) => length >= 1)) return undefined;
  const [leapYear = NaN, leapMonth = 2] = [numberOf(attributes, "leap_year"), numberOf(attributes, "leap_month")];
  const isLeap = (year: number, month: number): boolean => (year - leapYear) % 4 === 0 && month === leapMonth;
  return cycleBy((year, month) => (lengths[month - 1] ?? 0) + Number(isLeap(year, month)));
}

const total = (lengths: number[]): number => lengths.reduce((sum, length) => sum + length, 0);

function dateOf(value: number, { origin, step }: TimeUnits, cycle: Cycle): DateLabel | undefined {
  if (Number.isNaN(value)) return undefined;
  const firstYear = origin.year - (origin.year & 3);
  const daysBefore = total(cycle.slice(0, (origin.year & 3) * 12 + origin.month - 1)) + origin.day - 1;
  const ms = Math.round((daysBefore * DAY + origin.ms + value * step.ms) / 1000) * 1000;
  const cycles = Math.floor(ms / DAY / total(cycle));
  let [month, day] = [0, Math.floor(ms / DAY) - cycles * total(cycle)];
  while (day >= (cycle[month] ?? Infinity)) day -= cycle[month++] ?? 0;
  const label = { year: firstYear + 4 * cycles + Math.floor(month / 12), month: (month % 12) + 1 };
  const lastDay = daysInMonth(label.year, label.month, "proleptic_gregorian");
  return { ...label, day: Math.min(day + 1, lastDay), ms: ms - Math.floor(ms / DAY) * DAY };
}

function onOwnCalendar(time: Coordinate): Coordinate {
  const [cycle, units] = [cycleIn(time.attributes), readTimeUnits(unitsOf(time))];
  if (!cycle || !units || units.step.months) return time;
  const calendar = NAMED.find(
    (name) => cycleBy((year, month) => daysInMonth(year, month, name)).join() === cycle.join(),
  );
  if (calendar) return { ...time, attributes: { ...time.attributes, calendar } };
  const dated = (stored: Coordinate): Coordinate =>
    datedAxis(stored, async (values: StoredValues) =>
      Array.from(await values.numbers(stored), (value) => dateOf(value, units, cycle)),
    );
  return { ...dated(time), bounds: time.bounds && dated(time.bounds) };
}

export const monthLengths: Convention = (_, { times }) => ({
  times: { ...times, valid: times.valid.map(onOwnCalendar) },
});
