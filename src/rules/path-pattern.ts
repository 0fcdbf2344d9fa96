import { readEndInstant, readInstant } from "../cf/dates.js";
import { HarvestError, messageOf } from "../common/errors.js";
import { instantOf } from "./strptime.js";

const DATE_PARTS = ["year", "month", "day", "hour", "minute", "second", "ordinal"];
const TIMES = ["datetime", "start_datetime", "end_datetime", "start", "end"];

/** What a path says about its dataset. */
export interface PathMatch {
  groups: Partial<Record<string, string>>;
  properties: Record<string, string>;
  /** Whether the pattern has groups for a time at all. */
  timed: boolean;
  time?: { start: string; end: string };
}

/** In a file name, six digits are a year and a month. */
const spelt = (text: string | undefined): string | undefined => text?.replace(/^(\d{4})(\d\d)$/, "$1-$2");

/** A lone `day` or `month` is a label, such as a group's key; the parts of a date need its year. */
const timeNamesAmong = (names: string[]): string[] => (names.includes("year") ? [...TIMES, ...DATE_PARTS] : TIMES);

/** The properties that a pattern's named groups become. */
export function propertiesOfPattern(pattern: string): string[] {
  const names = [...pattern.matchAll(/\(\?P?<([^=!>][^>]*)>/g)].map(([, name = ""]) => name);
  return names.filter((name) => !timeNamesAmong(names).includes(name)).map((name) => name.replace("__", ":"));
}

/** Compiles a regular expression whose named groups become properties or times. `__` in a name stands for `:`. */
export function compilePathPattern(pattern: string, groupBy?: string): (path: string) => PathMatch | undefined {
  let expression: RegExp;
  try {
    expression = new RegExp(pattern.replaceAll("(?P<", "(?<"));
  } catch (error) {
    throw new HarvestError("BAD_OPTION", `--path-pattern cannot be used: ${messageOf(error)}.`);
  }
  const names = Object.keys(new RegExp(`${expression.source}|`).exec("")?.groups ?? {});
  if (names.length === 0 || (groupBy !== undefined && !names.includes(groupBy))) {
    const message = `--path-pattern has no group named ${groupBy ?? "at all"}.`;
    throw new HarvestError("BAD_OPTION", message, { hint: `Name one like (?<${groupBy ?? "variable"}>[a-z0-9]+).` });
  }
  const timeNames = timeNamesAmong(names);
  const timed = names.some((name) => timeNames.includes(name));
  return (path) => {
    const groups: PathMatch["groups"] | undefined = expression.exec(path)?.groups;
    if (!groups) return undefined;
    const start =
      readInstant(spelt(groups["start_datetime"] ?? groups["start"] ?? groups["datetime"])) ?? instantOf(groups);
    const written = groups["end_datetime"] ?? groups["end"];
    const end = written === undefined ? start : readEndInstant(spelt(written));
    const properties = Object.entries(groups).flatMap(([name, value]) =>
      value && !timeNames.includes(name) ? [[name.replace("__", ":"), value] as const] : [],
    );
    const ordered = start !== undefined && end !== undefined && Date.parse(start) <= Date.parse(end);
    return { groups, properties: Object.fromEntries(properties), timed, time: ordered ? { start, end } : undefined };
  };
}
