import { parseOwn, type JsonObject } from "../common/json.js";
import type { Database } from "../common/sqlite.js";
import type { CatalogOrigin } from "../stac/collection.js";
import type { Written } from "../tree/editable.js";
import type { Split } from "../tree/layout.js";

/** What `--rename` or an entry of `collections` says of a Collection, with its templates filled. */
export interface Curation extends JsonObject {
  title?: string;
  description?: string;
  /** The entry's place in the list. */
  entry?: number;
  split?: Split;
}

/** What a run that meets a Collection's catalog says of it. */
export interface CollectionPlan {
  origin: CatalogOrigin;
  /** A hash of the options and plugins that its text depends on. */
  options: string;
  curation?: Curation;
  split: Split;
}

/** The title that a Collection gets from its catalog or its files, and the one that tells it from others with that. */
export interface Titles {
  plain: string;
  distinct: string;
}

export interface CollectionRecord {
  id: string;
  /** An adopted Collection has none until a catalog or an entry claims it. */
  origin?: CatalogOrigin;
  /** As in its last plan; none once its text has fallen behind its Items. */
  options?: string;
  curation?: Curation;
  split: Split;
  /** Whether its files must be written. */
  dirty: boolean;
  /** Whether this run has met its catalog. */
  met: boolean;
  written: Written;
  titles?: Titles;
}

interface Row {
  id: string;
  origin: string | null;
  options: string | null;
  renamed: string | null;
  split: Split;
  dirty: number;
  run: number | null;
  written: string | null;
  titles: string | null;
}

/** The Collections of a tree, the catalogs that they are made from, and their sub-catalogs. */
export class Collections {
  readonly #db: Database;
  readonly #source: string;
  readonly #run: number;

  constructor(db: Database, source: string, run: number) {
    this.#source = source;
    this.#db = db;
    this.#run = run;
  }

  #recordOf(row: Row): CollectionRecord {
    return {
      id: row.id,
      origin: row.origin === null ? undefined : parseOwn<CatalogOrigin>(row.origin),
      options: row.options ?? undefined,
      curation: row.renamed === null ? undefined : parseOwn<Curation>(row.renamed),
      split: row.split,
      dirty: row.dirty === 1,
      met: row.run === this.#run,
      written: row.written === null ? { bases: [] } : parseOwn<Written>(row.written),
      titles: row.titles === null ? undefined : parseOwn<Titles>(row.titles),
    };
  }

  get(id: string): CollectionRecord | undefined {
    const row = this.#db.get<Row>("SELECT * FROM collections WHERE id = ?", id);
    return row && this.#recordOf(row);
  }

  /** In id order, one at a time, so that they may be changed meanwhile. */
  *all(): Generator<CollectionRecord> {
    const sql = "SELECT * FROM collections WHERE id > ? ORDER BY id";
    for (const row of this.#db.paged<Row>(sql, (last) => [last?.id ?? ""], 1)) yield this.#recordOf(row);
  }

  /** Those with a dataset that this start URL owns, or that nobody does, in id order. */
  ofSource(): CollectionRecord[] {
    const sql = `SELECT * FROM collections c WHERE EXISTS
      (SELECT 1 FROM datasets WHERE collection = c.id AND (source = ? OR source IS NULL)) ORDER BY id`;
    return this.#db.all<Row>(sql, this.#source).map((row) => this.#recordOf(row));
  }

  /** The title that each had when it was last written, which may be any JSON after an edit. */
  titles(): { id: string; title: unknown }[] {
    return this.#db.all("SELECT id, written ->> '$.head.title' AS title FROM collections ORDER BY id");
  }

  /** Those whose titles no entry, `--rename` or hook has set. */
  generatedTitles(): (Titles & { id: string })[] {
    const sql = `SELECT id, titles ->> 'plain' AS plain, titles ->> 'distinct' AS "distinct" FROM collections
      WHERE titles ->> 'distinct' = written ->> '$.bases[#-1].title' ORDER BY id`;
    return this.#db.all(sql);
  }

  /** Its text is then behind, until it is marked clean. */
  saveTitles(id: string, titles: Titles | undefined): void {
    this.#db.run("UPDATE collections SET dirty = 1, titles = ? WHERE id = ?", titles && JSON.stringify(titles), id);
  }

  /** The id of the Collection that is made from a catalog. */
  ofCatalog(catalog: string): string | undefined {
    return this.#db.get<{ collection: string }>("SELECT collection FROM cuts WHERE catalog = ?", catalog)?.collection;
  }

  forgetCatalog(catalog: string): void {
    this.#db.run("DELETE FROM cuts WHERE catalog = ?", catalog);
  }

  forgetCatalogsOf(id: string): void {
    this.#db.run("DELETE FROM cuts WHERE collection = ?", id);
  }

  assignCatalog(catalog: string, id: string): void {
    this.#db.run("INSERT OR REPLACE INTO cuts VALUES (?, ?)", catalog, id);
  }

  /** Where a run gives several catalogs one id, the first describes the Collection. */
  meet(id: string, { origin, options, curation, split }: CollectionPlan): void {
    this.#db.run("INSERT OR IGNORE INTO collections (id) VALUES (?)", id);
    const sql = `UPDATE collections SET origin = ?2, options = ?3, split = ?4, run = ?5, renamed = ?6,
      dirty = dirty OR origin IS NOT ?2 OR options IS NOT ?3 OR split != ?4 OR renamed IS NOT ?6
      WHERE id = ?1 AND run IS NOT ?5`;
    this.#db.run(sql, id, JSON.stringify(origin), options, split, this.#run, curation && JSON.stringify(curation));
  }

  /** Takes in a Collection that was found in the tree, with the catalog that it was made from if that is known. */
  adopt(id: string, from?: { catalog: string; origin: CatalogOrigin }): void {
    this.#db.run("INSERT INTO collections (id, origin) VALUES (?, ?)", id, from && JSON.stringify(from.origin));
    if (from && !from.origin.isEntry) this.#db.run("INSERT OR IGNORE INTO cuts VALUES (?, ?)", from.catalog, id);
  }

  saveOrigin(id: string, origin: CatalogOrigin): void {
    const sql = "UPDATE collections SET dirty = 1, origin = ?2 WHERE id = ?1 AND origin IS NOT ?2";
    this.#db.run(sql, id, JSON.stringify(origin));
  }

  saveSplit(id: string, split: Split): void {
    this.#db.run("UPDATE collections SET dirty = 1, split = ? WHERE id = ?", split, id);
  }

  saveWritten(id: string, written: Written): void {
    this.#db.run("UPDATE collections SET written = ? WHERE id = ?", JSON.stringify(written), id);
  }

  markDirty(id: string): void {
    this.#db.run("UPDATE collections SET dirty = 1 WHERE id = ? AND dirty = 0", id);
  }

  markClean(id: string): void {
    this.#db.run("UPDATE collections SET dirty = 0 WHERE id = ?", id);
  }

  /** Has the next run that meets it generate its text again. */
  markOutdated(id: string): void {
    this.#db.run("UPDATE collections SET options = NULL WHERE id = ?", id);
  }

  /** Forgets a Collection, unless a dataset with no Item still has its id there. */
  removeIfUnused(id: string): void {
    const sql = "DELETE FROM collections WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM datasets WHERE collection = ?1)";
    if (this.#db.run(sql, id) > 0) this.forgetCatalogsOf(id);
  }

  /** The names of its sub-catalogs that are on disk, in order. */
  partsOf(id: string): string[] {
    const sql = "SELECT part FROM parts WHERE collection = ? ORDER BY part";
    return this.#db.all<{ part: string }>(sql, id).map(({ part }) => part);
  }

  addPart(id: string, part: string): void {
    this.#db.run("INSERT OR IGNORE INTO parts (collection, part) VALUES (?, ?)", id, part);
  }

  partStamps(id: string): { name: string; stamp: string | null }[] {
    return this.#db.all("SELECT part AS name, stamp FROM parts WHERE collection = ?", id);
  }

  stampPart(id: string, part: string, stamp: string | undefined): void {
    this.#db.run("UPDATE parts SET stamp = ? WHERE collection = ? AND part = ?", stamp, id, part);
  }

  removePart(id: string, part: string): void {
    this.#db.run("DELETE FROM parts WHERE collection = ? AND part = ?", id, part);
  }
}
