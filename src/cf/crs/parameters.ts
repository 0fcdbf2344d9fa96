// Reads the parameters of a CF grid mapping (appendix F).
import { numberOf, numbersIn, textOf, type Attributes } from "../variable.js";
import { crsOf, figureOf, GEOGRAPHIC, ROTATED, WGS84, type Crs, type Datum, type CrsParameters } from "./crs.js";

const firstOf = (mapping: Attributes, ...names: string[]): number | undefined =>
  names.map((name) => numberOf(mapping, name)).find((value) => value !== undefined);

/** The PROJ name of a mapping and its parameters, of which one that is needed and missing is NaN. */
function projectionIn(mapping: Attributes): [string, CrsParameters] | undefined {
  const [lat_1, lat_2 = lat_1] = numbersIn(mapping["standard_parallel"]);
  const lat_0 = firstOf(mapping, "latitude_of_projection_origin");
  const meridian = firstOf(
    mapping,
    "longitude_of_central_meridian",
    "straight_vertical_longitude_from_pole",
    "longitude_of_projection_origin",
  );
  const lon_0 = meridian ?? NaN;
  const k_0 = firstOf(mapping, "scale_factor_at_projection_origin", "scale_factor_at_central_meridian");
  const h = firstOf(mapping, "perspective_point_height");
  const origin = { lat_0: lat_0 ?? NaN, lon_0 };
  const cone = { lat_0: lat_0 ?? lat_1, lon_0, lat_1: lat_1 ?? NaN, lat_2 };

  switch (textOf(mapping, "grid_mapping_name")?.toLowerCase()) {
    case "lambert_conformal_conic":
      // CF gives it no scale, but writers add one to a cone that has one parallel.
      return ["lcc", { ...cone, k_0: lat_1 === lat_2 ? k_0 : undefined }];
    case "albers_conical_equal_area":
      return ["aea", cone];
    case "lambert_azimuthal_equal_area":
      return ["laea", origin];
    case "azimuthal_equidistant":
      return ["aeqd", origin];
    case "orthographic":
      return ["ortho", origin];
    case "vertical_perspective":
      return ["nsper", { ...origin, h }];
    case "stereographic":
      return ["stere", { ...origin, k_0 }];
    case "transverse_mercator":
      return ["tmerc", { ...origin, k_0 }];
    case "oblique_mercator": {
      const alpha = firstOf(mapping, "azimuth_of_central_line");
      return ["omerc", { ...origin, k_0, alpha, gamma: firstOf(mapping, "rectified_grid_angle") }];
    }
    case "sinusoidal":
      return ["sinu", { lon_0: meridian }];
    case "lambert_cylindrical_equal_area":
      return ["cea", lat_1 === undefined ? { lon_0, k_0: k_0 ?? NaN } : { lon_0, lat_1 }];
    case "mercator":
      return ["merc", lat_1 ? { lon_0, lat_1 } : { lon_0, k_0 }];
    case "polar_stereographic":
      if (lat_1 === undefined) return ["stere", { ...origin, k_0 }];
      return ["stere", { lat_0: (lat_0 || lat_1) < 0 ? -90 : 90, lon_0, lat_1, k_0 }];
    case "geostationary": {
      const [sweep, fixed] = ["sweep_angle_axis", "fixed_angle_axis"].map((name) =>
        textOf(mapping, name)?.toLowerCase(),
      );
      return [sweep === "x" || fixed === "y" ? "geos +sweep=x" : "geos +sweep=y", { lon_0, h }];
    }
    case "latitude_longitude":
      return [GEOGRAPHIC, {}];
    default:
      return undefined;
  }
}

/** GRIB names the south pole of a rotated grid, and CF its north pole. */
export const fromSouthPole = (lat: number, lon: number): CrsParameters => ({ lat_0: -lat, lon_0: lon - 180 });

function rotationIn(mapping: Attributes): CrsParameters | undefined {
  const number = (name: string): number | undefined => numberOf(mapping, name);
  const [lat_0, lon_0] = [number("grid_north_pole_latitude"), number("grid_north_pole_longitude")];
  if (lat_0 !== undefined && lon_0 !== undefined) return { lat_0, lon_0, gamma: number("north_pole_grid_longitude") };
  const [lat, lon] = [number("grid_south_pole_latitude"), number("grid_south_pole_longitude")];
  return lat === undefined || lon === undefined || number("grid_south_pole_angle")
    ? undefined
    : fromSouthPole(lat, lon);
}

export const statesFigure = (mapping: Attributes): boolean => "semi_major_axis" in mapping || "earth_radius" in mapping;

/** WGS 84, as far as the mapping does not say otherwise. */
function datumIn(mapping: Attributes): Datum {
  // Older netCDF-Java wrote these in kilometres.
  const [major, minor, radius] = ["semi_major_axis", "semi_minor_axis", "earth_radius"].map((name) => {
    const length = numberOf(mapping, name);
    return length && length < 10_000 ? length * 1000 : length;
  });
  const namesOtherMeridian = !/greenwich|^un(known|defined)$|^$/i.test(textOf(mapping, "prime_meridian_name") ?? "");
  const sphere = radius ? figureOf(radius) : WGS84;
  return {
    ...(major ? figureOf(major, minor, numberOf(mapping, "inverse_flattening")) : sphere),
    name: textOf(mapping, "horizontal_datum_name"),
    primeMeridian: numberOf(mapping, "longitude_of_prime_meridian") ?? (namesOtherMeridian ? NaN : 0),
    toWgs84: numbersIn(mapping["towgs84"]),
  };
}

/**
 * The CRS that a grid mapping's parameters define; nothing if it is unknown or one of them is missing.
 *
 * @param metres the unit of x and y, in which the false easting and northing are given too
 */
export function crsFromParameters(mapping: Attributes, metres = 1): Crs | undefined {
  const rotation = rotationIn(mapping);
  if (rotation) return crsOf(ROTATED, rotation, datumIn(mapping));
  const [proj, parameters] = projectionIn(mapping) ?? [];
  if (proj === undefined) return undefined;
  if (proj === GEOGRAPHIC) return crsOf(proj, {}, datumIn(mapping));
  // Many writers leave them in metres beside axes in kilometres. No false origin is farther off than round the Earth.
  const [x_0, y_0] = ["false_easting", "false_northing"].map((name) => {
    const length = numberOf(mapping, name) ?? 0;
    return metres >= 1000 && Math.abs(length * metres) > 4e7 ? length : length * metres;
  });
  const crs = crsOf(proj, { ...parameters, x_0, y_0 }, datumIn(mapping), metres);
  return crs && { ...crs, name: textOf(mapping, "projected_crs_name") };
}
