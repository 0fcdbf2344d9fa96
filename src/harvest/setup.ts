import { readConfig } from "../common/config-file.js";
import { digest } from "../common/digest.js";
import { HarvestError, messageOf, warning, type Problem } from "../common/errors.js";
import { pictureAsset } from "../picture/asset.js";
import { compileRules } from "../rules/compile.js";
import type { Rule } from "../rules/rule.js";
import { schemaFaults, type Fault } from "../stac/check.js";
import { some } from "../common/lists.js";
import type { Dataset } from "../thredds/dataset.js";
import { compileEntry, inheritance, matchEntry, type Entry } from "./curate/entries.js";
import { inherited } from "./curate/fields.js";
import { extraMetadata } from "./enrich/extra-metadata.js";
import { images } from "./enrich/images.js";
import { links } from "./enrich/links.js";
import { compileOverrides, type Overrides } from "./enrich/overrides.js";
import { automaticPlugins, loadPlugin, type LoadedPlugin } from "./plugins/load.js";
import { pick } from "../options/check.js";
import type { Settings } from "./options/index.js";
import { ASSETS } from "./options/assets.js";
import { OVERRIDES, type CollectionEntry } from "./options/collections.js";
import { ITEMS } from "./options/items.js";
import type { Plugin } from "./plugins/plugin.js";

/** Raise it with any change that makes the same dataset give another Item, so that stored Items are made again. */
const MAPPING_VERSION = 3;

/** All that decides what Item a dataset becomes, loaded and checked before any request is made. */
export interface Setup extends Overrides {
  /** With the content of the tag config and the extra metadata in place of their paths. */
  settings: Settings;
  rules: Rule[];
  /** The user's plugins, between the built-in ones that options switch on. */
  plugins: Plugin[];
  /** The fields of a Collection that the extra metadata sets. */
  extraFields: string[];
  loaded: LoadedPlugin[];
  schemas: Map<Plugin, (item: unknown) => Fault[]>;
  /** Whether what the rules find is kept in the ledger, for Collection hooks. */
  keepsVariables: boolean;
  fingerprint: string;
  /** Those of `collections`, and for each the setup of the datasets that it takes. */
  entries: Entry[];
  ofEntries: Setup[];
}

/** A plugin that only chooses or names datasets, or changes the documents above them, does not shape their Items. */
export const shapesItems = ({ plugin }: LoadedPlugin): boolean =>
  [plugin.describe, plugin.item, plugin.schema, plugin.summaries].some(Boolean);

async function compileSchemas(plugins: Plugin[]): Promise<Setup["schemas"]> {
  const schemas: Setup["schemas"] = new Map();
  for (const plugin of plugins) {
    if (!plugin.schema) continue;
    const [{ Ajv }, formats] = await Promise.all([import("ajv"), import("ajv-formats")]);
    const ajv = new Ajv({ strict: false, logger: false, validateSchema: false });
    formats.default.default(ajv);
    try {
      const validate = ajv.compile(plugin.schema);
      schemas.set(plugin, (item) => (validate(item) ? [] : schemaFaults(validate.errors)));
    } catch (error) {
      const message = `The schema of the plugin ${plugin.name} cannot be used: ${messageOf(error)}.`;
      throw new HarvestError("BAD_OPTION", message, { hint: "Correct the schema." });
    }
  }
  return schemas;
}

/** The plugins of a run, which are loaded once for all its entries. */
interface Loaded extends Pick<Setup, "loaded" | "schemas"> {
  automatic: LoadedPlugin[];
}

async function loadPlugins({ plugin: sources = [], auto }: Settings): Promise<Loaded> {
  const loaded: LoadedPlugin[] = [];
  for (const source of sources) loaded.push(await loadPlugin(source));
  const own = loaded.map(({ plugin }) => plugin);
  return { loaded, automatic: auto ? await automaticPlugins(own) : [], schemas: await compileSchemas(own) };
}

/** The built-in plugins that options switch on. */
function switchedOn(settings: Settings): Plugin[] {
  const { thumbnail, overview, collectionThumbnail, collectionOverview } = settings;
  const { viewer, verifyViewer, notebook, itemAssets, collectionAssets } = settings;
  return [
    ...([thumbnail, overview, collectionThumbnail, collectionOverview].some(Boolean) ? [images(settings)] : []),
    ...([viewer, verifyViewer, notebook, itemAssets, collectionAssets].some(Boolean) ? [links(settings)] : []),
    ...(collectionThumbnail ? [pictureAsset] : []),
  ];
}

/** The setup of a harvest's own datasets, or of those that an entry takes. */
async function setupOf(
  given: Settings,
  plugins: Loaded,
  report: (problem: Problem) => void,
  entry?: Entry,
): Promise<Setup> {
  const { loaded, automatic, schemas } = plugins;
  const warnOfRule = (message: string): void => report(warning("RULE_UNUSED", "", message));
  const warnOfOption = (message: string): void => report(warning("UNUSED_OPTION", "", message));
  const tags = await readConfig(given.tagConfig ?? {}, "tagConfig", warnOfRule);
  const extra =
    given.extraMetadata === undefined
      ? undefined
      : await readConfig(given.extraMetadata, "extraMetadata", warnOfOption);
  const rules = compileRules(tags, given.ruleGroups, warnOfRule);
  const last = extra ? [extraMetadata(extra, warnOfOption)] : [];
  const content = (value: unknown): object | undefined =>
    typeof value === "object" && value !== null ? value : undefined;
  const settings = {
    ...given,
    thumbnail: given.thumbnail ?? (given.auto || undefined),
    collectionThumbnail: given.collectionThumbnail ?? (given.auto || undefined),
    tagConfig: content(tags.value),
    extraMetadata: content(extra?.value),
  };
  const all = [...automatic, ...loaded];
  const keepsVariables = rules.length > 0 && loaded.some(({ plugin }) => plugin.collection);
  const inputs = [
    MAPPING_VERSION,
    keepsVariables,
    settings.allowHost?.toSorted(),
    pick({ ...ITEMS, ...ASSETS }, settings),
    all.filter(shapesItems).map(({ fingerprint }) => fingerprint),
    inherited(entry?.options ?? {}),
  ];
  return {
    settings,
    rules,
    plugins: [
      ...switchedOn(settings),
      ...all.map(({ plugin }) => plugin),
      ...last,
      ...(entry ? inheritance(entry) : []),
    ],
    extraFields: last.flatMap(({ collectionFields }) => collectionFields),
    loaded,
    keepsVariables,
    schemas,
    fingerprint: digest(JSON.stringify(inputs)),
    entries: [],
    ofEntries: [],
    ...compileOverrides(settings),
  };
}

export async function loadSetup(given: Settings, report: (problem: Problem) => void): Promise<Setup> {
  const plugins = await loadPlugins(given);
  const setup = await setupOf(given, plugins, report);
  const collections: CollectionEntry[] = [];
  for (const [index, options] of given.collections?.entries() ?? []) {
    const entry = compileEntry(options, index, given.pathPattern);
    const { thumbnail, tagConfig, extraMetadata: extra } = options;
    const switched = typeof thumbnail === "boolean" ? { thumbnail } : {};
    // What is wrong with the harvest's own files has been told.
    const told = tagConfig === undefined && extra === undefined ? (): void => undefined : report;
    const own = await setupOf({ ...setup.settings, ...pick(OVERRIDES, options), ...switched }, plugins, told, entry);
    setup.entries.push(entry);
    setup.ofEntries.push(own);
    collections.push({
      ...options,
      tagConfig: tagConfig && own.settings.tagConfig,
      extraMetadata: extra && own.settings.extraMetadata,
    });
  }
  return { ...setup, settings: { ...setup.settings, collections: some(collections) } };
}

/** @param entry its place in `collections`; none for what no entry takes */
export const setupOfEntry = (setup: Setup, entry: number | undefined): Setup =>
  entry === undefined ? setup : (setup.ofEntries[entry] ?? setup);

/** The setup that shapes a dataset's Item. */
export const setupFor = (setup: Setup, dataset: Dataset): Setup =>
  setupOfEntry(setup, matchEntry(setup.entries, dataset)?.entry.index);
