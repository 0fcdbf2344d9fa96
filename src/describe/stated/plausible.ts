import { readCalendar, isGregorian, toRfc3339 } from "../../cf/calendar.js";
import { readEndInstant, readInstant, readLabel } from "../../cf/dates.js";
import { addDuration } from "../../cf/time-units.js";
import { sizeOf } from "../../cf/variable.js";
import { compact } from "../../common/json.js";
import { oneLine, shorten } from "../../common/text.js";
import { boxFootprint, isFullTurn, normaliseBox, widthOf } from "../../geo/box.js";
import type { Bbox } from "../../geo/types.js";
import type { Positions } from "../../cf/coordinates/types.js";
import type { Trust } from "../provenance.js";
import { rejected, type Candidate, type Period, type Area } from "../reading.js";
import type { StatedExtent } from "./statement.js";

/** Cell edges may stick out over a pole by half a coarse cell. */
export const EDGE_SLACK = 3;

/** Why a box cannot be true, if it cannot. Only an axis that is known to go once round may pass 360°. */
export function boxFault(box: Bbox, slack = 0.001, step?: number): string | undefined {
  const [west, south, east, north] = box;
  const lat = [south, north].find((value) => !(Math.abs(value) <= 90 + slack));
  if (lat !== undefined) return `latitude ${lat} is beyond ±90`;
  const onceRound = step !== undefined && east > west && east - west <= 360 + 3 * step && isFullTurn(east - west, step);
  const lon = [west, east].find((value) => !(Math.abs(value) <= (onceRound ? 720 : 360 + slack)));
  return lon === undefined ? undefined : `longitude ${lon} is beyond ±360`;
}

/** The footprint of a stated box, unless that cannot be true of this dataset. */
export function statedArea(
  { basis, box, step }: StatedExtent,
  trust: Trust,
  positions?: Positions,
  slack?: number,
): Candidate<Area>[] {
  if (!box) return [];
  if (box.every((edge) => Math.abs(edge) < 1e-6)) return [rejected(basis, "a box of zeros was never filled in")];
  const wide = positions?.layout === "grid" && sizeOf(positions.lon) > 1;
  const fault =
    boxFault(box, slack, wide ? step : undefined) ??
    (wide && widthOf(box) === 0 ? "a grid cannot have no width" : undefined);
  // A stated resolution may be in kilometres, or nonsense.
  const usable = step !== undefined && (wide || step <= 10) ? step : undefined;
  return [
    fault ? rejected(basis, fault) : { basis, trust, value: { footprint: boxFootprint(normaliseBox(box, usable)) } },
  ];
}

/** The range that any two of start, end and duration give. One end alone is an instant. */
export function statedPeriod(stated: StatedExtent, trust: Trust): Candidate<Period>[] {
  const { basis, start, end, duration } = stated;
  const texts = [start, end].filter((text) => text !== undefined);
  if (texts.length === 0) return [];
  if (texts.some((text) => /^present$/i.test(text)))
    return [rejected(basis, "a window that ends at `present` is not the time of one dataset")];
  const unreadable = texts.find((text) => readInstant(text) === undefined);
  if (unreadable !== undefined) return [rejected(basis, `"${shorten(oneLine(unreadable), 60)}" is not a date`)];

  const calendar = readCalendar(stated.calendar) ?? "standard";
  const moved = (from: string | undefined, sign: 1 | -1): string | undefined => {
    const label = readLabel(from ?? "");
    const other = label && duration ? addDuration(label, duration, sign, calendar) : label;
    return other && toRfc3339(other);
  };
  const [first, last] = [readInstant(start) ?? moved(end, -1), readEndInstant(end) ?? moved(start, 1)];
  if (first === undefined || last === undefined)
    return [rejected(basis, `"${shorten(oneLine(duration ?? ""), 60)}" is not a duration`)];
  if (first.startsWith("0000") && calendar === "standard")
    return [rejected(basis, "year 0 marks a climatology, not a date")];
  const reversed = Date.parse(first) > Date.parse(last);
  // Clamping 30 February, or an end given as a bare day, can put the end a few hours early.
  if (reversed && first.slice(0, 10) !== last.slice(0, 10))
    return [rejected(basis, `it ends (${last}) before it starts (${first})`)];
  const range = compact({
    start: first,
    end: reversed ? first : last,
    calendar: isGregorian(calendar) ? undefined : calendar,
  });
  return [{ basis, trust, value: { range } }];
}
