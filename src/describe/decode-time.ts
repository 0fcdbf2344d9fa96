import { readCalendar } from "../cf/calendar.js";
import { rangeBetween } from "../cf/time-range.js";
import { decodeTime, readTimeUnits } from "../cf/time-units.js";
import { textOf, type Variable } from "../cf/variable.js";
import { rangeOf } from "../geo/longitude.js";
import { rejected, type Finding, type Period } from "./finding.js";

/**
 * The range that some values of a time axis stand for, on the axis's own calendar.
 *
 * @param length the length of the axis, if the values are its first and last
 */
export function decodePeriod(
  basis: string,
  trust: number,
  axis: Variable,
  values: number[],
  length = 0,
): Finding<Period> {
  const [written, named] = [textOf(axis.attributes, "units"), textOf(axis.attributes, "calendar")];
  const [units, calendar] = [readTimeUnits(written), readCalendar(named)];
  const known = values.filter(Number.isFinite);
  if (!units) return rejected(basis, `"${written}" is not a unit of time`);
  if (!calendar) return rejected(basis, `the calendar "${named}" has no dates`);
  if (known.length === 0) return rejected(basis, "the axis has no values");
  if (units.origin.year === 0 && (calendar === "standard" || calendar === "julian")) {
    return rejected(basis, "an origin in year 0 marks a climatology, not a date");
  }
  const [first = NaN, last = NaN] = rangeOf(known).map((value) => decodeTime(value, units, calendar));
  const range = rangeBetween(first, last, calendar, length);
  if (!range) return rejected(basis, "its dates lie outside the years 0 to 9999");
  const guessed = units.step.months !== undefined && calendar !== "360_day" && !/^calendar/i.test(written ?? "");
  const caveat = { code: "CALENDAR_MONTHS", message: `its time in "${written}" was read as calendar months` } as const;
  return { basis, trust, value: { range }, caveat: guessed ? caveat : undefined };
}
