/** `--start` and `--end`. A dataset's dates are known only once it is described, and are then remembered. */
import { readLabel } from "../../cf/dates.js";
import { HarvestError } from "../../common/errors.js";
import { readMoment } from "../../options/moments.js";
import { isTimeless, timesOf } from "../../stac/contribution.js";
import type { ItemResult } from "../make/make-item.js";

/** A year, a month or a day as the end includes all of it. */
function readEnd(value: string | Date | undefined): number | undefined {
  const moment = readMoment(value, "--end");
  const label = typeof value === "string" ? readLabel(value) : undefined;
  const digits = String(value).replace(/\D/g, "").length;
  if (moment === undefined || !label || digits > 8) return moment;
  const end = new Date(moment);
  if (digits === 4) end.setUTCFullYear(label.year + 1);
  else if (/^\d{4}-\d\d?$/.test(String(value).trim())) end.setUTCMonth(label.month);
  else end.setUTCDate(label.day + 1);
  return end.getTime() - 1;
}

export class DateFilter {
  /** How many datasets this run has found to lie outside. */
  outside = 0;
  readonly #start: number;
  readonly #end: number;

  constructor(options: { start?: string | Date; end?: string | Date }) {
    this.#start = readMoment(options.start, "--start") ?? -Infinity;
    this.#end = readEnd(options.end) ?? Infinity;
    if (this.#start > this.#end) {
      const message = "--start is later than --end, so no dataset could pass.";
      throw new HarvestError("BAD_OPTION", message, { hint: "Swap them." });
    }
  }

  readonly isOutside = ([first, last]: [number, number]): boolean => last < this.#start || first > this.#end;

  /** Makes a skipped dataset of a new Item that lies outside. One whose data has no dates always passes. */
  sift<Work extends { existed: boolean; outside?: [number, number] }>(
    job: Work,
    result: ItemResult,
  ): [Work, ItemResult] {
    const { item, qualityReport } = result;
    if (!item || job.existed || isTimeless(item.properties)) return [job, result];
    const [first, last] = timesOf(item.properties);
    if (first === undefined || last === undefined || !this.isOutside([first, last])) return [job, result];
    this.outside += 1;
    return [
      { ...job, outside: [first, last] },
      { outcome: "skipped", qualityReport, problems: [] },
    ];
  }
}
