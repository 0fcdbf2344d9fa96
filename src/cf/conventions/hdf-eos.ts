// HDF-EOS5, NASA's layout for Aura and other missions: swaths with times in TAI93, and grids defined in text.
import { asPositions, impliedMapping } from "../coordinates/projected.js";
import type { Structure } from "../coordinates/structure.js";
import type { Coordinate, Coordinates, Georeference, StoredValues } from "../coordinates/types.js";
import { baseName, groupOf, longDimensions, numbersIn, textOf, unitsOf, type Variable } from "../variable.js";
import { regularAxis, type Convention } from "./convention.js";

/** The months that began after a leap second, from 1993 on. */
const LEAPS = "1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01".split(" ");
const LEAPS_IN_TAI93 = LEAPS.map((month, earlier) => (Date.parse(month) - Date.UTC(1993, 0)) / 1000 + earlier);

/** TAI93 counts every second since 1993 began, and CF only those that are not leap seconds. */
function fromTai93(time: Variable): Coordinate {
  const utc = (seconds: number): number => seconds - LEAPS_IN_TAI93.filter((leap) => leap <= seconds).length;
  return {
    ...time,
    attributes: { units: "seconds since 1993-01-01" },
    compute: async (stored) => (await stored.numbers(time)).map((seconds) => (seconds > 0 ? utc(seconds) : NaN)),
  };
}

function isTai93(variable: Variable): boolean {
  const { name, type, attributes } = variable;
  const units = unitsOf(variable) ?? "s";
  const isTime = type === "double" && /time/i.test(baseName(name));
  const words = [name, units, textOf(attributes, "long_name"), textOf(attributes, "Title")].join();
  const isOfSwath = /Geolocation.Fields.Time$/i.test(name) && /^(s|sec\w*( since 1993-0?1-0?1.*)?)$/i.test(units);
  return isTime && (isOfSwath || (/TAI.?93/i.test(words) && !/ since (?!.*1993)/.test(units)));
}

function swathsOf({ variables }: Structure, found: Coordinates): Partial<Coordinates> | undefined {
  const times = variables.filter(
    (one) =>
      isTai93(one) && (found.times.valid.length === 0 || found.times.valid.some(({ name }) => name === one.name)),
  );
  if (times.length === 0) return undefined;
  const hasTimes = (lon: Variable): boolean =>
    times.some(
      (time) => groupOf(time.name) === groupOf(lon.name) && longDimensions(time).join() === longDimensions(lon).join(),
    );
  return {
    times: { valid: times.map(fromTai93) },
    positions: found.positions.map((one) =>
      one.layout === "points" && hasTimes(one.lon) ? { ...one, layout: "track" } : one,
    ),
  };
}

/** GCTP packs an angle as DDDMMMSSS.SS, and some writers leave it in plain degrees. */
function unpacked(angle: number): number {
  const size = Math.abs(angle);
  if (size <= 360) return angle;
  return Math.sign(angle) * (Math.floor(size / 1e6) + Math.floor((size % 1e6) / 1000) / 60 + (size % 1000) / 3600);
}

/** By GCTP's `SphereCode`. */
const FIGURES = new Map([
  [0, "+ellps=clrk66"],
  [8, "+ellps=GRS80"],
  [12, "+ellps=WGS84"],
  [19, "+R=6370997"],
  [20, "+R=6371228"],
  [21, "+R=6371007.181"],
  [22, "+a=6378273 +b=6356889.449"],
]);

/** PROJ text for a projection of the USGS's General Cartographic Transformation Package. */
function projTextOf(name: string, numbers: number[], sphere: number, zone: number): string {
  const [major = 0, minor = 0] = numbers;
  const angle = (index: number): number => unpacked(numbers[index] ?? 0);
  // The second is the semi-minor axis, or the square of the eccentricity with either sign.
  const semiMinor = Math.abs(minor) > 1 ? minor : major * Math.sqrt(1 - Math.abs(minor));
  const coded = name === "LAMAZ" || name === "SNSOID" ? FIGURES.get(sphere < 12 ? 19 : sphere) : FIGURES.get(sphere);
  const figure = major > 0 && name !== "UTM" ? `+a=${major} +b=${semiMinor}` : (coded ?? "+ellps=WGS84");
  const common = `+lon_0=${angle(4)} +x_0=${numbers[6] ?? 0} +y_0=${numbers[7] ?? 0} ${figure}`;
  const cone = `+lat_1=${angle(2)} +lat_2=${angle(3)} +lat_0=${angle(5)} ${common}`;
  const texts = new Map([
    ["UTM", `utm +zone=${Math.abs(zone) || NaN} ${zone < 0 ? "+south" : ""} ${figure}`],
    ["ALBERS", `aea ${cone}`],
    ["LAMCC", `lcc ${cone}`],
    ["MERCAT", `merc +lat_ts=${angle(5)} ${common}`],
    ["PS", `stere +lat_0=${angle(5) < 0 ? -90 : 90} +lat_ts=${angle(5)} ${common}`],
    ["TM", `tmerc +k=${numbers[2]} +lat_0=${angle(5)} ${common}`],
    ["LAMAZ", `laea +lat_0=${angle(5)} ${common}`],
    ["SNSOID", `sinu ${common}`],
    ["CEA", `cea +lat_ts=${angle(5)} ${common}`],
  ]);
  return `+proj=${name === "GEO" ? "longlat +datum=WGS84" : (texts.get(name) ?? name)}`;
}

function gridIn(text: string): Georeference {
  const valueOf = (key: string): string | undefined => new RegExp(`\\b${key}=[("]?([^)"\\n]*)`).exec(text)?.[1];
  const numbers = (key: string): number[] => numbersIn(valueOf(key));
  const projection =
    valueOf("Projection")
      ?.trim()
      .replace(/^(HE5_)?GCTP_/, "") ?? "";
  const corners = [...numbers("UpperLeftPointMtrs"), ...numbers("LowerRightMtrs")];
  // Corners that are given as `DEFAULT` stand for the globe.
  const inDegrees = corners.length > 0 ? corners.map(unpacked) : [-180, 90, 180, -90];
  const [left = NaN, top = NaN, right = NaN, bottom = NaN] = projection === "GEO" ? inDegrees : corners;
  const name = valueOf("GridName") ?? "";
  const axis = (key: string, from: number, to: number, isReversed: boolean): Coordinate => {
    const [count = 0] = numbers(key).filter((length) => length < 1e6);
    const [start, step] = isReversed ? [to, (from - to) / count] : [from, (to - from) / count];
    return regularAxis(`${name}/${key}`, count, start + step / 2, step, projection === "GEO" ? "degrees" : "m");
  };
  const origin = valueOf("GridOrigin")?.trim() ?? "UL";
  const [x, y] = [axis("XDim", left, right, origin.endsWith("R")), axis("YDim", top, bottom, /L.$/.test(origin))];
  const proj4 = projTextOf(
    projection,
    numbers("ProjParams"),
    numbers("SphereCode")[0] ?? -1,
    numbers("ZoneCode")[0] ?? 0,
  );
  const projected = { x, y, mapping: impliedMapping("StructMetadata", { proj4 }) };
  const geographic = asPositions(projected);
  return geographic ? { positions: [geographic] } : { positions: [], projected };
}

const METADATA = /StructMetadata[._]\d+$/;

/** The text is in one variable or several, or in attributes where a server has moved it. */
function gridsOf({ variables, attributes }: Structure): Coordinates["readGrids"] {
  const holders = variables.filter(({ name, type }) => type === "string" && METADATA.test(name));
  const written = Object.keys(attributes)
    .filter((name) => METADATA.test(name))
    .sort();
  if (holders.length + written.length === 0) return undefined;
  return async (stored: StoredValues) => {
    const texts = await Promise.all(holders.map((holder) => stored.strings(holder)));
    const text = [...texts.flat(), ...written.map((name) => attributes[name])].join("");
    return text
      .split(/(?=GridName=)/)
      .filter((part) => part.startsWith("GridName="))
      .map(gridIn);
  };
}

export const hdfEos: Convention = (structure, found) => {
  const isPlaced = found.positions.length > 0 || found.projected !== undefined;
  return { ...swathsOf(structure, found), readGrids: isPlaced ? undefined : gridsOf(structure) };
};
