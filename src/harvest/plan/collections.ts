/** Opens the Collections that entries, `--auto` and `--depth` ask for: gives each its id, and tells the ledger of it. */
import { warning } from "../../common/errors.js";
import type { Curation } from "../../ledger/collections.js";
import type { HttpClient } from "../../net/client.js";
import { originKey, type CatalogOrigin } from "../../stac/collection.js";
import { collectionId, folderSafe, pythonSlug } from "../../stac/ids.js";
import type { Listing } from "../../thredds/dataset.js";
import { asWritten } from "../../thredds/inspector.js";
import { recognize } from "../../thredds/recognizer.js";
import { foldersOf } from "../../thredds/names.js";
import { catalogKey, catalogPage, catalogXmlUrl } from "../../thredds/urls.js";
import type { CatalogNode } from "../../thredds/walk.js";
import { giveWay, giveWayAbove, releaseAutomaticText, renamedCollections } from "../adopt/python/collections.js";
import { describingEntry, fieldsOf, homeOf, type EntryMatch } from "../curate/entries.js";
import type { Identities } from "../identity/identities.js";
import type { CollectionOverride } from "../options/output.js";
import { firstAnswer } from "../plugins/hooks.js";
import { splitOf } from "../repeat/layout.js";
import type { Setup } from "../setup.js";
import type { Store } from "../store.js";
import { collectionOptions } from "../write/customise.js";
import { adoptedFor, collectionIdFor, type CollectionRequest } from "./collection-id.js";

/** A catalog that `--depth` or `--auto` makes a Collection of. */
export interface Proposal {
  node: CatalogNode;
  origin: CatalogOrigin;
  namedAfter: string;
  /** The listing, less all but the datasets that tell its scenario. */
  excerpt: Listing;
  /** The id that `--auto` proposes, in place of one from the URL. */
  automaticId?: string;
}

/** Where a dataset goes. */
export interface Placement {
  collection: string;
  /** The folders of the Collection's own catalog. */
  folders: string[];
}

export const originOf = ({ url, title }: CatalogNode, { name = "", metadata }: Listing): CatalogOrigin => ({
  url,
  names: [title, name],
  metadata,
});

/** Whether the `match` of a `rename` entry means a Collection: by its catalog's URL, or by one of its automatic ids. */
function isMeant(match: string, url: string, ids: string[]): boolean {
  if (URL.canParse(match)) return catalogKey(catalogXmlUrl(match)) === catalogKey(url);
  return ids.includes(match) || ids.includes(match.replace(/_(collection|single|aggregated|empty)$/, ""));
}

export class OpenCollections {
  /** The ids of those whose split `--auto` is to choose. */
  readonly unsplit = new Set<string>();
  readonly #store: Store;
  readonly #setup: Setup;
  readonly #http: HttpClient;
  readonly #identities: Identities;
  readonly #options: string;
  readonly #renamed: CollectionRequest["renamed"];
  readonly #usedRenames = new Set<CollectionOverride>();
  readonly #ofEntries = new Map<string, Placement>();

  constructor(store: Store, setup: Setup, http: HttpClient, identities: Identities) {
    this.#store = store;
    this.#setup = setup;
    this.#http = http;
    this.#identities = identities;
    this.#options = collectionOptions(setup);
    this.#renamed = renamedCollections(store.ledger);
  }

  /** @param excerpts of `node`, the catalog that lists the dataset, and of those above it */
  ofEntry(match: EntryMatch, node: CatalogNode, excerpts: WeakMap<CatalogNode, Listing>): Placement {
    const { id } = match;
    const known = this.#ofEntries.get(id);
    if (known) return known;
    const entry = describingEntry(this.#setup.entries, match.entry);
    const { ledger, report } = this.#store;
    const { node: home, isWhole } = homeOf(entry, node);
    const excerpt = isWhole ? excerpts.get(home) : undefined;
    const stored = ledger.collections.get(id);
    if (stored?.met) {
      const message = `The entry ${entry.options.id} adds to the Collection ${id}, which holds other datasets.`;
      report(warning("ID_COLLISION", home.url, message));
    }
    // Of several start URLs that fill one Collection, always the same one describes it.
    const [describing = ledger.source] = ledger.datasets.sources(id);
    const theirs = stored?.origin?.isEntry && describing < ledger.source ? stored.origin : undefined;
    const own = excerpt ? originOf(home, excerpt) : { url: home.url, names: [], metadata: {} };
    releaseAutomaticText(ledger, id, home.url);
    const curation = { ...fieldsOf({ ...match, entry }), entry: entry.index, split: entry.options.split };
    this.#open(id, { ...(theirs ?? own), isEntry: true }, curation);
    const placement = { collection: id, folders: foldersOf(home) };
    this.#ofEntries.set(id, placement);
    return placement;
  }

  /** @returns its id */
  async ofCatalog(proposal: Proposal, firstDataset: string): Promise<string> {
    const { node, origin, namedAfter } = proposal;
    const { ledger } = this.#store;
    const proposedId = await this.#proposedId(proposal);
    const slugs = [asWritten(node, namedAfter), catalogPage(namedAfter)].map(pythonSlug);
    const names = [proposedId, collectionId(namedAfter), ...slugs];
    const rename = this.#setup.settings.rename?.find(({ match }) => isMeant(match, namedAfter, names));
    const key = originKey(origin);
    const formerKeys = this.#identities
      .formerKeysOf(node)
      .map((former) => key.replace(catalogKey(origin.url), () => former));
    const request = { url: node.url, key, formerKeys, namedAfter, proposedId, firstDataset, renamed: this.#renamed };
    const id = this.#idFor(node, request, rename?.id);
    if (rename) this.#usedRenames.add(rename);
    this.#open(id, origin, rename && { title: rename.title, description: rename.description });
    ledger.collections.assignCatalog(key, id);
    return id;
  }

  #open(id: string, origin: CatalogOrigin, curation: Curation | undefined): void {
    const { ledger } = this.#store;
    const { auto, given, split: sharedSplit } = this.#setup.settings;
    const stored = ledger.collections.get(id);
    const isLeftToAuto = auto && curation?.split === undefined && given["split"] === undefined;
    // `--auto` keeps the split that it chose, but not one that an entry has since dropped.
    const keepsSplit = isLeftToAuto && stored?.curation?.split === undefined;
    const split = keepsSplit ? splitOf(ledger, id) : (curation?.split ?? sharedSplit);
    if (isLeftToAuto && split === "none") this.unsplit.add(id);
    // `--auto` learns of the sidecars only at the end of the walk.
    const sidecars = auto ? stored?.origin?.sidecars : undefined;
    ledger.collections.meet(id, { origin: { ...origin, sidecars }, options: this.#options, curation, split });
  }

  async #proposedId({ node, namedAfter, excerpt, automaticId }: Proposal): Promise<string> {
    const { plugins, settings } = this.#setup;
    const lone = { ...excerpt, refs: [], outline: { topRef: false, topDataset: true, containers: 0 } };
    const about = {
      url: namedAfter,
      written: asWritten(node, namedAfter),
      nested: node.level >= settings.depth && excerpt.refs.length > 0,
      scenario: () => recognize(namedAfter === node.url ? excerpt : lone, this.#http),
    };
    const subject = { label: namedAfter, url: node.url, report: this.#store.report };
    const proposed = await firstAnswer(plugins, "collectionId", subject, (plugin) => plugin.collectionId?.(about));
    return proposed === undefined ? (automaticId ?? collectionId(namedAfter)) : folderSafe(proposed);
  }

  /** An id that the user chose beats the one that the catalog had so far. */
  #idFor(node: CatalogNode, request: CollectionRequest, chosen: string | undefined): string {
    const { ledger } = this.#store;
    giveWayAbove(ledger, node);
    const isReserved = (id: string): boolean =>
      this.#ofEntries.has(id) || this.#setup.entries.some(({ options }) => folderSafe(options.id) === id);
    const id = chosen ? folderSafe(chosen) : collectionIdFor(this.#store, request, isReserved);
    const former = chosen ? adoptedFor(this.#store, request) : undefined;
    if (former !== undefined && former !== id) giveWay(ledger, former, node);
    releaseAutomaticText(ledger, id, request.namedAfter);
    return id;
  }

  /** To be called after a walk that ran to its end. */
  warnOfUnusedRenames(): void {
    for (const rename of this.#setup.settings.rename ?? []) {
      const message = `No collection was renamed for "${rename.match}": this run made none with that id.`;
      if (!this.#usedRenames.has(rename)) this.#store.report(warning("UNUSED_OPTION", "", message));
    }
  }
}
