/** Writes a Collection and its sub-catalogs from the ledger. */
import { join } from "node:path";
import { warning } from "../../common/errors.js";
import { isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { isDefined } from "../../common/lists.js";
import { plural } from "../../common/text.js";
import { enclosing } from "../../geo/box.js";
import { rangeOf } from "../../geo/longitude.js";
import type { CollectionRecord, Curation, Titles } from "../../ledger/collections.js";
import { isItem } from "../../stac/check.js";
import { buildCollection, isLink, type CatalogOrigin, type Totals } from "../../stac/collection.js";
import { contributionOf, type Contribution } from "../../stac/contribution.js";
import { withCubes } from "../../stac/cubes.js";
import type { Collection, Item, Link } from "../../stac/types.js";
import { isEdited } from "../../tree/edits.js";
import {
  currentHead,
  relinkEditable,
  writeEditable,
  type Editable,
  type Generated,
  type Written,
} from "../../tree/editable.js";
import { collectionPath, partPath, pathOfHref } from "../../tree/layout.js";
import { downwardLinks, writeParts } from "../../tree/parts.js";
import type { TreeStore } from "../store.js";
import { resplit } from "./items.js";

/** Above this many Items, clients that load a whole `collection.json` get slow. */
const LARGE = 5000;

/** What a Collection's hooks may look at. */
export interface CollectionSource {
  origin?: CatalogOrigin;
  curation?: Curation;
  /** Its Items in id order, each read when it is asked for. */
  items: () => Iterable<Item>;
  /** What the rules set for its first Item. */
  variables: JsonObject;
  isMixed?: boolean;
}

/** Applies the options and hooks of this run to a Collection. */
export type Customise = (
  collection: Collection,
  source: CollectionSource,
) => Promise<Pick<Generated, "document" | "asked"> & { failed: boolean }>;

export interface Customiser {
  /** The hash of those options. */
  options: string;
  apply: Customise;
}

export interface CollectionWritten {
  /** The sub-catalogs that still have Items. */
  parts: string[];
  /** Whether it has neither Items nor edits, and may go. */
  empty: boolean;
}

type Counted = Totals & { count: number };

function editable({ ledger, files, report }: TreeStore, { id, written }: CollectionRecord): Editable {
  const parts = new Set(ledger.collections.partsOf(id).map((part) => partPath(id, part)));
  const isStreamed = ({ rel, href }: Link): boolean => {
    const path = rel === "item" || rel === "child" ? pathOfHref(id, href) : undefined;
    if (path === undefined) return false;
    // A link to a file that is gone helps nobody, whoever made it.
    return ledger.items.owns(path) || ledger.sweep.has(path) || parts.has(path) || !files.exists(path);
  };
  const save = (latest: Written): void => {
    ledger.collections.saveWritten(id, latest);
    ledger.commit();
  };
  return { files, path: collectionPath(id), type: "Collection", written, save, isStreamed, report };
}

/** Writes a first `collection.json`, so that the Item that is about to be written has a parent to link to. */
export function ensureCollection(store: TreeStore, record: CollectionRecord, item: Item): void {
  if (store.files.exists(collectionPath(record.id))) return;
  const totals = { ...contributionOf(item, []), title: undefined };
  const document = buildCollection(record.id, record.origin, totals, item.stac_version);
  store.ledger.collections.markDirty(record.id);
  const first: Generated = { document, asked: [], sources: [store.ledger.source], preliminary: true };
  writeEditable(editable(store, record), undefined, first);
}

function linkedByHand({ files }: TreeStore, collection: string, head: JsonObject | undefined): Contribution[] {
  return listOf(head?.["links"])
    .filter(isLink)
    .flatMap(({ rel, href }) => {
      const item = rel === "item" ? files.read(pathOfHref(collection, href) ?? "") : undefined;
      return item ? [contributionOf(item, [])] : [];
    });
}

/** Adds up a Collection's Items from the ledger, and any `others` that a person linked to it. */
export function totalsOf({ ledger, files }: TreeStore, collection: string, others: Contribution[]): Counted {
  const { describedIn, ...sums } = ledger.items.sums(collection);
  const { description } = objectOf(describedIn && files.read(describedIn)?.["properties"]);
  const totals = { ...sums, description: isText(description) ? description : undefined };
  if (others.length === 0) return totals;
  const all = [sums, ...others];
  const times = all.flatMap(({ start, end }) => [start, end]).filter(isDefined);
  const [start, end] = times.length > 0 ? rangeOf(times) : [];
  return { ...totals, start, end, bbox: enclosing(all.map(({ bbox }) => bbox).filter(isDefined)) };
}

function sourceOf({ ledger, files }: TreeStore, { id, origin, curation }: CollectionRecord): CollectionSource {
  const [first] = ledger.datasets.withItems(id, 1);
  function* items(): Generator<Item> {
    for (const { path } of ledger.datasets.withItems(id, 50)) {
      const item = files.read(path);
      if (isItem(item)) yield item;
    }
  }
  return { origin, curation, items, variables: first?.variables ?? {} };
}

function advise({ files, report }: TreeStore, { id, split }: CollectionRecord, totals: Counted): void {
  const url = join(files.dir, collectionPath(id));
  if (!totals.bbox) {
    report(warning("NO_FOOTPRINT", url, `No Item of ${id} has a footprint, so its extent is the whole globe.`));
  }
  if (totals.count > LARGE && split === "none") {
    const message = `${id} links to ${plural(totals.count, "Item")} from one file; --split can spread them over sub-catalogs.`;
    report(warning("LARGE_COLLECTION", url, message));
  }
}

/** A generated title, as it was last told from those of other Collections. */
function titleOf({ ledger }: TreeStore, { id, curation, titles }: CollectionRecord, plain: string): string {
  const distinct = titles?.plain === plain ? titles.distinct : plain;
  ledger.collections.saveTitles(id, curation?.title ? undefined : { plain, distinct });
  return distinct;
}

/** @returns the sub-catalogs that have Items */
function arrangeParts(store: TreeStore, { id, split }: CollectionRecord, version: string): string[] {
  const { ledger, files } = store;
  if (split === "none" && ledger.collections.partsOf(id).length === 0) return [];
  resplit(store, id, split);
  const filled = writeParts(files, id, ledger.collections.partsOf(id), version, ledger.items.insideParts(id));
  for (const part of filled) ledger.collections.stampPart(id, part, files.stamp(partPath(id, part)));
  return filled;
}

/**
 * Its text is generated only under the options that it was last met with, and by hooks that work. Otherwise it keeps
 * the text that it has, only its extent and its links follow its Items, and the next run that meets it does the rest.
 */
export async function writeCollection(
  store: TreeStore,
  record: CollectionRecord,
  runVersion: string,
  customiser: Customiser,
): Promise<CollectionWritten> {
  const { ledger } = store;
  const { id, origin, options, written } = record;
  const file = editable(store, record);
  const current = currentHead(file);
  const whole = current?.["type"] === "Collection" ? current : undefined;
  const mayGenerate = options === customiser.options || (!origin && whole !== undefined);
  const ownVersion = whole?.["stac_version"];
  const version = !mayGenerate && isText(ownVersion) ? ownVersion : runVersion;
  const parts = arrangeParts(store, record, version);
  const totals = totalsOf(store, id, linkedByHand(store, id, current));
  const sources = ledger.datasets.sources(id);
  if (totals.count === 0) {
    // It keeps what it says and loses only its links, since a person's edits would go with it.
    if (whole) relinkEditable(file, whole, sources, []);
    return { parts, empty: !whole || !isEdited(withCubes(whole, {}), written.bases) };
  }
  const plain = buildCollection(id, origin, totals, version);
  if (mayGenerate && origin) plain.title = titleOf(store, record, plain.title ?? id);
  const generated = mayGenerate
    ? await customiser.apply(plain, { ...sourceOf(store, record), isMixed: totals.isMixed })
    : undefined;
  const links = downwardLinks(id, parts, () => ledger.items.outsideParts(id));
  const isCurrent = generated !== undefined && !generated.failed;
  if (!isCurrent) ledger.collections.markOutdated(id);
  if (!isCurrent && whole && !written.preliminary)
    relinkEditable(file, { ...whole, extent: plain.extent }, sources, links);
  else {
    const document = generated?.document ?? { ...(written.bases.at(-1) ?? plain), extent: plain.extent };
    writeEditable(file, current, { document, asked: generated?.asked ?? [], sources }, links);
  }
  advise(store, record, totals);
  return { parts, empty: false };
}

/** Writes a Collection again as it was last generated, but for its title. */
export function retitle(store: TreeStore, id: string, titles: Titles): void {
  const { collections, datasets, items } = store.ledger;
  const record = collections.get(id);
  if (!record) return;
  const file = editable(store, record);
  const document = { ...record.written.bases.at(-1), title: titles.distinct };
  collections.saveTitles(id, titles);
  const links = downwardLinks(id, items.filledParts(id), () => items.outsideParts(id));
  writeEditable(file, currentHead(file), { document, asked: [], sources: datasets.sources(id) }, links);
  if (!record.dirty) collections.markClean(id);
}
