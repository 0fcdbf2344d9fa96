import type { CfFile } from "../../../cf/coordinates/coordinates.js";
import type { Georeference, Positions } from "../../../cf/coordinates/types.js";
import { groupOf, longDimensions } from "../../../cf/variable.js";
import { groupBy, uniqueBy } from "../../../common/lists.js";
import { boxFootprint, enclosing, GLOBE } from "../../../geo/box.js";
import { tracksFootprint } from "../../../geo/positions.js";
import type { Footprint, Geometry, Position } from "../../../geo/types.js";
import { polygonsOf, unionFootprint, type Rings } from "../../../geo/union.js";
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

/** Points, lines or areas together, if all are of one kind. */
async function merged(geometries: Geometry[]): Promise<Footprint | undefined> {
  const points: Position[] = [];
  const lines: Position[][] = [];
  const areas: Rings[] = [];
  for (const geometry of geometries) {
    if (geometry.type === "Point") points.push(geometry.coordinates);
    if (geometry.type === "MultiPoint") points.push(...geometry.coordinates);
    if (geometry.type === "LineString") lines.push(geometry.coordinates);
    if (geometry.type === "MultiLineString") lines.push(...geometry.coordinates);
    areas.push(...polygonsOf(geometry));
  }
  if (areas.length > 0) return points.length + lines.length === 0 ? unionFootprint(areas, 0.005) : undefined;
  return tracksFootprint([...lines, ...points.map((point) => [point])]);
}

/** Where any of the measured parts of a dataset is. */
async function combined(tried: Measured[], parts: string): Promise<Measured[]> {
  const found = tried.filter(({ finding }) => finding.value);
  const areas = uniqueBy(
    found.flatMap(({ finding }) => finding.value ?? []),
    ({ footprint }) => JSON.stringify(footprint),
  );
  const [first, second] = areas;
  if (!first || found.length === 1) return tried;
  const box = enclosing(areas.map(({ footprint }) => footprint.bbox)) ?? GLOBE;
  const value = second
    ? { footprint: (await merged(areas.map(({ footprint }) => footprint.geometry))) ?? boxFootprint(box) }
    : first;
  const caveat = found.find(({ finding }) => finding.caveat)?.finding.caveat;
  const finding: Candidate<Area> = {
    basis: `coordinates in ${found.length} ${parts}`,
    trust: "measured",
    value,
    caveat,
  };
  return [{ finding, axes: found.flatMap(({ axes = [] }) => axes) }];
}

/** The groups of a file may be the beams of one instrument or the stations of a network: it is where any of them is. */
async function measureGroups(measuring: Measuring, positions: Positions[]): Promise<Measured[]> {
  const groups = [...groupBy(positions, ({ lon }) => groupOf(lon.name)).values()];
  const byGroup = await Promise.all(groups.map((group) => measuring.values.attempt(measureFirst(measuring, group))));
  return combined(
    byGroup.flatMap((measured) => measured ?? []),
    "groups",
  );
}

async function measureGeoreference(measuring: Measuring, georeference: Georeference): Promise<Measured[]> {
  const { values, useBounds } = measuring;
  const positions = georeference.positions.filter(({ lon, lat }) => lon.shape && lat.shape);
  const { projected } = georeference;
  if (!projected?.x.shape || !projected.y.shape) return measureGroups(measuring, positions);

  const [main] = positions;
  const plane = [...projected.x.dimensions, ...projected.y.dimensions];
  const isSameGrid =
    main !== undefined &&
    main.lon.dimensions.length > 1 &&
    longDimensions(main.lon)
      .slice(-2)
      .every((name) => plane.includes(name));
  // A projection spares reading a grid's positions, and follows the curve of its edge between them.
  const wantsVertices = useBounds && main?.lon.bounds && !projected.x.bounds;
  const prefersPositions = !isSameGrid || main.layout !== "curvilinear" || wantsVertices;
  const direct = prefersPositions ? await measureGroups(measuring, positions) : [];
  const area = direct.find(({ finding }) => finding.value)?.finding.value;
  if (area && !isSameGrid) return direct;

  const corners = isSameGrid ? values.attempt(readCorners(values, main)) : undefined;
  const { outvoted = [], ...measured } = await measureProjected(measuring, projected, corners);
  if (area) {
    area.crs = measured.finding.value?.crs;
    return direct.map((one) => ({ ...one, axes: measured.axes }));
  }
  const tried = [...outvoted.map((finding) => ({ finding })), measured];
  return measured.finding.value || prefersPositions
    ? tried
    : [...tried, ...(await measureGroups(measuring, positions))];
}

/** Where a dataset is, from the values of its coordinates: all that was tried, the last of which is the best. */
export async function measureSpace(values: ValueReader, file: CfFile, useBounds: boolean): Promise<Measured[]> {
  const measuring = { values, file, useBounds };
  if (!file.readGrids) return measureGeoreference(measuring, file);
  const grids = await file.readGrids(values);
  return combined((await Promise.all(grids.map((grid) => measureGeoreference(measuring, grid)))).flat(), "grids");
}
