import { rangeOf } from "../geo/longitude.js";
import type { Findings } from "./finding.js";
import { denoise } from "./grid.js";
import type { Header } from "./header.js";
import { measureSpace } from "./measure-space.js";
import { measureTime } from "./measure-time.js";
import { ends, read, type Sampler } from "./sampler.js";

export interface Wanted {
  footprint: boolean;
  time: boolean;
  /** Use declared cell and time bounds in place of centres. */
  bounds: boolean;
}

/** Computes the extent from coordinate values. The parts run together, so that they can share a request. */
export async function measure(sampler: Sampler, header: Header, wanted: Wanted): Promise<Findings> {
  const levels = header.axes.verticals.map(async (axis) => {
    const values = (await read(sampler, axis, ends)).map((value) => denoise(value, axis));
    return values.length > 0 && values.every(Number.isFinite) ? [[axis.name, rangeOf(values)] as const] : [];
  });
  const [footprint, time, verticals] = await Promise.all([
    wanted.footprint ? measureSpace(sampler, header, wanted.bounds) : [],
    wanted.time ? measureTime(sampler, header.axes, wanted.bounds) : [],
    Promise.all(levels),
  ]);
  return { footprint, time, verticals: new Map(verticals.flat()) };
}
