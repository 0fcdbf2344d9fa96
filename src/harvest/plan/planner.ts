/** Decides, in catalog order, which datasets need an Item made and what their ids are. */
import { posix } from "node:path";
import { digest } from "../../common/digest.js";
import { isError, problemOf, warning } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import type { CatalogOrigin } from "../../stac/collection.js";
import { folderSafe, itemId } from "../../stac/ids.js";
import type { ItemPlan } from "../../stac/item.js";
import { debtIn, qualityIn, type DatasetRow } from "../../ledger/datasets.js";
import type { Quality } from "../../ledger/quality.js";
import { addRow, chooseRow, refreshRow, removeFormerRows } from "./rows.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { isOldAddress } from "../../thredds/identity.js";
import { foldersBelow, foldersOf } from "../../thredds/names.js";
import { catalogKey } from "../../thredds/urls.js";
import type { CatalogNode, Visit } from "../../thredds/walk.js";
import { Identities } from "../identity/identities.js";
import { isDue } from "../quality/debt.js";
import { recordVisit } from "./listings.js";
import { Units, type Unit } from "./units.js";
import { originOf } from "./collections.js";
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
  place: string;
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
}

/** What the jobs of one listing have in common. */
interface ListingFacts {
  node: CatalogNode;
  key: string;
  folders: string[];
  hasOneFile: boolean;
}

export interface Planning extends Placing {
  tally: Tally;
  /** Told of the start catalog, before any job is given out. */
  onStart?: (origin: CatalogOrigin) => void;
}

export class Planner {
  /** Whether the walk ran to its end, so that what it did not meet may be gone. */
  complete = false;
  readonly placer: Placer;
  readonly #planning: Planning;
  readonly #identities: Identities;
  /** The entries of `collections` that have taken a dataset. */
  readonly #taking = new Set<Entry>();
  readonly #refreshAfter: number;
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
    this.#refreshAfter = readAge(planning.setup.settings.refreshAfter, "--refresh-after");
  }

  /** Datasets that turn out to lie outside `--start` and `--end` do not count. */
  get isAtLimit(): boolean {
    const { setup, tally, filters } = this.#planning;
    return tally.found - filters.period.outside >= (setup.settings.limit ?? Infinity);
  }

  async *jobs(visits: AsyncIterable<Visit>): AsyncGenerator<Job> {
    const { setup, tally } = this.#planning;
    try {
      for await (const visit of visits) {
        const listing = this.#enter(visit);
        if (!listing) continue;
        const datasets = await this.placer.enter(visit.node, listing);
        const facts = {
          node: visit.node,
          key: catalogKey(listing.url),
          folders: foldersOf(visit.node),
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
      this.placer.warnOfUnused();
      unusedEntries(setup.entries, this.#taking, setup.settings.batch).forEach(tally.problem);
      this.#warnOfOldAddresses();
    } finally {
      tally.walking = false;
    }
  }

  #enter(visit: Visit): Listing | undefined {
    const { node, listing, problems } = visit;
    const { store, tally, onStart } = this.#planning;
    problems.forEach(tally.problem);
    recordVisit(store.ledger.listings, visit);
    this.#identities.enter(visit);
    this.placer.auto?.follow(node, this.#identities.formerKeysOf(node));
    if (!listing) {
      if (problems.some(isError)) tally.report.catalogs.failed += 1;
      return undefined;
    }
    tally.report.catalogs.read += 1;
    if (node.level === 0) onStart?.(originOf(node, listing));
    return listing;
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

  #isOwed(row: DatasetRow): boolean {
    const debt = debtIn(row);
    if (!debt) return false;
    const answers = (service: string): boolean => {
      const { collection } = row;
      const services =
        this.#answering.get(collection) ?? this.#planning.store.ledger.items.answeringServices(collection);
      this.#answering.set(collection, services);
      return services.includes(service);
    };
    return isDue(debt, Date.now() - (row.described ?? 0), answers);
  }

  /** A dataset that is owed another try gets it even when it has grown too old for the date filter. */
  #passesByDate({ datasets, rows, place }: Unit): boolean {
    const { store, filters } = this.#planning;
    if (datasets.some(filters.byDate)) return true;
    const own = rows.filter(({ source }) => source === null || source === store.ledger.source);
    if (own.some((row) => this.#isOwed(row))) return true;
    const hasMoved = (row: DatasetRow): boolean =>
      row.place !== null && isOldAddress(row.place, place, datasets[0].catalog);
    if (own.some((row) => row.path !== null && hasMoved(row))) this.#oldAddresses += 1;
    return false;
  }

  #warnOfOldAddresses(): void {
    if (this.#oldAddresses === 0) return;
    const message = `The date filter left ${plural(this.#oldAddresses, "Item")} with links to where the server was before.`;
    this.#planning.tally.problem(warning("OLD_ADDRESS", "", message));
  }

  /** Whether `--limit-new` has room for one more Item in a Collection, which it then counts. */
  #admitNew(collection: string): boolean {
    const added = (this.#added.get(collection) ?? 0) + 1;
    this.#added.set(collection, added);
    return added <= (this.#planning.setup.settings.limitNew ?? Infinity);
  }

  #isUpToDate(row: DatasetRow, { datasets }: Unit, fingerprint: string): boolean {
    const { setup, filters } = this.#planning;
    const aged = datasets.some(({ undated }) => undated) && Date.now() - (row.described ?? 0) >= this.#refreshAfter;
    if (aged || setup.settings.full || this.#isOwed(row)) return false;
    return row.fingerprint === fingerprint || filters.period.refusesAgain(row.fingerprint, fingerprint);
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
    const { identity, place, rows, datasets } = unit;
    const known = chooseRow(rows, collection, store.ledger.source);
    if (known) refreshRow(store, known, listing);
    if (!known?.path && !known?.fingerprint && !this.#admitNew(collection)) return undefined;
    // An adopted Item stays in its folder, unless its Collection has given way since the row was read.
    const stays = known?.adopted && !store.ledger.collections.get(known.collection)?.origin;
    if (known?.collection === collection || stays) return known;
    const id = known?.id ?? (await this.#proposedId(unit).catch((error: unknown) => this.#fail(error, datasets[0])));
    return id === undefined ? undefined : addRow(store, { identity, collection, place }, id, datasets[0].catalog);
  }

  async #jobFor(unit: Unit, listing: ListingFacts): Promise<Job | undefined> {
    const { store, tally } = this.#planning;
    const { identity, place, rows, datasets, group, repeated, match } = unit;
    const setup = this.#planning.setup.ofEntries[match?.entry.index ?? -1] ?? this.#planning.setup;
    const { collection, folders: top } = await this.placer.place(unit, listing.node);
    const row = await this.#rowFor(unit, collection, listing.key);
    if (!row) return undefined;
    const folders = foldersBelow(top, listing.folders);
    const position = { folders, alone: listing.hasOneFile && folders.length === 0, repeated };
    const fingerprintAt = (at: typeof position): string => digest(setup.fingerprint + JSON.stringify([datasets, at]));
    // The file whose name it shares may be in a listing that has failed.
    if (!repeated && tally.report.catalogs.failed > 0)
      position.repeated = row.fingerprint === fingerprintAt({ ...position, repeated: true });
    const fingerprint = fingerprintAt(position);
    tally.found += 1;
    // Made tonight, the Item would lose the sidecars of a folder that failed.
    const mustWait = row.path !== null && this.placer.auto?.maySidecarsBeMissing;
    if (mustWait || this.#isUpToDate(row, unit, fingerprint)) {
      removeFormerRows(store, row, rows);
      tally.count(row.path === null ? "skipped" : "unchanged");
      return undefined;
    }
    const filed = chooseRow(
      rows.filter(({ path }) => path !== null),
      row.collection,
      store.ledger.source,
    );
    const triesSoFar = row.fingerprint?.startsWith(fingerprint) ? (debtIn(row)?.tries ?? 0) : 0;
    return {
      plan: { identity, datasets, group, id: row.id, collection: row.collection, position },
      row,
      fingerprint,
      place,
      existed: filed !== undefined,
      stored: filed && qualityIn(filed),
      unknownFile: filed?.fingerprint === null ? (filed.path ?? undefined) : undefined,
      isElsewhere: rows.some((other) => other.collection !== row.collection),
      tries: triesSoFar + 1,
      keepsVariables: setup.keepsVariables,
    };
  }
}
