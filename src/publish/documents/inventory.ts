import { join } from "node:path";
import { HarvestError, warning, type Problem } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import { isText, parseOwn, type JsonObject } from "../../common/json.js";
import { maskSecrets } from "../../net/secrets.js";
import { isLink } from "../../stac/collection.js";
import { readDocument, readNode } from "../../tree/read-node.js";
import { isHidden, targetOf, type Tree } from "../../tree/read-tree.js";
import {
  collectionIdOf,
  followLinks,
  type DeadEnd,
  type Descend,
  type ParentLink,
  type TreeVisit,
} from "../../tree/walk-tree.js";
import { Database } from "../../common/sqlite.js";

/** A document of the tree. */
interface Entry {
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
  CREATE TABLE store.unreadable (path TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE store.catalogs (path TEXT UNIQUE, parent TEXT, owner TEXT, document TEXT)`;

/** Why a document cannot be published as one of these types. It completes "the file …". */
function faultOf({ type, id, links }: JsonObject, types: string[]): string | undefined {
  if (!types.includes(String(type))) return `is not of the type ${types[0]}`;
  if (!isText(id) || id === "") return "has no id";
  if (type === "Feature") return undefined;
  if (!Array.isArray(links)) return "has no list of links";
  return links.every(isLink) ? undefined : "has a link with no rel or no href";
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

  /** Reports a file that is part of the tree and cannot be used. Without the root there is no going on. */
  unreadable(path: string, reason: string): void {
    const url = this.file(path);
    const message = `Cannot read ${url}: it ${reason}.`;
    if (path === this.root) throw new HarvestError("TREE_UNREADABLE", message, { url });
    this.#db.run("DELETE FROM items WHERE path = ?", path);
    if (this.#db.run("INSERT OR IGNORE INTO unreadable VALUES (?)", path) === 0) return;
    this.gaps.unreadable += 1;
    this.#problem({ severity: "error", code: "TREE_UNREADABLE", url, message });
  }

  /** Reads every Catalog and Collection, and lists the Items. */
  list(): Promise<void> {
    const listeners = { deadEnd: (end: DeadEnd) => this.#deadEnd(end), signal: this.#signal };
    return followLinks(this, (at, descend) => this.#visit(at, descend), listeners);
  }

  #deadEnd(end: DeadEnd): void {
    if (end.kind === "cycle") return;
    if (end.kind === "failed" && !isHidden(end.path)) return this.unreadable(end.path, end.reason);
    if (end.from) this.#leaveOut(end.from);
  }

  #leaveOut({ path, href }: ParentLink): void {
    this.gaps.outside += 1;
    const url = this.file(path);
    const message = `${url} links to ${maskSecrets(href)}, which is outside the folder and was left out.`;
    this.#problem(warning("OUTSIDE_TREE", url, message));
  }

  async #visit({ path, from, collection }: TreeVisit, descend: Descend): Promise<void> {
    const entry = { path, parent: from?.path ?? null, owner: collection?.id ?? null };
    if (from?.rel === "item") return isHidden(path) ? this.#leaveOut(from) : this.#addItem(entry);
    const node = await readNode(this, path);
    if ("failure" in node) return this.unreadable(path, node.reason);
    const { document, links } = node;
    const fault = faultOf(document, ["Catalog", "Collection", "Feature"]);
    if (fault) return this.unreadable(path, fault);
    if (document["type"] === "Feature") return this.#addItem(entry);
    const id = collectionIdOf(document);
    await descend(links, id);
    const sql = "INSERT INTO catalogs VALUES (?, ?, ?, ?)";
    this.#db.run(sql, path, entry.parent, id ?? entry.owner, JSON.stringify(document));
  }

  #addItem({ path, parent, owner }: Entry): void {
    const sql = "INSERT INTO items VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET owner = coalesce(owner, excluded.owner)";
    this.#db.run(sql, path, parent, owner);
  }

  async *#rows<Row extends Entry>(table: string): AsyncGenerator<Row> {
    const sql = `SELECT rowid AS at, * FROM ${table} WHERE rowid > ? ORDER BY rowid`;
    for (const row of this.#db.paged<Row & { at: number }>(sql, (last) => [last?.at ?? 0], 200)) {
      await yieldIfBusy(this.#signal);
      yield row;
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
      const read = readDocument(this, entry.path);
      const fault = "failure" in read ? read.reason : faultOf(read.document, ["Feature"]);
      if (fault) this.unreadable(entry.path, fault);
      else if ("document" in read) yield { ...entry, document: { ...read.document, id: String(read.document["id"]) } };
    }
  }

  /** Whether links from the root lead down to this file. */
  has(path: string): boolean {
    const tables = ["items", "catalogs", "unreadable"];
    return tables.some((table) => this.#db.get(`SELECT 1 FROM ${table} WHERE path = ?`, path));
  }

  close(): void {
    this.#db.close();
  }
}
