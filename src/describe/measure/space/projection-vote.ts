// A grid mapping may spell its projection in several ways. These vote, once the file's own corners have had their say.
import type { Projected } from "../../../cf/coordinates/types.js";
import { onUsualSpheres, projectionsOf, type Projection } from "../../../cf/crs/projection.js";
import { unitsOf } from "../../../cf/variable.js";
import { isDefined } from "../../../common/lists.js";
import type { Range } from "../../../geo/projected.js";
import { arcBetween } from "../../../geo/sphere.js";
import type { Position } from "../../../geo/types.js";

/** In degrees. */
const SAME_PLACE = 0.02;
/** Spellings that differ by no more than a sphere does from an ellipsoid mean the same. */
const SAME_PROJECTION = 0.3;

/** The corners of a grid, and a point off its middle, which may be a pole that every spelling agrees on. */
function probesOf({ unproject }: Projection, xs: Range, ys: Range): (Position | undefined)[] {
  const inner = unproject(0.6 * xs[0] + 0.4 * xs[1], 0.6 * ys[0] + 0.4 * ys[1]);
  return [...xs.flatMap((x) => ys.map((y) => unproject(x, y))), inner];
}

/** The spellings of a projection in groups that agree, the largest group first. */
function campsOf(projections: Projection[], { xs, ys }: Corners, slack: number): Projection[][] {
  const found: { probes: (Position | undefined)[]; members: Projection[] }[] = [];
  for (const projection of projections) {
    const probes = probesOf(projection, xs, ys);
    if (!probes.some(isDefined) && projections.length > 1) continue;
    const isSame = (other: Position | undefined, index: number): boolean => {
      const own = probes[index];
      return own && other ? arcBetween(own, other) < slack : own === other;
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

/** The ends of a grid's axes, and the positions that the file itself gives for its corners, if any. */
export interface Corners {
  xs: Range;
  ys: Range;
  known: Position[];
}

function missOf(projection: Projection, { xs, ys, known }: Corners): number {
  const probes = probesOf(projection, xs, ys).filter(isDefined);
  return Math.max(0, ...known.map((corner) => Math.min(...probes.map((probe) => arcBetween(corner, probe)))));
}

/** The spellings that give the file's own corners; failing that, its parameters on the sphere that gives them best. */
async function fitting(projections: Projection[], projected: Projected, corners: Corners): Promise<Projection[]> {
  const { x, mapping, origin, slack = SAME_PLACE } = projected;
  const fits = (projection: Projection): boolean => missOf(projection, corners) < slack;
  if (projections.some(fits)) return projections.filter(fits);
  const mappings = onUsualSpheres(mapping.attributes);
  const onSpheres = await Promise.all(mappings.map((one) => projectionsOf(one, unitsOf(x), origin)));
  const bestFirst = onSpheres.flat().sort((a, b) => missOf(a, corners) - missOf(b, corners));
  return bestFirst.slice(0, 1).filter(fits);
}

export interface Vote {
  winners: Projection[];
  losers: Projection[][];
  /** Of the winners, the most that agree closely: on the figure of the Earth, too. */
  chosen: Projection[];
}

export async function vote(projections: Projection[], projected: Projected, corners: Corners): Promise<Vote> {
  const [winners = [], ...losers] = campsOf(await fitting(projections, projected, corners), corners, SAME_PROJECTION);
  const [chosen = []] = campsOf(winners, corners, SAME_PLACE);
  return { winners, losers, chosen };
}
