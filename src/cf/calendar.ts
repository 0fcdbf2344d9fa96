export const DAY = 86_400_000;

export type Calendar = "standard" | "proleptic_gregorian" | "julian" | "noleap" | "all_leap" | "360_day";

/** A date as written, which only a calendar can place. `ms` is the time of day, less any zone offset. */
export interface DateLabel {
  year: number;
  month: number;
  day: number;
  ms: number;
}

/** CF's names and those that models write in their place, without spaces or punctuation. */
const NAMES: [RegExp, Calendar][] = [
  [/^(standard|gregorian|mixed|mixedgregorianjulian|)$/, "standard"],
  [/^(proleptic(gregorian)?|gregorianproleptic|iso8601|utc|tai)$/, "proleptic_gregorian"],
  [/^(julian|36525days.*)$/, "julian"],
  [/^((gregorian)?noleaps?(years?)?|commonyears?|3650?(d|days?.*)?)$/, "noleap"],
  [/^(allleap|366(d|days?)?)$/, "all_leap"],
  [/^(3600?(d|days?.*)?|uniform30day|thirtydaymonths)$/, "360_day"],
];

/** The calendar that a `calendar` attribute names; nothing for `none` and unknown ones. */
export function readCalendar(name = ""): Calendar | undefined {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  return NAMES.find(([spelling]) => spelling.test(plain))?.[1];
}

export const isGregorian = (calendar: Calendar): boolean =>
  calendar === "standard" || calendar === "proleptic_gregorian";

type Regular = Exclude<Calendar, "standard">;

const DAYS_BEFORE_YEAR: Record<Regular, (year: number) => number> = {
  proleptic_gregorian: (year) => 365 * year + Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400),
  // Two days back, so that a Julian and a Gregorian count name the same day.
  julian: (year) => 365 * year + Math.ceil(year / 4) - 2,
  noleap: (year) => 365 * year,
  all_leap: (year) => 366 * year,
  "360_day": (year) => 360 * year,
};

const MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function daysInMonth(year: number, month: number, calendar: Calendar): number {
  if (calendar === "360_day") return 30;
  if (month !== 2) return MONTHS[month - 1] ?? 0;
  const before = DAYS_BEFORE_YEAR[calendar !== "standard" ? calendar : year > 1582 ? "proleptic_gregorian" : "julian"];
  return before(year + 1) - before(year) - 337;
}

function dayNumber({ year, month, day }: DateLabel, calendar: Regular): number {
  let days = DAYS_BEFORE_YEAR[calendar](year) + day - 1;
  for (let earlier = 1; earlier < month; earlier++) days += daysInMonth(year, earlier, calendar);
  return days;
}

const REFORM = dayNumber({ year: 1582, month: 10, day: 15, ms: 0 }, "proleptic_gregorian");

/** Milliseconds since the start of the calendar's year 0. Counts compare only within one calendar. */
export function toCount(label: DateLabel, calendar: Calendar): number {
  if (calendar !== "standard" && calendar !== "julian") return dayNumber(label, calendar) * DAY + label.ms;
  const gregorian = dayNumber(label, "proleptic_gregorian");
  if (calendar === "standard" && gregorian >= REFORM) return gregorian * DAY + label.ms;
  // These two calendars have no year 0: their year -1 is the one before year 1.
  const year = label.year < 0 ? label.year + 1 : label.year;
  return dayNumber({ ...label, year }, "julian") * DAY + label.ms;
}

export function toLabel(count: number, calendar: Calendar): DateLabel {
  const days = Math.floor(count / DAY);
  const regular = calendar !== "standard" ? calendar : days >= REFORM ? "proleptic_gregorian" : "julian";
  const before = DAYS_BEFORE_YEAR[regular];
  let year = Math.floor(days / ((before(400) - before(0)) / 400)) + 1;
  for (let tries = 0; tries < 3 && before(year) > days; tries++) year -= 1;
  let [month, day] = [1, days - before(year) + 1];
  while (month < 12 && day > daysInMonth(year, month, regular)) day -= daysInMonth(year, month++, regular);
  return { year, month, day, ms: count - days * DAY };
}

/** The same day and time some months later, or the last day of that month. */
export function addMonths(label: DateLabel, months: number, calendar: Calendar): DateLabel {
  const total = label.year * 12 + label.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return { year, month, day: Math.min(label.day, daysInMonth(year, month, calendar)), ms: label.ms };
}

/** RFC 3339 for milliseconds since 1970, with a fraction only if there is one. */
export const formatInstant = (time: number): string => new Date(time).toISOString().replace(".000Z", "Z");

const UNIX_EPOCH = toCount({ year: 1970, month: 1, day: 1, ms: 0 }, "proleptic_gregorian");

/** The Gregorian date of some milliseconds since 1970. */
export const labelAt = (time: number): DateLabel => toLabel(time + UNIX_EPOCH, "proleptic_gregorian");

/**
 * A label as RFC 3339. A day that the Gregorian calendar lacks becomes the last of its month.
 *
 * @returns nothing for a year outside 0000-9999, which RFC 3339 cannot write
 */
export function toRfc3339(label: DateLabel): string | undefined {
  const time = toCount(addMonths(label, 0, "proleptic_gregorian"), "proleptic_gregorian") - UNIX_EPOCH;
  return time >= -UNIX_EPOCH && time < Date.UTC(10_000, 0) ? formatInstant(time) : undefined;
}
