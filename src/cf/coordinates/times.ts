import { readCalendar } from "../calendar.js";
import { JULIAN_EPOCH, readTimeUnits } from "../time-units.js";
import { baseName, isCoordinateVariable, namesOf, sizeOf, textOf, unitsOf, type Variable } from "../variable.js";
import type { Structure } from "./structure.js";
import type { Coordinate, Times } from "./types.js";

/** Words for a time at which something was done to the data, and not one at which it holds. */
const BOOKKEEPING = /creat|process|receiv|receipt|calib|launch|modif|updat|epoch|correct|deploy|recover/i;

/** A variable that is meant as the time axis, whether or not its units can be read. */
export function isMeantAsTime({ name, attributes }: Variable): boolean {
  const isDeclared = attributes["standard_name"] === "time" || attributes["axis"] === "T";
  return isDeclared || attributes["_CoordinateAxisType"] === "Time" || /^times?$/i.test(baseName(name));
}

/** A time coordinate with its calendar, which some models name in another attribute or only for the whole file. */
export function timeCoordinate(variable: Variable, structure: Structure): Coordinate {
  const calendar =
    textOf(variable.attributes, "calendar") ??
    textOf(variable.attributes, "calendar_type") ??
    textOf(structure.attributes, "calendar");
  // Julian day numbers count real days from a date of the Julian calendar, and STAC gives real days Gregorian names.
  const isDayNumber = readTimeUnits(unitsOf(variable))?.origin.year === JULIAN_EPOCH;
  if (isDayNumber && readCalendar(calendar) === "julian")
    return structure.coordinate(variable, { calendar: "standard" });
  return structure.coordinate(variable, calendar === undefined ? {} : { calendar });
}

/** Data can have time units too (the day of ice break-up, a calibration date), so coordinates come first. */
function declaredTimes(candidates: Variable[], structure: Structure): Variable[] {
  const isNamed = (variable: Variable): boolean => structure.auxiliary.has(variable);
  const hasData = (axis: Variable): boolean =>
    structure.data.some((variable) => structure.axesOf(variable).includes(axis));
  // GRIB has an axis for each set of times, and some are used only by variables that a subset has dropped.
  const isNumbered = (axis: Variable): boolean => isCoordinateVariable(axis) && /^time\d+$/.test(baseName(axis.name));
  const tests = [
    (variable: Variable): boolean =>
      hasData(variable) || isNumbered(variable) || (isNamed(variable) && isMeantAsTime(variable)),
    isCoordinateVariable,
    (variable: Variable): boolean => /^time$/i.test(baseName(variable.name)),
    isMeantAsTime,
    isNamed,
  ];
  return tests.map((test) => candidates.filter(test)).find(({ length }) => length > 0) ?? [];
}

/** With no time declared, a series of times says more than a lone one, such as the base that it is counted from. */
function likelyTimes(candidates: Variable[]): Variable[] {
  const plausible = candidates.filter((variable) => !BOOKKEEPING.test(namesOf(variable)));
  const series = plausible.filter((variable) => variable.dimensions.length === 1);
  if (series.length > 0) return series;
  return plausible.filter((variable) => variable.dimensions.length === 0 || /time/i.test(variable.name));
}

export function findRun(structure: Structure): Coordinate | undefined {
  const [run] = structure.ofKind("run").sort((a, b) => sizeOf(b) - sizeOf(a));
  return run && timeCoordinate(run, structure);
}

export function findTimes(structure: Structure): Times {
  const candidates = structure.ofKind("time");
  const declared = declaredTimes(candidates, structure);
  const found = declared.length > 0 ? declared : likelyTimes(candidates);
  const valid = found.map((variable) => timeCoordinate(variable, structure));
  const [first] = found;
  if (first) {
    const onlyReference = found.length === 1 && sizeOf(first) === 1 && /\b(reference|base) time/i.test(namesOf(first));
    const isGuess = declared.length === 0 && found.length > 1;
    const doubt = `none of ${found.map(({ name }) => name).join(", ")} is declared as its time, so all were taken`;
    return { valid, onlyReference, ...(isGuess && { doubt }) };
  }

  const run = findRun(structure);
  const [lead] = structure.ofKind("lead");
  if (run && lead) return { valid: [run], offset: structure.coordinate(lead) };
  // Beside a time axis that cannot be read, the start of the run is only where the data begins.
  const hasUnreadTime = structure.variables.some((variable) => isMeantAsTime(variable) && !structure.kindOf(variable));
  return { valid: run && !hasUnreadTime ? [run] : [] };
}
