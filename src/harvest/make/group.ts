import { isDeepStrictEqual } from "node:util";
import { spanning } from "../../cf/time-range.js";
import { byText, isDefined, uniqueBy } from "../../common/lists.js";
import type { Description } from "../../describe/description.js";
import { boxFootprint, enclosing } from "../../geo/box.js";
import { override } from "../enrich/overrides.js";

/** One Description for the files of a group: all their variables, over all their space and time. */
export function combine([first, ...others]: [Description, ...Description[]]): Description {
  if (others.length === 0) return first;
  const all = [first, ...others];
  const footprints = uniqueBy(all.map(({ footprint }) => footprint).filter(isDefined), (footprint) =>
    JSON.stringify(footprint),
  );
  const box = footprints.length > 1 ? enclosing(footprints.map(({ bbox }) => bbox)) : undefined;
  const times = uniqueBy(all.map(({ time }) => time).filter(isDefined), ({ start, end }) => start + end);
  const combined: Description = {
    ...first,
    guessed: undefined,
    attributes: agreed(all.map(({ attributes }) => attributes)),
    dimensions: uniqueBy(
      all.flatMap(({ dimensions }) => dimensions),
      ({ name }) => name,
    ).sort((a, b) => byText(a.name, b.name)),
    variables: uniqueBy(
      all.flatMap(({ variables }) => variables),
      ({ name }) => name,
    ).sort((a, b) => byText(a.name, b.name)),
    footprint: footprints[0],
    time: times[0],
    referenceTime: all.every(({ referenceTime }) => referenceTime === first.referenceTime)
      ? first.referenceTime
      : undefined,
    crs: all.every(({ crs }) => isDeepStrictEqual(crs, first.crs)) ? first.crs : undefined,
  };
  override(combined, "the files of the group", {
    footprint: box && boxFootprint(box),
    time: times.length > 1 ? spanning(times) : undefined,
  });
  combined.guessed = all.reduceRight((guesses, { guessed }) => ({ ...guesses, ...guessed }), {});
  return combined;
}

/** The entries on which all records agree. */
export function agreed<T>([first = {}, ...others]: Record<string, T>[]): Record<string, T> {
  return Object.fromEntries(
    Object.entries(first).filter(([name, value]) => others.every((other) => String(other[name]) === String(value))),
  );
}
