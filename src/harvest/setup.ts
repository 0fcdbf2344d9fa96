import { readConfig } from "../common/config-file.js";
import { digest } from "../common/digest.js";
import { HarvestError, messageOf, warning, type Problem } from "../common/errors.js";
import { compileRules } from "../rules/compile.js";
import type { Rule } from "../rules/rule.js";
import { schemaFaults, type Fault } from "../stac/check.js";
import { automaticPlugins } from "./enrich/automatic.js";
import { extraMetadata } from "./enrich/extra-metadata.js";
import { images } from "./enrich/images.js";
import { links } from "./enrich/links.js";
import { compileOverrides, type Overrides } from "./enrich/overrides.js";
import { loadPlugin, type LoadedPlugin } from "./plugins/load.js";
import { pick } from "../options/check.js";
import type { Settings } from "./options/index.js";
import { ASSETS } from "./options/assets.js";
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
      throw new HarvestError(
        "BAD_OPTION",
        `The schema of the plugin ${plugin.name} cannot be used: ${messageOf(error)}.`,
        { hint: "Correct the schema." },
      );
    }
  }
  return schemas;
}

export async function loadSetup(given: Settings, report: (problem: Problem) => void): Promise<Setup> {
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
    tagConfig: content(tags.value),
    extraMetadata: content(extra?.value),
  };

  const loaded: LoadedPlugin[] = [];
  for (const source of settings.plugin ?? []) loaded.push(await loadPlugin(source));
  const own = loaded.map(({ plugin }) => plugin);
  const {
    thumbnail,
    overview,
    collectionThumbnail,
    collectionOverview,
    viewer,
    verifyViewer,
    notebook,
    itemAssets,
    collectionAssets,
  } = settings;
  const first = [
    ...([thumbnail, overview, collectionThumbnail, collectionOverview].some(Boolean) ? [images(settings)] : []),
    ...([viewer, verifyViewer, notebook, itemAssets, collectionAssets].some(Boolean) ? [links(settings)] : []),
  ];
  const automatic = settings.auto ? await automaticPlugins(own) : [];
  const shaping = [...automatic, ...loaded].filter(shapesItems);
  const keepsVariables = rules.length > 0 && own.some(({ collection }) => collection);
  const inputs = [
    MAPPING_VERSION,
    keepsVariables,
    settings.allowHost?.toSorted(),
    pick({ ...ITEMS, ...ASSETS }, settings),
    shaping.map(({ fingerprint }) => fingerprint),
  ];
  return {
    settings,
    rules,
    plugins: [...first, ...automatic.map(({ plugin }) => plugin), ...own, ...last],
    extraFields: last.flatMap(({ collectionFields }) => collectionFields),
    loaded,
    keepsVariables,
    schemas: await compileSchemas(own),
    fingerprint: digest(JSON.stringify(inputs)),
    ...compileOverrides(settings),
  };
}
