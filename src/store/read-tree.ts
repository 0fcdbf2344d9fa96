/** Reads any static STAC tree, whoever wrote it. Paths are relative to its folder, with forward slashes. */
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { codeOf, HarvestError, messageOf } from "../common/errors.js";
import { isObject, isText, listOf, type JsonObject } from "../common/json.js";
import { decodeText, percentDecode } from "../common/text.js";
import { Database } from "./sqlite.js";

export interface Tree {
  /** With symbolic links resolved. */
  dir: string;
  root: string;
  /** The address of the folder once it is published, if the root's `self` link tells it. */
  base?: string;
}

/** Why a path gives no document. `outside` covers hidden files and symbolic links that lead away. */
export interface Failure {
  failure: "missing" | "outside" | "unreadable";
  /** Completes "the file …". */
  reason: string;
}

/** A `child` or `item` link, and where it stands. */
export interface Origin {
  path: string;
  field: string;
  rel: "child" | "item";
  href: string;
}

export type Step =
  /** `collection` is the path of the nearest Collection above. */
  | { kind: "document"; path: string; document: JsonObject; from?: Origin; collection?: string }
  | ({ kind: "failed"; path: string; from?: Origin } & Failure)
  | { kind: "remote" | "cycle"; from: Origin };

const ROOTS = ["catalog.json", "collection.json"];
const OUTSIDE: Failure = { failure: "outside", reason: "is hidden or outside the folder" };

/** Keys met so far. They are kept in a temporary file, so that memory does not grow with the tree. */
export class Seen {
  readonly #db = new Database("");

  constructor() {
    this.#db.exec("CREATE TABLE store.seen (key TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID");
  }

  /** @returns the value that the key already had, if any */
  claim(key: string, value = ""): string | undefined {
    // As JSON, a key has no NUL or lone surrogate for SQLite to trip on.
    const safe = JSON.stringify(key);
    if (this.#db.run("INSERT OR IGNORE INTO seen VALUES (?, ?)", safe, value) > 0) return undefined;
    return this.#db.get<{ value: string }>("SELECT value FROM seen WHERE key = ?", safe)?.value;
  }

  close(): void {
    this.#db.close();
  }
}

const isHidden = (segments: string[]): boolean => segments.some((name) => name.startsWith(".") || name.includes("\\"));

function failureOf(error: unknown): Failure {
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"].includes(codeOf(error))
    ? { failure: "missing", reason: "does not exist" }
    : { failure: "unreadable", reason: `cannot be read: ${messageOf(error)}` };
}

/** The real place of a file, provided that both the path and the place are visible and inside the folder. */
export function locate({ dir }: Tree, path: string): string | Failure {
  if (isHidden(path.split("/"))) return OUTSIDE;
  try {
    const real = realpathSync.native(join(dir, path));
    if (!(real + sep).startsWith(join(dir, sep)) || isHidden(relative(dir, real).split(sep))) return OUTSIDE;
    return statSync(real).isFile() ? real : { failure: "missing", reason: "is not a file" };
  } catch (error) {
    return failureOf(error);
  }
}

function parseFile(file: string): { document: JsonObject } | Failure {
  try {
    const document: unknown = JSON.parse(decodeText(readFileSync(file)));
    return isObject(document) ? { document } : { failure: "unreadable", reason: "is not a JSON object" };
  } catch (error) {
    return error instanceof SyntaxError
      ? { failure: "unreadable", reason: `is not JSON: ${error.message}` }
      : failureOf(error);
  }
}

export function readDocument(tree: Tree, path: string): { document: JsonObject } | Failure {
  const file = locate(tree, path);
  return isText(file) ? parseFile(file) : file;
}

/** The href of a document's first link with this relation. */
export function hrefOf(document: JsonObject, rel: string): string | undefined {
  const link = listOf(document["links"]).find((entry) => isObject(entry) && entry["rel"] === rel);
  return isObject(link) && isText(link["href"]) ? link["href"] : undefined;
}

/** @throws {HarvestError} if the folder has no root document */
export function openTree(dir: string): Tree {
  const root = ROOTS.find((name) => existsSync(join(dir, name)));
  if (root === undefined) {
    const why = existsSync(dir) ? `is not a folder with a ${ROOTS.join(" or ")}` : "does not exist";
    throw new HarvestError("NOT_A_TREE", `${dir} ${why}.`, { url: dir });
  }
  const tree = { dir: realpathSync.native(dir), root };
  const read = readDocument(tree, root);
  const self = "document" in read ? hrefOf(read.document, "self") : undefined;
  return { ...tree, base: URL.parse(".", self)?.href };
}

/** The path that an href in the document `from` names, which may start with `../`; nothing if it is elsewhere. */
export function targetOf({ dir, base }: Tree, from: string, href: string): string | undefined {
  const plain = href.replace(/[?#].*/s, "");
  if (base !== undefined && plain.startsWith(base)) return posix.normalize(percentDecode(plain.slice(base.length)));
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(plain)) return undefined;
  // pystac writes absolute paths for a tree that it has saved as published.
  if (plain.startsWith("/")) return relative(dir, percentDecode(plain)).replaceAll(sep, "/");
  return plain === "" ? from : posix.join(posix.dirname(from), percentDecode(plain));
}

function* linksDown(path: string, links: unknown[]): Generator<Origin, undefined> {
  for (const [index, link] of links.entries()) {
    const { rel, href } = isObject(link) ? link : {};
    if ((rel === "child" || rel === "item") && isText(href)) yield { path, field: `links.${index}.href`, rel, href };
  }
}

/**
 * Follows `child` and `item` links depth first, and gives each file once.
 *
 * It holds one document at a time, and the links of the catalogs above it.
 */
export function* walkTree(tree: Tree): Generator<Step> {
  const seen = new Seen();
  const above: { file: string; collection?: string; links: Generator<Origin, undefined> }[] = [];

  function* visit(path: string, from?: Origin): Generator<Step, void, undefined> {
    const file = locate(tree, path);
    if (!isText(file)) return yield { kind: "failed", path, from, ...file };
    if (seen.claim(file) !== undefined) {
      if (from && above.some((parent) => parent.file === file)) yield { kind: "cycle", from };
      return;
    }
    const read = parseFile(file);
    if ("failure" in read) return yield { kind: "failed", path, from, ...read };
    const { document } = read;
    const collection = above.at(-1)?.collection;
    yield { kind: "document", path, document, from, collection };
    if (document["type"] === "Feature") return;
    const links = linksDown(path, listOf(document["links"]));
    above.push({ file, links, collection: document["type"] === "Collection" ? path : collection });
  }

  try {
    yield* visit(tree.root);
    for (let parent = above.at(-1); parent; parent = above.at(-1)) {
      const from = parent.links.next().value;
      const path = from && targetOf(tree, from.path, from.href);
      if (!from) above.pop();
      else if (path === undefined) yield { kind: "remote", from };
      else yield* visit(path, from);
    }
  } finally {
    seen.close();
  }
}
