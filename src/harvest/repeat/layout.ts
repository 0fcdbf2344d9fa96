/** How a tree is divided into Collections and sub-catalogs, which a run keeps unless it is told otherwise. */
import { errorOf } from "../../common/errors.js";
import { given as defined, type JsonObject } from "../../common/json.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { CatalogResult } from "../../thredds/dataset.js";
import { catalogKey } from "../../thredds/urls.js";
import type { Split } from "../../tree/layout.js";
import { formerKeys, moveBetween } from "../identity/moves.js";
import { settingsOf, type ConfigSource, type Settings } from "../options/index.js";
import type { TreeStore } from "../store.js";
import { counterpart, recordedHarvests, startKeyOf } from "./record.js";

/** The most catalogs that are read to learn the depth of a tree's Collections. */
const MOST_READS = 500;

/** The options to add to those given, from those of the last run. `--depth` and `--auto` each undo the other. */
export function keptLayout(given: JsonObject, earlier: JsonObject): JsonObject {
  const { auto, depth, split, collections } = earlier;
  const turnsAutomatic = given["auto"] === true && auto !== true;
  const turnsManual = given["depth"] !== undefined && depth === undefined;
  const kept = { auto: turnsManual ? undefined : auto, depth: turnsAutomatic ? undefined : depth, split, collections };
  return Object.fromEntries(Object.entries(defined(kept)).filter(([name]) => given[name] === undefined));
}

/** A Collection's split. The names of its sub-catalogs tell it when the ledger was lost. */
export function splitOf(ledger: Ledger, id: string): Split {
  const recorded = ledger.collections.get(id)?.split ?? "none";
  const parts = ledger.collections.partsOf(id);
  if (recorded !== "none" || parts.length === 0) return recorded;
  if (parts.every((part) => /^\d{4}$/.test(part))) return "year";
  return parts.every((part) => /^\d{4}-\d\d$/.test(part)) ? "month" : "directory";
}

/** The deepest level below the start at which one of some catalogs is referred to. */
async function levelOf(
  keys: Set<string>,
  start: string,
  read: (url: string) => Promise<CatalogResult>,
): Promise<number> {
  const met = new Set([start]);
  let [catalogs, deepest] = [[start], 0];
  keys.delete(catalogKey(start));
  for (let level = 1, reads = 0; keys.size > 0 && catalogs.length > 0 && reads < MOST_READS; level++) {
    const results = await Promise.all(catalogs.slice(0, MOST_READS - reads).map(read));
    reads += results.length;
    catalogs = results.flatMap(({ listing }) => listing?.refs ?? []).flatMap(({ url }) => (met.has(url) ? [] : url));
    for (const url of catalogs) {
      met.add(url);
      if (keys.delete(catalogKey(url))) deepest = level;
    }
    // A guess would move every Item.
    const [first] = results;
    if (first && results.every(({ listing }) => !listing) && !first.listing && deepest === 0)
      throw errorOf(first.problems[0]);
  }
  return deepest;
}

/** The options that made the Collections of a start URL, for a tree that has no record of them. */
async function layoutOf(
  ledger: Ledger,
  start: string,
  read: ((url: string) => Promise<CatalogResult>) | undefined,
  former?: string,
): Promise<JsonObject> {
  const collections = ledger.collections.ofSource();
  const origins = collections.flatMap(({ origin }) => (origin && !origin.isEntry ? origin : []));
  if (origins.some(({ product }) => product)) return { auto: true };
  const split = collections.map(({ id }) => splitOf(ledger, id)).find((found) => found !== "none");
  const back = former === undefined ? [] : [moveBetween(catalogKey(start), former)];
  const keys = origins.map(({ url }) => formerKeys(back, catalogKey(url))[0] ?? catalogKey(url));
  const depth = read && (await levelOf(new Set(keys), start, read));
  return defined({ depth: depth || undefined, split });
}

/** A key that is deleted from a config file is undone, and only the file has entries. */
function notFromFile(earlier: JsonObject, recorded: ConfigSource | undefined, path: string): JsonObject {
  const options = recorded?.path === path ? { ...recorded.kept, ...recorded.flags } : earlier;
  return { ...options, collections: undefined };
}

/** The settings with the tree's own layout where they name none; the same object if that adds nothing. */
export async function withKeptLayout(
  settings: Settings,
  { ledger, files }: TreeStore,
  url: string,
  read: (url: string) => Promise<CatalogResult>,
  former: string | undefined,
): Promise<Settings> {
  const { given, config } = settings;
  const recorded = counterpart(recordedHarvests(files), [startKeyOf({ url }), former], settings.batch);
  const needsDepth = given["depth"] === undefined && given["auto"] !== true;
  const earlier = recorded?.options ?? (await layoutOf(ledger, url, needsDepth ? read : undefined, former));
  const kept = keptLayout(given, config ? notFromFile(earlier, recorded?.config, config.path) : earlier);
  if (Object.keys(kept).length === 0) return settings;
  const { auto, depth, split, collections } = settingsOf({ ...given, ...kept });
  return {
    ...settings,
    auto,
    depth,
    split,
    collections,
    given: { ...given, ...kept },
    config: config && { ...config, kept },
  };
}
