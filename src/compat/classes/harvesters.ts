/** The classes that gather what one Collection or one Item is made of. */
import { errorOf, HarvestError, isError, type Problem } from "../../common/errors.js";
import { isText, objectOf } from "../../common/json.js";
import { EXTENT_VARIABLES } from "../../harvest/enrich/rules/extent.js";
import { itemVariables } from "../../harvest/enrich/variables.js";
import { readStart } from "../../harvest/inspect.js";
import type { Settings } from "../../harvest/options/index.js";
import type { Plugin } from "../../harvest/plugins/plugin.js";
import { streamItems } from "../../harvest/stream.js";
import { splitSecrets } from "../../net/secrets.js";
import { pythonSlug } from "../../stac/ids.js";
import type { Item } from "../../stac/types.js";
import { catalogXmlUrl, datasetView, viewedDataset } from "../../thredds/urls.js";
import type { XmlElement } from "../../xml/element.js";
import { callOf, type Arguments } from "../call.js";
import { words } from "../keys.js";
import type { CommonProperties, HarvestingVars, IntegratorOptions, Optional } from "../options.js";
import { announce, withSession } from "../session.js";
import { describedAs, linkTo, collectionNamesOf } from "../translate/naming.js";
import { translate } from "../translate/translate.js";
import type { CollectionDetails } from "./analysers.js";

const COLLECTION = {
  name: "new CollectionHarvester",
  parameters: words("url recognizer subdirs collection_tuples logger_properties requests_properties"),
};

type CollectionKeywords = CommonProperties &
  Pick<IntegratorOptions, "collection_tuples"> &
  Optional<{
    /** The scenario of `url`, which is found out if it is not given. */
    recognizer: string;
    /** An entry of `NestedCollectionInspector`, if `url` is nested. */
    subdirs: CollectionDetails | [];
  }>;

export interface CollectionNames {
  collection_id: string;
  collection_title: string;
  collection_description: string;
  collection_url: string;
  collection_subdirs: string[];
}

const NESTED = /First|Second|Third|Eighth|Ninth/;

async function collectionNames(
  typed: string,
  keywords: CollectionKeywords,
  settings: Settings,
): Promise<CollectionNames> {
  const scenarioOf = async (url: string): Promise<string> => (await readStart(url, settings)).scenario;
  const start = splitSecrets(typed).url;
  const startScenario = keywords.recognizer ?? (await scenarioOf(typed));
  const isNested = NESTED.test(startScenario);
  const [below, , , sources = []] = isNested ? (keywords.subdirs ?? []) : [];
  const url = below ?? (isNested ? catalogXmlUrl(start) : start);

  let scenario: string | undefined;
  if (!isNested) scenario = startScenario;
  else if (below && sources.length === 0) scenario = await scenarioOf(below);
  const automatic = collectionNamesOf(url, scenario);
  const plainId = pythonSlug(catalogXmlUrl(url));
  const tuple = keywords.collection_tuples?.find(([match]) => match === plainId || match === automatic.id);
  const [match, id, title, description] = tuple ?? [];
  return {
    collection_id: id?.trim() || (match ?? automatic.id),
    collection_title: title?.trim() || automatic.title,
    collection_description: describedAs(description, linkTo(scenario ? url : start)),
    collection_url: url,
    collection_subdirs: sources,
  };
}

/** Tells the id, title and description of one Collection. */
export class CollectionHarvester {
  readonly run: () => Promise<CollectionNames>;

  constructor(...values: Arguments<"url", CollectionKeywords>) {
    const call = callOf(COLLECTION, "url", values);
    this.run = () => withSession(call, ({ settings }) => collectionNames(call.first, call.keywords, settings()));
  }
}

const ITEM = {
  name: "new ItemHarvester",
  parameters: words(`url elem harvesting_vars web_service_dict datetime_after datetime_before spatial_information
    temporal_format_by_dataname extension_properties linestring requests_properties logger_properties`),
};

type ItemKeywords = CommonProperties &
  Pick<IntegratorOptions, "spatial_information" | "temporal_format_by_dataname" | "extension_properties"> &
  Optional<{
    /** The dataset's `ID`, or its element. A `?dataset=` URL needs none. */
    elem: string | Pick<XmlElement, "attributes">;
    /** An object to fill in, as in Python. */
    harvesting_vars: HarvestingVars;
    web_service_dict: IntegratorOptions["webservice_properties"];
    datetime_after: string | Date;
    datetime_before: string | Date;
    linestring: boolean;
  }>;

function viewOf(url: string, elem: unknown): string {
  const id = isText(elem) ? elem : objectOf(objectOf(elem)["attributes"])["ID"];
  if (viewedDataset(url) !== undefined) return url;
  if (isText(id)) return datasetView(url, id);
  throw new HarvestError("BAD_OPTION", "new ItemHarvester needs to know which dataset to harvest.", {
    hint: "Give the dataset's ID as elem, or a url that ends in ?dataset=ID.",
  });
}

/** The Item of a `?dataset=` view; nothing if a filter leaves it out or it has no time. A failure is thrown. */
export async function itemAt(view: string, settings: Settings): Promise<Item | undefined> {
  const problems: Problem[] = [];
  const onProblem = (problem: Problem): void => {
    problems.push(problem);
    settings.onProblem?.(problem);
  };
  let made: Item | undefined;
  for await (const item of streamItems(view, { ...settings, limit: 1, onProblem })) made = item;
  const failure = problems.find(isError);
  if (failure) throw errorOf(failure);
  // That a filter leaves out this one dataset is what the filter is for.
  for (const { code, message } of problems) if (code !== "NOTHING_MATCHED") announce(message);
  return made;
}

/** Copies a dataset's variables into `target`, with the extent as it was checked, not as a rule first found it. */
const copyVariables = (target: HarvestingVars): Plugin => ({
  name: "tds2stac-variables",
  item(_, { dataset, description, variables }) {
    const checked = itemVariables(dataset, description);
    Object.assign(target, variables);
    for (const name of EXTENT_VARIABLES) target[name] = checked[name];
  },
});

/** Gathers the `harvesting_vars` of one dataset. Their `dataset` is null if it gives no Item. */
export class ItemHarvester {
  readonly run: () => Promise<HarvestingVars>;

  constructor(...values: Arguments<"url", ItemKeywords>) {
    const call = callOf(ITEM, "url", values);
    const { keywords } = call;
    const view = viewOf(call.first, keywords.elem);
    const asIntegrator: IntegratorOptions = {
      ...keywords,
      webservice_properties: keywords.web_service_dict,
      datetime_filter: [keywords.datetime_after, keywords.datetime_before],
      item_geometry_linestring: keywords.linestring,
    };
    this.run = () =>
      withSession(call, async ({ settings, warn }) => {
        const variables = Object.assign(keywords.harvesting_vars ?? {}, { dataset: null });
        const { options } = await translate(asIntegrator, warn);
        await itemAt(view, settings({ ...options, plugin: copyVariables(variables) }));
        return variables;
      });
  }
}
