import { projectionOf } from "../cf/projection.js";
import { sizeOf, textOf, type Variable } from "../cf/variable.js";
import { isDefined } from "../common/lists.js";
import { nearest, rangeOf, unwrap } from "../geo/longitude.js";
import { stationsFootprint, trackFootprint } from "../geo/positions.js";
import { projectedFootprint, type Unproject } from "../geo/projected.js";
import type { Footprint, Position } from "../geo/types.js";
import { rejected, TRUST, type Finding, type Place } from "./finding.js";
import { denoise, gridPlace } from "./grid.js";
import type { Header } from "./header.js";
import { meshFootprint, meshOf, positionsOf } from "./measure-mesh.js";
import { ends, read, readSeries, type Sampler } from "./sampler.js";

const MOST_POSITIONS = { track: 5000, points: 20_000 };

/** The outer cell bounds of an axis, if they are wanted, declared and whole. */
type Edges = (axis: Variable) => Promise<number[] | undefined>;

/** Takes the jump out of an axis such as 350 … 359, 0 … 10, keeping it within ±360. */
function withoutJump(lons: number[]): number[] {
  const smooth = unwrap(lons.map((lon) => [lon, 0])).map(([lon]) => lon);
  const turn = Math.max(...smooth) > 360 && Math.max(...lons) <= 360 ? 360 : 0;
  return smooth.map((lon) => lon - turn);
}

async function measureGrid(sampler: Sampler, lon: Variable, lat: Variable, edgesOf: Edges): Promise<Finding<Place>> {
  const [outer, lats, lonEdges, latEdges] = await Promise.all([
    read(sampler, lon, ends),
    read(sampler, lat, ends),
    edgesOf(lon),
    edgesOf(lat),
  ]);
  const basis = `coordinates ${lon.name}, ${lat.name}`;
  if (outer.length === 0 || lats.length === 0) return rejected(basis, "an axis has no values");
  // An axis that ends below its start either descends or jumps at the seam; only the values between can tell.
  const falls = (outer[0] ?? 0) > (outer.at(-1) ?? 0) && sizeOf(lon) > 2;
  const lons = falls ? withoutJump(await readSeries(sampler, lon, 16)) : outer;
  const edges = lonEdges?.map((edge, index) => nearest(edge, (index < 2 ? lons[0] : lons.at(-1)) ?? edge));
  return gridPlace(basis, lon, lat, lons, lats, { lons: edges, lats: latEdges });
}

/** The files of an archive mostly share one grid, and tracing its outline takes thousands of projections. */
const outlines = new Map<string, Footprint | undefined>();

function outlineOf(
  key: string,
  unproject: Unproject,
  xs: [number, number],
  ys: [number, number],
): Footprint | undefined {
  if (outlines.size > 100) outlines.clear();
  if (!outlines.has(key)) outlines.set(key, projectedFootprint(unproject, xs, ys));
  return structuredClone(outlines.get(key));
}

const agree = ([lon, lat]: Position, [otherLon, otherLat]: Position): boolean =>
  Math.hypot((nearest(lon, otherLon) - otherLon) * Math.cos((lat * Math.PI) / 180), lat - otherLat) < 0.02;

/** @param corners the file's own corner positions, which a grid mapping must reproduce to be believed */
async function measureProjected(
  sampler: Sampler,
  { axes: { x, y, mapping } }: Header,
  edgesOf: Edges,
  corners: Promise<Position[]>,
): Promise<Finding<Place>[]> {
  if (!x || !y || !mapping || x.dimensions[0] === y.dimensions[0]) return corners.then(() => []);
  const [xs, ys, xEdges, yEdges, known] = await Promise.all([
    read(sampler, x, ends),
    read(sampler, y, ends),
    edgesOf(x),
    edgesOf(y),
    corners,
  ]);
  const basis = `coordinates ${x.name}, ${y.name} and grid mapping ${mapping.name}`;
  if (xs.length === 0 || ys.length === 0 || ![...xs, ...ys].every(Number.isFinite))
    return [rejected(basis, "an axis has no values")];
  const units = textOf(x.attributes, "units");
  const projection = await projectionOf(mapping.attributes, units);
  if (!projection) return [rejected(basis, `the projection, or its unit "${units}", is unknown or incomplete`)];
  const projected = xs.flatMap((east) => ys.flatMap((north) => [projection.unproject(east, north)].filter(isDefined)));
  if (!known.every((corner) => projected.some((position) => agree(corner, position)))) {
    return [rejected(basis, "the projection does not give the file's own longitudes and latitudes")];
  }
  const [xRange, yRange] = [rangeOf(xEdges ?? xs), rangeOf(yEdges ?? ys)];
  const footprint = outlineOf(
    JSON.stringify([mapping.attributes, units, xRange, yRange]),
    projection.unproject,
    xRange,
    yRange,
  );
  if (!footprint) return [rejected(basis, "the grid lies off the Earth")];
  const extents = new Map([
    [x.name, rangeOf(xs.map((value) => denoise(value, x)))],
    [y.name, rangeOf(ys.map((value) => denoise(value, y)))],
  ]);
  return [{ basis, trust: TRUST.exact, value: { footprint, extents, wkt2: projection.wkt2 } }];
}

/** Where a dataset is, from its coordinate values. */
export async function measureSpace(sampler: Sampler, header: Header, useBounds: boolean): Promise<Finding<Place>[]> {
  const { layout, axes } = header;
  const { lon, lat } = axes;
  const edgesOf: Edges = async (axis) => {
    const bounds = useBounds ? axes.bounds.get(axis) : undefined;
    const values = bounds ? await read(sampler, bounds, ends) : [];
    return values.length > 0 && values.every(Number.isFinite) ? values : undefined;
  };
  if (!layout || !lon?.shape || !lat?.shape) return measureProjected(sampler, header, edgesOf, Promise.resolve([]));
  if (layout === "grid") return [await measureGrid(sampler, lon, lat, edgesOf)];

  const basis = `coordinates ${lon.name}, ${lat.name}`;
  const found = (footprint: Footprint | undefined): Finding<Place> =>
    footprint ? { basis, trust: TRUST.exact, value: { footprint } } : rejected(basis, "they hold no valid position");
  if (layout === "mesh") {
    const mesh = meshOf(sampler, lon, lat);
    const corners =
      axes.mapping && axes.x && axes.y ? mesh.sample(ends(mesh.rows), ends(mesh.columns)) : Promise.resolve([]);
    const projected = await measureProjected(
      sampler,
      header,
      edgesOf,
      corners.then((rows) => rows.flat().filter(isDefined)),
    );
    return projected.some(({ value }) => value) ? projected : [...projected, found(await meshFootprint(mesh))];
  }
  const series = async (axis: Variable): Promise<number[]> =>
    (await readSeries(sampler, axis, MOST_POSITIONS[layout])).map((value) => denoise(value, axis));
  const positions = positionsOf(...(await Promise.all([series(lon), series(lat)])))
    .filter(isDefined)
    .filter(([east]) => Math.abs(east) <= 360);
  return [
    found(
      positions.length === 0
        ? undefined
        : layout === "track"
          ? trackFootprint(positions)
          : stationsFootprint(positions),
    ),
  ];
}
