/** Decides, in catalog order, which datasets need an Item made and what their ids are. */
import { posix } from "node:path";
import { digest } from "../../common/digest.js";
import { isError, problemOf, warning } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import { folderSafe, itemId } from "../../stac/ids.js";
import type { ItemPlan } from "../../stac/item.js";
import type { DatasetRow } from "../../ledger/datasets.js";
import type { Quality } from "../../ledger/quality.js";
import { addRow, chooseRow, recordVisit, refreshRow, removeFormerRows } from "./rows.js";
import type { CatalogResult, Dataset } from "../../thredds/dataset.js";
import { isOldAddress } from "../../thredds/identity.js";
import { foldersBelow, foldersOf } from "../../thredds/names.js";
import { catalogKey } from "../../thredds/urls.js";
import type { CatalogNode, Visit } from "../../thredds/walk.js";
import { Identities } from "../identity/identities.js";
import { setupOfEntry } from "../setup.js";
import { walkFrom } from "../connect.js";
import { decide, isOwed, type Policy } from "./decide.js";
import { Only } from "./only.js";
import { withoutByProducts } from "../../thredds/by-products.js";
import { Units, type Unit } from "./units.js";
import { Placer, type Placing } from "./placer.js";
import { unusedEntries, type Entry } from "../curate/entries.js";
import { call, contextFor, firstAnswer, type Subject } from "../plugins/hooks.js";
import { readAge } from "../../options/moments.js";
import type { Tally } from "../../report/report.js";

/** An Item to make, and what to do with it afterwards. */
export interface Job {
  plan: ItemPlan;
  row: DatasetRow;
  fingerprint: string;
  /** Where it is served from. */
  address: string;
  /** Whether it has an Item already, here or in a Collection that it is leaving after a new `--depth` or name. */
  existed: boolean;
  /** How well that Item is described. */
  stored?: Quality;
  /** Where that Item lies, unless it is known to be one that we made. */
  unknownFile?: string;
  /** Whether it has rows in other Collections. */
  isElsewhere: boolean;
  /** How often its present entry will have been asked about. */
  tries: number;
  keepsVariables: boolean;
  /** Its dates, once they have turned out to lie outside `--start` and `--end`. */
  outside?: [number, number];
}

/** What the jobs of one listing have in common. */
interface ListingFacts {
  node: CatalogNode;
  key: string;
  folders: string[];
  hasOneFile: boolean;
}

export interface Planning extends Placing {
  /** The start catalog's XML. */
  url: string;
  tally: Tally;
  /** Told of each catalog, before any of its jobs is given out. */
  onVisit?: (visit: Visit) => void;
}

export class Planner {
  /** Whether the walk ran to its end, so that what it did not meet may be gone. */
  complete = false;
  readonly placer: Placer;
  readonly #planning: Planning;
  readonly #identities: Identities;
  /** The entries of `collections` that have taken a dataset. */
  readonly #taking = new Set<Entry>();
  readonly #policy: Policy;
  readonly #only: Only | undefined;
  readonly #added = new Map<string, number>();
  readonly #units: Units;
  /** For each Collection in which it mattered, the services that have answered. */
  readonly #answering = new Map<string, string[]>();
  /** How many Items a date filter has left with an address that their dataset no longer has. */
  #oldAddresses = 0;

  constructor(planning: Planning) {
    this.#planning = planning;
    this.#identities = new Identities(planning.store);
    this.placer = new Placer(planning, this.#identities);
    this.#units = new Units(planning.store, planning.setup, this.#identities);
    const { full = false, refreshAfter, only, batch } = planning.setup.settings;
    this.#only = only && new Only(planning.store.ledger, only, batch?.matched);
    this.#policy = {
      now: Date.now(),
      full,
      refreshAfter: readAge(refreshAfter, "--refresh-after"),
      isOutside: planning.filters.period.isOutside,
      answers: (collection, service) => this.#answeringIn(collection).includes(service),
    };
  }

  /** Datasets that turn out to lie outside `--start` and `--end` do not count. */
  get isAtLimit(): boolean {
    const { setup, tally, filters } = this.#planning;
    return tally.found - filters.period.outside >= (setup.settings.limit ?? Infinity);
  }

  /** Whether every catalog below the start URL was read. */
  get isWhole(): boolean {
    return this.complete && !this.#only && this.#planning.tally.report.catalogs.failed === 0;
  }

  #walk(read: (url: string) => Promise<CatalogResult>): AsyncGenerator<Visit> {
    const { url, setup, filters } = this.#planning;
    const only = this.#only;
    return walkFrom(
      url,
      async (catalog) => only?.recall(catalog) ?? withoutByProducts(await read(catalog), filters),
      setup.settings,
      (ref) => filters.skips(ref) || (only?.skips(ref.url) ?? false),
    );
  }

  async *jobs(read?: (url: string) => Promise<CatalogResult>): AsyncGenerator<Job> {
    const { setup, executor, tally } = this.#planning;
    try {
      for await (const visit of this.#walk(read ?? ((url) => executor.readCatalog(url)))) {
        const { node, listing } = visit;
        this.#enter(visit);
        if (!listing) continue;
        const datasets = await this.placer.enter(node, listing);
        const facts = {
          node,
          key: catalogKey(listing.url),
          folders: foldersOf(node),
          hasOneFile: datasets.length === 1,
        };
        for await (const unit of this.#units.of({ ...listing, datasets }, (dataset) => this.#isWanted(dataset))) {
          if (unit.match) this.#taking.add(unit.match.entry);
          if (!this.#passesByDate(unit)) continue;
          if (this.isAtLimit) return;
          const job = await this.#jobFor(unit, facts);
          if (job) yield job;
        }
        if (this.isAtLimit) return;
      }
      this.complete = setup.settings.limit === undefined;
    } finally {
      tally.walking = false;
    }
  }

  /** To be called when all jobs are done. It tells of the options that came to nothing, if the walk could show that. */
  warnOfUnused(): void {
    const { setup, filters, tally } = this.#planning;
    const { batch } = setup.settings;
    if (this.isAtLimit) return;
    if (this.#oldAddresses > 0) {
      const message = `The date filter left ${plural(this.#oldAddresses, "Item")} with links to where the server was before.`;
      tally.problem(warning("OLD_ADDRESS", "", message));
    }
    if (this.#only) return this.#only.unmatched(batch).forEach(tally.problem);
    this.placer.warnOfUnused();
    [...unusedEntries(setup.entries, this.#taking, batch), ...filters.unmatched(tally.found)].forEach(tally.problem);
  }

  #enter(visit: Visit): void {
    const { node, listing, problems } = visit;
    const { store, tally, onVisit } = this.#planning;
    problems.forEach(tally.problem);
    onVisit?.(visit);
    const wasRead = listing !== undefined && !listing.isRecalled;
    if (wasRead || !this.#only) recordVisit(store.ledger.listings, visit);
    this.#identities.enter(visit);
    this.placer.auto?.follow(node, this.#identities.formerKeysOf(node));
    if (wasRead) this.#only?.note(listing);
    if (wasRead) tally.report.catalogs.read += 1;
    else if (problems.some(isError)) tally.report.catalogs.failed += 1;
  }

  #subject({ path, catalog }: Dataset): Subject {
    return { label: path, url: catalog, report: this.#planning.tally.problem };
  }

  /** A hook's failure costs only its dataset. */
  #fail(error: unknown, dataset: Dataset): undefined {
    const { tally } = this.#planning;
    tally.problem(problemOf(error, dataset.catalog));
    tally.found += 1;
    tally.count("failed");
    return undefined;
  }

  async #isWanted(dataset: Dataset): Promise<boolean> {
    const { filters, setup } = this.#planning;
    if (!filters.byPath(dataset)) return false;
    for (const plugin of setup.plugins.filter(({ select }) => select)) {
      const subject = this.#subject(dataset);
      const asked = call(plugin, "select", subject, () => plugin.select?.(dataset, contextFor(plugin, subject)));
      if ((await asked.catch((error: unknown) => this.#fail(error, dataset) ?? false)) === false) return false;
    }
    return true;
  }

  #answeringIn(collection: string): string[] {
    const services = this.#answering.get(collection) ?? this.#planning.store.ledger.items.answeringServices(collection);
    this.#answering.set(collection, services);
    return services;
  }

  /** A dataset that is owed another try gets it even when it has grown too old for the date filter. */
  #passesByDate({ datasets, rows, address }: Unit): boolean {
    if (datasets.some(this.#planning.filters.byDate)) return true;
    const ours = rows.filter(({ isOurs }) => isOurs);
    if (ours.some((row) => isOwed(row, this.#policy))) return true;
    const hasMoved = (row: DatasetRow): boolean =>
      row.path !== null && row.address !== null && isOldAddress(row.address, address, datasets[0].catalog);
    if (ours.some(hasMoved)) this.#oldAddresses += 1;
    return false;
  }

  /** Whether `--limit-new` has room for one more Item in a Collection, which it then counts. */
  #admitNew(collection: string): boolean {
    const added = (this.#added.get(collection) ?? 0) + 1;
    this.#added.set(collection, added);
    return added <= (this.#planning.setup.settings.limitNew ?? Infinity);
  }

  async #proposedId({ datasets, group }: Unit): Promise<string> {
    const [dataset] = datasets;
    if (group !== undefined) return itemId(posix.join(posix.dirname(dataset.id ?? dataset.path), group));
    const proposed = await firstAnswer(this.#planning.setup.plugins, "itemId", this.#subject(dataset), (plugin) =>
      plugin.itemId?.(dataset),
    );
    return proposed === undefined ? itemId(dataset.id ?? dataset.path.replace(/\?\w+=.*/, "")) : folderSafe(proposed);
  }

  /** The row that a dataset goes on with, or a new one in this Collection; nothing if it is not to have one. */
  async #rowFor(unit: Unit, collection: string, listing: string): Promise<DatasetRow | undefined> {
    const { store } = this.#planning;
    const { identity, address, rows, datasets } = unit;
    const known = chooseRow(rows, collection);
    if (known) refreshRow(store, known, listing);
    if (!known?.path && !known?.fingerprint && !this.#admitNew(collection)) return undefined;
    // An adopted Item stays in its folder, unless an entry takes it or its Collection has given way since.
    const stays = !unit.match && known?.isAdopted && !store.ledger.collections.get(known.collection)?.origin;
    if (known?.collection === collection || stays) return known;
    const id = known?.id ?? (await this.#proposedId(unit).catch((error: unknown) => this.#fail(error, datasets[0])));
    return id === undefined ? undefined : addRow(store, { identity, collection, address }, id, datasets[0].catalog);
  }

  async #jobFor(unit: Unit, listing: ListingFacts): Promise<Job | undefined> {
    const { store, filters, tally } = this.#planning;
    const { identity, address, rows, datasets, group, match } = unit;
    const setup = setupOfEntry(this.#planning.setup, match?.entry.index);
    const { collection, folders: top } = await this.placer.place(unit, listing.node);
    const row = await this.#rowFor(unit, collection, listing.key);
    if (!row) return undefined;
    tally.found += 1;
    const folders = foldersBelow(top, listing.folders);
    // The file whose name it shares may be in a listing that has failed, or that is not read.
    const seemsRepeated = unit.repeated || (row.repeated && tally.report.catalogs.failed > 0);
    const repeated = this.#only && row.described !== null ? row.repeated : seemsRepeated;
    const position = { folders, alone: listing.hasOneFile && folders.length === 0, repeated };
    const fingerprint = digest(setup.fingerprint + JSON.stringify([datasets, position]));
    const isUndated = datasets.some(({ undated }) => undated);
    const lacksSidecars = this.placer.auto?.maySidecarsBeMissing ?? false;
    const decision = decide(row, { fingerprint, isUndated, lacksSidecars }, this.#policy);
    if (decision !== "describe") {
      removeFormerRows(store, row, rows);
      tally.count(decision === "skip" ? "skipped" : "unchanged");
      if (decision === "skip" && row.dates) filters.period.outside += 1;
      return undefined;
    }
    const withItems = rows.filter(({ path }) => path !== null);
    const filed = chooseRow(withItems, row.collection);
    const triesSoFar = row.fingerprint === fingerprint ? (row.retry?.tries ?? 0) : 0;
    return {
      plan: { identity, datasets, group, id: row.id, collection: row.collection, position },
      row,
      fingerprint,
      address,
      existed: filed !== undefined,
      stored: filed?.quality,
      unknownFile: filed?.fingerprint === null ? (filed.path ?? undefined) : undefined,
      isElsewhere: rows.some((other) => other.collection !== row.collection),
      tries: triesSoFar + 1,
      keepsVariables: setup.keepsVariables,
    };
  }
}
