/** Finds the files of any static STAC tree, whoever wrote it. Paths are relative to its folder, with forward slashes. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { join, posix, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { codeOf, HarvestError, messageOf } from "../common/errors.js";
import { isText, listOf, type JsonObject } from "../common/json.js";
import { unique } from "../common/lists.js";
import { percentDecode } from "../common/text.js";
import { isLink } from "../stac/collection.js";
import type { Link } from "../stac/types.js";
import { chunksOf } from "./files.js";
import { scanLinks } from "./scan-links.js";

export interface Tree {
  /** With symbolic links resolved. */
  dir: string;
  root: string;
  /** The address of the folder once it is published, with a last slash, if that is known. */
  base?: string;
  /** What an absolute href starts with, once decoded, if it means the folder. */
  homes: string[];
}

/** Why a path gives no document. `outside` covers hidden files and symbolic links that lead away. */
export interface Failure {
  failure: "missing" | "outside" | "unreadable";
  /** Completes "the file …". */
  reason: string;
}

const ROOTS = ["catalog.json", "collection.json"];
const OUTSIDE: Failure = { failure: "outside", reason: "is hidden or outside the folder" };
const NOT_A_FILE: Failure = { failure: "missing", reason: "is not a file" };

/** Zarr stores, and folders of references, keep their metadata under names that only look hidden. */
const ZARR_METADATA = /\/\.(zmetadata|zattrs|zarray|zgroup)$/;

/** Whether a path leaves the folder, or names something hidden in it, such as the ledger. */
export const isHidden = (path: string): boolean => /(^|\/)\.|\\/.test(path.replace(ZARR_METADATA, ""));

export function failureOf(error: unknown): Failure {
  if (error instanceof SyntaxError) return { failure: "unreadable", reason: `is not JSON: ${error.message}` };
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"].includes(codeOf(error))
    ? { failure: "missing", reason: "does not exist" }
    : { failure: "unreadable", reason: `cannot be read: ${messageOf(error)}` };
}

/** The real path of a file or a folder, provided that both paths are visible and inside the tree. */
export function realPathOf({ dir }: Pick<Tree, "dir">, path: string): { real: string; isFile: boolean } | Failure {
  if (isHidden(path)) return OUTSIDE;
  try {
    const real = realpathSync.native(join(dir, path));
    if (!real.startsWith(join(dir, sep)) || isHidden(relative(dir, real).replaceAll(sep, "/"))) return OUTSIDE;
    const stats = statSync(real);
    return stats.isFile() || stats.isDirectory() ? { real, isFile: stats.isFile() } : NOT_A_FILE;
  } catch (error) {
    return failureOf(error);
  }
}

/** The same for a file only. */
export function locate(tree: Pick<Tree, "dir">, path: string): string | Failure {
  const found = realPathOf(tree, path);
  if ("failure" in found) return found;
  return found.isFile ? found.real : NOT_A_FILE;
}

/** A document's well-formed links. */
export const linksIn = (document: JsonObject): Link[] => listOf(document["links"]).filter(isLink);

/** The href of a document's first link with this relation. */
export const hrefOf = (document: JsonObject, rel: string): string | undefined =>
  linksIn(document).find((link) => link.rel === rel)?.href;

export const folderUrl = (dir: string): string => pathToFileURL(`${dir}/`).href;

/** A base names a folder, with or without its last slash, or the root document in it. */
const folderOf = (address: string): string => `${address.replace(/(\/[^/]*\.json|\/*)([?#].*)?$/, "")}/`;

/** A root may be a Collection with a million links, so they are not held. Whoever reads it next reports any fault. */
function selfHref(file: string): string | undefined {
  try {
    for (const link of scanLinks(chunksOf(file))) if (isLink(link) && link.rel === "self") return link.href;
    return undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param baseUrl where the tree is served, which beats what its root's `self` link says
 * @throws {HarvestError} if the folder has no root document
 */
export function openTree(given: string, baseUrl?: string): Tree {
  const root = ROOTS.find((name) => existsSync(join(given, name)));
  if (root === undefined) {
    const why = existsSync(given) ? `is not a folder with a ${ROOTS.join(" or ")}` : "does not exist";
    throw new HarvestError("NOT_A_TREE", `${given} ${why}.`, { url: given });
  }
  const dir = realpathSync.native(given);
  const file = locate({ dir }, root);
  const stated = [baseUrl, isText(file) ? selfHref(file) : undefined].flatMap(
    (href) => URL.parse(href ?? "", folderUrl(dir))?.href ?? [],
  );
  const folders = [folderUrl(dir), folderUrl(resolve(given)), ...stated.map(folderOf)];
  return {
    dir,
    root,
    base: folders.find((url) => !url.startsWith("file:")),
    homes: unique(folders.map(percentDecode)),
  };
}

/** Nearly every href leads straight down, with nothing to decode or to normalise. */
const STRAIGHT_DOWN = /^(?:\.\/)?(\w[\w.-]*(?:\/\w[\w.-]*){0,20})$/;

/** The path that an href in the document `from` names, which may start with `../`; nothing if it is elsewhere. */
export function targetOf({ dir, homes }: Tree, from: string, href: string): string | undefined {
  const below = STRAIGHT_DOWN.exec(href)?.[1];
  if (below !== undefined) return from.slice(0, from.lastIndexOf("/") + 1) + below;
  const plain = href.replace(/[?#].*/s, "");
  if (!/^([a-z][a-z0-9+.-]*:|\/)/i.test(plain))
    return plain === "" ? from : posix.join(posix.dirname(from), percentDecode(plain));
  // pystac writes absolute paths for a tree that it has saved as published.
  const isPath = /^\/(?!\/)/.test(plain);
  const address = percentDecode(URL.parse(plain, folderUrl(dir))?.href ?? "");
  const home = homes.find((folder) => address.startsWith(folder));
  if (home !== undefined) return posix.normalize(address.slice(home.length));
  return isPath ? relative(dir, percentDecode(plain)).replaceAll(sep, "/") : undefined;
}
