import { digest, type JsonObject } from "../common/json.js";
import { contributionOf, type Contribution } from "../stac/contribution.js";
import { itemPath, itemText, partOf } from "./layout.js";
import { markDirty, type DatasetRow } from "./ledger.js";
import { ensurePart } from "./parts.js";
import type { Store, TreeStore } from "./store.js";

type Place = Pick<DatasetRow, "identity" | "collection" | "path" | "part">;

/** Records that an Item's file is in place, and what it adds to its Collection. */
export function recordItem(
  { db }: Store,
  place: Place,
  contribution: Contribution,
  state: { fingerprint?: string; variables?: JsonObject } = {},
): void {
  const { title, description, bbox = [], start, end } = contribution;
  const profile = JSON.stringify(contribution.profile);
  const hash = digest(profile);
  db.run("INSERT OR IGNORE INTO profiles VALUES (?, ?)", hash, profile);
  db.run(
    `UPDATE datasets SET path = ?, part = ?, title = ?, about = ?, west = ?, south = ?, east = ?, north = ?, first = ?, last = ?,
       profile = ?, fingerprint = ?, described = ?, variables = ? WHERE identity = ? AND collection = ?`,
    place.path,
    place.part,
    title,
    description && digest(description),
    bbox[0],
    bbox[1],
    bbox[2],
    bbox[3],
    start,
    end,
    hash,
    state.fingerprint,
    Date.now(),
    state.variables && JSON.stringify(state.variables),
    place.identity,
    place.collection,
  );
}

/**
 * Puts an Item's file in place. The ledger is told first, so that if the run dies in between, the next one
 * describes the dataset again or else sweeps the file away.
 *
 * @returns where it went, and whether its file changed
 */
export function placeItem(
  store: TreeStore,
  row: DatasetRow,
  item: JsonObject,
  part: string | null,
): Place & { changed: boolean } {
  const { db, files } = store;
  const { identity, collection } = row;
  const path = row.path !== null && row.part === part ? row.path : itemPath(collection, part, row.id);
  markDirty(db, collection);
  if (path === row.path)
    db.run("UPDATE datasets SET fingerprint = NULL WHERE identity = ? AND collection = ?", identity, collection);
  else db.run("INSERT OR IGNORE INTO sweep VALUES (?)", path);
  if (part !== null) ensurePart(store, collection, part, String(item["stac_version"]));
  db.commit();
  const changed = files.write(path, itemText(item, part));
  if (path !== row.path) db.run("DELETE FROM sweep WHERE path = ?", path);
  if (path !== row.path && row.path !== null) db.run("INSERT OR IGNORE INTO sweep VALUES (?)", row.path);
  return { identity, collection, path, part, changed };
}

/** @returns whether the Item's file changed */
export function writeItem(
  store: TreeStore,
  row: DatasetRow,
  item: JsonObject,
  split: string,
  state: { fingerprint?: string; variables?: JsonObject },
): boolean {
  const contribution = contributionOf(item, store.summarised);
  const place = placeItem(store, row, item, partOf(split, row.identity, contribution.start));
  recordItem(store, place, contribution, state);
  return place.changed;
}

/** A Collection's rows that have a file, in id order. They come a page at a time, so they may be changed meanwhile. */
export function* storedRows(
  { db }: Store,
  collection: string,
): Generator<DatasetRow & { first: number | null; variables: string | null }> {
  for (let [after, size] = ["", 1]; ; size = Math.min(size * 10, 1000)) {
    const rows = db.all<DatasetRow & { first: number | null; variables: string | null }>(
      `SELECT identity, collection, id, source, listing, fingerprint, described, path, part, first, variables FROM datasets
       WHERE collection = ? AND id > ? AND path IS NOT NULL ORDER BY id LIMIT ?`,
      collection,
      after,
      size,
    );
    yield* rows;
    if (rows.length < size) return;
    after = rows.at(-1)?.id ?? "";
  }
}

/** Moves a Collection's Items to where a split wants them, without describing them again. */
export function resplit(store: TreeStore, collection: string, split: string): void {
  for (const row of storedRows(store, collection)) {
    const part = partOf(split, row.identity, row.first);
    const item =
      part === row.part || row.path === null || row.identity.startsWith("file:")
        ? undefined
        : store.files.read(row.path);
    if (!item) continue;
    const { path } = placeItem(store, row, item, part);
    store.db.run(
      "UPDATE datasets SET path = ?, part = ? WHERE identity = ? AND collection = ?",
      path,
      part,
      row.identity,
      collection,
    );
  }
}
