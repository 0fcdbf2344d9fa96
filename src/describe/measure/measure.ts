// Works out where and when a dataset is from the values of its coordinates, whichever route gives them.
import type { CfFile } from "../../cf/coordinates/coordinates.js";
import { messageOf } from "../../common/errors.js";
import { byText, unique } from "../../common/lists.js";
import { Refusal } from "../../net/refusal.js";
import type { Candidates, Reading } from "../reading.js";
import type { Sampler } from "../routes/route.js";
import { measureOtherAxes } from "./axes.js";
import { measureSpace } from "./space/space.js";
import { measureRun, measureTime } from "./time/time.js";
import { ValueReader } from "./values.js";

/** What is not fixed by an option, and so has to be found. */
export interface Wanted {
  footprint: boolean;
  time: boolean;
  /** Run the footprint out to the declared bounds of the cells. */
  bounds: boolean;
}

export interface Measurement extends Candidates, Pick<Reading, "axes" | "run"> {
  /** Why some values could not be read. */
  errors: unknown[];
}

const MOST_TOLD = 4;

/** One warning is to tell of all the variables that were refused. */
function withRefusalsJoined(errors: unknown[]): unknown[] {
  const refusals = errors.filter((error) => error instanceof Refusal);
  const [first, second] = refusals;
  if (!first || !second) return errors;
  const message = unique(refusals.map(messageOf)).sort(byText).slice(0, MOST_TOLD).join(" ");
  return [...errors.filter((error) => !(error instanceof Refusal)), new Refusal(first.code, first.url, message)];
}

/** The parts run together, so that they can share a request. */
export async function measure(file: CfFile, sampler: Sampler, wanted: Wanted): Promise<Measurement> {
  const values = new ValueReader(sampler);
  const [space = [], time = [], runs, others] = await Promise.all([
    wanted.footprint ? values.attempt(measureSpace(values, file, wanted.bounds)) : undefined,
    wanted.time ? values.attempt(measureTime(values, file)) : undefined,
    file.run && values.attempt(measureRun(values, file.run)),
    measureOtherAxes(values, file),
  ]);
  const axes = new Map([...others, ...space.flatMap((measured) => measured.axes ?? [])]);
  if (file.run && runs) axes.set(file.run.name, { time: runs.range });
  return {
    footprint: space.map(({ finding }) => finding),
    time,
    axes,
    run: runs && runs.range.start === runs.range.end ? runs.range.start : undefined,
    errors: withRefusalsJoined(values.errors),
  };
}
