import { HarvestError, problemOf, warning, type Problem } from "../../common/errors.js";
import { isObject, type JsonObject } from "../../common/json.js";
import { describeDataset, type Described } from "../../describe/describe.js";
import type { Description } from "../../describe/description.js";
import type { Provenance } from "../../describe/provenance.js";
import { DatasetClient } from "../../describe/documents.js";
import { Hints } from "../../describe/hints.js";
import type { Bytes } from "../../formats/bytes.js";
import type { HttpClient } from "../../net/client.js";
import { outcomeOf } from "../../net/refusal.js";
import { isAbsent } from "../../net/status.js";
import { evaluateRules, servicesOf, type RuleResults } from "../../rules/evaluate.js";
import { describeFaults, itemFaults, type Fault } from "../../stac/check.js";
import { declareExtensions } from "../../stac/extensions/index.js";
import { buildItem, labelOf, type ItemPlan } from "../../stac/item.js";
import type { Item } from "../../stac/types.js";
import type { Dataset } from "../../thredds/dataset.js";
import { accessTo, documentUrl } from "../../thredds/services.js";
import { datasetPage } from "../../thredds/urls.js";
import { timeOfItem } from "./extent.js";
import { asLine, override } from "../enrich/overrides.js";
import { overrideExtent } from "../enrich/rules/extent.js";
import { overrideItem } from "../enrich/rules/item.js";
import { itemVariables } from "../enrich/variables.js";
import { agreed, combine } from "./group.js";
import { chain, contextFor, type Subject } from "../plugins/hooks.js";
import type { DatasetContext, Plugin } from "../plugins/plugin.js";
import { reportOn, documentOf, type QualityReport, type FileAnswers } from "../quality/quality.js";
import { setupFor, type Setup } from "../setup.js";

/** What became of one planned Item. */
export interface ItemResult {
  outcome: "made" | "skipped" | "failed";
  item?: Item;
  /** What the rules found. */
  variables?: JsonObject;
  /** The labels of the rules that found nothing. */
  missedRules?: string[];
  sources?: Provenance;
  /** Set unless it failed. */
  qualityReport?: QualityReport;
  problems: Problem[];
}

/** One Item in the making. */
interface Work {
  setup: Setup;
  plan: ItemPlan;
  documents: DatasetClient;
  subject: Subject;
}

/** One file of an Item: what the server says of it, then the rules, then the options. */
interface Member extends Pick<Described, "description" | "state" | "failure"> {
  dataset: Dataset;
  /** Rules and hooks add to it when they ask for documents. */
  answers: FileAnswers;
}

const unlessAbsent = (error: unknown): undefined => {
  if (!isAbsent(error)) throw error;
  return undefined;
};

function fetchers(
  client: DatasetClient,
  { dataset, state, answers }: Member,
): Pick<DatasetContext, "document" | "text"> {
  return {
    document: async (service) => {
      const [access] = accessTo(dataset, service);
      if (!access) return undefined;
      const source = documentOf(service);
      try {
        const root = await client.xml(documentUrl(access), service, (parsed) => parsed);
        answers.documents.push(source);
        return root;
      } catch (error) {
        const outcome = outcomeOf(error, state === "refused");
        answers.misses.push({ source, outcome, problem: problemOf(error, access.url) });
        if (outcome === "failed") throw error;
        return undefined;
      }
    },
    text: (url) => client.text(url, "other", (text) => text).catch(unlessAbsent),
  };
}

async function runRules({ setup: { rules }, documents }: Work, member: Member): Promise<RuleResults> {
  const { dataset } = member;
  const { document } = fetchers(documents, member);
  const failed = (error: unknown): undefined => {
    if (outcomeOf(error) === "failed") member.failure ??= problemOf(error, dataset.catalog);
    return undefined;
  };
  const fetches = servicesOf(rules).map(
    async (service) =>
      [service, service === "catalog" ? dataset.entry : await document(service).catch(failed)] as const,
  );
  return evaluateRules(rules, new Map(await Promise.all(fetches)));
}

async function describeOne(work: Work, dataset: Dataset): Promise<Member & RuleResults & { properties: JsonObject }> {
  const { setup, documents, subject } = work;
  const { footprint, time, properties } = setup.givenFor(dataset, subject.report);
  const given = { footprint: footprint !== undefined, time: time !== undefined };
  const { sources, bounds } = setup.settings;
  const { description, state, failure, misses, warnings } = await describeDataset(dataset, documents, {
    sources,
    bounds,
    given,
  });
  warnings.forEach(subject.report);
  const answers = {
    path: dataset.path,
    sources: description.sources,
    wasRead: state === "read",
    misses,
    documents: [],
  };
  const member: Member = { dataset, description, state, failure, answers };
  const results = await runRules(work, member);
  if (setup.rules.length > 0) overrideExtent(description, results.variables, setup.rules, ruleWarning(subject));
  if (footprint) override(description, "--bbox", { footprint });
  if (time) override(description, time.option, { time });
  // A copy, since what fills the misses from here on says nothing of how well the server answered.
  answers.sources = { ...description.sources };
  return { ...member, ...results, properties };
}

const ruleWarning =
  ({ label, url, report }: Subject) =>
  (message: string): void =>
    report(warning("RULE_UNUSED", url, `${label}: ${message}`));

/** The well-known variables are worked out only if a hook looks at them, and then shared by all hooks. */
function contextMaker(
  work: Work,
  first: Member & RuleResults,
): (plugin: Plugin, description: Description) => DatasetContext {
  const { datasets } = work.plan;
  const [dataset] = datasets;
  let variables: JsonObject | undefined;
  return (plugin, description) => ({
    ...contextFor(plugin, work.subject),
    ...fetchers(work.documents, first),
    dataset,
    datasets,
    description,
    get variables(): JsonObject {
      return (variables ??= { ...itemVariables(dataset, description), ...first.variables });
    },
  });
}

const descriptionFaults = (value: unknown): Fault[] =>
  isObject(value) &&
  [value["variables"], value["dimensions"], value["layers"]].every(Array.isArray) &&
  isObject(value["attributes"]) &&
  isObject(value["sources"])
    ? []
    : [{ field: "the result", message: "is not a Description" }];

function hookFaults(item: Item, plugin: Plugin, { plan, setup }: Work): Fault[] {
  // This throws for a cycle or a BigInt, while the hook can still be blamed.
  JSON.stringify(item);
  const soFar = setup.plugins.slice(0, setup.plugins.indexOf(plugin) + 1);
  const faults = [...itemFaults(item), ...soFar.flatMap((earlier) => setup.schemas.get(earlier)?.(item) ?? [])];
  if (faults.length > 0 || (item.id === plan.id && item.collection === plan.collection)) return faults;
  const message = "are fixed before this hook runs: use the itemId and collectionId hooks";
  return [{ field: "id and collection", message }];
}

async function make(work: Work): Promise<Omit<ItemResult, "problems">> {
  const { setup, plan, subject } = work;
  const { label, url, report } = subject;
  const { plugins, rules, settings } = setup;
  const [dataset, ...others] = plan.datasets;
  const [first, ...rest] = await Promise.all([
    describeOne(work, dataset),
    ...others.map((other) => describeOne(work, other)),
  ]);
  const failure = [first, ...rest].find((member) => member.failure)?.failure;
  const files = [first, ...rest].map(({ answers }) => answers);
  const combined = combine([first.description, ...rest.map(({ description }) => description)]);
  if (settings.lineString && combined.footprint) combined.footprint = asLine(combined.footprint);
  const context = contextMaker(work, first);
  const description = await chain(
    plugins,
    "describe",
    subject,
    combined,
    (plugin, value) => plugin.describe?.(value, context(plugin, value)),
    descriptionFaults,
  );
  const { sources } = description;

  if (failure && !(description.footprint && description.time)) {
    report({ ...failure, message: `${label} was not described: ${failure.message}` });
    return { outcome: "failed", sources };
  }
  if (!description.footprint && setup.fallbackFootprint)
    override(description, "--fallback-bbox", { footprint: structuredClone(setup.fallbackFootprint) });
  const time = timeOfItem(description, plan.datasets, subject);
  if (!time) return { outcome: "skipped", sources, qualityReport: reportOn(files) };

  const groups = agreed([first, ...rest].map(({ properties }) => properties));
  const built = buildItem(plan, description, time, settings, groups);
  if (rules.length > 0) overrideItem(built, description, first.variables, rules, ruleWarning(subject));
  const faults = itemFaults(built);
  if (faults.length > 0)
    throw new HarvestError("INVALID_STAC", `The Item of ${label} is not valid: ${describeFaults(faults)}.`, { url });
  const item = await chain(
    plugins,
    "item",
    subject,
    built,
    (plugin, value) => plugin.item?.(value, context(plugin, description)),
    (value, plugin) => hookFaults(value, plugin, work),
  );
  declareExtensions(item);
  const qualityReport = reportOn(files, item);
  const passing = qualityReport.misses.find(({ outcome }) => outcome === "failed");
  if (passing)
    report(warning("SOURCE_FAILED", url, `${label} was described without its best source: ${passing.problem.message}`));

  return { outcome: "made", qualityReport, item, sources, variables: first.variables, missedRules: first.missed };
}

/** Describes, builds, runs the hooks and checks. It never throws: a failure is part of the result. */
export async function makeItem(
  plan: ItemPlan,
  shared: Setup,
  http: HttpClient,
  hints = new Hints(),
  localFile?: Bytes,
): Promise<ItemResult> {
  const setup = setupFor(shared, plan.datasets[0]);
  const [dataset] = plan.datasets;
  const problems: Problem[] = [];
  const url = datasetPage(dataset);
  const subject = {
    label: labelOf(plan),
    url,
    report: (problem: Problem) => void problems.push(problem.url === dataset.catalog ? { ...problem, url } : problem),
  };
  try {
    const documents = new DatasetClient(http, setup.settings, hints, localFile);
    return { ...(await make({ setup, plan, documents, subject })), problems };
  } catch (error) {
    return { outcome: "failed", problems: [problemOf(error, url)] };
  }
}
