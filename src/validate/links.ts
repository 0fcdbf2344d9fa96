import { existsSync } from "node:fs";
import { join } from "node:path";
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { maskSecrets } from "../net/secrets.js";
import { statOf } from "../tree/files.js";
import { isDownLink } from "../tree/read-node.js";
import { targetOf, type Tree } from "../tree/read-tree.js";
import type { DeadEnd, ParentLink } from "../tree/walk-tree.js";
import { finding, type Finding } from "./findings.js";

const atHref = (code: Finding["code"], path: string, field: string, href: string, which: string): Finding =>
  finding(code, path, `${field}.href`, `points to ${maskSecrets(href)}, which ${which}`);

const atLink = (code: Finding["code"], { path, position, href }: ParentLink, which: string): Finding =>
  atHref(code, path, `links.${position}`, href, which);

/** The finding for a link that the walk could not follow to a new document. */
export function deadEnd(tree: Tree, step: DeadEnd): Finding {
  if (step.kind !== "failed") {
    return step.kind === "cycle"
      ? atLink("BROKEN_LINK", step.from, "leads back here, so that a reader would go round for ever")
      : atLink("NOT_FOLLOWED", step.from, "is not in this folder and was not checked");
  }
  const { path, from, failure, reason } = step;
  if (!from || failure === "unreadable") return finding("UNREADABLE", path, "", reason);
  if (failure === "missing") return atLink("BROKEN_LINK", from, reason);
  return existsSync(join(tree.dir, path))
    ? atLink("NOT_FOLLOWED", from, `${reason} and was not checked`)
    : atLink("BROKEN_LINK", from, "does not exist");
}

/** An `item` link must lead to an Item, and a `child` link must not. */
export function wrongKind(from: ParentLink | undefined, { type }: JsonObject): Finding[] {
  if (from?.rel === "child" && type === "Feature")
    return [atLink("BROKEN_LINK", from, 'is an Item, though the link has the rel "child"')];
  if (from?.rel === "item" && (type === "Catalog" || type === "Collection"))
    return [atLink("BROKEN_LINK", from, `is a ${type}, though the link has the rel "item"`)];
  return [];
}

/** Links and assets that name a local file which is not there. Addresses on the web are not requested. */
export function danglingLinks(tree: Tree, path: string, { type, links, assets }: JsonObject): Finding[] {
  const check = (entry: unknown, field: string): Finding[] => {
    const { href, roles } = objectOf(entry);
    if (!isText(href)) return [];
    const target = targetOf(tree, path, href);
    if (target === undefined) return [];
    const file = join(tree.dir, target);
    if (listOf(roles).includes("references") && statOf(file)?.isDirectory() && !existsSync(join(file, ".zmetadata")))
      return [atHref("BROKEN_LINK", path, field, href, "is a folder of references with no .zmetadata")];
    // Data may be published beside the tree without being in its folder.
    const published = /^https?:/i.test(href) && !target.endsWith(".json");
    return published || existsSync(file) ? [] : [atHref("BROKEN_LINK", path, field, href, "does not exist")];
  };
  const isWalked = (link: unknown): boolean => type !== "Feature" && isDownLink(link);
  return [
    ...listOf(links).flatMap((link, index) => (isWalked(link) ? [] : check(link, `links.${index}`))),
    ...Object.entries(objectOf(assets)).flatMap(([key, asset]) => check(asset, `assets.${key}`)),
  ];
}
