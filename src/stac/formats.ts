import { daysInMonth } from "../cf/calendar.js";
import { EMAIL } from "./extensions/contacts.js";

function isInstant(text: string): boolean {
  const [, year, month, day] = (
    /^(\d{4})-(\d\d)-(\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|\+00:00)$/.exec(text) ?? []
  ).map(Number);
  return (
    year !== undefined &&
    month !== undefined &&
    day !== undefined &&
    day >= 1 &&
    day <= daysInMonth(year, month, "proleptic_gregorian")
  );
}

/** What `format` means in our schemas. */
export const STRING_FORMATS = {
  instant: isInstant,
  href: /^(?!$)(?![^]*%(?![0-9a-fA-F]{2}))[^\s\p{Cc}<>"{}|\\^`]*$/u,
  email: EMAIL,
};
