import { DAY } from "../cf/calendar.js";
import { stepOf } from "../cf/time-range.js";
import { own } from "../common/json.js";
import type { Description } from "../describe/description.js";
import { attributeText } from "./metadata.js";

const HOUR = 3_600_000;

/** The words of CMIP's `frequency`, and those that people write in place of a duration. */
const WORDS: Record<string, string> = {
  hourly: "PT1H",
  day: "P1D",
  daily: "P1D",
  weekly: "P7D",
  mon: "P1M",
  monpt: "P1M",
  monthly: "P1M",
  sem: "P3M",
  yr: "P1Y",
  yrpt: "P1Y",
  yearly: "P1Y",
  annual: "P1Y",
};

const NAMED = /(?<![a-z\d])(\d{0,2}hourly|daily|weekly|monthly|yearly|(day|mon|[136]hr)(?=[._][a-z]))(?![a-z])/i;

/** The spelling that a time axis would give, so that `PT24H` and `P0000-00-01T00:00:00` are both `P1D`. */
function plainDuration(written: string): string | undefined {
  const spelt = (own(WORDS, written.toLowerCase()) ?? written.toUpperCase())
    .replace(/^(\d+)[ -]?(HR|HRPT|HOURS?|HOURLY)$/, "PT$1H")
    .replace(/^(\d+)[ -]?MIN(UTES?)?$/, "PT$1M")
    .replace(/^(\d+)[ -]?(DAY|MONTH|YEAR)S?$/, (_, count: string, unit: string) => `P${count}${unit.charAt(0)}`)
    .replace(/^P(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)$/, "P$1Y$2M$3DT$4H$5M$6S");
  const parts = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(spelt);
  const part = (index: number): number => Number(parts?.[index] ?? 0);
  const months = part(1) * 12 + part(2);
  const length = (part(3) * 7 + part(4)) * DAY + part(5) * HOUR + part(6) * 60_000 + Math.round(part(7) * 1000);
  if (months === 0) return stepOf([0, length], "standard");
  if (length > 0) return undefined;
  return months % 12 === 0 ? `P${months / 12}Y` : `P${months}M`;
}

/** The period that a grid's only time stands for, if it is one by which files are usually issued. */
function periodOfOneStep({ time, dimensions, featureType, referenceTime, sources }: Description): string | undefined {
  const hasSteps = dimensions.some(({ kind, length }) => kind === "time" && length !== 1);
  const isField = featureType === "grid" || featureType === "mesh";
  if (!time || hasSteps || !isField || referenceTime || sources.time?.source === "catalog") return undefined;
  // A day is often said to end at 23:59:59.
  const end = Math.ceil(Date.parse(time.end) / 60_000) * 60_000;
  const period = stepOf([Date.parse(time.start), end], "proleptic_gregorian") ?? "";
  // The days of a model's calendar are not those of the dates that we write.
  const usual = time.calendar ? /^P(1M|3M|1Y)$/ : /^P(T(1|3|6|12)H|1D|7D|1M|3M|1Y)$/;
  return usual.test(period) ? period : undefined;
}

/** The ISO 8601 duration from one time of a dataset to the next: measured, else as its attributes or its name say. */
export function frequencyOf(description: Description, name = ""): string | undefined {
  const { time, attributes } = description;
  if (!time) return undefined;
  const measured = time.step ?? time.usualStep ?? periodOfOneStep(description);
  // Two scenes that lie some days and seconds apart have no rhythm.
  if (measured && !/^PT\d{4,}(\.\d+)?S$/.test(measured)) return measured;
  const get = attributeText(attributes);
  const stated = ["time_coverage_resolution", "frequency", "temporal_resolution"].map((attribute) => get(attribute));
  return [...stated, NAMED.exec(name)?.[0]].map((written) => written && plainDuration(written)).find(Boolean);
}
