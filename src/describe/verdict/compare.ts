import { DAY, toRfc3339 } from "../../cf/calendar.js";
import type { CfFile } from "../../cf/coordinates/coordinates.js";
import { isMeantAsTime } from "../../cf/coordinates/times.js";
import { readLabel } from "../../cf/dates.js";
import type { TimeRange } from "../../cf/time-range.js";
import { addDuration } from "../../cf/time-units.js";
import { sizeOf, textOf } from "../../cf/variable.js";
import { meet } from "../../geo/box.js";
import type { Source } from "../provenance.js";
import { best, guess, type Candidate, type Period, type Area } from "../reading.js";

export type Sourced<T> = Candidate<T> & { source: Source };

/** Attributes are rounded, or give the edges of cells, or where a mooring was meant to go. */
const PLACE_SLACK = 1;

/** What the global attributes state. Tools rewrite an axis and leave its `actual_range`, so that proves nothing. */
const statedIn = <T>(findings: Sourced<T>[]): Sourced<T>[] =>
  findings.filter(({ trust, value, isActualRange }) => trust === "stated" && value && !isActualRange);

const conflicting = <T>(chosen: Sourced<T>, stated: Sourced<T>, what: string): Sourced<T> => ({
  ...chosen,
  caveat: {
    code: "EXTENT_CONFLICT",
    message: `its ${stated.basis} state ${what}, far from its ${chosen.basis}, which were believed`,
  },
});

/** A subset keeps the attributes of the whole, and an aggregation those of a part: only boxes that do not meet conflict. */
export function chooseArea(findings: Sourced<Area>[]): Sourced<Area> | undefined {
  const chosen = best(findings);
  const box = chosen?.value?.footprint.bbox;
  const stated = statedIn(findings);
  const [first] = stated;
  if (!chosen || !box || !first) return chosen;
  const isConfirmed = stated.some(({ value }) => value && meet(value.footprint.bbox, box, PLACE_SLACK));
  return isConfirmed ? chosen : conflicting(chosen, first, `the box ${first.value?.footprint.bbox.join(", ")}`);
}

const msOf = ({ start, end }: TimeRange): [number, number] => [Date.parse(start), Date.parse(end)];

/** Whether a file says that its values are closer together than its coverage is long, so that one of them is a subset. */
function hasFinerResolution(file: CfFile | undefined, stated: TimeRange): boolean {
  const resolution = file && textOf(file.structure.attributes, "time_coverage_resolution");
  const label = readLabel(stated.start);
  const next = resolution && label && addDuration(label, resolution, 1, "proleptic_gregorian");
  const [start, end] = msOf(stated);
  const step = Date.parse((next && toRfc3339(next)) || "") - start;
  return step >= 3_600_000 && step * 1.5 < end - start;
}

/** Whether a lone time value only stands for the period that the attributes state. */
function standsFor(period: Period, stated: TimeRange, file: CfFile | undefined): boolean {
  const [instant] = msOf(period.range);
  const [start, end] = msOf(stated);
  if (!period.lone) return false;
  const isWithin = instant >= start - 1000 && instant <= end + 1000;
  const isMidnightBefore = instant % DAY === 0 && instant < start && start - instant < DAY;
  if (!isWithin) return isMidnightBefore || (file?.times.onlyReference === true && Math.abs(instant - start) < DAY);
  if (start === end) return false;
  const isInMiddle = Math.abs(instant - (start + end) / 2) < Math.min((end - start) / 20, 16 * DAY);
  const isShort = end - start <= 32 * DAY;
  if (file?.times.onlyReference && isShort) return true;
  return (isShort || isInMiddle) && !hasFinerResolution(file, stated);
}

/** A file with many times that cannot be read lasts longer than the one moment that it states. */
function onlyBegins({ start, end }: TimeRange, file: CfFile | undefined): string | undefined {
  const times = file?.structure.variables.find((variable) => isMeantAsTime(variable) && sizeOf(variable) > 1);
  return times && start === end
    ? `its ${times.name} gives no dates, and its attributes state only one moment`
    : undefined;
}

export function choosePeriod(findings: Sourced<Period>[], file: CfFile | undefined): Sourced<Period> | undefined {
  const chosen = best(findings);
  const stated = statedIn(findings);
  const [first] = stated;
  if (!chosen?.value || !first?.value) return chosen;
  if (chosen.trust === "stated")
    return { ...chosen, caveat: chosen.caveat ?? guess(onlyBegins(chosen.value.range, file)) };
  const { range, lone } = chosen.value;
  if (standsFor(chosen.value, first.value.range, file)) {
    // It rests on the coordinate as much as on the attributes, and no other source would do better.
    const [from, to] = msOf(first.value.range);
    const doubt =
      to - from > 366 * DAY ? `its one time was taken to stand for the years that its ${first.basis} state` : undefined;
    return {
      ...first,
      caveat: guess(doubt),
      trust: chosen.trust,
      basis: `${first.basis}, for which ${chosen.basis} is only a reference`,
    };
  }
  const [start, end] = msOf(range);
  const overlaps = ({ value }: Sourced<Period>): boolean => {
    const [from = NaN, to = NaN] = value ? msOf(value.range) : [];
    return from <= end + DAY && to >= start - DAY;
  };
  if (stated.some(overlaps)) return chosen;
  if (lone === "zero" && new Date(start).getUTCFullYear() <= 1970 && /-01-01T00/.test(range.start)) {
    const message = `its ${chosen.basis} is only the origin of its units, so its ${first.basis} were believed`;
    return { ...first, trust: chosen.trust, caveat: { code: "EXTENT_CONFLICT", message } };
  }
  return conflicting(chosen, first, `${first.value.range.start} to ${first.value.range.end}`);
}
