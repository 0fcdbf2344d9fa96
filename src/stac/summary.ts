import { isObject, listOf, objectOf, type JsonObject } from "../common/json.js";
import { byText } from "../common/lists.js";
import { rangeOf } from "../geo/longitude.js";
import { SHARED_LISTS, SHARED_VALUES, type Traits } from "./contribution.js";

/** A field with more values than this is no longer summarised by listing them. */
const MOST_VALUES = 100;
const MOST_KEYS = 1000;

const key = (value: unknown): string => JSON.stringify(value) ?? "";
const common = (a: unknown[], b: unknown[]): unknown[] =>
  a.filter((entry) => b.some((other) => key(other) === key(entry)));
const sorted = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => byText(a, b));

/** Keeps what two descriptions of one dimension, variable or asset agree on, and widens an extent. */
function reconcile(a: JsonObject, b: JsonObject, required: string[]): JsonObject {
  const comparable = a["unit"] === b["unit"] && a["reference_system"] === b["reference_system"];
  const agreed = Object.entries(a).filter(([field, value]) => required.includes(field) || key(value) === key(b[field]));
  const numbers = [...listOf(a["extent"]), ...listOf(b["extent"])].filter((value) => typeof value === "number");
  return { ...Object.fromEntries(agreed), ...(comparable && numbers.length === 4 && { extent: rangeOf(numbers) }) };
}

function unite(into: Map<string, JsonObject>, from: JsonObject, required: string[]): void {
  for (const [name, value] of Object.entries(from)) {
    const known = into.get(name);
    if (isObject(value) && (known || into.size < MOST_KEYS))
      into.set(name, known ? reconcile(known, value, required) : value);
  }
}

type Agreement = Pick<Traits, "shared" | "links">;

/** What the Items so far and one more have in common. */
function narrow(agreement: Agreement | undefined, traits: Traits): Agreement {
  const shared = { ...(agreement ?? traits).shared };
  for (const field of SHARED_VALUES) if (shared[field] !== traits.shared[field]) delete shared[field];
  // An Item that says nothing of a list does not empty it.
  for (const field of SHARED_LISTS) {
    const list = traits.shared[field];
    if (list) shared[field] = common(listOf(shared[field] ?? list), listOf(list));
  }
  return { shared, links: common((agreement ?? traits).links, traits.links) };
}

/** Folds the traits of a Collection's Items into one, in bounded memory. They must come in a fixed order. */
export function summarise(allTraits: Iterable<Traits>): Traits {
  let ofDescribed: Agreement | undefined;
  let ofBare: Agreement | undefined;
  let isDated = false;
  const values = new Map<string, Map<string, unknown>>();
  const dimensions = new Map<string, JsonObject>();
  const variables = new Map<string, JsonObject>();
  const assets = new Map<string, JsonObject>();
  for (const traits of allTraits) {
    isDated ||= !traits.timeless;
    if (traits.bare) ofBare = narrow(ofBare, traits);
    else ofDescribed = narrow(ofDescribed, traits);
    for (const [field, list] of Object.entries(traits.summaries)) {
      const distinct = values.get(field) ?? new Map<string, unknown>();
      for (const value of list) if (distinct.size <= MOST_VALUES) distinct.set(key(value), value);
      values.set(field, distinct);
    }
    unite(dimensions, traits.dimensions, ["type", "axis", "reference_system"]);
    unite(variables, traits.variables, ["type", "dimensions"]);
    unite(assets, traits.assets, []);
  }
  const listed = sorted(values).filter(([, distinct]) => distinct.size > 0 && distinct.size <= MOST_VALUES);
  const { shared = {}, links = [] } = ofDescribed ?? ofBare ?? {};
  return {
    shared: Object.fromEntries(Object.entries(shared).filter(([, value]) => key(value) !== "[]")),
    links,
    summaries: Object.fromEntries(
      listed.map(([field, distinct]) => [field, sorted(distinct).map(([, value]) => value)]),
    ),
    dimensions: Object.fromEntries(sorted(dimensions)),
    variables: Object.fromEntries(sorted(variables)),
    assets: Object.fromEntries(sorted(assets).filter(([, asset]) => Object.keys(asset).length >= 2)),
    ...(!isDated && { timeless: true }),
  };
}

/**
 * Whether a Collection holds files that are not data beside its data, or data with no variable and no title in common.
 *
 * @param title what the titles of its files have in common
 */
export function isMixed(allTraits: Iterable<Traits>, title: string | undefined): boolean {
  let first: string[] | undefined;
  let [hasOtherFiles, hasOtherVariables] = [false, false];
  for (const { variables, bare, timeless } of allTraits) {
    const data = Object.keys(variables).filter((name) => objectOf(variables[name])["type"] === "data");
    if (data.length === 0) {
      hasOtherFiles ||= bare === true && timeless === true;
      continue;
    }
    first ??= data;
    hasOtherVariables ||= !first.some((name) => data.includes(name));
  }
  return first !== undefined && (hasOtherFiles || (hasOtherVariables && title === undefined));
}
