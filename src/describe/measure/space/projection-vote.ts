// A grid mapping may spell its projection in several ways. These vote, once the file's own corners have had their say.
import type { Projection } from "../../../cf/crs/projection.js";
import { isDefined } from "../../../common/lists.js";
import { arcBetween } from "../../../geo/sphere.js";
import type { Position } from "../../../geo/types.js";

export type Range = [number, number];

/** A projection must give the file's own corners to within this many degrees. */
const SAME_CORNER = 0.02;
/** Spellings that differ by no more than a sphere does from an ellipsoid mean the same. */
const SAME_PROJECTION = 0.3;

/** The corners of a grid, and a point off its middle, which may be a pole that every spelling agrees on. */
function probesOf({ unproject }: Projection, xs: Range, ys: Range): (Position | undefined)[] {
  const inner = unproject(0.6 * xs[0] + 0.4 * xs[1], 0.6 * ys[0] + 0.4 * ys[1]);
  return [...xs.flatMap((x) => ys.map((y) => unproject(x, y))), inner];
}

/** The spellings of a projection in groups that agree, the largest group first. */
function campsOf(projections: Projection[], xs: Range, ys: Range): Projection[][] {
  const found: { probes: (Position | undefined)[]; members: Projection[] }[] = [];
  for (const projection of projections) {
    const probes = probesOf(projection, xs, ys);
    if (!probes.some(isDefined) && projections.length > 1) continue;
    const isSame = (other: Position | undefined, index: number): boolean => {
      const own = probes[index];
      return own && other ? arcBetween(own, other) < SAME_PROJECTION : own === other;
    };
    const camp = found.find((one) => one.probes.every(isSame));
    if (camp) camp.members.push(projection);
    else found.push({ probes, members: [projection] });
  }
  return found.map(({ members }) => members).sort((a, b) => b.length - a.length);
}

export const spellingsOf = (camp: Projection[]): string => camp.map(({ spelling }) => spelling).join(" and ");

export function tieIn(winners: Projection[], losers: Projection[][]): string | undefined {
  const rivals = losers.find(({ length }) => length === winners.length);
  return (
    rivals && `its grid mapping's ${spellingsOf(winners)} and ${spellingsOf(rivals)} disagree, and the first was taken`
  );
}

/** How far a projection is from the corners which the file itself gives. */
export function missOf(projection: Projection, corners: Position[], xs: Range, ys: Range): number {
  const probes = probesOf(projection, xs, ys).filter(isDefined);
  return Math.max(0, ...corners.map((corner) => Math.min(...probes.map((probe) => arcBetween(corner, probe)))));
}

/** The camps of those spellings that reproduce the file's own corners, if it gives any. */
export function vote(projections: Projection[], corners: Position[], xs: Range, ys: Range): Projection[][] {
  return campsOf(
    projections.filter((projection) => missOf(projection, corners, xs, ys) < SAME_CORNER),
    xs,
    ys,
  );
}
