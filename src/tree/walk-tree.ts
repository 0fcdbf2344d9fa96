import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { locate, parseFile, targetOf, type Failure, type Tree } from "./read-tree.js";
import { DiskMap } from "../common/disk-map.js";

/** A `child` or `item` link, and where it stands. */
export interface ParentLink {
  path: string;
  field: string;
  rel: "child" | "item";
  href: string;
}

export type Step =
  /** `collection` is the path of the nearest Collection above. */
  | { kind: "document"; path: string; document: JsonObject; from?: ParentLink; collection?: string }
  | ({ kind: "failed"; path: string; from?: ParentLink } & Failure)
  | { kind: "remote" | "cycle"; from: ParentLink };

function* linksDown(path: string, links: unknown[]): Generator<ParentLink, undefined> {
  for (const [index, link] of links.entries()) {
    const { rel, href } = objectOf(link);
    if ((rel === "child" || rel === "item") && isText(href)) yield { path, field: `links.${index}.href`, rel, href };
  }
}

/**
 * Follows `child` and `item` links depth first, and gives each file once.
 *
 * It holds one document at a time, and the links of the catalogs above it.
 */
export function* walkTree(tree: Tree): Generator<Step> {
  const visited = new DiskMap();
  const above: { file: string; collection?: string; links: Generator<ParentLink, undefined> }[] = [];

  function* visit(path: string, from?: ParentLink): Generator<Step, void, undefined> {
    const file = locate(tree, path);
    if (!isText(file)) return yield { kind: "failed", path, from, ...file };
    if (visited.addIfNew(file) !== undefined) {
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
    visited.close();
  }
}
