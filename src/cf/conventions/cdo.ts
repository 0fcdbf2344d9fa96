import { DAY, daysInMonth, readCalendar, type Calendar, type DateLabel } from "../calendar.js";
import type { Coordinate } from "../coordinates/types.js";
import { dateLabelOf } from "../dates.js";
import { textOf, unitsOf, type Variable } from "../variable.js";
import { datedAxis, type Convention } from "./convention.js";

/** The units, and the digits that a value has before its point. After it comes a fraction of the last field. */
const DIGITS: [RegExp, RegExp][] = [
  [/^(day as %Y%m%d\.%f|yyyymmdd)$/i, /^(?<year>\d+)(?<month>\d\d)(?<day>\d\d)$/],
  [/^(month as %Y%m\.%f|yyyymm)$/i, /^(?<year>\d+)(?<month>\d\d)$/],
  [/^year as %Y\.%f$/i, /^(?<year>\d+)$/],
];

function dateIn(value: number, digits: RegExp, calendar: Calendar): DateLabel | undefined {
  const parts = digits.exec(String(Math.floor(value)))?.groups;
  const label = parts && dateLabelOf(parts);
  if (!label) return undefined;
  let days = 1;
  if (!parts["month"]) days = calendar === "360_day" ? 360 : 337 + daysInMonth(label.year, 2, calendar);
  else if (!parts["day"]) days = daysInMonth(label.year, label.month, calendar);
  return { ...label, ms: Math.round(((value % 1) * days * DAY) / 1000) * 1000 };
}

/** CDO's absolute time axis, where 20200131.5 is noon on 31 January 2020, and NCL's dates as digits. */
export const cdo: Convention = (structure, found) => {
  if (found.times.valid.length > 0) return undefined;
  for (const time of structure.variables) {
    const digits = DIGITS.find(([units]) => units.test(unitsOf(time) ?? ""))?.[1];
    if (!digits || structure.support.has(time)) continue;
    const name = textOf(time.attributes, "calendar");
    const calendar = readCalendar(name) ?? "standard";
    const dated = (stored: Variable): Coordinate =>
      datedAxis(
        stored,
        async (values) => Array.from(await values.numbers(stored), (value) => dateIn(value, digits, calendar)),
        name,
      );
    const { bounds } = structure.coordinate(time);
    return { times: { valid: [{ ...dated(time), bounds: bounds && dated(bounds) }] } };
  }
  return undefined;
};
