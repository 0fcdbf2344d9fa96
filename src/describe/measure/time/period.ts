import { DAY, readCalendar, type Calendar } from "../../../cf/calendar.js";
import { rangeBetween, spacingOf } from "../../../cf/time-range.js";
import { decodeTime, readTimeUnits, type TimeUnits } from "../../../cf/time-units.js";
import { textOf, unitsOf, type Variable } from "../../../cf/variable.js";
import { rangeOf } from "../../../geo/longitude.js";
import type { Trust } from "../../provenance.js";
import { guess, rejected, type Caveat, type Candidate, type Period } from "../../reading.js";

const TOO_MANY_FOR_A_STEP = 500_000;
/** Dates this far from year 0 are real ones, counted as MATLAB does. */
const FAR_FROM_YEAR_0 = 1500 * 365 * DAY;

interface Scale {
  units: TimeUnits;
  calendar: Calendar;
  caveat?: Caveat;
}

/** How an axis's values become dates, or why they do not. */
function scaleOf(axis: Variable, least: number): Scale | string {
  const [written, named] = [unitsOf(axis), textOf(axis.attributes, "calendar")];
  const units = readTimeUnits(written);
  if (!units) return `"${written}" is not a unit of time`;
  if (/^(none|no_calendar)$/i.test(named ?? "")) return `the calendar "${named}" has no dates`;
  const known = readCalendar(named);
  const calendar = known ?? "standard";
  if (units.origin.year === 0 && (calendar === "standard" || calendar === "julian")) {
    if (least * units.step.ms < FAR_FROM_YEAR_0) return "an origin in year 0 marks a climatology, not a date";
    const caveat = guess(`its calendar has no year 0, so "${written}" was counted on the proleptic Gregorian one`);
    return { units, calendar: "proleptic_gregorian", caveat };
  }
  if (!known)
    return { units, calendar, caveat: guess(`its unknown calendar "${named}" was taken to be the standard one`) };
  const countsMonths = units.step.months !== undefined && calendar !== "360_day" && !/^calendar/i.test(written ?? "");
  const caveat = { code: "CALENDAR_MONTHS", message: `its time in "${written}" was read as calendar months` } as const;
  return { units, calendar, caveat: countsMonths ? caveat : undefined };
}

/**
 * The range that some values of a time axis stand for, on the axis's own calendar.
 *
 * @param isWhole whether they are all its values, in order, and so show whether it has a step
 */
export function decodePeriod(
  basis: string,
  trust: Trust,
  axis: Variable,
  values: ArrayLike<number> & Iterable<number>,
  isWhole = false,
): Candidate<Period> {
  const [least, greatest] = rangeOf(values);
  if (least > greatest) return rejected(basis, "the axis has no values");
  const scale = scaleOf(axis, least);
  if (typeof scale === "string") return rejected(basis, scale);
  const { units, calendar, caveat } = scale;
  const decode = (value: number): number => decodeTime(value, units, calendar);
  const showsStep = isWhole && values.length < TOO_MANY_FOR_A_STEP;
  const spacing = showsStep ? spacingOf(Array.from(values, decode), calendar) : undefined;
  const range = rangeBetween(decode(least), decode(greatest), calendar, spacing);
  if (!range) return rejected(basis, "its dates lie outside the years 0 to 9999");
  const kind = least === 0 ? "zero" : "value";
  return { basis, trust, value: { range, lone: isWhole && values.length === 1 ? kind : undefined }, caveat };
}
