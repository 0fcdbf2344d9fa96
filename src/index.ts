export { describe, harvest, inspect, items, publish, validate } from "./api.js";
export { ExistenceValidator, NestedCollectionInspector, Recognizer } from "./compat/classes/analysers.js";
export { STACCreator } from "./compat/classes/creator.js";
export { CollectionHarvester, ItemHarvester } from "./compat/classes/harvesters.js";
export {
  JSONFileWebServiceListScraper,
  WebServiceContentScraper,
  WebServiceListScraper,
} from "./compat/classes/scrapers.js";
export { Thumbnails } from "./compat/classes/thumbnails.js";
export { TDS2STACIntegrator } from "./compat/integrator.js";
export type { HarvestingVars, IntegratorOptions } from "./compat/options.js";
export { HarvestError } from "./common/errors.js";

export type { Attributes } from "./cf/variable.js";
export type { TimeRange } from "./cf/time-range.js";
export type { Code } from "./common/codes.js";
export type { Problem } from "./common/errors.js";
export type { DescribedVariable, Description, Dimension } from "./describe/description.js";
export type { Provenance } from "./describe/provenance.js";
export type { Bbox, Footprint, Geometry } from "./geo/types.js";
export type { DatasetReport } from "./harvest/describe-url.js";
export type { Inspection } from "./harvest/inspect.js";
export type { HarvestOptions } from "./harvest/options/index.js";
export type {
  CollectionContext,
  CollectionCut,
  DatasetContext,
  HookContext,
  Plugin,
  PluginSource,
} from "./harvest/plugins/plugin.js";
export type { PublishOptions } from "./publish/options.js";
export type { PublishResult } from "./publish/publish.js";
export type { ItemChange, ItemCounts, Progress, PublishCounts, Published, Report } from "./report/report.js";
export type { Asset, Catalog, Collection, Item, Link, Provider } from "./stac/types.js";
export type { Access, CatalogMetadata, Dataset, Scenario } from "./thredds/dataset.js";
export type { Finding, Validation } from "./validate/findings.js";
export type { ValidateOptions } from "./validate/options.js";
export type { XmlElement } from "./xml/element.js";
