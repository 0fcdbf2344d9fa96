// Times and time bounds that cannot be true.
import { DAY } from "../../../cf/calendar.js";
import { rangeOf } from "../../../geo/longitude.js";

const YEAR = 365 * DAY;
const USUAL_FILLS = [0, -999, -9999, -99_999];

export const ascends = (values: Float64Array): boolean =>
  values.every((value, index) => index === 0 || value > (values[index - 1] ?? NaN));

const neverFalls = (values: Float64Array): boolean =>
  values.every((value, index) => index === 0 || value >= (values[index - 1] ?? NaN));

/** All nines, or the end of the range of an integer type. */
const isMarker = (value: number): boolean =>
  /^-?9{4,}(\.9*)?$/.test(String(value)) || [15, 16, 31, 32].some((bits) => Math.abs(Math.abs(value) - 2 ** bits) <= 1);

/** Whether a value, which may come many times, lies so far from all the others that it was never a time. */
function isFill(suspect: number, values: Float64Array, unitMs: number): boolean {
  const others = values.filter((value) => value !== suspect);
  const [least, greatest] = rangeOf(others);
  const [span, gap] = [greatest - least, Math.max(least - suspect, suspect - greatest)];
  if (others.length === 0) return false;
  if (USUAL_FILLS.includes(suspect) && suspect < least && least >= 0) {
    const onlyStarts = values[0] === suspect && span === 0;
    if (!onlyStarts && gap > 20 * span && (suspect < 0 || gap * unitMs > 5 * YEAR)) return true;
  }
  if (isMarker(suspect) && (span > 0 ? gap > 100 * span : gap * unitMs > 5 * YEAR)) return true;
  if (others.length < 3 || span === 0) return false;
  // One that is also out of order need not be as far off.
  const breaksOrder = neverFalls(others) && !neverFalls(values) && !neverFalls(values.toReversed());
  if (breaksOrder && gap > 2 * span && gap * unitMs > DAY) return true;
  // A long record may well begin with one early sample, but it does not end with one late.
  const spans = suspect > greatest && others.length >= 20 ? 3 : 20;
  return suspect !== 0 && gap > spans * span && gap * unitMs > YEAR;
}

/**
 * Makes holes of undeclared fill values: records that were never written.
 *
 * @returns what was left out, in words
 */
export function dropUnsetTimes(values: Float64Array, unitMs: number): string | undefined {
  const known = values.filter((value) => !Number.isNaN(value));
  const [least, greatest] = rangeOf(known);
  // With a fill at each end, each hides the other.
  const without = (other: number): Float64Array => known.filter((value) => value !== other);
  let fills = [least, greatest].filter((suspect) => isFill(suspect, known, unitMs));
  if (fills.length === 0 && isFill(least, without(greatest), unitMs) && isFill(greatest, without(least), unitMs))
    fills = [least, greatest];
  if (fills.length === 0) return undefined;
  values.set(values.map((value) => (fills.includes(value) ? NaN : value)));
  return `times of exactly ${fills.join(" and ")}, far from all the others, were left out as never set`;
}

/**
 * Why the bounds of a time axis cannot be right, if they cannot. Tools often rewrite an axis and leave its bounds.
 *
 * @param centres the values of the axis, in the same units as the edges
 * @param unitMs the length of that unit
 */
export function boundsFault(centres: Float64Array, edges: Float64Array, unitMs: number): string | undefined {
  if (edges.length !== 2 * centres.length) return "there are not two for each time";
  let cells = 0;
  for (const [index, centre] of centres.entries()) {
    const [from = NaN, to = NaN] = edges.subarray(2 * index, 2 * index + 2);
    if ([centre, from, to].some(Number.isNaN)) continue;
    const [low, high] = rangeOf([from, to]);
    // A daily total may be dated at the midnight before its day begins, so a centre may lie a cell's width outside.
    const slack = high - low + 1000 / unitMs;
    if (centre < low - slack || centre > high + slack) return "they do not hold the times that they belong to";
    const isUnset = low === 0 && high * unitMs > 3653 * DAY && centre > 0.9 * high;
    if (isUnset) return "one of them was never filled in";
    cells += 1;
  }
  return cells > 0 ? undefined : "they have no values";
}
