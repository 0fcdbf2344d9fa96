import { DAY, daysInMonth, toCount, toLabel, toRfc3339, type DateLabel } from "./calendar.js";

const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const CLOCK = String.raw`(?<hour>\d{1,2})(?::(?<minute>\d{1,2})(?::(?<second>\d{1,2})(?:[.,](?<fraction>\d*))?)?)?`;
const PACKED_CLOCK = String.raw`(?<hour>\d\d)(?:(?<minute>\d\d)(?:(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?`;
const ZONE = String.raw` ?(?:Z|UTC?|GMT)? ?(?:(?<sign>[+-]|(?<= ))(?<zoneHour>\d{1,2})(?::?(?<zoneMinute>\d\d))?)?`;
const YMD = String.raw`(?<year>-?\d{1,4})-(?<month>\d{1,2})-(?<day>\d{1,2})`;
const WEEKDAY = String.raw`(?:[a-z]{3,9},? )?`;

/** The forms of date that servers and products write. None is ambiguous: `03/04/2024` is not among them. */
const FORMS = [
  String.raw`${YMD}(?:(?:T| T?|_)${CLOCK})?${ZONE}`,
  String.raw`${YMD}[T ]${PACKED_CLOCK}${ZONE}`,
  String.raw`(?<year>\d{4})[/. ](?<month>\d{1,2})[/. ](?<day>\d{1,2})(?:[T ]${CLOCK})?${ZONE}`,
  String.raw`(?<year>\d{4})-(?<ordinal>\d{3})(?:[T ]${CLOCK})?${ZONE}`,
  String.raw`(?<year>\d{4})(?:-(?<month>\d{1,2}))?`,
  String.raw`(?<year>\d{4})(?<ordinal>\d{3})(?:(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)(?<fraction>\d{3})?)?`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:[T_ ]?${PACKED_CLOCK})?${ZONE}`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)[T_ ]${CLOCK}${ZONE}`,
  String.raw`${WEEKDAY}(?<day>\d{1,2})[- ](?<monthName>[a-z]{3,9})[- ](?<year>\d{4})(?:[T ]${CLOCK})?${ZONE}`,
  String.raw`${WEEKDAY}(?<monthName>[a-z]{3,9}) (?<day>\d{1,2}),? (?<year>\d{4})(?: ${CLOCK})?${ZONE}`,
  String.raw`${WEEKDAY}(?<monthName>[a-z]{3}) (?<day>\d{1,2}) ${CLOCK}${ZONE} (?<year>\d{4})`,
].map((form) => new RegExp(`^${form}$`, "i"));

/** The named parts of a date, as text: the groups of a regular expression. */
export type DateParts = Partial<Record<string, string>>;

/** Checks the parts of a date against every calendar at once, so 30 February passes and 31 April does not. */
export function dateLabelOf(parts: DateParts): DateLabel | undefined {
  const part = (name: string, absent = 0): number => Number(parts[name] ?? absent);
  const year = part("year", NaN);
  const zone = (part("zoneHour") * 60 + part("zoneMinute")) * (parts["sign"] === "-" ? -1 : 1);
  const seconds = (part("hour") * 60 + part("minute") - zone) * 60 + part("second");
  const ms = seconds * 1000 + Number((parts["fraction"] ?? "").padEnd(3, "0").slice(0, 3));
  if (!(part("hour") <= 24 && part("minute") < 60 && part("second") <= 60 && Math.abs(zone) <= 14 * 60))
    return undefined;
  if (parts["ordinal"] !== undefined) {
    const newYear = toCount({ year, month: 1, day: 1, ms: 0 }, "proleptic_gregorian");
    const label = toLabel(newYear + (part("ordinal") - 1) * DAY, "proleptic_gregorian");
    return label.year === year ? { ...label, ms } : undefined;
  }
  const name = parts["monthName"]?.slice(0, 3).toLowerCase();
  const [month, day] = [name ? MONTH_NAMES.indexOf(name) + 1 : part("month", 1), part("day", 1)];
  const real = month >= 1 && month <= 12 && day >= 1 && day <= Math.max(30, daysInMonth(year, month, "noleap"));
  return real && Number.isFinite(year) ? { year, month, day, ms } : undefined;
}

/** Reads a date in any of the usual forms. With no zone it is UTC. */
export function readLabel(text: string): DateLabel | undefined {
  const plain = text.trim().replace(/\s+/g, " ");
  if (plain.length > 60) return undefined;
  for (const form of FORMS) {
    const parts = form.exec(plain)?.groups;
    if (parts) return dateLabelOf(parts);
  }
  return undefined;
}

/** A date in any of the usual forms, as RFC 3339. */
export function readInstant(text: string | undefined): string | undefined {
  const label = text === undefined ? undefined : readLabel(text);
  return label && toRfc3339(label);
}

/** Like `readInstant`, but a bare year or month stands for its last second: coverage "to 2010" includes 2010. */
export function readEndInstant(text: string | undefined): string | undefined {
  const [, year, month = 12] = /^(\d{4})(?:-(0?[1-9]|1[0-2]))?$/.exec(text?.trim() ?? "") ?? [];
  return year ? toRfc3339({ year: Number(year), month: Number(month), day: 31, ms: DAY - 1000 }) : readInstant(text);
}
