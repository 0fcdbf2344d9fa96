import type { SampleFile, SampleVariable } from "./model.js";

const SECONDS: Partial<Record<string, number>> = {
  second: 1,
  minute: 60,
  hour: 3600,
  day: 86_400,
  month: 2_629_743.831225,
  year: 31_556_925.9747,
};

/** The values as a server holds them: a `float` has only 32 bits. */
export const stored = ({ type, values = [] }: SampleVariable): number[] =>
  type === "float" ? values.map(Math.fround) : values;

function range(variable: SampleVariable | undefined): [number, number] | undefined {
  const values = variable ? stored(variable).filter((value) => !Number.isNaN(value)) : [];
  return values.length > 0
    ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
    : undefined;
}

/** Decodes as ncISO does: on the standard calendar whatever the file says, so Julian before 1582. */
function naiveDate(value: number, units: string): string {
  const [, unit = "", ...parts] = /^(\w+?)s? since (\d+)-(\d+)-(\d+)(?:[ T](\d+):(\d+))?/.exec(units) ?? [];
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0] = parts.map((part: string | undefined) =>
    Number(part ?? 0),
  );
  const origin = new Date(0);
  const julianShift = year < 1582 ? Math.floor(year / 100) - Math.floor(year / 400) - 2 : 0;
  origin.setUTCFullYear(year, month - 1, day + julianShift);
  const date = new Date(
    origin.getTime() + Math.round(hour * 3600 + minute * 60 + value * (SECONDS[unit.toLowerCase()] ?? NaN)) * 1000,
  );
  return Number.isNaN(date.getTime()) ? String(value) : date.toISOString().replace(".000", "");
}

export interface NaiveExtent {
  lon?: [number, number];
  lat?: [number, number];
  vertical?: [number, number];
  time?: string[];
}

/** What a real server states: plain minima and maxima, blind to calendars, the antimeridian and projections. */
export function naiveExtent({ variables }: SampleFile): NaiveExtent {
  const having = (name: string, value: string): SampleVariable | undefined =>
    variables.find(({ attributes }) => attributes[name] === value);
  const time = having("standard_name", "time") ?? variables.find(({ name }) => name === "time");
  return {
    lon: range(having("units", "degrees_east")),
    lat: range(having("units", "degrees_north")),
    vertical: range(variables.find(({ attributes }) => "positive" in attributes)),
    time: range(time)?.map((value) => naiveDate(value, String(time?.attributes["units"]))),
  };
}

/** Roughly what a TDS takes for a grid, and so offers by WMS, WCS and the grid subset. */
export const isGrid = (file: SampleFile): boolean =>
  !/^(point|timeSeries|profile|trajectory)/i.test(String(file.attributes["featureType"])) &&
  dataVariables(file).some(({ dimensions }) => dimensions.length > 1);

export const dataVariables = ({ variables }: SampleFile): SampleVariable[] =>
  variables.filter(({ values, dimensions }) => !values && dimensions.length > 0);
