import {
  baseName,
  groupOf,
  isCoordinateVariable,
  longDimensions,
  namesOf,
  sizeOf,
  textOf,
  type Attributes,
  type Variable,
} from "../variable.js";
import { hasUnitsOfOther, isPlainlyNamed, namedKind } from "./axis-kind.js";
import { COUNTS_STATIONS, COUNTS_TRACKS, findTracks } from "./parts.js";
import type { Structure } from "./structure.js";
import type { Layout, Positions, Projected } from "./types.js";

interface Pair {
  lon: Variable;
  lat: Variable;
  /** How much data it places. */
  weight: number;
  /** Some data variable has it among its coordinates. */
  declared: boolean;
}

/** Words for the position of something other than the data. */
const ELSEWHERE =
  /nadir|sub_?(point|sat|solar)|satellite|spacecraft|^sc_?l|origin|pole|projection|first grid|crossing/i;
const NOT_A_POSITION = /\b(fake|dummy|index)\b/i;

const sameDimensions = (a: Variable, b: Variable): boolean => longDimensions(a).join() === longDimensions(b).join();
const canPair = (lon: Variable, lat: Variable): boolean =>
  sameDimensions(lon, lat) || (longDimensions(lon).length <= 1 && longDimensions(lat).length <= 1);

/** The latitude that goes with a longitude which no data variable names: its twin by name, else by dimensions. */
function partnerOf(lon: Variable, lats: Variable[]): Variable | undefined {
  const stem = ({ name }: Variable): string => name.toLowerCase().replace(/longitude|latitude|long?|lat/g, "");
  const near = lats.filter((lat) => groupOf(lat.name) === groupOf(lon.name) && canPair(lon, lat));
  return (
    near.find((lat) => stem(lat) === stem(lon)) ??
    near.find((lat) => sameDimensions(lon, lat)) ??
    near.find((lat) => isCoordinateVariable(lon) && isCoordinateVariable(lat))
  );
}

/** Whether a pair could place a variable that names no coordinates. */
function fits({ lon, lat }: Pair, variable: Variable): boolean {
  const dimensions = [...longDimensions(lon), ...longDimensions(lat)];
  if (dimensions.length === 0) return variable.name.startsWith(groupOf(lon.name));
  return dimensions.every((name) => variable.dimensions.includes(name));
}

function weighedPairs(structure: Structure): Pair[] {
  const real = (variable: Variable): boolean => !NOT_A_POSITION.test(textOf(variable.attributes, "long_name") ?? "");
  const [lons, lats] = [structure.ofKind("lon").filter(real), structure.ofKind("lat").filter(real)];
  const pairs: Pair[] = [];
  const pairOf = (lon: Variable, lat: Variable): Pair => {
    const known = pairs.find((pair) => pair.lon === lon && pair.lat === lat);
    const pair = known ?? { lon, lat, weight: 0, declared: false };
    if (!known) pairs.push(pair);
    return pair;
  };
  for (const lon of lons) {
    const lat = partnerOf(lon, lats);
    if (lat) pairOf(lon, lat);
  }
  for (const variable of structure.data) {
    // Auxiliary coordinates come first: beside them, a dimension's own axis is only nominal.
    const named = structure.namedCoordinates(variable);
    const coordinates = [...named.filter((one) => !isCoordinateVariable(one)), ...structure.axesOf(variable), ...named];
    const lon = coordinates.find((one) => lons.includes(one));
    const lat = lon && coordinates.find((one) => lats.includes(one) && canPair(lon, one));
    const size = Math.max(sizeOf(variable), 1);
    if (lon && lat) {
      const pair = pairOf(lon, lat);
      pair.weight += size;
      pair.declared = true;
      continue;
    }
    for (const pair of pairs.filter((one) => fits(one, variable))) pair.weight += size / (isOnePlace(pair) ? 4 : 2);
  }
  return pairs;
}

const isOnePlace = ({ lon, lat }: Pair): boolean => sizeOf(lon) === 1 && sizeOf(lat) === 1;

const isElsewhere = ({ lon, declared }: Pair): boolean =>
  !declared && !isPlainlyNamed(lon) && ELSEWHERE.test(namesOf(lon));

/** Degrees east alone do not make a position: the parameters of a projection have them too. */
function mayPlaceData(pair: Pair, projected: Projected | undefined): boolean {
  const { lon, lat } = pair;
  if (isOnePlace(pair) && (isElsewhere(pair) || (projected && sizeOf(projected.x) * sizeOf(projected.y) > 1)))
    return false;
  const isNamed = namedKind(lon) === "lon" || "standard_name" in lon.attributes;
  return pair.declared || isNamed || (isCoordinateVariable(lon) && isCoordinateVariable(lat)) || !isOnePlace(pair);
}

function positionLayoutOf(lon: Variable, lat: Variable, structure: Structure): Layout {
  const along = longDimensions(lon);
  if (along.length === 0 || !sameDimensions(lon, lat)) return "grid";
  const feature = structure.featureType ?? "";
  const counts = (things: RegExp): boolean => along.some((name) => things.test(baseName(name)));
  if (feature.includes("trajectory") && along.length <= 2) return "track";
  if (/trajectory|point|station|timeseries|profile/.test(feature)) return "points";
  if (along.length === 2 && counts(COUNTS_TRACKS)) return "track";
  if (along.length > 1) return counts(COUNTS_STATIONS) ? "points" : "curvilinear";
  const runsWithTime = structure.ofKind("time").some((time) => sameDimensions(time, lon));
  if (runsWithTime && !counts(COUNTS_STATIONS)) return "track";
  return "bounds" in lon.attributes ? "mesh" : "points";
}

/** A longitude and a latitude with their bounds and their arrangement, and any attributes that a convention puts right. */
export function positionsOf(lon: Variable, lat: Variable, structure: Structure, amended?: Attributes): Positions {
  const layout = positionLayoutOf(lon, lat, structure);
  const parts = layout === "track" ? findTracks(lon, structure) : undefined;
  return { lon: structure.coordinate(lon, amended), lat: structure.coordinate(lat, amended), layout, parts };
}

function doubtAbout(pair: Pair): string | undefined {
  const { lon, lat } = pair;
  if (isElsewhere(pair)) return `${lon.name} may be where the instrument was, not the data`;
  const areSwapped = hasUnitsOfOther(lon) || hasUnitsOfOther(lat);
  return areSwapped
    ? `the units of ${lon.name} and ${lat.name} contradict their names, which were believed`
    : undefined;
}

/** The longitudes and latitudes that place a file's data, those that place most of it first. */
export function findPositions(structure: Structure, projected: Projected | undefined): Positions[] {
  const pairs = weighedPairs(structure)
    .filter((pair) => mayPlaceData(pair, projected))
    .sort(
      (a, b) =>
        Number(isElsewhere(a)) - Number(isElsewhere(b)) ||
        b.weight - a.weight ||
        Number(isPlainlyNamed(b.lon)) - Number(isPlainlyNamed(a.lon)),
    );
  const [main] = pairs;
  // Another group counts only if it holds a share of the data, and not just notes on it.
  const matters = (pair: Pair): boolean =>
    !main ||
    groupOf(pair.lon.name) === groupOf(main.lon.name) ||
    (pair.weight > main.weight / 100 && !isElsewhere(pair));
  return pairs
    .filter(matters)
    .map((pair) => ({ ...positionsOf(pair.lon, pair.lat, structure), doubt: doubtAbout(pair) }));
}
