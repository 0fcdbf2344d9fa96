import type { CfFile } from "../../../cf/coordinates/coordinates.js";
import type { Positions } from "../../../cf/coordinates/types.js";
import { groupOf, longDimensions } from "../../../cf/variable.js";
import { groupBy, uniqueBy } from "../../../common/lists.js";
import { boxFootprint, enclosing } from "../../../geo/box.js";
import { cloudOf } from "../../../geo/cloud.js";
import { stationsFootprint } from "../../../geo/positions.js";
import type { Footprint, Position } from "../../../geo/types.js";
import type { Candidate, Area } from "../../reading.js";
import { measureCurvilinear, readCorners } from "./curvilinear.js";
import { measureGrid, type Measured, type Measuring } from "./grid.js";
import { measurePoints } from "./points.js";
import { measureProjected } from "./projected.js";
import type { ValueReader } from "../values.js";

async function measurePositions(measuring: Measuring, positions: Positions): Promise<Measured> {
  const { values, useBounds } = measuring;
  const basis = `coordinates ${positions.lon.name}, ${positions.lat.name}`;
  if (positions.layout === "grid") return measureGrid(measuring, positions, basis);
  const measure = positions.layout === "curvilinear" ? measureCurvilinear : measurePoints;
  const finding = await values.stepDown(positions.lon, (thin) =>
    measure(values, { ...positions, lon: thin(positions.lon), lat: thin(positions.lat) }, basis, useBounds),
  );
  return { finding };
}

/** Tries each pair in turn, until one holds a position. */
async function measureFirst(measuring: Measuring, candidates: Positions[]): Promise<Measured[]> {
  const tried: Measured[] = [];
  for (const positions of candidates) {
    tried.push(await measurePositions(measuring, positions));
    if (tried.at(-1)?.finding.value) break;
  }
  return tried;
}

function union(footprints: [Footprint, ...Footprint[]]): Footprint {
  const distinct = uniqueBy(footprints, (footprint) => JSON.stringify(footprint));
  if (distinct.length === 1) return footprints[0];
  const points = distinct.flatMap(({ geometry }): Position[] =>
    geometry.type === "Point" ? [geometry.coordinates] : [],
  );
  if (points.length === distinct.length) return stationsFootprint(cloudOf(points));
  return boxFootprint(enclosing(distinct.map(({ bbox }) => bbox)) ?? footprints[0].bbox);
}

/** The groups of a file may be the beams of one instrument or the stations of a network: it is where any of them is. */
async function measureGroups(measuring: Measuring, positions: Positions[]): Promise<Measured[]> {
  const groups = [...groupBy(positions, ({ lon }) => groupOf(lon.name)).values()];
  const byGroup = await Promise.all(groups.map((group) => measuring.values.attempt(measureFirst(measuring, group))));
  const tried = byGroup.flatMap((measured) => measured ?? []);
  const found = tried.filter(({ finding }) => finding.value);
  const [main, ...others] = found.flatMap(({ finding }) => finding.value?.footprint ?? []);
  if (!main || others.length === 0) return tried;
  const finding: Candidate<Area> = {
    basis: `coordinates in ${found.length} groups`,
    trust: "measured",
    value: { footprint: union([main, ...others]) },
    caveat: found.find((one) => one.finding.caveat)?.finding.caveat,
  };
  return [{ finding, axes: found.flatMap(({ axes = [] }) => axes) }];
}

/** Where a dataset is, from the values of its coordinates: all that was tried, the last of which is the best. */
export async function measureSpace(values: ValueReader, file: CfFile, useBounds: boolean): Promise<Measured[]> {
  const positions = file.positions.filter(({ lon, lat }) => lon.shape && lat.shape);
  const { projected } = file;
  const measuring = { values, file, useBounds };
  if (!projected?.x.shape || !projected.y.shape) return measureGroups(measuring, positions);

  // A projection spares reading a grid's positions, and follows the curve of its edge between them.
  const [main] = positions;
  const plane = [...projected.x.dimensions, ...projected.y.dimensions];
  const isSameGrid =
    main?.layout === "curvilinear" &&
    longDimensions(main.lon)
      .slice(-2)
      .every((name) => plane.includes(name));
  const wantsVertices = useBounds && main?.lon.bounds && !projected.x.bounds;
  if (main && (!isSameGrid || wantsVertices)) {
    const direct = await measureGroups(measuring, positions);
    if (direct.some(({ finding }) => finding.value)) return direct;
  }
  const corners = main && isSameGrid ? values.attempt(readCorners(values, main)) : undefined;
  const { outvoted = [], ...measured } = await measureProjected(measuring, projected, corners);
  const tried = [...outvoted.map((finding) => ({ finding })), measured];
  return measured.finding.value || !isSameGrid ? tried : [...tried, ...(await measureGroups(measuring, positions))];
}
