import { DAY, readCalendar, toCount, type DateLabel } from "../calendar.js";
import { positionsOf } from "../coordinates/positions.js";
import type { Structure } from "../coordinates/structure.js";
import type { Coordinate, Coordinates, Positions, StoredValues } from "../coordinates/types.js";
import { readLabel } from "../dates.js";
import type { Attributes, Variable } from "../variable.js";

/**
 * What one family of files says in a way of its own, put in CF's terms.
 *
 * @param found the coordinates found so far, by CF and by earlier conventions
 * @returns those to use instead; nothing for a file of another family
 */
export type Convention = (structure: Structure, found: Coordinates) => Partial<Coordinates> | undefined;

/** The two variables of these names as positions, if the file has both. */
export function positionsNamed(
  structure: Structure,
  lonName: string,
  latName: string,
  amended?: Attributes,
): Positions[] {
  const [lon, lat] = [structure.named(lonName), structure.named(latName)];
  return lon && lat ? [positionsOf(lon, lat, structure, amended)] : [];
}

export const asPoints = (positions: Positions): Positions => ({ ...positions, layout: "points", parts: undefined });
export const asMesh = (positions: Positions): Positions => ({ ...positions, layout: "mesh", parts: undefined });

/** The axis of a dimension that a file describes only by its first value and its step. */
export function regularAxis(name: string, length: number, first: number, step: number, units: string): Coordinate {
  const compute = (): number[] => Array.from({ length }, (_, index) => first + index * step);
  return { name, type: "double", dimensions: [name], shape: [length], attributes: { units }, compute };
}

/** A time coordinate along the dimensions of `stored`, from dates that are written in some other form. */
export function datedAxis(
  stored: Variable,
  labels: (values: StoredValues) => Promise<(DateLabel | undefined)[]>,
  calendarName?: string,
): Coordinate {
  const named = readCalendar(calendarName) ?? "standard";
  const calendar = named === "standard" ? "proleptic_gregorian" : named;
  const origin = toCount({ year: 1970, month: 1, day: 1, ms: 0 }, calendar);
  return {
    ...stored,
    attributes: { units: "milliseconds since 1970-01-01", calendar },
    compute: async (values) => (await labels(values)).map((label) => (label ? toCount(label, calendar) - origin : NaN)),
  };
}

/** A time coordinate from dates in text. */
export const textAxis = (stored: Variable, calendar?: string): Coordinate =>
  datedAxis(stored, async (values) => (await values.strings(stored)).map((text) => readLabel(text)), calendar);

/** A time coordinate from whole days and the milliseconds of each. */
export function splitAxis(days: Variable, ms: Variable | undefined, origin: string, dayOfOrigin = 0): Coordinate {
  return {
    ...days,
    attributes: { units: `milliseconds since ${origin}` },
    compute: async (values) => {
      const [whole, parts] = await Promise.all([values.numbers(days), ms && values.numbers(ms)]);
      return whole.map((day, index) => (day - dayOfOrigin) * DAY + (parts?.[index] ?? 0));
    },
  };
}
