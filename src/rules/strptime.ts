import { daysInMonth, toRfc3339 } from "../cf/calendar.js";
import { dateLabelOf, type DateParts } from "../cf/dates.js";
import { HarvestError } from "../common/errors.js";

const NAME = "[a-z]{3}(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?";

/** What each directive matches, as in Python: most numbers take one digit or two. */
const DIRECTIVES = new Map([
  ["Y", String.raw`(?<year>\d{4})`],
  ["y", String.raw`(?<shortYear>\d\d)`],
  ["m", String.raw`(?<month>1[0-2]|0[1-9]|[1-9])`],
  ["b", `(?<monthName>${NAME})`],
  ["B", `(?<monthName>${NAME})`],
  ["d", String.raw`(?<day>3[01]|[12]\d|0[1-9]|[1-9])`],
  ["j", String.raw`(?<ordinal>36[0-6]|3[0-5]\d|[12]\d\d|0[1-9]\d|00[1-9]|[1-9]\d|0[1-9]|[1-9])`],
  ["H", String.raw`(?<hour>2[0-3]|[01]\d|\d)`],
  ["I", String.raw`(?<clockHour>1[0-2]|0[1-9]|[1-9])`],
  ["p", "(?<half>am|pm)"],
  ["M", String.raw`(?<minute>[0-5]\d|\d)`],
  ["S", String.raw`(?<second>60|[0-5]\d|\d)`],
  ["f", String.raw`(?<fraction>\d{1,6})`],
  ["z", String.raw`(?:Z|(?<sign>[+-])(?<zoneHour>\d\d):?(?<zoneMinute>\d\d))`],
  ["Z", "(?:UTC|GMT)"],
  ["a", "[a-z]{3}"],
  ["A", "[a-z]{3,6}day"],
  ["%", "%"],
]);

/** The instant that the named parts of a date give. Years 69 to 99 of two digits are in the 1900s. */
export function instantOf({ shortYear, clockHour, half, ...parts }: DateParts): string | undefined {
  const year = shortYear === undefined ? parts["year"] : `${Number(shortYear) >= 69 ? 19 : 20}${shortYear}`;
  const hour =
    clockHour === undefined
      ? parts["hour"]
      : String((Number(clockHour) % 12) + (half?.toLowerCase() === "pm" ? 12 : 0));
  const label = dateLabelOf({ ...parts, year, hour });
  return label && label.day <= Math.max(30, daysInMonth(label.year, label.month, "standard"))
    ? toRfc3339(label)
    : undefined;
}

/** Compiles a `strptime` pattern for a whole file name. Beyond Python's, `*` matches anything. */
export function compileTimePattern(pattern: string): (name: string) => string | undefined {
  const refuse = (why: string): HarvestError =>
    new HarvestError("BAD_OPTION", `The time pattern "${pattern}" ${why}.`, {
      hint: "Write it like sst_%Y%m%d.nc or *_%Y-%j.nc.",
    });
  const source = pattern.replace(/%(.?)|[^%]/gs, (text, directive: string | undefined) => {
    if (directive === undefined) return text === "*" ? ".*?" : text.replace(/[\\^$.+?()[\]{}|/]/, "\\$&");
    const expression = DIRECTIVES.get(directive);
    if (!expression) throw refuse(`has the unknown directive %${directive}`);
    if (directive !== "%" && pattern.split(text).length > 2) throw refuse(`has ${text} twice`);
    return expression;
  });
  if (!/%[Yy]/.test(pattern)) throw refuse("has no year (%Y or %y)");
  const expression = new RegExp(`^${source}$`, "i");
  return (name) => {
    const parts = expression.exec(name)?.groups;
    return parts && instantOf(parts);
  };
}
