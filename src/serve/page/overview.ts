/** Fetches the places and times of all the Items that match, for the map and the timeline. */
import { SERIES } from "../../stac/types.js";
import type { SearchParameters } from "./choice.js";
import { rowOf, type Row } from "./model.js";
import { fetchCount, fetchPages } from "./requests.js";

/** So many are drawn unasked. Each costs the server the reading of a file. */
export const MOST_ROWS = 5000;

const TIMES = ["datetime", "start_datetime", "end_datetime"].map((name) => `properties.${name}`);
const FIELDS = ["id", "collection", "bbox", "geometry", `properties.${SERIES}`, ...TIMES].join();

export interface Overview {
  /** The earliest first. They may include Items outside the dates. */
  rows: Row[];
  total: number;
  isWhole: boolean;
  /** Whether they are all that pass the other filters, at any time. */
  isOfAllTimes: boolean;
}

/** A series may have only a gap within the dates, so the Items beyond them come too if they are few. */
async function widened(parameters: SearchParameters, signal: AbortSignal): Promise<SearchParameters> {
  if (!parameters["datetime"]) return parameters;
  const atAnyTime = { ...parameters, datetime: "" };
  return (await fetchCount(atAnyTime, signal)) <= MOST_ROWS ? atAnyTime : parameters;
}

/** Gives the overview again each time that it has grown. */
export async function* fetchOverview(
  given: SearchParameters,
  most: number,
  signal: AbortSignal,
): AsyncGenerator<Overview> {
  const parameters: SearchParameters = { ...(await widened(given, signal)), sortby: "datetime", fields: FIELDS };
  const rows: Row[] = [];
  let total = 0;
  for await (const page of fetchPages("/search", parameters, signal)) {
    total = page.total ?? total;
    rows.push(...page.documents.map(rowOf));
    yield { rows, total, isWhole: !page.next, isOfAllTimes: !page.next && !parameters["datetime"] };
    if (rows.length >= most) return;
  }
}
