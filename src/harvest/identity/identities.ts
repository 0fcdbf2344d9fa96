/** Finds what the ledger knows of each catalog and dataset that a walk meets, under whatever name it had before. */
import { warning } from "../../common/errors.js";
import { uniqueBy } from "../../common/lists.js";
import type { DatasetRow } from "../../ledger/datasets.js";
import type { Dataset } from "../../thredds/dataset.js";
import { isSameAddress, addressOf, serverIn } from "../../thredds/identity.js";
import { catalogKey, identityOf } from "../../thredds/urls.js";
import type { CatalogNode, Visit } from "../../thredds/walk.js";
import { inheritById } from "../adopt/python/items.js";
import type { Store } from "../store.js";
import { formerIdentities, formerKeys, hostIn, moveBetween, type Move } from "./moves.js";
import { identitiesFor, isExactly, qualified, type Whereabouts } from "./rules.js";

/** A dataset or a group, as this tree knows it. */
export interface Identified {
  identity: string;
  address: string;
  /** In all Collections, and of all start URLs. */
  rows: DatasetRow[];
}

export class Identities {
  readonly #store: Store;
  readonly #mayInherit: boolean;
  /** For each catalog, the moves of itself and of those above it. */
  readonly #moves = new WeakMap<CatalogNode, Move[]>();
  readonly #servers = new Set<string>();
  readonly #overlapping = new Set<string>();
  /** The listing that was entered last. */
  #current: Omit<Whereabouts, "address"> & { moves: Move[] } = {
    listings: [],
    server: "",
    servers: this.#servers,
    moves: [],
  };

  constructor(store: Store) {
    this.#store = store;
    this.#mayInherit = store.ledger.datasets.hasUnowned();
  }

  /** To be called for every catalog, in walking order, and before its datasets are identified. */
  enter({ node, listing, children }: Visit): void {
    const { listings } = this.#store.ledger;
    const asked = catalogKey(node.url);
    const key = catalogKey(listing?.url ?? node.url);
    if (key !== asked) listings.addAlias(asked, key);
    const inherited = (node.parent && this.#moves.get(node.parent)) ?? [];
    const aliases = [asked, ...listings.aliasesOf(asked)].filter((alias) => alias !== key);
    const own = listing ? aliases.map((alias) => moveBetween(alias, key)) : [];
    const moves = uniqueBy([...own, ...inherited], ({ from, to }) => `${from} ${to}`);
    this.#moves.set(node, moves);
    const former = formerKeys(moves, key);
    for (const formerKey of former) listings.succeed(formerKey, key);
    const server = serverIn(listing?.url ?? node.url);
    this.#servers.add(server);
    for (const child of children) this.#servers.add(serverIn(child.url));
    this.#current = { listings: [key, ...former], server, servers: this.#servers, moves };
  }

  /** The keys that a catalog had before it, or one above it, moved. */
  formerKeysOf(node: CatalogNode): string[] {
    const key = catalogKey(node.url);
    return [...formerKeys(this.#moves.get(node) ?? [], key), ...this.#store.ledger.listings.aliasesOf(key)];
  }

  /**
   * The rows of an identity, to which come those that this listing had before it moved: a restore may bring them back.
   *
   * @param earlier identities that it may have had, which count only if it has no row of its own
   */
  #rowsOf(identity: string, earlier: string[] = []): DatasetRow[] {
    const { datasets } = this.#store.ledger;
    const { moves, listings } = this.#current;
    let rows = datasets.rowsOf(identity);
    const guesses = rows.some((row) => row.isOurs) ? [] : earlier;
    const formers = [...guesses, ...[identity, ...guesses].flatMap((name) => formerIdentities(moves, name))];
    const wasListedHere = ({ listing }: DatasetRow): boolean => listing === null || listings.includes(listing);
    for (const former of formers.filter((name) => name !== identity && !datasets.isMet(name))) {
      const found = datasets.rowsOf(former).filter((row) => row.isOurs && wasListedHere(row));
      for (const row of found) datasets.rename(row, identity);
      if (found.length > 0) rows = datasets.rowsOf(identity);
    }
    return rows;
  }

  #warnOfOverlap({ rows, address }: Identified, { path, catalog }: Dataset): void {
    for (const row of rows) {
      const theirs = !row.isOurs && isSameAddress(row.address ?? address, address);
      if (!theirs || this.#overlapping.has(row.source ?? "")) continue;
      this.#overlapping.add(row.source ?? "");
      const message = `This start URL overlaps with ${row.source}: both list ${path}, which that one has in ${row.collection}.`;
      this.#store.report(warning("OVERLAP", catalog, message));
    }
  }

  /**
   * Notes that the current listing has a dataset, so that it is not pruned.
   *
   * @param plain its identity, or its group's, unless another file has that
   * @returns nothing if this run has met it before
   */
  meet(dataset: Dataset, plain = dataset.identity): Identified | undefined {
    if (this.#mayInherit && plain === dataset.identity) inheritById(this.#store.ledger, dataset);
    const address = addressOf(dataset);
    const here = { ...this.#current, address };
    // Format 1 left a folder that is in the service base out of the identity.
    const short = plain === dataset.identity ? [identityOf(hostIn(plain), dataset.path)] : [];
    const candidateFor = (identity: string): { identity: string; rows: DatasetRow[]; row?: DatasetRow } => {
      const rows = this.#rowsOf(identity, identity === plain ? short : []);
      return { identity, rows, row: rows.find((row) => row.isOurs) };
    };
    const first = candidateFor(plain);
    const candidates = isExactly(first, here) ? [first] : [first, ...qualified(plain, address).map(candidateFor)];
    for (const identity of identitiesFor(candidates, here)) {
      const metAt = this.#store.ledger.datasets.meet(identity, address);
      if (metAt !== undefined && isSameAddress(metAt, address)) return undefined;
      if (metAt !== undefined) continue;
      const identified = { identity, address, rows: candidates.find((one) => one.identity === identity)?.rows ?? [] };
      this.#warnOfOverlap(identified, dataset);
      return identified;
    }
    const message = `${dataset.path} was left out: other files in ${dataset.catalog} have its path, and cannot be told from it.`;
    this.#store.report(warning("BAD_CATALOG_ENTRY", dataset.catalog, message));
    return undefined;
  }
}
