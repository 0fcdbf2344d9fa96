/** RFC 3339 text as milliseconds since 1970. `Date.parse` alone takes 30 February, and drops microseconds. */

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ]((?:[01]\d|2[0-3]):[0-5]\d):([0-5]\d|60)(\.\d+)?(Z|[+-]\d\d:\d\d)$/i;

/** The start of a day of UTC. */
export function readDate(text: string): number | undefined {
  const instant = Date.parse(`${text}T00:00:00Z`);
  if (Number.isNaN(instant)) return undefined;
  return new Date(instant).toISOString().slice(0, 10) === text ? instant : undefined;
}

export function readTimestamp(text: string): number | undefined {
  const [, date, minute, seconds, fraction = "", zone = ""] = TIMESTAMP.exec(text) ?? [];
  if (date === undefined || readDate(date) === undefined) return undefined;
  const wholeSeconds = Date.parse(`${date}T${minute}:00${zone.toUpperCase()}`) + Number(seconds) * 1000;
  return Number.isNaN(wholeSeconds) ? undefined : wholeSeconds + Math.round(Number(`0${fraction}`) * 1e6) / 1000;
}
