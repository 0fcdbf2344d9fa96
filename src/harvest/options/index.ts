import { resolve } from "node:path";
import { HarvestError } from "../../common/errors.js";
import { isObject, isText, listOf, objectOf, own, type JsonObject } from "../../common/json.js";
import type { PluginSource } from "../plugins/plugin.js";
import type { RunOptions } from "../../report/report.js";
import { checkOptions } from "../../options/check.js";
import type { SettingsOf, ValuesOf } from "../../options/kinds.js";
import { withCheckedEntries } from "../curate/check.js";
import type { CollectionEntry } from "./collections.js";
import { OPTIONS } from "./table.js";

type Declared = ValuesOf<typeof OPTIONS>;
type OneOrMore<T> = T extends number[] ? T : T extends (infer Entry)[] ? Entry | readonly Entry[] : T;
type Loose<Options> = { [Name in keyof Options]: OneOrMore<Options[Name]> };

/** The options of a harvest, named as its flags are: see docs/options.md. A list may be given as its one entry. */
export type HarvestOptions = Loose<Omit<Declared, "collections">> &
  RunOptions & {
    collections?: readonly Loose<CollectionEntry>[];
    plugins?: readonly PluginSource[];
  };

/** The harvests that one command runs into one folder, one after another. */
export interface Batch {
  harvests: { url: string; collections?: CollectionEntry[] }[];
  /** Which of them this is. */
  index: number;
  /** What has matched a dataset in any of them so far. */
  matched: Set<string>;
}

/** How a harvest came by a config file's options, so that `update` can read them again. */
export interface ConfigSource {
  path: string;
  /** The catalog that the command line named. */
  url?: string;
  /** The file's own `out`, "" if it has none; nothing if the command line gave one. */
  out?: string;
  /** The command line's options, which beat the file's. */
  flags: JsonObject;
  /** The flags that could not be recorded, or not whole. */
  withheld?: string[];
  /** The layout that the tree had from before this file, which stays while the file names no other. */
  kept?: JsonObject;
}

export type Settings = SettingsOf<typeof OPTIONS> &
  RunOptions & {
    /** The options that were set, without the defaults. */
    given: JsonObject;
    /** Whether it is `update` that runs them, whose own flags are for one run and are not recorded. */
    isRepeat?: boolean;
    /** Whether the tree came from TDS2STAC, and keeps its asset keys. */
    inheritsAssetKeys?: boolean;
    batch?: Batch;
    /** The config file that they are from. */
    config?: ConfigSource;
    /** For `update`, the options to record anew: those of that file, without its own flags. */
    lasting?: JsonObject;
  };

export function settingsOf({
  signal,
  onProblem,
  onProgress,
  onItem,
  plugins = [],
  ...given
}: HarvestOptions): Settings {
  const options = withCheckedEntries(
    { ...given, plugin: [given.plugin ?? [], plugins].flat() },
    (path, message) => new HarvestError("BAD_OPTION", `In ${path.join(".")}: ${message}`),
  );
  const settings = checkOptions(OPTIONS, options);
  if (settings.groupBy !== undefined && settings.pathPattern === undefined) {
    throw new HarvestError("BAD_OPTION", "--group-by needs a --path-pattern with a group of that name.");
  }
  if (settings.sources.length === 0) throw new HarvestError("BAD_OPTION", "--sources must name at least one source.");
  const set = Object.entries(settings).filter(([name]) => (own<unknown>(given, name) ?? undefined) !== undefined);
  const plugin = settings.plugin?.length ? { plugin: settings.plugin } : {};
  return { ...settings, given: { ...Object.fromEntries(set), ...plugin }, signal, onProblem, onProgress, onItem };
}

const PATHS = ["out", "tagConfig", "extraMetadata", "ca", "cert", "key"];

/** Options with each local path among them resolved against a folder. */
export function anchored(options: JsonObject, dir: string): JsonObject {
  const local = (name: string): string =>
    /^\.\.?\/|\.([cm]?[jt]s|ndjson|parquet)$/.test(name) && !name.includes("://") ? resolve(dir, name) : name;
  const each = (value: unknown): unknown => {
    if (isText(value)) return local(value);
    return isObject(value) && isText(value["use"]) ? { ...value, use: local(value["use"]) } : value;
  };
  const entries = Object.entries(options).map(([name, value]): [string, unknown] => {
    if (PATHS.includes(name) && isText(value)) return [name, resolve(dir, value)];
    if (name === "collections") return [name, listOf(value).map((entry) => anchored(objectOf(entry), dir))];
    return ["plugin", "plugins", "publish"].includes(name) ? [name, [value].flat().map(each)] : [name, value];
  });
  return Object.fromEntries(entries);
}
