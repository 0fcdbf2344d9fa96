import { warning } from "../common/errors.js";
import { isObject } from "../common/json.js";
import { percentDecode } from "../common/text.js";
import type { Seed } from "../stac/collection.js";
import { disambiguate, PYTHON_SUFFIXES, pythonSlug } from "../stac/ids.js";
import { IDENTITY } from "../stac/types.js";
import { catalogKey, catalogPage } from "../thredds/urls.js";
import { collectionPath, itemPath, type Split } from "./layout.js";
import { markDirty, type CollectionRow, type DatasetRow } from "./ledger.js";
import type { Store } from "./store.js";

/** @returns false if this run has met the identity before */
export const markSeen = ({ db }: Store, identity: string): boolean =>
  db.run("INSERT OR IGNORE INTO seen VALUES (?)", identity) > 0;

/** Records what a run learnt of a catalog. Only a trusted one is evidence that something in it is gone. */
export function recordListing(
  { db, source, run }: Store,
  url: string,
  parent: string | undefined,
  trusted: boolean,
): void {
  db.run(
    "INSERT OR REPLACE INTO listings VALUES (?, ?, ?, ?, ?)",
    source,
    catalogKey(url),
    parent && catalogKey(parent),
    run,
    Number(trusted),
  );
}

export const collectionRow = ({ db }: Store, id: string): CollectionRow | undefined =>
  db.get<CollectionRow>("SELECT * FROM collections WHERE id = ?", id);

export interface CollectionClaim {
  seed: Seed;
  /** The URL that its id is made from: the catalog's own, or the view of a lone loose file. */
  namedAfter: string;
  proposedId: string;
  /** An id that the user chose, which beats the one that the catalog had so far. */
  chosenId?: string;
  /** Changes when the Collection must be written anew though its Items are the same. */
  shape: string;
  split: Split;
  /** The identity of one of its datasets. */
  witness: string;
}

/** An adopted Collection that was made from this catalog: it has one of TDS2STAC's ids for it, or holds its datasets. */
function adoptedFor(store: Store, { namedAfter, proposedId, witness }: CollectionClaim): string | undefined {
  const forms = [namedAfter, percentDecode(namedAfter)].flatMap((url) => [url, catalogPage(url)]);
  const ids = [
    proposedId,
    ...forms.flatMap((url) => ["", ...PYTHON_SUFFIXES].map((word) => pythonSlug(word ? `${url}-${word}` : url))),
  ];
  const holder = store.db.get<{ collection: string }>(
    "SELECT collection FROM datasets JOIN collections c ON c.id = collection WHERE identity = ? AND seed IS NULL ORDER BY collection",
    witness,
  )?.collection;
  const hasDatasets = (id: string): boolean =>
    store.db.get("SELECT 1 FROM datasets WHERE collection = ? AND identity NOT LIKE 'file:%'", id) !== undefined ||
    !store.db.get("SELECT 1 FROM datasets WHERE collection = ?", id);
  const named = ids.filter((id) => collectionRow(store, id)?.seed === null && hasDatasets(id));
  const below = holder?.startsWith(`${proposedId}_`) && !named.includes(holder);
  // One that was cut from a catalog further down keeps its Items, but does not become this catalog's.
  return named.find((id) => id === holder) ?? named[0] ?? (below ? undefined : holder);
}

/** Settles the id of the Collection that a catalog is cut into. */
export function claimCollection(store: Store, claim: CollectionClaim): string {
  const { db, run, files } = store;
  const key = catalogKey(claim.seed.url);
  const known = db.get<{ collection: string }>("SELECT collection FROM cuts WHERE catalog = ?", key)?.collection;
  let id = claim.chosenId ?? known ?? adoptedFor(store, claim);
  if (id === undefined) {
    id = claim.proposedId;
    if (collectionRow(store, id) || files?.exists(collectionPath(id)) || files?.exists(`${id}/catalog.json`)) {
      id = disambiguate(id, key);
      store.report(
        warning(
          "ID_COLLISION",
          claim.seed.url,
          `The collection id ${claim.proposedId} is taken, so ${claim.seed.url} gets ${id}.`,
        ),
      );
    }
  }
  db.run("INSERT OR REPLACE INTO cuts VALUES (?, ?)", key, id);
  db.run("INSERT OR IGNORE INTO collections (id) VALUES (?)", id);
  // Where several catalogs are given one id, the first of them describes the Collection.
  db.run(
    `UPDATE collections SET dirty = dirty OR seed IS NOT ?2 OR shape IS NOT ?3 OR split != ?4, seed = ?2, shape = ?3, split = ?4, run = ?5
     WHERE id = ?1 AND run IS NOT ?5`,
    id,
    JSON.stringify(claim.seed),
    claim.shape,
    claim.split,
    run,
  );
  return id;
}

const COLUMNS = "identity, collection, d.id, source, listing, fingerprint, described, path, part";

/** The row that a dataset has in this Collection, in an adopted one, or in one that this start URL cut before. */
export function findRow(
  { db, source }: Store,
  identity: string,
  collection: string,
): (DatasetRow & { adopted: number }) | undefined {
  return db.get(
    `SELECT ${COLUMNS}, seed IS NULL AS adopted FROM datasets d JOIN collections c ON c.id = collection
     WHERE identity = ?1 AND (collection = ?2 OR seed IS NULL OR source = ?3) ORDER BY collection = ?2 DESC, path IS NULL, collection`,
    identity,
    collection,
    source,
  );
}

/** Whether a file that the ledger does not know, such as one that a person added, lies where an Item would go. */
function isOccupied({ files }: Store, collection: string, id: string, identity: string): boolean {
  const path = itemPath(collection, null, id);
  if (!files?.exists(path)) return false;
  const properties = files.read(path)?.["properties"];
  return !isObject(properties) || properties[IDENTITY] !== identity;
}

/** Gives a dataset a row, and so an id that never changes. The first to ask for an id gets it plain. */
export function addRow(
  store: Store,
  identity: string,
  collection: string,
  proposedId: string,
  listing: string,
): DatasetRow {
  const row = {
    identity,
    collection,
    id: proposedId,
    source: store.source,
    listing: catalogKey(listing),
    fingerprint: null,
    described: null,
    path: null,
    part: null,
  };
  const insert = (): boolean =>
    !isOccupied(store, collection, row.id, identity) &&
    store.db.run(
      "INSERT OR IGNORE INTO datasets (identity, collection, id, source, listing) VALUES (?, ?, ?, ?, ?)",
      identity,
      collection,
      row.id,
      row.source,
      row.listing,
    ) > 0;
  for (let attempt = 0; !insert(); attempt++) row.id = disambiguate(proposedId, identity + "+".repeat(attempt));
  if (row.id !== proposedId)
    store.report(warning("ID_COLLISION", listing, `The id ${proposedId} is taken, so ${identity} gets ${row.id}.`));
  return row;
}

/** Brings a known row in line with what this run sees: its listing, its owner, and whether its file is still there. */
export function refreshRow(store: Store, row: DatasetRow, listingKey: string): DatasetRow {
  const { db, source, files } = store;
  const { identity, collection } = row;
  if (row.source === null || (row.source === source && row.listing !== listingKey)) {
    db.run(
      "UPDATE datasets SET source = ?, listing = ? WHERE identity = ? AND collection = ?",
      source,
      listingKey,
      identity,
      collection,
    );
  }
  if (row.path === null || files?.exists(row.path)) return row;
  forgetFile(store, row);
  return { ...row, path: null, fingerprint: null };
}

/** Takes an Item out of its Collection. The file goes once nothing links to it. */
export function forgetFile(
  { db }: Store,
  { identity, collection, path }: Pick<DatasetRow, "identity" | "collection" | "path">,
): void {
  if (path === null) return;
  db.run("INSERT OR IGNORE INTO sweep VALUES (?)", path);
  db.run(
    "UPDATE datasets SET path = NULL, part = NULL, fingerprint = NULL WHERE identity = ? AND collection = ?",
    identity,
    collection,
  );
  markDirty(db, collection);
}

export function removeRow(store: Store, row: Pick<DatasetRow, "identity" | "collection" | "path">): void {
  forgetFile(store, row);
  store.db.run("DELETE FROM datasets WHERE identity = ? AND collection = ?", row.identity, row.collection);
}

/** Removes the rows that this start URL made for a dataset in other Collections, once its Item is in the new one. */
export function removeFormerRows(store: Store, { identity, collection }: DatasetRow): void {
  const sql = "SELECT identity, collection, path FROM datasets WHERE identity = ? AND collection != ? AND source = ?";
  for (let row; (row = store.db.get<DatasetRow>(sql, identity, collection, store.source));) removeRow(store, row);
}

/** Notes that a dataset was described with no Item to show for it. A null fingerprint has it described again. */
export function recordDescribed({ db }: Store, { identity, collection }: DatasetRow, fingerprint: string | null): void {
  db.run(
    "UPDATE datasets SET fingerprint = ?, described = ? WHERE identity = ? AND collection = ?",
    fingerprint,
    Date.now(),
    identity,
    collection,
  );
}
