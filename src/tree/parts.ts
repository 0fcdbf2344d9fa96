/** The sub-catalogs of a split Collection, and the links that lead down to Items. */
import { compact } from "../common/json.js";
import { JSON_TYPE } from "../stac/item.js";
import type { Catalog, Link } from "../stac/types.js";
import type { TreeFiles } from "./files.js";
import { hrefTo, parentText, partPath } from "./layout.js";

/** What a link to an Item is made from. */
export interface ListedItem {
  path: string;
  part: string | null;
  title: string | null;
}

const partCatalog = (collection: string, part: string, version: string): Catalog => ({
  type: "Catalog",
  stac_version: version,
  stac_extensions: [],
  id: `${collection}_${part}`,
  title: part,
  description: `Part ${part} of the collection ${collection}.`,
  links: [
    { rel: "root", href: "../../catalog.json", type: JSON_TYPE },
    { rel: "parent", href: "../collection.json", type: JSON_TYPE },
  ],
});

const itemLink = (folder: string, { path, title }: ListedItem): Link =>
  compact({
    rel: "item",
    href: hrefTo(path.slice(folder.length + 1)),
    type: "application/geo+json",
    title: title ?? undefined,
  });

export function writePart(
  files: TreeFiles,
  collection: string,
  part: string,
  version: string,
  links: Iterable<Link> = [],
): void {
  files.writePieces(partPath(collection, part), parentText(partCatalog(collection, part, version), links));
}

/** The links of a Collection to its sub-catalogs and to the Items that are in none. */
export function* downwardLinks(
  collection: string,
  parts: string[],
  items: () => Iterable<ListedItem>,
): Generator<Link> {
  for (const part of parts) yield { rel: "child", href: hrefTo(`${part}/catalog.json`), type: JSON_TYPE, title: part };
  for (const item of items()) yield itemLink(collection, item);
}

/**
 * Writes a Collection's sub-catalogs, in one pass over its Items, which come in the order of `parts`. Those that
 * are left with no Items stay as they are, since the Collection does not yet link to where their Items went.
 *
 * @returns the parts that have Items
 */
export function writeParts(
  files: TreeFiles,
  collection: string,
  parts: string[],
  version: string,
  items: Iterable<ListedItem>,
): string[] {
  const cursor = items[Symbol.iterator]();
  let next = cursor.next();
  function* linksOf(part: string): Generator<Link> {
    while (!next.done && next.value.part === part) {
      yield itemLink(`${collection}/${part}`, next.value);
      next = cursor.next();
    }
  }
  const filled: string[] = [];
  for (const part of parts) {
    if (next.done || next.value.part !== part) continue;
    filled.push(part);
    writePart(files, collection, part, version, linksOf(part));
  }
  return filled;
}
