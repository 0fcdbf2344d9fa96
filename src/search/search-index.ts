/** The search index of a static tree: an SQLite file that follows the tree, and can always be made from it again. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf } from "../common/errors.js";
import { yieldIfBusy } from "../common/event-loop.js";
import { parseOwn, type JsonObject } from "../common/json.js";
import { isDamage, type Database } from "../common/sqlite.js";
import { plural } from "../common/text.js";
import { isBeingLinked, STATE_DIR } from "../tree/files.js";
import { openTree, type Tree } from "../tree/read-tree.js";
import {
  API_LIMITS,
  type Omissions,
  type RecordType,
  type Query,
  type SearchResult,
  type Vocabulary,
} from "./query.js";
import { collectionAssets, search, vocabularyOf } from "./read/search.js";
import { indexPaths, openIndex, removeIndex } from "./tables.js";
import { stampOf, Update } from "./write/update.js";

export type IndexLog = (level: "debug" | "warn" | "error", message: string) => void;

/** The index is being built, or is catching up with files that have moved. */
export class NotReady extends Error {}

export class TooSlow extends Error {}

/** In milliseconds. */
const TIMES = {
  /** How often the signs of a change are looked at. */
  glance: 100,
  shortestRest: 500,
  /** How long after the start an index of an earlier day is held back, in the hope that its update ends first. */
  catchingUp: 500,
  /** How long a request waits for an index that is not whole. */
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
  /** How often the index has been found to lack something, or to name a file that has gone. */
  #doubts = 0;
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
        if (codeOf(error) === "UNSUPPORTED_PLATFORM") throw error;
        this.#paths.shift();
        const isLast = this.#paths.length === 0;
        const outcome = isLast ? " It is kept in a temporary file, and made anew at each start." : "";
        this.#log(isLast ? "warn" : "debug", `The search index cannot be ${path}.${outcome} (${messageOf(error)})`);
      }
    }
    return openIndex("");
  }

  /** A damaged file is replaced. After any other failure, such as a full disk, the next place is tried. */
  async #startOver(error: unknown): Promise<void> {
    this.#log("warn", `The search index failed, and is built again: ${messageOf(error)}`);
    this.#doubt();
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

  /** Holds answers back until an update has met nothing new that is missing. */
  #doubt(): void {
    this.#doubts += 1;
    this.#readyAt = Infinity;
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
        await this.#rest(signs);
        if (this.#damage) throw this.#damage;
      } catch (error) {
        if (!signal.aborted) await this.#startOver(error);
      }
    }
  }

  /** Waits until the next update is due, which is sooner once the signs differ from those before the last. */
  async #rest(signs: string): Promise<void> {
    const began = performance.now();
    while (!this.#closing.signal.aborted && !this.#damage && (this.#readyAt === 0 || isBeingLinked(this.#dir))) {
      const multiple = this.#signs() === signs ? PAUSES.withoutSign : PAUSES.afterSign;
      if (performance.now() - began >= Math.max(this.#lookTime * multiple, TIMES.shortestRest)) return;
      await this.#pause(TIMES.glance);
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
    const update = new Update(this.#db, this.tree, () => {
      // If the server is stopped now, the next must not answer from what is left.
      this.#db.run("UPDATE tree SET is_complete = 0 WHERE is_complete");
      this.#doubt();
    });
    this.#update = update;
    const [began, doubts] = [performance.now(), this.#doubts];
    await update.run(this.#closing.signal);
    // A harvest removes a file only after it has written the new links, so the next update finds what this one missed.
    const lacksNothingNew = this.#doubts === doubts && update.omissions.count <= this.omissions.count;
    // An index that was whole keeps the Items that are on the move. Any other must have seen them all.
    const isWhole = lacksNothingNew && (this.#readyAt < Infinity || update.sawOneTree());
    this.#db.run("UPDATE tree SET is_complete = ?1 WHERE is_complete != ?1", Number(isWhole));
    this.#db.commit();
    if (isWhole) this.#readyAt = 0;
    else this.#doubt();
    const workTime = performance.now() - began;
    this.#report(update);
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

  /** Whether the whole tree is in the index, after a wait if it is not. Half an index would give half an answer. */
  async isReady(limit = performance.now() + TIMES.patience): Promise<boolean> {
    while (performance.now() < Math.min(this.#readyAt, limit) && !this.#closing.signal.aborted) await this.#pause(20);
    return performance.now() >= this.#readyAt;
  }

  /**
   * Makes an answer from a whole index, and makes it again if the tree has changed under it.
   *
   * @param make gives nothing if a file that the index names has gone
   * @throws {NotReady}
   */
  async answer<T>(make: () => Promise<T | undefined> | T | undefined): Promise<T> {
    const limit = performance.now() + TIMES.patience;
    while (performance.now() < limit && (await this.isReady(limit))) {
      const doubts = this.#doubts;
      const answer = await make();
      if (doubts !== this.#doubts) continue;
      if (answer !== undefined) return answer;
      this.#doubt();
    }
    const files = plural(this.#update?.files ?? 0, "file");
    throw new NotReady(`The search index is being brought up to date, and has ${files} so far. Try again shortly.`);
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

  /**
   * Other searches get their turns meanwhile.
   *
   * @param signal ends it, as when its client has left
   * @throws {BadQuery | TooSlow}
   */
  async search(query: Query, signal?: AbortSignal): Promise<SearchResult> {
    const deadline = performance.now() + API_LIMITS.seconds * 1000;
    const pause = async (): Promise<void> => {
      await yieldIfBusy(signal);
      if (performance.now() < deadline) return;
      const advice = "Narrow it with collections, datetime or bbox, or give it fewer conditions.";
      throw new TooSlow(`The search was stopped at its time limit of ${API_LIMITS.seconds} seconds. ${advice}`);
    };
    try {
      return await search({ db: this.#db, pause }, query);
    } catch (error) {
      if (isDamage(error)) this.#damage = error;
      throw error;
    }
  }

  collectionAssets(): { path: string; assets: unknown }[] {
    return this.#ask(collectionAssets);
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
