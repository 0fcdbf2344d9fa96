import { Hints } from "../../describe/hints.js";
import type { HttpClient } from "../../net/client.js";
import { servicesOf } from "../../rules/evaluate.js";
import type { ItemPlan } from "../../stac/item.js";
import type { CatalogResult, Dataset } from "../../thredds/dataset.js";
import { serviceKind } from "../../thredds/services.js";
import { fetchCatalog } from "../../thredds/fetch-catalog.js";
import { makeItem, type ItemResult } from "./make-item.js";
import type { Setup } from "../setup.js";

/** Runs the two tasks that talk to a THREDDS server, here or on other machines. Both take and give plain JSON. */
export interface Executor {
  readCatalog(url: string): Promise<CatalogResult>;
  /** One result for each plan, in order. All of a batch are for one host. */
  makeItems(plans: ItemPlan[], host: string): Promise<ItemResult[]>;
  /** The most plans in a batch. */
  readonly batchSize: number;
  /** How many batches of one host to have under way. */
  readonly window: number;
  /** Requests made on other machines. */
  readonly remoteRequests: number;
  close(): Promise<void>;
}

/** The host that will be asked about a dataset, which need not be its catalog's. */
export function hostOf(dataset: Dataset): string {
  const asked = dataset.access.find((access) => ![undefined, "http"].includes(serviceKind(access)));
  return /^\w+:\/\/(\[.*?\]|[^:/?]*)/.exec(asked?.url ?? dataset.catalog)?.[1] ?? "";
}

export const catalogOptions = ({
  settings,
  rules,
  ofEntries,
}: Setup): Setup["settings"] & { keepEntries: boolean } => ({
  ...settings,
  keepEntries: servicesOf([...rules, ...ofEntries.flatMap((own) => own.rules)]).includes("catalog"),
});

export function localExecutor(setup: Setup, http: HttpClient, hints = new Hints()): Executor {
  const { settings } = setup;
  const options = catalogOptions(setup);
  return {
    readCatalog: (url) => fetchCatalog(url, http, options),
    makeItems: (plans) =>
      Promise.all(plans.map(async (plan) => ({ ...(await makeItem(plan, setup, http, hints)), sources: undefined }))),
    batchSize: 1,
    // More than the host admits, so that a request is always waiting while others parse or sit out a retry.
    window: settings.concurrency * 4,
    remoteRequests: 0,
    close: () => Promise.resolve(),
  };
}
