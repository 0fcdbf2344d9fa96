import { isGrid } from "../../../cf/coordinates/projected.js";
import type { Coordinate, Projected } from "../../../cf/coordinates/types.js";
import { isAngular } from "../../../cf/crs/crs.js";
import { nativeCrsOf, projectionsOf, type Projection } from "../../../cf/crs/projection.js";
import { unitsOf } from "../../../cf/variable.js";
import { compact } from "../../../common/json.js";
import { cloudOf, positionCount } from "../../../geo/cloud.js";
import { rangeOf } from "../../../geo/longitude.js";
import { stationsFootprint } from "../../../geo/positions.js";
import { projectedFootprint, type Range, type Unproject } from "../../../geo/projected.js";
import type { Footprint, Position } from "../../../geo/types.js";
import { guess, rejected, type Candidate, type Area } from "../../reading.js";
import { gridOf, summaryOf } from "../axes.js";
import type { Measured, Measuring } from "./grid.js";
import { partsFootprint, readParts, type PartValues } from "./points.js";
import { spellingsOf, tieIn, vote } from "./projection-vote.js";

/** The files of an archive mostly share one grid, and tracing its outline takes thousands of projections. */
const outlines = new Map<string, Footprint | undefined>();

function outlineOf(key: string, unproject: Unproject, xs: Range, ys: Range): Footprint | undefined {
  if (outlines.size > 100) outlines.clear();
  if (!outlines.has(key)) outlines.set(key, projectedFootprint(unproject, xs, ys));
  return structuredClone(outlines.get(key));
}

async function pointsFootprint(
  unproject: Unproject,
  xs: Float64Array,
  ys: Float64Array,
  parts?: PartValues,
): Promise<Footprint | undefined> {
  const cloud = cloudOf(Array.from(xs, (x, index) => unproject(x, ys[index] ?? NaN) ?? [NaN, NaN]));
  if (positionCount(cloud) === 0) return undefined;
  return parts ? partsFootprint(cloud, parts) : stationsFootprint(cloud);
}

/** Axes with no unit and only small values may count the cells, or be in kilometres. Rotated ones are in degrees. */
function lackOfUnits({ x, y }: Projected, { crs }: Projection, extremes: number[]): string | undefined {
  const isSmall = extremes.every((value) => Math.abs(value) < 10_000);
  if (unitsOf(x) || x.compute || !isSmall || isAngular(crs)) return undefined;
  return `${x.name} and ${y.name} have no units, and were taken to be in those of the CRS`;
}

/**
 * The footprint of projected or rotated coordinates.
 *
 * @param corners the file's own corner positions, if it has any, which a projection must reproduce to be believed
 * @returns the measurement, and the spellings of the projection that were passed over
 */
export async function measureProjected(
  { values, file, useBounds }: Measuring,
  projected: Projected,
  corners: Promise<Position[] | undefined> | undefined,
): Promise<Measured & { outvoted?: Candidate<Area>[] }> {
  const { x, y, mapping, origin } = projected;
  const edgesOf = async ({ bounds }: Coordinate): Promise<number[]> =>
    useBounds && bounds ? [...(await values.numbers(bounds))] : [];
  const [xs, ys, xEdges, yEdges, parts, known = []] = await Promise.all([
    values.series(x),
    values.series(y),
    edgesOf(x),
    edgesOf(y),
    readParts(values, projected.parts),
    corners,
  ]);
  const basis = `coordinates ${x.name}, ${y.name} and grid mapping ${mapping.name}`;
  const axes: Measured["axes"] = [
    [x.name, summaryOf(x, xs)],
    [y.name, summaryOf(y, ys)],
  ];
  const failed = (reason: string): Measured => ({ finding: rejected(basis, reason), axes });
  const [xRange, yRange] = [rangeOf(xs.values), rangeOf(ys.values)];
  if (![...xRange, ...yRange].every(Number.isFinite)) return failed("an axis has no values");
  const units = unitsOf(x);
  const projections = await projectionsOf(mapping.attributes, units, origin);
  if (projections.length === 0) return failed(`the projection, or its unit "${units ?? ""}", is unknown or incomplete`);

  const { winners, losers, chosen } = await vote(projections, projected, { xs: xRange, ys: yRange, known });
  const [projection, ...agreeing] = chosen;
  const isChecked = known.length > 0;
  if (!projection && isChecked) return failed("the projection does not give the file's own longitudes and latitudes");
  if (!projection) return failed("the grid lies off the Earth");

  const [xOuter, yOuter] = [rangeOf([...xRange, ...xEdges]), rangeOf([...yRange, ...yEdges])];
  const key = JSON.stringify([projection.crs, origin, units, xOuter, yOuter]);
  const footprint = isGrid(projected)
    ? outlineOf(key, projection.unproject, xOuter, yOuter)
    : await pointsFootprint(projection.unproject, xs.values, ys.values, parts);
  if (!footprint) return failed("the grid lies off the Earth");

  const crs = nativeCrsOf(mapping.attributes, [projection, ...agreeing]);
  const grid = gridOf(file.structure, { ...xs, axis: x }, { ...ys, axis: y }, crs.scale);
  const doubt = tieIn(winners, losers) ?? projected.doubt ?? lackOfUnits(projected, projection, [...xRange, ...yRange]);
  return {
    finding: {
      basis,
      trust: "measured",
      value: { footprint, crs: compact({ ...crs, ...grid }) },
      caveat: isChecked ? undefined : guess(doubt),
    },
    outvoted: losers.map((camp) =>
      rejected(
        `the ${spellingsOf(camp)} of grid mapping ${mapping.name}`,
        `contradicted by its ${spellingsOf(winners)}`,
      ),
    ),
    axes,
  };
}
