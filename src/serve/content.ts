/** The two sets of files that may be served: the page's own, and the tree's. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { decodeText } from "../common/decode.js";
import { HarvestError } from "../common/errors.js";
import { isText, objectOf, own } from "../common/json.js";
import { PACKAGE_ROOT } from "../common/package.js";
import { locate, targetOf, type Tree } from "../tree/read-tree.js";
import type { SearchIndex } from "../search/search-index.js";

export interface Content {
  type: string;
  body: Buffer<ArrayBuffer>;
}

const PAGE_TYPES = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".txt": "text/plain; charset=utf-8",
};

/** Nothing that a browser would run: no HTML and no SVG. */
const TREE_TYPES = {
  ".json": "application/json",
  ".geojson": "application/geo+json",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".webp": "image/webp",
};

/** The built page, by URL path. It is read once, so no request is ever turned into a path in the package. */
export function pageFiles(): Map<string, Content> {
  const dir = join(PACKAGE_ROOT, "dist", "page");
  if (!existsSync(dir))
    throw new HarvestError("INTERNAL", `The map page is missing from ${dir}.`, { hint: "Run `npm run build`." });
  const files = new Map<string, Content>();
  for (const path of readdirSync(dir, { recursive: true, encoding: "utf8" })) {
    const type = own(PAGE_TYPES, extname(path));
    const url = path === "index.html" ? "/" : `/page/${path.replaceAll(sep, "/")}`;
    if (type) files.set(url, { type, body: readFileSync(join(dir, path)) });
  }
  return files;
}

/** A STAC document or a picture. Any site may read these, so other JSON, such as a config file with a login, is refused. */
export async function treeFile(tree: Tree, path: string): Promise<Content | undefined> {
  const type = own(TREE_TYPES, extname(path).toLowerCase());
  const file = locate(tree, path);
  if (!type || !isText(file) || own(TREE_TYPES, extname(file).toLowerCase()) !== type) return undefined;
  const body = await readFile(file);
  if (type.startsWith("image/")) return { type, body };
  const text = decodeText(body);
  return text.includes('"stac_version"') && text.includes('"links"') ? { type, body: Buffer.from(text) } : undefined;
}

/** Whether a file is the asset, or lies in it. An asset that holds its own Collection would give the whole folder away. */
function isPartOf(tree: Tree, collection: string, asset: unknown, path: string): boolean {
  const { href } = objectOf(asset);
  const target = isText(href) ? targetOf(tree, collection, href)?.replace(/\/$/, "") : undefined;
  return target !== undefined && `${path}/`.startsWith(`${target}/`) && !collection.startsWith(`${target}/`);
}

/** A file that a Collection names as an asset, such as a cube's references, with a type that no browser would run. */
export function assetFile(index: SearchIndex, path: string): { file: string; type: string } | undefined {
  const { tree } = index;
  const file = locate(tree, path);
  // A symbolic link must not make an asset of another file.
  if (file !== join(tree.dir, path)) return undefined;
  const isAsset = index
    .collectionAssets()
    .some((named) => Object.values(objectOf(named.assets)).some((asset) => isPartOf(tree, named.path, asset, path)));
  return isAsset
    ? { file, type: own(TREE_TYPES, extname(path).toLowerCase()) ?? "application/octet-stream" }
    : undefined;
}
