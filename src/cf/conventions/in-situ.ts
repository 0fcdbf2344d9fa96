// Moorings, ships and networks of stations.
import { timeCoordinate } from "../coordinates/times.js";
import { isCoordinateVariable, sizeOf, unitsOf, type Variable } from "../variable.js";
import { asPoints, splitAxis, type Convention } from "./convention.js";

/**
 * OceanSITES and Copernicus in situ files give longitude, latitude and time a dimension each, all of one length.
 * They look like the axes of a grid, but no data lies on it: the three are read side by side.
 */
export const oceanSites: Convention = ({ data }, { positions, times }) => {
  const [main] = positions;
  const [time] = times.valid;
  if (main?.layout !== "grid" || !time || sizeOf(time) < 2 || data.length === 0) return undefined;
  const axes = [main.lon, main.lat];
  const runWithTime = axes.every((axis) => isCoordinateVariable(axis) && sizeOf(axis) === sizeOf(time));
  const isGrid = data.some(({ dimensions }) => axes.every((axis) => dimensions.includes(axis.name)));
  return runWithTime && !isGrid ? { positions: [{ ...main, layout: "track" }] } : undefined;
};

/** EPIC's Julian days begin at midnight, not at noon. */
const JULIAN_DAY_OF_1970 = 2_440_588;

/** PMEL's EPIC, much used for moorings, splits time into a "true Julian day" and the milliseconds of that day. */
export const epic: Convention = ({ variables }) => {
  const withUnits = (units: RegExp): Variable | undefined => variables.find((one) => units.test(unitsOf(one) ?? ""));
  const days = withUnits(/^true julian day/i);
  return (
    days && { times: { valid: [splitAxis(days, withUnits(/^msec since 0:00/i), "1970-01-01", JULIAN_DAY_OF_1970)] } }
  );
};

const OBSERVED = ["observationTime", "timeObs", "time_obs", "time_observation", "synTime"];

/** MADIS and AWIPS files list reports from many stations, with the time of each beside nominal and receipt times. */
export const madis: Convention = (structure, found) => {
  const time = OBSERVED.flatMap((name) => structure.named(name) ?? []).find((one) => structure.kindOf(one) === "time");
  if (!time || !/^(recNum|report)$/.test(time.dimensions[0] ?? "")) return undefined;
  return { times: { valid: [timeCoordinate(time, structure)] }, positions: found.positions.map(asPoints) };
};
