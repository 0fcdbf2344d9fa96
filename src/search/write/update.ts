/** One pass that brings the index up to date. It looks at the stamp of every file, and reads those that changed. */
import { digest } from "../../common/digest.js";
import { isText, type JsonObject } from "../../common/json.js";
import type { Database } from "../../common/sqlite.js";
import { locate, targetOf, type Tree } from "../../tree/read-tree.js";
import type { Omissions } from "../query.js";
import { readFile, stampOf } from "./read-file.js";
import { collectionRecord, itemRecord, type SearchRecord } from "./record.js";
import { deleteRecord, isStorable, writeRecord } from "./write-record.js";

/** Work that may be paused wherever it yields. The index is sound at each such point. */
type Steps<Outcome = void> = Generator<void, Outcome>;

interface FileRow {
  key: number;
  /** Null until the file has been read without fault, so that it is tried again. */
  stamp: string | null;
  /** The Collection of what it links down to, or "". Null if it is no Catalog or Collection. */
  passes_down: string | null;
}

interface LinkRow extends Omit<FileRow, "key"> {
  key: number | null;
  href: string;
  path: string | null;
}

const isKnown = (link: LinkRow): link is LinkRow & FileRow => link.key !== null;

const MOST_EXAMPLES = 20;
const ROWS_AT_ONCE = 500;
const MOST_LEVELS = 100;

export class Update {
  readonly omissions: Omissions = { count: 0, examples: [] };
  /** How many files were read, and how many were dropped. */
  changes = 0;
  readonly #db: Database;
  readonly #tree: Tree;
  /** Absolute hrefs mean other files once the tree has another address. */
  readonly #address: string;
  readonly #reached = new Set<number>();
  /** The real places of the catalogs met, which symbolic links may give several paths. */
  readonly #catalogs = new Set<string>();
  readonly #above: string[] = [];
  /** Files whose record gave way to another. Links are fetched in batches, so their stamps may be at hand still. */
  readonly #displaced = new Set<number>();

  constructor(db: Database, tree: Tree) {
    this.#db = db;
    this.#tree = tree;
    this.#address = digest(tree.base ?? "", 8);
  }

  get files(): number {
    return this.#reached.size;
  }

  *run(): Steps {
    yield* this.#visit(this.#tree.root, this.#fileAt(this.#tree.root), "");
    yield* this.#dropUnreached();
    this.#db.run("UPDATE tree SET is_complete = 1 WHERE NOT is_complete");
  }

  #omit(reason: string): void {
    if (++this.omissions.count <= MOST_EXAMPLES) this.omissions.examples.push(reason);
  }

  #fileAt(path: string): FileRow {
    this.#db.run("INSERT OR IGNORE INTO files (path) VALUES (?)", path);
    const file = this.#db.get<FileRow>("SELECT key, stamp, passes_down FROM files WHERE path = ?", path);
    if (!file) throw new Error(`The index has lost ${path}`);
    return file;
  }

  *#visit(path: string, file: FileRow, collection: string): Steps {
    if (this.#above.includes(path)) return this.#omit(`${this.#above.at(-1)} links back up to ${path}.`);
    if (this.#reached.has(file.key)) return;
    this.#reached.add(file.key);
    const stamp = `${stampOf(`${this.#tree.dir}/${path}`)} ${this.#address} ${collection}`;
    const isCurrent = stamp === file.stamp && !this.#displaced.has(file.key);
    const passesDown = isCurrent ? file.passes_down : yield* this.#read(path, file, stamp, collection);
    if (passesDown === null) return;
    const place = locate(this.#tree, path);
    if (!isText(place) || this.#catalogs.has(place)) return;
    if (this.#above.length >= MOST_LEVELS) return this.#omit(`${path} is more than ${MOST_LEVELS} catalogs deep.`);
    this.#catalogs.add(place);
    this.#above.push(path);
    for (const link of this.#linksOf(file.key)) {
      if (link.path === null) this.#omit(`${path} links to ${link.href}, which is not in this folder.`);
      else yield* this.#visit(link.path, isKnown(link) ? link : this.#fileAt(link.path), passesDown);
      yield;
    }
    this.#above.pop();
  }

  *#linksOf(parent: number): Generator<LinkRow> {
    const sql = `SELECT href, path, key, stamp, passes_down FROM links LEFT JOIN files USING (path)
      WHERE parent = ? AND position >= ? ORDER BY position LIMIT ${ROWS_AT_ONCE}`;
    for (let from = 0; ; from += ROWS_AT_ONCE) {
      const links = this.#db.all<LinkRow>(sql, parent, from);
      yield* links;
      if (links.length < ROWS_AT_ONCE) return;
    }
  }

  /** @returns what the file passes down */
  *#read(path: string, file: FileRow, stamp: string, above: string): Steps<string | null> {
    const { key, stamp: before } = file;
    if (before !== null) this.#db.run("UPDATE files SET stamp = NULL WHERE key = ?", key);
    const read = yield* this.#readLinks(path, key);
    deleteRecord(this.#db, key);
    const fault = isText(read) ? read : this.#keep(key, read, above);
    if (fault === undefined || before !== null) this.changes += 1;
    if (fault !== undefined) this.#omit(`${path} ${fault}.`);
    if (isText(read)) return null;
    if (path === this.#tree.root) this.#db.run("UPDATE tree SET root = ?", JSON.stringify(read));
    const passesDown = passedDown(read, above);
    if (fault === undefined)
      this.#db.run("UPDATE files SET stamp = ?, passes_down = ? WHERE key = ?", stamp, passesDown, key);
    return passesDown;
  }

  /** @returns the document, or why there is none */
  *#readLinks(path: string, key: number): Steps<JsonObject | string> {
    this.#db.run("DELETE FROM links WHERE parent = ?", key);
    const place = locate(this.#tree, path);
    if (!isText(place)) return place.reason;
    const hrefs = readFile(place);
    for (let position = 0; ; position++) {
      const next = hrefs.next();
      if (next.done) return "failure" in next.value ? next.value.reason : next.value.document;
      const named = targetOf(this.#tree, path, next.value);
      const target = named && isStorable(named) ? named : null;
      // An href is only ever shown if it names no file here.
      this.#db.run("INSERT INTO links VALUES (?, ?, ?, ?)", key, position, target ? "" : next.value, target);
      yield;
    }
  }

  /** @returns why the document cannot be kept, if so */
  #keep(key: number, document: JsonObject, above: string): string | undefined {
    const { type, id } = document;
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
    this.#db.run("UPDATE files SET stamp = NULL WHERE key = ?", key);
    this.#displaced.add(key);
  }

  *#dropUnreached(): Steps {
    if (this.#db.get<{ count: number }>("SELECT count(*) AS count FROM files")?.count === this.#reached.size) return;
    const sql = `SELECT key FROM files WHERE key > ? ORDER BY key LIMIT ${ROWS_AT_ONCE}`;
    for (let rows = [{ key: 0 }]; rows.length > 0; yield) {
      rows = this.#db.all<{ key: number }>(sql, rows.at(-1)?.key);
      for (const { key } of rows.filter((row) => !this.#reached.has(row.key))) {
        deleteRecord(this.#db, key);
        this.#db.run("DELETE FROM links WHERE parent = ?", key);
        this.#db.run("DELETE FROM files WHERE key = ?", key);
        this.changes += 1;
      }
    }
  }
}

function passedDown({ type, id }: JsonObject, above: string): string | null {
  if (type === "Feature") return null;
  return type === "Collection" && isText(id) ? id : above;
}
