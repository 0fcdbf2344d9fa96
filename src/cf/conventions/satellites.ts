// Satellite products whose `time` or whose axes do not say it all.
import { timeCoordinate } from "../coordinates/times.js";
import { readTimeStep } from "../time-units.js";
import { sizeOf, textOf, unitsOf } from "../variable.js";
import { asPoints, positionsNamed, type Convention } from "./convention.js";

/** The imager states its box on a variable of its own. */
export const goesAbi: Convention = (structure) => {
  const extent = structure.named("geospatial_lat_lon_extent");
  return extent && { stated: extent.attributes };
};

/** The lightning mapper is where its events are, or else its whole field of view, for as long as it looked. */
export const goesGlm: Convention = (structure) => {
  const time = structure.named("product_time");
  const [view] = positionsNamed(structure, "lon_field_of_view_bounds", "lat_field_of_view_bounds");
  if (!time || !view) return undefined;
  const lightning = ["event", "group", "flash"].flatMap((kind) =>
    positionsNamed(structure, `${kind}_lon`, `${kind}_lat`),
  );
  return {
    positions: [...lightning.map(asPoints), { ...view, layout: "grid" }],
    projected: undefined,
    times: { valid: [timeCoordinate(time, structure)] },
  };
};

/** In GHRSST's L2 and L3 products, `time` is only the reference for each pixel's `sst_dtime`. */
export const ghrsst: Convention = (structure, { times }) => {
  const offset = structure.named("sst_dtime");
  if (!offset || times.valid.length !== 1) return undefined;
  // The offsets are as large as the data, and the specification requires the coverage to be stated.
  const isStated = ["time_coverage_start", "start_time"].some((name) => textOf(structure.attributes, name));
  return { times: isStated ? { ...times, onlyReference: true } : { valid: times.valid, offset } };
};

/** Sentinel-5P and its kin have the midnight before an orbit in `time`, and the time of each scan in `delta_time`. */
export const tropomi: Convention = (structure, { times }) => {
  const [midnight] = times.valid;
  const scans = midnight && sizeOf(midnight) === 1 ? structure.named("delta_time", midnight) : undefined;
  if (!midnight || !scans) return undefined;
  if (structure.kindOf(scans) === "time") return { times: { valid: [timeCoordinate(scans, structure)] } };
  return readTimeStep(unitsOf(scans) ?? "") && { times: { valid: [midnight], offset: scans } };
};
