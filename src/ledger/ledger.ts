/** What a tree's Items were made from and what they add up to. This folder alone knows the tables and their SQL. */
import { parseOwn } from "../common/json.js";
import type { Database } from "../common/sqlite.js";
import type { Catalog } from "../stac/types.js";
import type { Written } from "../tree/editable.js";
import { Backlog } from "./backlog.js";
import { Collections } from "./collections.js";
import { Datasets } from "./datasets.js";
import { Items } from "./items.js";
import { Listings } from "./listings.js";
import { Sweep } from "./sweep.js";

/** The start URL that names the root, and what it makes of it. */
export type Owner = { source: string; catalog: Catalog };

/** The values that there is one of in a tree. */
interface Meta {
  /** Counts the runs. */
  run: number;
  owner: Owner;
  root: Written;
}

/** A ledger that is open for one run of one start URL. Changes last from the next `commit` on. */
export class Ledger {
  /** The key of this run's start URL. */
  readonly source: string;
  readonly listings: Listings;
  readonly collections: Collections;
  readonly datasets: Datasets;
  readonly items: Items;
  readonly sweep: Sweep;
  readonly #db: Database;

  constructor(db: Database, source: string) {
    this.#db = db;
    this.source = source;
    const run = (this.recall("run") ?? 0) + 1;
    this.remember("run", run);
    this.listings = new Listings(db, source, run);
    this.collections = new Collections(db, source, run);
    this.datasets = new Datasets(db, source);
    this.sweep = new Sweep(db);
    this.items = new Items(db, source, this.collections, this.sweep);
    this.datasets.forgetMet();
  }

  recall<Key extends keyof Meta>(key: Key): Meta[Key] | undefined {
    const row = this.#db.get<{ value: string }>("SELECT value FROM meta WHERE key = ?", key);
    return row && parseOwn<Meta[Key]>(row.value);
  }

  remember<Key extends keyof Meta>(key: Key, value: Meta[Key]): void {
    this.#db.run("INSERT OR REPLACE INTO meta VALUES (?, ?)", key, JSON.stringify(value));
  }

  /** Whether no run of this start URL is on record. */
  isNewSource(): boolean {
    const sql = "SELECT 1 FROM listings WHERE source = ?1 UNION ALL SELECT 1 FROM datasets WHERE source = ?1 LIMIT 1";
    return this.#db.get(sql, this.source) === undefined;
  }

  /** Makes all that another start URL had this one's, and remembers it as a former address. */
  takeOver(former: string): void {
    for (const table of ["datasets", "listings", "aliases"]) {
      this.#db.run(`UPDATE OR REPLACE ${table} SET source = ? WHERE source = ?`, this.source, former);
    }
    for (const alias of [former, ...this.listings.aliasesOf(former)]) this.listings.addAlias(this.source, alias);
    const owner = this.recall("owner");
    if (owner?.source === former) this.remember("owner", { ...owner, source: this.source });
  }

  openBacklog<Job>(): Backlog<Job> {
    return new Backlog(this.#db);
  }

  commit(): void {
    this.#db.commit();
  }

  close(): void {
    this.#db.close();
  }
}
