// Which track each position belongs to (CF chapter 9), or which line or polygon (chapter 7.5).
import { baseName, longDimensions, sizeOf, unitsOf, type Variable } from "../variable.js";
import type { Structure } from "./structure.js";
import type { Coordinate, Parts, StoredValues } from "./types.js";

/** Dimensions that count things which are each somewhere else, and not the rows or columns of a grid. */
export const COUNTS_STATIONS = /^n?_?(stations?|sites?|locations?|buoys?|gauges?|moorings?)(_?(id|index))?$/i;
export const COUNTS_TRACKS = /^n?_?(traj(ector(y|ies))?|particles?|drifters?|floats?|storms?)(_?(id|index))?$/i;
const TRACK_ID = /^(track|traj(ectory)?|drifter|float|platform|storm|particle|buoy)(_?(id|number|index|code))?$/i;

const indexLike = (positions: Variable, name: string, compute: Coordinate["compute"]): Coordinate => ({
  ...positions,
  name,
  attributes: {},
  compute,
});

/** From the number of positions in each part, which follow one another. */
export function indexByCounts(positions: Variable, counts: Variable | undefined): Coordinate {
  return indexLike(positions, counts?.name ?? positions.name, async (stored) => {
    const index = new Float64Array(sizeOf(positions));
    let start = 0;
    for (const [part, count] of (counts ? await stored.numbers(counts) : []).entries()) {
      if (count > 0) index.fill(part, start, (start += count));
    }
    return index;
  });
}

function indexByDimension(positions: Variable, dimension: string): Coordinate {
  const { shape = [], dimensions } = positions;
  const axis = dimensions.indexOf(dimension);
  const stride = shape.slice(axis + 1).reduce((size, length) => size * length, 1);
  const partOf = (_: number, index: number): number => Math.floor(index / stride) % (shape[axis] ?? 1);
  return indexLike(positions, dimension, () => new Float64Array(sizeOf(positions)).map(partOf));
}

function indexByName(positions: Variable, names: Variable): Coordinate {
  return indexLike(positions, names.name, async (stored: StoredValues) => {
    const texts = await stored.strings(names);
    const lastSeen = new Map(texts.map((text, index) => [text, index]));
    return texts.map((text) => lastSeen.get(text) ?? NaN);
  });
}

function trackIndex(lon: Variable, structure: Structure): Coordinate | undefined {
  const along = longDimensions(lon);
  const ids = structure.variables.filter(({ attributes }) => attributes["cf_role"] === "trajectory_id");
  if (along.length > 1) {
    const counted = ids.flatMap(longDimensions).find((name) => along.includes(name));
    const named = along.find((name) => COUNTS_TRACKS.test(baseName(name)));
    return indexByDimension(lon, counted ?? named ?? along.find((name) => !/time|obs/i.test(name)) ?? along[0] ?? "");
  }
  const counts = structure.variables.find(
    ({ attributes }) => attributes["sample_dimension"] === baseName(along[0] ?? ""),
  );
  if (counts)
    return sizeOf(counts) > 1 && !/profile/i.test(counts.dimensions.join()) ? indexByCounts(lon, counts) : undefined;
  const beside = structure.variables.filter(
    ({ dimensions, shape }) => shape && dimensions.join() === lon.dimensions.join(),
  );
  const id =
    beside.find(({ attributes }) => "instance_dimension" in attributes) ??
    beside.find((one) => ids.includes(one)) ??
    // An aircraft's `track` is its course, and has units.
    beside.find((one) => TRACK_ID.test(baseName(one.name)) && (unitsOf(one) ?? "1") === "1");
  return id?.type === "string" ? indexByName(lon, id) : id;
}

/** How the positions of a file with several tracks are told apart, if it says. */
export function findTracks(lon: Variable, structure: Structure): Parts | undefined {
  const index = trackIndex(lon, structure);
  return index && { kind: "line", index };
}
