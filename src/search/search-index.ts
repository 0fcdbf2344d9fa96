/** The search index of a static tree: an SQLite file that follows the tree, and can always be made from it again. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../common/errors.js";
import { parseOwn, type JsonObject } from "../common/json.js";
import { isDamage, type Database } from "../common/sqlite.js";
import { plural } from "../common/text.js";
import { STATE_DIR } from "../tree/files.js";
import { openTree, type Tree } from "../tree/read-tree.js";
import type { Omissions, RecordType, Query, SearchResult, Vocabulary } from "./query.js";
import { search, vocabularyOf } from "./read/search.js";
import { indexPaths, openIndex, removeIndex } from "./tables.js";
import { stampOf, Update } from "./write/update.js";

export type IndexLog = (level: "debug" | "warn" | "error", message: string) => void;

/** In milliseconds. */
const TIMES = {
  /** How often the signs of a change are looked at. */
  glance: 500,
  /** How long after the start an index of an earlier day is held back, in the hope that its update ends first. */
  catchingUp: 500,
  /** How long a request waits for an index that is being built. */
  patience: 10_000,
  retry: 30_000,
};

/** The pause after an update, as a multiple of the time that it takes to look at every file. */
const PAUSES = { afterSign: 3, withoutSign: 50 };

export class SearchIndex {
  tree: Tree;
  omissions: Omissions = { count: 0, examples: [] };
  readonly #dir: string;
  readonly #log: IndexLog;
  /** The first is in use. With none left, the index is a temporary file. */
  readonly #paths: string[];
  readonly #closing = new AbortController();
  readonly #following: Promise<void>;
  #db: Database;
  #update: Update | undefined;
  #readyAt = Infinity;
  /** How long it takes to look at every file. */
  #lookTime = 0;
  #rootStamp: string | undefined;
  /** What a search found wrong with the file. */
  #damage: unknown;

  /** @throws {HarvestError} if the folder is not a tree */
  constructor(dir: string, log: IndexLog) {
    this.#dir = dir;
    this.#log = log;
    this.tree = openTree(dir);
    this.#rootStamp = stampOf(join(dir, this.tree.root));
    this.#paths = indexPaths(this.tree.dir);
    this.#db = this.#open();
    this.#following = this.#follow();
  }

  #open(): Database {
    for (let path = this.#paths[0]; path !== undefined; path = this.#paths[0]) {
      try {
        const db = openIndex(path);
        if (db.get("SELECT 1 FROM tree WHERE is_complete")) this.#readyAt = performance.now() + TIMES.catchingUp;
        this.#log("debug", `The search index is ${path}.`);
        return db;
      } catch (error) {
        this.#paths.shift();
        const outcome = this.#paths.length > 0 ? "" : " It is kept in a temporary file, and made anew at each start.";
        this.#log(outcome ? "warn" : "debug", `The search index cannot be ${path}.${outcome} (${messageOf(error)})`);
      }
    }
    return openIndex("");
  }

  /** A damaged file is replaced. After any other failure, such as a full disk, the next place is tried. */
  async #startOver(error: unknown): Promise<void> {
    this.#log("warn", `The search index failed, and is built again: ${messageOf(error)}`);
    this.#readyAt = Infinity;
    this.#damage = undefined;
    this.#db.close();
    const path = isDamage(error) ? this.#paths[0] : this.#paths.shift();
    try {
      if (path === undefined) await this.#pause(TIMES.retry);
      else removeIndex(path);
      this.#db = this.#open();
    } catch (another) {
      this.#log("error", `Cannot make a search index: ${messageOf(another)}`);
    }
  }

  #pause(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: this.#closing.signal }).catch(() => undefined);
  }

  /** Differs after any harvest that wrote a file, since each is moved in from the state folder. */
  #signs(): string {
    return [this.tree.root, STATE_DIR].map((name) => stampOf(join(this.#dir, name))).join();
  }

  async #follow(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      const signs = this.#signs();
      try {
        await this.#updateOnce();
        const ended = performance.now();
        const wait = (): number => this.#lookTime * (this.#signs() === signs ? PAUSES.withoutSign : PAUSES.afterSign);
        do await this.#pause(TIMES.glance);
        while (!signal.aborted && !this.#damage && performance.now() < ended + wait());
        if (this.#damage) throw this.#damage;
      } catch (error) {
        if (!signal.aborted) await this.#startOver(error);
      }
    }
  }

  /** The root says where the tree is published, and the folder's name may be a link that now leads to another. */
  #reopenTree(): void {
    const stamp = stampOf(join(this.#dir, this.tree.root));
    if (stamp === this.#rootStamp && stamp !== undefined) return;
    this.#rootStamp = stamp;
    try {
      this.tree = openTree(this.#dir);
    } catch {
      // The update reports the missing root.
    }
  }

  async #updateOnce(): Promise<void> {
    this.#reopenTree();
    const update = (this.#update = new Update(this.#db, this.tree));
    const began = performance.now();
    await update.run(this.#closing.signal);
    this.#db.commit();
    const workTime = performance.now() - began;
    this.#report(update);
    this.#readyAt = 0;
    // Reading takes far longer than looking, so an update with changes gives only a first estimate.
    if (update.changes === 0 || this.#lookTime === 0)
      this.#lookTime = workTime * Math.max(0, 1 - update.changes / update.files);
  }

  #report({ changes, files, omissions }: Update): void {
    if (changes > 0)
      this.#log("debug", `The search index took in ${plural(changes, "change")} among ${plural(files, "file")}.`);
    if (omissions.count > this.omissions.count)
      this.#log("warn", `Searches leave out ${plural(omissions.count, "link")} of the tree. ${omissions.examples[0]}`);
    this.omissions = omissions;
  }

  /** How many files the latest update has reached. */
  get progress(): number {
    return this.#update?.files ?? 0;
  }

  /** Whether the whole tree is in the index, after a wait if it is not. Half an index would give half an answer. */
  async isReady(): Promise<boolean> {
    const limit = performance.now() + TIMES.patience;
    while (performance.now() < Math.min(this.#readyAt, limit) && !this.#closing.signal.aborted) await this.#pause(20);
    return performance.now() >= this.#readyAt;
  }

  #ask<T>(question: (db: Database) => T): T {
    try {
      return question(this.#db);
    } catch (error) {
      if (isDamage(error)) this.#damage = error;
      throw error;
    }
  }

  /** The root document, less its links to children and Items. */
  root(): JsonObject {
    return this.#ask((db) => parseOwn(db.get<{ root: string }>("SELECT root FROM tree")?.root ?? "{}"));
  }

  /** @throws {BadQuery} */
  search(query: Query): SearchResult {
    return this.#ask((db) => search(db, query));
  }

  vocabulary(kind: RecordType, collections?: string[]): Vocabulary {
    return this.#ask((db) => vocabularyOf(db, kind, collections));
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#following;
    this.#db.close();
  }
}
