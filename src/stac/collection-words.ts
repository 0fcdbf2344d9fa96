/** A title and a description for a Collection whose catalog and files give none, from what is known of its data. */
import { formatInstant } from "../cf/calendar.js";
import { isText, objectOf, own } from "../common/json.js";
import { isDefined, unique } from "../common/lists.js";
import { shorten } from "../common/text.js";
import { widthOf } from "../geo/box.js";
import type { Bbox } from "../geo/types.js";
import type { Contribution, Traits } from "./contribution.js";
import { FEATURE_TYPE, FREQUENCY } from "./types.js";

const KINDS: Record<string, string> = {
  grid: "gridded data",
  swath: "swaths",
  mesh: "data on an unstructured mesh",
  point: "point data",
  timeSeries: "time series",
  trajectory: "trajectories",
  profile: "profiles",
  timeSeriesProfile: "time series of profiles",
  trajectoryProfile: "profiles along trajectories",
};
const FREQUENCIES: Record<string, string> = {
  PT1H: "hourly",
  P1D: "daily",
  P7D: "weekly",
  P1M: "monthly",
  P1Y: "yearly",
};
const DATE_UNITS: Record<string, string> = { Y: "year", M: "month", D: "day" };
const CLOCK_UNITS: Record<string, string> = { H: "hour", M: "minute", S: "second" };

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function listed(words: string[], most = Infinity): string {
  const shown = words.length > most ? [...words.slice(0, most - 1), "other variables"] : words;
  return [shown.slice(0, -1).join(", "), shown.at(-1)].filter(Boolean).join(" and ");
}

/** @example inWords("PT10M") // "10-minute" */
function inWords(frequency: string): string {
  const [, clock, count, unit = ""] = /^P(T?)([\d.]+)(\w)$/.exec(frequency) ?? [];
  const name = own(clock ? CLOCK_UNITS : DATE_UNITS, unit);
  return own(FREQUENCIES, frequency) ?? (name ? `${count}-${name}` : frequency);
}

/** Nothing if there are so many that they say nothing. */
function summarised({ summaries }: Traits, field: string): string[] {
  const values = (summaries[field] ?? []).filter(isText);
  return values.length <= 3 ? values : [];
}

/** What its data variables hold. Those with a standard name come first. */
function quantitiesOf({ variables }: Traits): string[] {
  const data = Object.entries(variables)
    .map(([name, variable]) => ({ name, fields: objectOf(variable) }))
    .filter(({ fields }) => fields["type"] === "data")
    .sort((a, b) => Number("cf:standard_name" in b.fields) - Number("cf:standard_name" in a.fields));
  const labels = data.map(({ name, fields }) => {
    const label = [fields["description"], fields["cf:standard_name"]].filter(isText).find(({ length }) => length <= 60);
    // "Air Temperature" loses its capitals, but "SST" does not.
    const plain = label?.replaceAll("_", " ").replace(/\b[A-Z][a-z]+\b/g, (word) => word.toLowerCase());
    return plain ?? shorten(name, 60);
  });
  return unique(labels);
}

/** @example "Daily air temperature and precipitation amount" */
export function titleFromData(traits: Traits): string | undefined {
  const quantities = listed(quantitiesOf(traits), 3);
  const [frequency, another] = summarised(traits, FREQUENCY).map(inWords);
  if (!quantities) return undefined;
  return capitalised(
    frequency && !another && !quantities.includes(frequency) ? `${frequency} ${quantities}` : quantities,
  );
}

const short = (value: number): number => Number(value.toPrecision(4));

function gridOf({ dimensions }: Traits): string | undefined {
  const axes = Object.values(dimensions).map(objectOf);
  const [x, y] = ["x", "y"].map((name) => axes.find(({ axis }) => axis === name));
  const steps = [x?.["step"], y?.["step"]].filter((step) => typeof step === "number");
  if (steps.length < 2) return undefined;
  const [unit, size] = [x?.["unit"], unique(steps.map(short)).join(" × ")];
  if (!x?.["reference_system"]) return `on a grid of ${size}°`;
  return isText(unit) ? `on a projected grid of ${size} ${unit}` : "on a projected grid";
}

const degrees = (value: number, [negative, positive]: [string, string]): string =>
  `${Number(Math.abs(value).toFixed(2))}°${value < 0 ? negative : positive}`;

function areaOf(box: Bbox): string {
  const [west, east] = [degrees(box[0], ["W", "E"]), degrees(box[2], ["W", "E"])];
  const [south, north] = [degrees(box[1], ["S", "N"]), degrees(box[3], ["S", "N"])];
  if (west === east && south === north) return `one place, at ${south} ${west}`;
  if (widthOf(box) < 359) return `the area from ${south} to ${north} and from ${west} to ${east}`;
  return box[1] <= -85 && box[3] >= 85 ? "the whole globe" : `all longitudes from ${south} to ${north}`;
}

function periodOf({ start, end }: Contribution): string | undefined {
  const [first, last] = [start, end].filter(isDefined).map((time) => formatInstant(time).slice(0, 10));
  return first && (first === last ? `on ${first}` : `from ${first} to ${last}`);
}

/** @example "Daily gridded data of air temperature, on a grid of 0.25°. The files cover the whole globe, from 2020-01-01 to 2020-12-31." */
export function descriptionFromData(totals: Contribution): string {
  const { traits, bbox } = totals;
  const quantities = listed(quantitiesOf(traits), 8);
  const frequencies = listed(summarised(traits, FREQUENCY).map(inWords));
  const kinds = listed(summarised(traits, FEATURE_TYPE).flatMap((type) => own(KINDS, type) ?? []));
  const subject = [frequencies, kinds || "data", quantities && `of ${quantities}`].filter(Boolean).join(" ");
  const what = subject === "data" ? "Files with no description of their own" : capitalised(subject);
  const period = traits.timeless ? undefined : periodOf(totals);
  const coverage = bbox
    ? [`cover ${areaOf(bbox)}`, period].filter(Boolean).join(", ")
    : period && `hold data ${period}`;
  return `${[what, gridOf(traits)].filter(Boolean).join(", ")}.${coverage ? ` The files ${coverage}.` : ""}`;
}
