/** From TDS2STAC's keywords to the options and plugins of a harvest. */
import { join } from "node:path";
import { readConfig } from "../../common/config-file.js";
import { HarvestError } from "../../common/errors.js";
import { isText } from "../../common/json.js";
import { suggestion } from "../../common/text.js";
import type { HarvestOptions } from "../../harvest/options/index.js";
import type { Plugin } from "../../harvest/plugins/plugin.js";
import { BUILT_IN_GROUPS, groupsOf } from "../../rules/compile.js";
import { catalogPage, catalogXmlUrl } from "../../thredds/urls.js";
import { TreeFiles } from "../../tree/files.js";
import { ROOT_PATH } from "../../tree/layout.js";
import type { IntegratorOptions, Warn } from "../options.js";
import { assetOptions, collectionImageLabels } from "./assets.js";
import { extensionPlugins, extensionNameOf, SAMPLE_GROUPS } from "./extensions.js";

/** Where the tree goes, and how its root is named. */
export function treeOptions(
  url: string,
  keywords: IntegratorOptions,
): { out: string; id: string; title: string; description: string } {
  const out = join(keywords.stac_dir ?? ".", "stac");
  const existing = keywords.stac_existence ? new TreeFiles(out).read(ROOT_PATH) : undefined;
  const kept = (key: string): string | undefined => (isText(existing?.[key]) ? existing[key] : undefined);
  const text = keywords.stac_description ?? "This is a STAC catalog created by tds2stac";
  return {
    out,
    id: kept("id") ?? keywords.stac_id ?? "TDS2STAC",
    title: kept("title") ?? keywords.stac_title ?? "TDS2STAC",
    description: kept("description") ?? `[${text}](${catalogPage(catalogXmlUrl(url))})`,
  };
}

function boxOf(numbers: readonly number[] | null | undefined): number[] | undefined {
  if (!numbers) return undefined;
  if (numbers.length === 2) return numbers.map(Number);
  if (numbers.length === 4) return [0, 2, 1, 3].map((index) => Number(numbers[index]));
  throw new HarvestError("BAD_OPTION", `spatial_information has ${numbers.length} numbers.`, {
    hint: "Give [minx, maxx, miny, maxy], or [x, y] for a point.",
  });
}

/** `"default"` names a file that TDS2STAC bundles. */
const ownFile = (path: string | null | undefined): string | undefined =>
  path && path !== "default" ? path : undefined;

/** The groups that the extensions name and the tag config has. A function may well need no rules of its own. */
async function ruleGroupsOf(keywords: IntegratorOptions, tagConfig: string | undefined, warn: Warn): Promise<string[]> {
  // The harvest reads the file again, and warns of its faults.
  const inFile = [...groupsOf(await readConfig(tagConfig ?? {}, "tagConfig", () => undefined)).keys()];
  const { item_extensions, collection_extensions } = keywords.extension_properties ?? {};
  const entries = [...(item_extensions ?? []), ...(collection_extensions ?? [])];
  const named = entries.map(extensionNameOf);
  const usable = [...inFile, ...BUILT_IN_GROUPS];
  const unnamed = usable.filter((group) => !named.includes(group));
  for (const entry of entries) {
    const group = extensionNameOf(entry);
    if (usable.includes(group)) continue;
    const near = suggestion(group, unnamed);
    if (isText(entry))
      warn(`The extension ${group} is neither built in nor a group of the tag config, so it does nothing.${near}`);
    else if (near) warn(`The tag config has no group ${group}, so that extension gets no variables of its own.${near}`);
    else if (SAMPLE_GROUPS.includes(group))
      warn(
        `The extension ${group} has no rules. TDS2STAC's bundled config gives it sample values that are not true of your data: write your own group ${group} in a web_service_config_file.`,
      );
  }
  return named.filter((group) => usable.includes(group));
}

function extraMetadataFile({ extra_metadata: extra }: IntegratorOptions, warn: Warn): string | undefined {
  if (!extra?.extra_metadata) return undefined;
  const file = ownFile(extra.extra_metadata_file);
  if (!file) warn("extra_metadata is on but names no extra_metadata_file, so it adds nothing.");
  return file;
}

/**
 * All that selects datasets and makes their Items and Collections.
 *
 * @param rulesRan whether the extensions' variables are there already, so that no tag config is needed
 */
export async function translate(
  keywords: IntegratorOptions,
  warn: Warn,
  { rulesRan = false } = {},
): Promise<{ options: HarvestOptions; plugins: Plugin[] }> {
  const assets = keywords.asset_properties ?? {};
  const tagConfig = ownFile(keywords.webservice_properties?.web_service_config_file);
  const ruleGroups = rulesRan ? [] : await ruleGroupsOf(keywords, tagConfig, warn);
  const unfilled = rulesRan ? [] : SAMPLE_GROUPS.filter((group) => !ruleGroups.includes(group));
  const extensions = await extensionPlugins(keywords.extension_properties ?? {}, unfilled, warn);
  const [after, before] = keywords.datetime_filter ?? [];
  const options: HarvestOptions = {
    ...assetOptions(assets, warn),
    tagConfig,
    ruleGroups,
    full: !keywords.stac_existence_collection,
    rename: keywords.collection_tuples?.map(([match, id, title, description]) => ({
      match,
      id: id?.trim() || match,
      title: title?.trim() || undefined,
      description: description?.trim() || undefined,
    })),
    modifiedAfter: after ?? undefined,
    modifiedBefore: before ?? undefined,
    aggregationUrl: keywords.aggregated_dataset_url ?? undefined,
    depth: keywords.depth_number ?? undefined,
    limitNew: keywords.limited_number ?? undefined,
    bbox: boxOf(keywords.spatial_information),
    timePattern: keywords.temporal_format_by_dataname ?? undefined,
    lineString: keywords.item_geometry_linestring ?? undefined,
    extraMetadata: extraMetadataFile(keywords, warn),
  };
  return { options, plugins: [collectionImageLabels(assets), ...extensions] };
}
