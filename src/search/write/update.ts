/** One pass that brings the index up to date. It looks at the stamp of every file, and reads those that changed. */
import { existsSync } from "node:fs";
import { yieldIfBusy } from "../../common/event-loop.js";
import { isText, parseOwn, type JsonObject } from "../../common/json.js";
import type { Database } from "../../common/sqlite.js";
import { isBeingLinked, LEDGER_FILE, statOf } from "../../tree/files.js";
import { readNode, type DownLink } from "../../tree/read-node.js";
import { targetOf, type Tree } from "../../tree/read-tree.js";
import {
  collectionIdOf,
  followLinks,
  untilFailure,
  type DeadEnd,
  type Descend,
  type TreeVisit,
} from "../../tree/walk-tree.js";
import { isTooDeep, MOST_NESTING, type Omissions } from "../query.js";
import { collectionRecord, itemRecord, type SearchRecord } from "./record.js";
import { deleteRecord, isStorable, writeRecord } from "./write-record.js";

interface FileRow {
  key: number;
  /** Null until the file has been read without fault, so that it is tried again. */
  stamp: string | null;
  /** Null if it is no Collection. */
  collection_id: string | null;
  has_links: number | null;
}

/** A link, with the row of the file that it led to when it was stored. */
type LinkRow = DownLink & (({ path: string } & FileRow) | { path: null });

const MOST_EXAMPLES = 20;
const LINKS_AT_ONCE = 500;
const COMMIT_EVERY_MS = 2000;

/** Changes whenever the file does, even if a copy keeps its size and date. Nothing if it cannot be reached. */
export function stampOf(file: string): string | undefined {
  const stats = statOf(file);
  return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

function reasonOf(end: DeadEnd): string {
  if (end.kind === "failed") return `${end.path} ${end.reason}.`;
  if (end.kind === "cycle") return `${end.from.path} links back up to ${end.path}.`;
  return `${end.from.path} links to ${end.from.href}, which is not in this folder.`;
}

export class Update {
  readonly omissions: Omissions = { count: 0, examples: [] };
  /** How many files were read, and how many were dropped. */
  changes = 0;
  readonly #db: Database;
  readonly #tree: Tree;
  readonly #reached = new Set<number>();
  /** The stamps that the Catalogs and Collections had when their links were followed. */
  readonly #parents = new Map<string, string | undefined>();
  readonly #onLoss: () => void;
  /** The link that is being followed. Its row spares a query for each file, which would be most of an update. */
  #link: LinkRow | undefined;
  #committed = performance.now();

  /** @param onLoss told when a record leaves the index, which may be only because its Item has moved */
  constructor(db: Database, tree: Tree, onLoss: () => void) {
    this.#onLoss = onLoss;
    this.#db = db;
    this.#tree = tree;
  }

  get files(): number {
    return this.#reached.size;
  }

  async run(signal: AbortSignal): Promise<void> {
    const deadEnd = (end: DeadEnd): void => this.#omit(reasonOf(end));
    await followLinks(this.#tree, (at, descend) => this.#visit(at, descend), { deadEnd, signal });
    await this.#dropUnreached(signal);
  }

  /** Whether the links were those of one moment at which the tree was whole. If not, a moving Item may have been missed. */
  sawOneTree(): boolean {
    return !isBeingLinked(this.#tree.dir) && [...this.#parents].every(([file, stamp]) => stampOf(file) === stamp);
  }

  #omit(reason: string): void {
    if (++this.omissions.count <= MOST_EXAMPLES) this.omissions.examples.push(reason);
  }

  #fileAt(path: string): FileRow {
    if (this.#link?.path === path) return this.#link;
    const file = this.#db.get<FileRow>("SELECT key, stamp, collection_id, has_links FROM files WHERE path = ?", path);
    if (file) return file;
    this.#db.run("INSERT INTO files (path) VALUES (?)", path);
    return this.#fileAt(path);
  }

  async #visit({ path, from, collection }: TreeVisit, descend: Descend): Promise<void> {
    if (!isStorable(path)) return this.#omit(`${JSON.stringify(path)} is not the name of a file.`);
    const file = this.#fileAt(path);
    if (this.#reached.has(file.key)) return;
    this.#reached.add(file.key);
    const above = collection?.id ?? "";
    const full = `${this.#tree.dir}/${path}`;
    const onDisk = stampOf(full);
    const stamp = `${onDisk} ${above}`;
    const current = stamp === file.stamp ? file : await this.#read(path, file, stamp, above);
    if (from?.rel !== "item") this.#parents.set(full, onDisk);
    if (!current?.has_links) return;
    await descend(this.#linksOf(file.key), current.collection_id ?? undefined);
  }

  *#linksOf(parent: number): Generator<DownLink> {
    // As one JSON value, a page is far quicker to fetch than as rows.
    const sql = `SELECT json_group_array(json_object('rel', rel, 'href', href, 'position', position, 'path', path,
        'key', key, 'stamp', stamp, 'collection_id', collection_id, 'has_links', has_links)) AS page
      FROM (SELECT rel, href, position, files.* FROM links LEFT JOIN files USING (path)
        WHERE parent = ? AND position > ? ORDER BY position LIMIT ${LINKS_AT_ONCE})`;
    let page: LinkRow[] = [];
    do {
      page = parseOwn(this.#db.get<{ page: string }>(sql, parent, page.at(-1)?.position ?? -1)?.page ?? "[]");
      for (const link of page) {
        this.#link = link;
        yield link;
      }
    } while (page.length === LINKS_AT_ONCE);
  }

  /** @returns the file's new row, or nothing if it cannot be read */
  async #read(
    path: string,
    { key, stamp: before }: FileRow,
    stamp: string,
    above: string,
  ): Promise<FileRow | undefined> {
    if (performance.now() > this.#committed + COMMIT_EVERY_MS) {
      this.#db.commit();
      this.#committed = performance.now();
    }
    if (before !== null) this.#db.run("UPDATE files SET stamp = NULL WHERE key = ?", key);
    const node = await readNode(this.#tree, path);
    const links = "failure" in node ? [] : untilFailure(node.links, ({ reason }) => this.#omit(`${path} ${reason}.`));
    const hasLinks = await this.#storeLinks(path, key, links);
    const hadRecord = deleteRecord(this.#db, key);
    const fault = "failure" in node ? node.reason : this.#keep(key, node.document, above);
    if (hadRecord && fault !== undefined) this.#onLoss();
    if (fault === undefined || before !== null) this.changes += 1;
    if (fault !== undefined) this.#omit(`${path} ${fault}.`);
    if ("failure" in node) return undefined;
    if (fault === undefined && path === this.#tree.root)
      this.#db.run("UPDATE tree SET root = ?", JSON.stringify(node.document));
    const row = { key, stamp, collection_id: collectionIdOf(node.document) ?? null, has_links: Number(hasLinks) };
    const sql = "UPDATE files SET stamp = ?, collection_id = ?, has_links = ? WHERE key = ?";
    if (fault === undefined) this.#db.run(sql, stamp, row.collection_id, row.has_links, key);
    return row;
  }

  /** @returns whether there were any */
  async #storeLinks(path: string, parent: number, links: Iterable<DownLink>): Promise<boolean> {
    this.#db.run("DELETE FROM links WHERE parent = ?", parent);
    let count = 0;
    for (const { position, rel, href } of links) {
      const storable = href.toWellFormed().replaceAll("\0", "%00");
      const target = targetOf(this.#tree, path, storable);
      const row = [parent, position, rel, storable, target && isStorable(target) ? target : null];
      count += this.#db.run("INSERT INTO links VALUES (?, ?, ?, ?, ?)", ...row);
      await yieldIfBusy();
    }
    return count > 0;
  }

  /** @returns why the document cannot be kept, if so */
  #keep(key: number, document: JsonObject, above: string): string | undefined {
    const { type, id } = document;
    if (isTooDeep(document)) return `is nested more than ${MOST_NESTING} deep`;
    if (type === "Catalog") return undefined;
    if (type !== "Feature" && type !== "Collection") return "is not a STAC Catalog, Collection or Item";
    if (!isText(id) || id === "") return "has no id";
    const record = type === "Feature" ? itemRecord(id, document, above) : collectionRecord(id, document);
    if (!isStorable(id + record.collection)) return "has an id that is not text";
    const rival = this.#rivalOf(record);
    if (rival && this.#reached.has(rival.key)) return `has the same id as ${rival.path}`;
    if (rival) this.#displace(rival.key);
    writeRecord(this.#db, key, record);
    return undefined;
  }

  #rivalOf({ id, collection, kind }: SearchRecord): { key: number; path: string } | undefined {
    // Without the plus, SQLite plans the query anew for each value of the kind, in case an index is only for that.
    const sql = "SELECT key, path FROM records JOIN files USING (key) WHERE id = ? AND collection = ? AND +kind = ?";
    return this.#db.get(sql, id, collection, kind);
  }

  /** Of two files with one id, the one that is linked first counts. Mostly the other is where an Item used to lie. */
  #displace(key: number): void {
    deleteRecord(this.#db, key);
    this.#onLoss();
    this.#db.run("UPDATE files SET stamp = NULL WHERE key = ?", key);
  }

  async #dropUnreached(signal: AbortSignal): Promise<void> {
    if (this.#db.get<{ count: number }>("SELECT count(*) AS count FROM files")?.count === this.#reached.size) return;
    const exists = (path: string): boolean => existsSync(`${this.#tree.dir}/${path}`);
    // The ledger has this file while a harvest runs. Until that ends, what has lost its link may be about to get another.
    const isHarvesting = exists(`${LEDGER_FILE}-wal`);
    const sql = "SELECT key, path FROM files WHERE key > ? ORDER BY key";
    for (const { key, path } of this.#db.paged<{ key: number; path: string }>(sql, (last) => [last?.key ?? 0])) {
      if (this.#reached.has(key) || (isHarvesting && exists(path))) continue;
      if (deleteRecord(this.#db, key)) this.#onLoss();
      this.#db.run("DELETE FROM links WHERE parent = ?", key);
      this.#db.run("DELETE FROM files WHERE key = ?", key);
      this.changes += 1;
      await yieldIfBusy(signal);
    }
  }
}
