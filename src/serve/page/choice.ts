/** What the reader has chosen. It lives in the page's address, so that it can be shared, and becomes a search. */
import { compact } from "../../common/json.js";
import { isDefined } from "../../common/lists.js";
import { SERIES } from "../../stac/types.js";
import type { Days } from "./model.js";

const FILTERS = ["text", "variable", "standard_name", "from", "to", "bbox", "collection", "series"] as const;
/** The number of the list's page, and the API's token for it. */
const PAGE = ["page", "token"] as const;
/** The open Item's id, and its Collection. */
const OPEN_ITEM = ["item", "in"] as const;
const NAMES = [...FILTERS, ...PAGE, ...OPEN_ITEM];

export type FilterFields = Partial<Record<(typeof FILTERS)[number], string>>;
export type Choice = Partial<Record<(typeof NAMES)[number], string>>;

/** Parameters of the API, as a query string has them. */
export type SearchParameters = Record<string, string>;

export function choiceIn(address: string): Choice {
  const given = new URLSearchParams(address);
  const choice: Choice = {};
  for (const name of NAMES) choice[name] = given.get(name) || undefined;
  return choice;
}

/** The names of the filters that are set. */
export const filtersIn = (choice: Choice): string[] => FILTERS.filter((name) => choice[name]);

export function queryOf(choice: Choice): string {
  const address = new URLSearchParams();
  for (const name of NAMES) if (choice[name]) address.set(name, choice[name]);
  return address.size > 0 ? `?${String(address).replaceAll("%2C", ",")}` : "./";
}

const startOf = (day: string | undefined): string | undefined => day && `${day}T00:00:00Z`;
const endOf = (day: string | undefined): string | undefined => day && `${day}T23:59:59.999Z`;

export function daysOf({ from, to }: FilterFields): Days {
  const [start, end] = [startOf(from), endOf(to)].map((time) => (time ? Date.parse(time) : undefined));
  return { from: start, to: end };
}

const cqlText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const contains = (array: string, name: string | undefined): string | undefined =>
  name && `A_CONTAINS(${array}, (${cqlText(name)}))`;

export function parametersOf(filters: FilterFields): SearchParameters {
  const { text = "", from, to } = filters;
  const words = text.split(/[\s,]+/).filter((word) => /[\p{L}\p{N}]/u.test(word));
  const conditions = [
    contains("variables", filters.variable),
    contains("standard_names", filters.standard_name),
    filters.series && `"${SERIES}" IN (${filters.series.split(",").map(cqlText).join(", ")})`,
  ];
  const parameters = compact({
    collections: filters.collection,
    bbox: filters.bbox
      ?.trim()
      .split(/[\s,]+/)
      .join(),
    datetime: from || to ? `${startOf(from) ?? ".."}/${endOf(to) ?? ".."}` : undefined,
    filter: conditions.filter(isDefined).join(" AND "),
    q: words.map((word) => `${word}*`).join(" AND "),
  });
  return Object.fromEntries(Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}
