import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { HarvestError, messageOf, warning, type Problem } from "../../common/errors.js";
import { isObject, isText, parseOwn, type JsonObject } from "../../common/json.js";
import { maskSecrets } from "../../net/secrets.js";
import { isLink } from "../../stac/collection.js";
import type { Link } from "../../stac/types.js";
import { chunksOf } from "../../tree/files.js";
import { isHidden, locate, readDocument, targetOf, type Tree } from "../../tree/read-tree.js";
import { scanLinks } from "../../tree/scan-links.js";
import { Database } from "../../common/sqlite.js";

/** A document of the tree. */
export interface Entry {
  path: string;
  /** The path of the first document that links down to it. */
  parent: string | null;
  /** The id of the nearest Collection above it. */
  owner: string | null;
}

/** An Item as it is in its file, or a Catalog or Collection without its links to children and Items. */
export type Document = JsonObject & { id: string };
export type LoadedEntry = Entry & { document: Document };

const SCHEMA = `
  CREATE TABLE store.items (path TEXT UNIQUE, parent TEXT, owner TEXT);
  CREATE TABLE store.entered (path TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE store.catalogs (path TEXT UNIQUE, parent TEXT, owner TEXT, document TEXT)`;
const PAGE = 200;

const isDownward = ({ rel }: Link): boolean => rel === "child" || rel === "item";

function assertDocument(value: unknown, types: string[]): asserts value is Document {
  if (!isObject(value) || !types.includes(String(value["type"]))) throw new Error(`its type is not ${types[0]}`);
  if (!isText(value["id"]) || value["id"] === "") throw new Error("it has no id");
}

/**
 * A tree's documents, in the order in which a target needs them. The list is kept in a temporary database, and no
 * Collection is held whole, so that memory does not grow with the tree.
 */
export class Inventory implements Tree {
  readonly dir: string;
  readonly root: string;
  readonly base: string | undefined;
  readonly homes: string[];
  /** What keeps us from knowing all that the tree holds. */
  readonly gaps = { unreadable: 0, outside: 0 };

  readonly #db = new Database("");
  readonly #problem: (problem: Problem) => void;
  readonly #signal: AbortSignal | undefined;
  #lastBreath = performance.now();

  constructor(tree: Tree, problem: (problem: Problem) => void, signal?: AbortSignal) {
    ({ dir: this.dir, root: this.root, base: this.base, homes: this.homes } = tree);
    this.#problem = problem;
    this.#signal = signal;
    this.#db.exec(SCHEMA);
  }

  file(path: string): string {
    return join(this.dir, path);
  }

  /** The file of the tree that an href in the document at `from` points to. */
  pathTo(from: string, href: string): string | undefined {
    const path = targetOf(this, from, href)?.replace(/\/$/, "");
    return path === undefined || isHidden(path) ? undefined : path;
  }

  /** Files are read synchronously, which is quickest, so every loop calls this to let Ctrl-C and progress through. */
  async breathe(): Promise<void> {
    if (performance.now() - this.#lastBreath > 50) {
      await nextTurn();
      this.#lastBreath = performance.now();
    }
    this.#signal?.throwIfAborted();
  }

  /** Reports a file that is part of the tree and cannot be used. Without the root there is no going on. */
  unreadable(path: string, error: unknown): void {
    if (error instanceof HarvestError) throw error;
    this.#signal?.throwIfAborted();
    const url = this.file(path);
    const message = `Cannot read ${url}: ${messageOf(error)}.`;
    if (path === this.root) throw new HarvestError("TREE_UNREADABLE", message, { url });
    this.gaps.unreadable += 1;
    this.#problem({ severity: "error", code: "TREE_UNREADABLE", url, message });
  }

  /** Reads every Catalog and Collection, and lists the Items. */
  async list(): Promise<void> {
    await this.#enter({ path: this.root, parent: null, owner: null });
  }

  async #readParent(path: string): Promise<Document & { links: Link[] }> {
    const file = locate(this, path);
    if (!isText(file)) throw new Error(`it ${file.reason}`);
    const [scan, links]: [Generator<unknown, unknown>, Link[]] = [scanLinks(chunksOf(file)), []];
    try {
      for (let next = scan.next(); ; next = scan.next()) {
        if (next.done) {
          assertDocument(next.value, ["Catalog", "Collection", "Feature"]);
          if (!Array.isArray(next.value["links"])) throw new Error("it has no list of links");
          return { ...next.value, links };
        }
        if (!isLink(next.value)) throw new Error("one of its links has no rel or no href");
        if (!isDownward(next.value)) links.push(next.value);
        await this.breathe();
      }
    } finally {
      scan.return(undefined);
    }
  }

  #addItem({ path, parent, owner }: Entry): void {
    const sql = "INSERT INTO items VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET owner = coalesce(owner, excluded.owner)";
    this.#db.run(sql, path, parent, owner);
  }

  async #enter(entry: Entry): Promise<void> {
    const { path } = entry;
    if (this.#db.run("INSERT OR IGNORE INTO entered VALUES (?)", path) === 0) return;
    try {
      // Two readings, since the type and the id may come after the links.
      const document = await this.#readParent(path);

      if (document["type"] === "Feature") return this.#addItem(entry);
      const owner = document["type"] === "Collection" ? document.id : entry.owner;
      for (const link of scanLinks(chunksOf(this.file(path)))) {
        if (isLink(link) && isDownward(link)) await this.#follow(link, path, owner);
      }
      this.#db.run("INSERT INTO catalogs VALUES (?, ?, ?, ?)", path, entry.parent, owner, JSON.stringify(document));
    } catch (error) {
      this.unreadable(path, error);
    }
  }

  async #follow({ rel, href }: Link, parent: string, owner: string | null): Promise<void> {
    await this.breathe();
    const path = this.pathTo(parent, href);
    if (path === undefined) {
      this.gaps.outside += 1;
      const url = this.file(parent);
      const message = `${url} links to ${maskSecrets(href)}, which is outside the folder and was left out.`;
      this.#problem(warning("OUTSIDE_TREE", url, message));
    } else if (rel === "item") this.#addItem({ path, parent, owner });
    else await this.#enter({ path, parent, owner });
  }

  /** In pages, so that a reader may stop at any point without leaving a query open. */
  async *#rows<Row extends Entry>(table: string): AsyncGenerator<Row> {
    const sql = `SELECT rowid AS at, * FROM ${table} WHERE rowid > ? ORDER BY rowid LIMIT ${PAGE}`;
    for (let after: number | undefined = 0; after !== undefined;) {
      const page: (Row & { at: number })[] = this.#db.all(sql, after);
      for (const row of page) {
        await this.breathe();
        yield row;
      }
      after = page.at(-1)?.at;
    }
  }

  /** The Catalogs and Collections, each after all that it links down to. */
  async *catalogs(): AsyncGenerator<LoadedEntry> {
    for await (const row of this.#rows<Entry & { document: string }>("catalogs")) {
      yield { ...row, document: parseOwn<Document>(row.document) };
    }
  }

  /** The Items in the order of their links. One that cannot be read is reported, once. */
  async *items(): AsyncGenerator<LoadedEntry> {
    for await (const entry of this.#rows<Entry>("items")) {
      const document = this.#readItem(entry.path);
      if (document) yield { ...entry, document };
    }
  }

  #readItem(path: string): Document | undefined {
    try {
      const read = readDocument(this, path);
      if ("failure" in read) throw new Error(`it ${read.reason}`);
      const { document } = read;
      assertDocument(document, ["Feature"]);
      return document;
    } catch (error) {
      this.unreadable(path, error);
      this.#db.run("DELETE FROM items WHERE path = ?", path);
      this.#db.run("INSERT OR IGNORE INTO entered VALUES (?)", path);
      return undefined;
    }
  }

  /** Whether links from the root lead down to this file. */
  has(path: string): boolean {
    const sql = "SELECT 1 FROM items WHERE path = ? UNION ALL SELECT 1 FROM entered WHERE path = ?";
    return this.#db.all(sql, path, path).length > 0;
  }

  close(): void {
    this.#db.close();
  }
}
