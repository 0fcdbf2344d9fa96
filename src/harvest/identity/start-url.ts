/** Tells whether a start URL that is new to a tree is an old one at another address, before anything is written. */
import { HarvestError, warning } from "../../common/errors.js";
import { unique } from "../../common/lists.js";
import type { CatalogResult, Dataset, Listing } from "../../thredds/dataset.js";
import { isSameAddress, originIn, addressOf } from "../../thredds/identity.js";
import { catalogKey, catalogPage, catalogXmlUrl } from "../../thredds/urls.js";
import { ROOT_PATH } from "../../tree/layout.js";
import { viaCatalog } from "../adopt/found.js";
import { walkFrom } from "../connect.js";
import type { Settings } from "../options/index.js";
import { compileFilters } from "../plan/select.js";
import type { TreeStore } from "../store.js";
import { hostIn } from "./moves.js";

export type ReadCatalog = (url: string) => Promise<CatalogResult>;

/** How far a new start URL is walked in search of known datasets. */
const MOST = { catalogs: 100, withDatasets: 10 };

/** A host, and on a TDS the context that its catalogs lie in. */
const serverOf = (key: string): string => /^.*?(?=\/catalog\/)/s.exec(key)?.[0] ?? hostIn(key);

function sourcesOf({ ledger, files }: TreeStore): string[] {
  const root = viaCatalog(files.read(ROOT_PATH) ?? {});
  const all = unique([...ledger.datasets.sources(), ...(root === undefined ? [] : [catalogKey(root)])]);
  return all.filter((source) => source !== ledger.source);
}

/** Whether the tree has most datasets of a listing from another start URL, at another place. */
function isHeldBy({ ledger }: TreeStore, source: string, { datasets }: Listing): boolean {
  const isHeld = (dataset: Dataset): boolean => {
    const there = hostIn(source) + dataset.identity.slice(hostIn(dataset.identity).length);
    const elsewhere = (address: string | null): boolean =>
      there !== dataset.identity || !isSameAddress(address ?? "", addressOf(dataset));
    return ledger.datasets.rowsOf(there).some((row) => (row.source ?? source) === source && elsewhere(row.address));
  };
  return datasets.filter(isHeld).length > datasets.length / 2;
}

async function findHolder(
  store: TreeStore,
  sources: string[],
  visits: ReturnType<typeof walkFrom>,
): Promise<string | undefined> {
  const left = { ...MOST };
  for await (const { listing } of visits) {
    const holder = listing && sources.find((source) => isHeldBy(store, source, listing));
    if (holder !== undefined) return holder;
    left.catalogs -= 1;
    if (listing?.datasets.length) left.withDatasets -= 1;
    if (left.catalogs === 0 || left.withDatasets === 0) break;
  }
  return undefined;
}

/** The start URL that the new one stands for, if a redirect shows it. */
async function checkNew(
  store: TreeStore,
  url: string,
  read: ReadCatalog,
  settings: Settings,
  former: string | undefined,
): Promise<string | undefined> {
  const { ledger } = store;
  const sources = sourcesOf(store).filter((source) => source !== former);
  if (sources.length === 0) return undefined;
  const final = catalogKey((await read(url)).listing?.url ?? url);
  const redirected = sources.find((source) => source === final || ledger.listings.hasRedirected(source, final));
  if (redirected !== undefined) return redirected;
  const others = sources.filter((source) => serverOf(source) !== serverOf(final));
  if (others.length === 0) return undefined;
  const holder = await findHolder(store, others, walkFrom(url, read, settings, compileFilters(settings).skips));
  if (holder === undefined) return undefined;
  // Only our own host may be asked. If the old address still answers there, the two are different archives.
  const sameHost = hostIn(holder) === hostIn(ledger.source);
  const old = sameHost ? originIn(url) + holder.slice(hostIn(holder).length) : `${new URL(url).protocol}//${holder}`;
  const stillThere = sameHost ? (await read(old)).listing : undefined;
  if (stillThere) return catalogKey(stillThere.url) === final ? holder : undefined;
  const message = `${url} lists datasets that this tree has from ${holder}; nothing was changed.`;
  const hint = `If the archive has moved, add --moved-from ${catalogPage(old)} to keep its ids. For a second archive, add --moved-from none.`;
  throw new HarvestError("START_URL_MOVED", message, { url, hint });
}

/** The key of the start URL that `--moved-from` names. */
function declared(store: TreeStore, movedFrom: string): string {
  const { ledger, report } = store;
  const source = catalogKey(catalogXmlUrl(movedFrom));
  const known = [ledger.source, ...ledger.listings.aliasesOf(ledger.source)];
  if (!known.includes(source) && !sourcesOf(store).includes(source)) {
    report(warning("UNUSED_OPTION", "", `This tree has nothing from ${source}, which --moved-from names.`));
  }
  return source;
}

export interface Start {
  /** The key of the start URL that this one has taken over from. */
  former?: string;
  /** Hands over, once, a catalog that was read to find that out. */
  readBefore: (url: string) => Promise<CatalogResult> | undefined;
}

/**
 * Has this run take over what the tree has from the start URL that it replaces, if there is one.
 *
 * @throws {HarvestError} if the archive seems to have moved, and neither a redirect nor `--moved-from` says so
 */
export async function followMove(store: TreeStore, url: string, read: ReadCatalog, settings: Settings): Promise<Start> {
  const { ledger } = store;
  const { movedFrom } = settings;
  const early = new Map<string, Promise<CatalogResult>>();
  const readEarly: ReadCatalog = (catalog) => {
    const result = early.get(catalog) ?? read(catalog);
    early.set(catalog, result);
    return result;
  };
  const readBefore: Start["readBefore"] = (catalog) => {
    const result = early.get(catalog);
    early.delete(catalog);
    return result;
  };
  if (movedFrom === "none") return { readBefore };
  let former = movedFrom === undefined ? undefined : declared(store, movedFrom);
  if (former === ledger.source) former = undefined;
  if (former !== undefined) ledger.takeOver(former);
  const redirected = ledger.isNewSource() ? await checkNew(store, url, readEarly, settings, former) : undefined;
  if (redirected !== undefined) ledger.takeOver(redirected);
  return { former: redirected ?? former, readBefore };
}
