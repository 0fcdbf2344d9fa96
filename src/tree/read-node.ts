/** The one reader of a tree's documents. It takes any encoding that an editor may have saved one in. */
import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../common/decode.js";
import { yieldIfBusy } from "../common/event-loop.js";
import { isObject, isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { chunksOf } from "./files.js";
import { failureOf, locate, type Failure, type Tree } from "./read-tree.js";
import { scanLinks } from "./scan-links.js";

/** A `child` or `item` link, and its position among all the links of its document. */
export interface DownLink {
  rel: "child" | "item";
  href: string;
  position: number;
}

export interface TreeNode {
  /** An Item whole; a Catalog or a Collection without its links down, of which there may be millions. */
  document: JsonObject;
  links: Iterable<DownLink>;
}

const LARGE_BYTES = 1e6;

export function isDownLink(link: unknown): link is Omit<DownLink, "position"> {
  const { rel, href } = objectOf(link);
  return (rel === "child" || rel === "item") && isText(href);
}

export function* linksDown(links: Iterable<unknown>): Generator<DownLink> {
  let position = 0;
  for (const link of links) {
    if (isDownLink(link)) yield { rel: link.rel, href: link.href, position };
    position += 1;
  }
}

function parseFile(file: string): { document: JsonObject } | Failure {
  try {
    const document: unknown = JSON.parse(decodeText(readFileSync(file)));
    return isObject(document) ? { document } : { failure: "unreadable", reason: "is not a JSON object" };
  } catch (error) {
    return failureOf(error);
  }
}

/** Whether a file is UTF-8 with no byte-order mark. Other programs read no other JSON. */
export function isPlainUtf8(file: string): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  try {
    for (const chunk of chunksOf(file))
      if (chunk.includes(0) || decoder.decode(chunk, { stream: true }).startsWith("\ufeff")) return false;
    return true;
  } catch {
    return false;
  }
}

/** A document with all its links. */
export function readDocument(tree: Pick<Tree, "dir">, path: string): { document: JsonObject } | Failure {
  const file = locate(tree, path);
  return isText(file) ? parseFile(file) : file;
}

/** Nothing if the file is better read whole: it is small, an Item, or has a fault that parsing will name. */
async function scanFile(file: string): Promise<TreeNode | undefined> {
  try {
    if (statSync(file).size < LARGE_BYTES) return undefined;
    const scan = scanLinks(chunksOf(file));
    const others: unknown[] = [];
    let next = scan.next();
    for (; !next.done; next = scan.next()) {
      if (!isDownLink(next.value)) others.push(next.value);
      await yieldIfBusy();
    }
    const head = objectOf(next.value);
    if (head["type"] === "Feature" || !Array.isArray(head["links"])) return undefined;
    return { document: { ...head, links: others }, links: linksDown(scanLinks(chunksOf(file))) };
  } catch {
    return undefined;
  }
}

/** A document, in memory that does not grow with its links down. */
export async function readNode(tree: Pick<Tree, "dir">, path: string): Promise<TreeNode | Failure> {
  const file = locate(tree, path);
  if (!isText(file)) return file;
  const scanned = await scanFile(file);
  if (scanned) return scanned;
  const read = parseFile(file);
  if ("failure" in read) return read;
  const { document } = read;
  if (document["type"] === "Feature" || !Array.isArray(document["links"])) return { document, links: [] };
  const links = listOf(document["links"]);
  return { document: { ...document, links: links.filter((link) => !isDownLink(link)) }, links: linksDown(links) };
}
