/** Reads one file of a tree for the index, in memory that does not grow with its links. */
import { statSync } from "node:fs";
import { isObject, isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { chunksOf } from "../../tree/files.js";
import { parseFile, type Failure } from "../../tree/read-tree.js";
import { scanLinks } from "../../tree/scan-links.js";
import { isTooDeep, MOST_NESTING } from "../nesting.js";

const LARGE_BYTES = 1e6;

/** Changes whenever the file does, even if a copy keeps its size and date. Nothing if it cannot be reached. */
export function stampOf(file: string): string | undefined {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file);
    return `${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return undefined;
  }
}

function downwardHref(link: unknown): string | undefined {
  const { rel, href } = objectOf(link);
  return (rel === "child" || rel === "item") && isText(href) ? href : undefined;
}

/** Yields the links, and returns the rest. */
function* linksIn(file: string): Generator<unknown, { document: JsonObject } | Failure> {
  try {
    const document = statSync(file).size > LARGE_BYTES ? yield* scanLinks(chunksOf(file)) : undefined;
    if (isObject(document)) return { document };
  } catch {
    // Read whole, it may prove to be in another encoding. If not, that says what is wrong.
  }
  const read = parseFile(file);
  if ("document" in read) yield* listOf(read.document["links"]);
  return read;
}

/** Yields the hrefs of the `child` and `item` links, and returns the document without them. */
export function* readFile(file: string): Generator<string, { document: JsonObject } | Failure> {
  const links = linksIn(file);
  const others: unknown[] = [];
  let next = links.next();
  for (; !next.done; next = links.next()) {
    const href = downwardHref(next.value);
    if (href === undefined) others.push(next.value);
    else yield href;
  }
  if ("failure" in next.value) return next.value;
  const document = { ...next.value.document, links: others };
  return isTooDeep(document)
    ? { failure: "unreadable", reason: `is nested more than ${MOST_NESTING} deep` }
    : { document };
}
