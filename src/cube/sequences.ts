// Makes the sequences of a series from the cache, and says what is left out of them.
import { createHash } from "node:crypto";
import { warning, type Problem } from "../common/errors.js";
import { plural } from "../common/text.js";
import type { Cache } from "./cache.js";
import type { Member, Series } from "./candidates.js";
import { MOST_CUBES, sequencesOf, type LeftOut, type Sequence } from "./join.js";
import { differenceOf, digestOf, isSame, type ArrayLayout } from "./layout.js";

export const notInCube = (url: string, reason: string): Problem =>
  warning("NOT_IN_CUBE", url, `${url} is in no cube: it ${reason}.`);

function reasonOf(leftOut: LeftOut, cache: Cache): string {
  switch (leftOut.why) {
    case "overhangs":
      return "has chunks that reach past its last time, so no file can follow it";
    case "overlaps":
      return `overlaps ${cache.url(leftOut.other.id)} in time`;
    case "differs": {
      const difference = differenceOf(cache.layout(leftOut.file.layout), cache.layout(leftOut.other.layout));
      return `differs from ${cache.url(leftOut.other.id)} in ${difference}, and no other file is like it`;
    }
    case "alone":
      return "has no other file that it can be joined to";
    case "too many":
      return `is of a series whose layout changes too often; the ${MOST_CUBES} commonest have cubes`;
  }
}

/** The constants that are the same in all files. Each variable that is left out gets one warning. */
function constantsOf(files: Member[], cache: Cache, report: (problem: Problem) => void): ArrayLayout[] {
  let constants: ArrayLayout[] | undefined;
  const told = new Set<string>();
  for (const { id } of files) {
    const details = cache.details(id);
    const before = constants ?? details.constants;
    constants = before.filter((array) => details.constants.some((own) => isSame(own, array)));
    const differing = [...before, ...details.constants]
      .filter((array) => !constants?.some(({ name }) => name === array.name))
      .map(({ name }) => [name, "has no time, and is not the same in every file"]);
    for (const [name = "", reason] of [...details.omitted, ...differing]) {
      if (told.has(name)) continue;
      told.add(name);
      const url = cache.url(id);
      report(warning("NOT_IN_CUBE", url, `The cube of ${url} lacks its variable ${name}, which ${reason}.`));
    }
  }
  return constants ?? [];
}

function reportUnchecked(files: Member[], cache: Cache, report: (problem: Problem) => void): void {
  const unchecked = files.filter(({ id }) => cache.details(id).isUnchecked);
  if (!unchecked[0]) return;
  const url = cache.url(unchecked[0].id);
  const what = `A cube takes ${plural(unchecked.length, "file")} as stored, starting with ${url}`;
  report(warning("CUBE_UNCHECKED", url, `${what}: no service could show whether the server's NcML changes them.`));
}

function withDigest(array: ArrayLayout, files: Member[], cache: Cache): ArrayLayout {
  if (array.role !== "timeline") return array;
  const hash = createHash("sha256");
  for (const { id } of files)
    for (const value of cache.contents(id, array.name).values ?? []) hash.update(`${value}\0`);
  return { ...array, values: hash.digest("hex") };
}

export function sequencesIn(
  series: Series,
  members: Member[],
  cache: Cache,
  report: (problem: Problem) => void,
): Sequence[] {
  const { sequences, leftOut } = sequencesOf(members);
  for (const one of leftOut) report(notInCube(cache.url(one.file.id), reasonOf(one, cache)));
  return sequences.map((files) => {
    reportUnchecked(files, cache, report);
    const digest = files[0]?.layout ?? "";
    const layout = cache.layout(digest);
    const arrays = [
      ...layout.arrays.map((array) => withDigest(array, files, cache)),
      ...constantsOf(files, cache, report),
    ];
    return { key: digestOf([series.id, digest]), pattern: series.pattern, files, layout, arrays };
  });
}
