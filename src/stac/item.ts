import type { TimeRange } from "../cf/time-range.js";
import { compact, put, recordOf, type JsonObject } from "../common/json.js";
import { oneLine } from "../common/text.js";
import type { Description } from "../describe/description.js";
import type { Dataset } from "../thredds/dataset.js";
import { datasetPage } from "../thredds/urls.js";
import { serviceAssets, sidecarAssets, type AssetOptions } from "./assets.js";
import { declareExtensions, EXTENSIONS } from "./extensions/index.js";
import { frequencyOf } from "./frequency.js";
import { safeId } from "./ids.js";
import { itemTitle, type ItemFolders } from "./item-title.js";
import { commonMetadata, copiedAttributes, licenseIn } from "./metadata.js";
import { seriesOf } from "./series.js";
import {
  FEATURE_TYPE,
  FILE_NAME,
  FREQUENCY,
  GUESSED,
  IDENTITY,
  SERIES,
  UNDATED,
  type Asset,
  type Item,
  type Link,
  type StacVersion,
} from "./types.js";

/** An Item that is to be made: its ids are fixed, and it stands for one dataset or a group of them. */
export interface ItemPlan {
  id: string;
  collection: string;
  identity: string;
  datasets: [Dataset, ...Dataset[]];
  /** The key that its datasets share, if they were grouped. */
  group?: string;
  position: ItemFolders;
}

export const labelOf = ({ group, datasets }: ItemPlan): string =>
  group === undefined ? datasets[0].path : `the group ${group}`;

export const JSON_TYPE = "application/json";

/** An Item's links to the documents above it, from its own folder below its Collection or below a sub-catalog. */
export function upwardLinks(inSubCatalog: boolean): Link[] {
  const collection = `${inSubCatalog ? "../" : ""}../collection.json`;
  return [
    { rel: "root", href: `${inSubCatalog ? "../" : ""}../../catalog.json`, type: JSON_TYPE },
    { rel: "parent", href: inSubCatalog ? "../catalog.json" : collection, type: JSON_TYPE },
    { rel: "collection", href: collection, type: JSON_TYPE },
  ];
}

/** In a group, each file's assets are told apart by its name. */
function assetsOf(
  { datasets, group }: ItemPlan,
  description: Description,
  options: AssetOptions,
): Record<string, Asset> {
  const assets = new Map<string, Asset>();
  for (const dataset of datasets) {
    for (const [key, asset] of [
      ...serviceAssets(dataset, description, options),
      ...sidecarAssets(dataset.sidecars ?? []),
    ]) {
      if (group === undefined) {
        assets.set(key, asset);
        continue;
      }
      const stem = safeId(
        dataset.name
          .replace(group, "")
          .replace(/\.\w+$/, "")
          .replace(/^[\W_]+|(?<=[^\W_])[\W_]+$/g, ""),
      );
      const member = assets.has(`${stem}_${key}`) ? safeId(dataset.path) : stem;
      const title = oneLine(`${asset.title ?? key}: ${dataset.name}`);
      assets.set(`${member}_${key}`, { ...asset, title, [FILE_NAME]: asset[FILE_NAME] ?? oneLine(dataset.name) });
    }
  }
  return recordOf(assets);
}

export const latestModified = (datasets: readonly Dataset[]): string | undefined =>
  datasets.flatMap(({ modified }) => modified ?? []).sort((a, b) => Date.parse(b) - Date.parse(a))[0];

/** @param groups the properties that the path pattern found */
export function buildItem(
  plan: ItemPlan,
  description: Description,
  time: TimeRange,
  options: AssetOptions & { stacVersion: StacVersion; attributes?: string[] },
  groups: JsonObject = {},
): Item {
  const { datasets } = plan;
  const [dataset] = datasets;
  const { links, rights, license, ...common } = commonMetadata(description.attributes, dataset.metadata);
  const range = time.start === time.end ? {} : { start_datetime: time.start, end_datetime: time.end };
  const guesses = Object.entries(description.guessed ?? {}).map(([value, why]) => [value, oneLine(why)] as const);
  const frequency = frequencyOf(description, dataset.name);
  const paths = datasets.map(({ path }) => path);
  const item = compact<Item>({
    type: "Feature",
    stac_version: options.stacVersion,
    stac_extensions: [],
    id: plan.id,
    collection: plan.collection,
    bbox: description.footprint?.bbox,
    geometry: description.footprint?.geometry ?? null,
    properties: compact({
      datetime: time.start,
      ...range,
      updated: latestModified(datasets),
      ...common,
      title: itemTitle(common.title, plan.group ?? dataset.name, plan.position, description) || plan.id,
      license: license && licenseIn(options.stacVersion, license),
      "tds2stac:rights": rights,
      [UNDATED]: description.time ? undefined : true,
      [GUESSED]: guesses.length > 0 ? recordOf(guesses) : undefined,
      [SERIES]: seriesOf(paths, description, frequency, groups),
      [FREQUENCY]: frequency,
      [FEATURE_TYPE]: description.featureType,
      "tds2stac:calendar": time.calendar,
      "tds2stac:dataset_id": plan.group === undefined && dataset.id ? oneLine(dataset.id) : undefined,
      [IDENTITY]: plan.identity,
    }),
    assets: assetsOf(plan, description, options),
    links: [...upwardLinks(false), { rel: "via", href: datasetPage(dataset), type: "text/html" }, ...links],
  });
  for (const extension of EXTENSIONS) extension.item(item, { dataset, datasets, description });
  for (const [name, value] of copiedAttributes(description.attributes, options.attributes ?? []))
    if (!Object.hasOwn(item.properties, name)) put(item.properties, name, value);
  Object.assign(item.properties, groups);
  declareExtensions(item);
  return item;
}
