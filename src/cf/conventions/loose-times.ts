// Time axes whose units are not CF's. Each is looked for only if no time has been found.
import type { Structure } from "../coordinates/structure.js";
import { isMeantAsTime, timeCoordinate } from "../coordinates/times.js";
import type { Coordinates } from "../coordinates/types.js";
import { readLabel } from "../dates.js";
import { readTimeStep, readTimeUnits } from "../time-units.js";
import { baseName, numberOf, textOf, unitsOf, type Attributes, type Variable } from "../variable.js";
import { textAxis, type Convention } from "./convention.js";

function timeIn(units: string, variable: Variable, structure: Structure): Partial<Coordinates> {
  const time = timeCoordinate(variable, structure);
  return { times: { valid: [{ ...time, attributes: { ...time.attributes, units } }] } };
}

/** Ferret, and ocean models after it, give time a bare unit and put its origin in `time_origin`. */
export const ferret: Convention = (structure, found) => {
  if (found.times.valid.length > 0) return undefined;
  for (const variable of structure.variables) {
    const origin = textOf(variable.attributes, "time_origin");
    const units = `${unitsOf(variable)} since ${origin}`;
    if (origin && readTimeUnits(units)) return timeIn(units, variable, structure);
  }
  return undefined;
};

const SINCE_MIDNIGHT =
  /^(.{1,30}?) +\(?(?:UTC?\)?$|(?:since|after|from|past) +(?:midnight|(?:the )?(?:start|beginning) of (?:the )?day|00?:?00\b))/i;
const TIME_NAME = /^(utc?|(utc?_?|decimal_?)(time|hours?)|time_?utc?|hours?)$/i;
const DAY_ATTRIBUTE = /^((flight|start|base|data|obs|observation|measurement)_?)?date$|^time_coverage_start$/i;

/** The day that a file says it is about, in one attribute or in three. */
function statedDay(attributes: Attributes): string | undefined {
  const lower = Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name.toLowerCase(), value]));
  const inParts = ["year", "month", "day"].map((name) => numberOf(lower, name)).join("-");
  const whole = Object.keys(lower).flatMap((name) => (DAY_ATTRIBUTE.test(name) ? (textOf(lower, name) ?? []) : []));
  const labels = [inParts, ...whole.filter(({ length }) => length >= 8)].map(readLabel);
  const day = labels.find((label) => label && label.year > 1000);
  return day && `${day.year}-${day.month}-${day.day}`;
}

/** Cloudnet and many instruments write a file a day, with "decimal hours since midnight". */
export const sinceMidnight: Convention = (structure, found) => {
  if (found.times.valid.length > 0) return undefined;
  for (const variable of structure.variables.filter(
    (one) => isMeantAsTime(one) || TIME_NAME.test(baseName(one.name)),
  )) {
    const texts = [unitsOf(variable) ?? "", textOf(variable.attributes, "long_name") ?? ""];
    const [inUnits, inLongName] = texts.map((text) => SINCE_MIDNIGHT.exec(text));
    const unit = /local/i.test(texts.join())
      ? undefined
      : (inUnits?.[1] ?? (inLongName && (texts[0] || inLongName[1])));
    const day = unit && readTimeStep(unit) && statedDay({ ...structure.attributes, ...variable.attributes });
    if (day) return timeIn(`${unit} since ${day}`, variable, structure);
  }
  return undefined;
};

/** A time axis of dates in text, as a TDS makes for an aggregation over file names. */
export const isoStrings: Convention = (structure, found) => {
  if (found.times.valid.length > 0) return undefined;
  const texts = structure.variables.filter(({ type }) => type === "string");
  const time =
    texts.find(isMeantAsTime) ??
    texts.find(({ name }) => /^(date_?time|date|time_?(stamp|utc|iso))$/i.test(baseName(name)));
  return time && { times: { valid: [textAxis(time, textOf(time.attributes, "calendar"))] } };
};
