import { DAY, daysInMonth, readCalendar, type Calendar, type DateLabel } from "../calendar.js";
import type { Structure } from "../coordinates/structure.js";
import type { Coordinate, StoredValues } from "../coordinates/types.js";
import { dateLabelOf } from "../dates.js";
import { baseName, isCoordinateVariable, isFloat32, textOf, unitsOf, type Variable } from "../variable.js";
import { datedAxis, type Convention } from "./convention.js";

const DAY_AND_CLOCK = String.raw`(?<month>\d\d)(?<day>\d\d)(?<hour>\d\d)?(?<minute>\d\d)?(?<second>\d\d)?`;

/** The units, and the digits that a value has before its point. After it comes a fraction of the last field. */
const DIGITS: [RegExp, RegExp][] = [
  [/(^|[ (])(%Y%m%d|yyyy-?mm-?dd)(\.(%f|d+|f+))?( ?\(?UTC)?\)?$/i, /^(?<year>\d+)(?<month>\d\d)(?<day>\d\d)$/],
  [
    /(^|[ (])(%Y%m%d%H(%M)?(%S)?|yyyymmdd_?hh(mm)?(ss)?)( ?\(?UTC)?\)?$/i,
    new RegExp(String.raw`^(?<year>\d{4})${DAY_AND_CLOCK}$`),
  ],
  [/^(month as %Y%m(\.%f)?|yyyymm)$/i, /^(?<year>\d+)(?<month>\d\d)$/],
  [/^year as %Y\.%f$/i, /^(?<year>\d+)$/],
];

/** Without units, only a year of our times tells a date from a count. */
const UNDECLARED = new RegExp(String.raw`^(?<year>1[6-9]\d\d|2[0-3]\d\d)${DAY_AND_CLOCK}$`);
const DATE_NAME = /^(times?|dates?|date_?time|valid_(date|time)|ymd|yyyymmdd\w*)$/i;

function dateIn(value: number, digits: RegExp, calendar: Calendar): DateLabel | undefined {
  const parts = digits.exec(String(Math.floor(value)))?.groups;
  const label = parts && dateLabelOf(parts);
  if (!label || parts["hour"]) return label;
  let days = 1;
  if (!parts["month"]) days = calendar === "360_day" ? 360 : 337 + daysInMonth(label.year, 2, calendar);
  else if (!parts["day"]) days = daysInMonth(label.year, label.month, calendar);
  return { ...label, ms: Math.round(((value % 1) * days * DAY) / 1000) * 1000 };
}

function digitAxis(structure: Structure, time: Variable, digits: RegExp): Coordinate {
  const name = textOf(time.attributes, "calendar");
  const calendar = readCalendar(name) ?? "standard";
  const labelsOf = async (stored: Variable, values: StoredValues): Promise<(DateLabel | undefined)[]> => {
    const numbers = await values.numbers(stored);
    const labels = Array.from(numbers, (value) => dateIn(value, digits, calendar));
    // A count may pass for a date here and there, but not all along. Zero and below mark a missing one.
    const isCount = digits === UNDECLARED && numbers.some((value, index) => value > 0 && !labels[index]);
    return isCount ? labels.fill(undefined) : labels;
  };
  const dated = (stored: Variable): Coordinate => datedAxis(stored, (values) => labelsOf(stored, values), name);
  const { bounds } = structure.coordinate(time);
  return { ...dated(time), bounds: bounds && dated(bounds) };
}

/** A 32-bit float cannot hold eight digits. */
function mayHoldDates(variable: Variable): boolean {
  const saysSo = /yyyymmdd/i.test(textOf(variable.attributes, "long_name") ?? "");
  const isBare = /^(1|none|date|)$/i.test(unitsOf(variable) ?? "") && DATE_NAME.test(baseName(variable.name));
  return variable.type !== "string" && !isFloat32(variable) && (isBare || (saysSo && isCoordinateVariable(variable)));
}

/** Dates as digits: CDO's absolute time axis, where 20200131.5 is noon on 31 January 2020, NCL's, and bare ones. */
export const dateNumbers: Convention = (structure, found) => {
  if (found.times.valid.length > 0) return undefined;
  const candidates = structure.variables.filter((variable) => !structure.support.has(variable));
  for (const time of candidates) {
    const units = unitsOf(time) ?? "";
    const digits = DIGITS.find(([spelling]) => spelling.test(units))?.[1];
    if (digits && time.type !== "string" && !/ since /i.test(units))
      return { times: { valid: [digitAxis(structure, time, digits)] } };
  }
  const valid = candidates.filter(mayHoldDates).map((time) => digitAxis(structure, time, UNDECLARED));
  return { times: { valid } };
};
