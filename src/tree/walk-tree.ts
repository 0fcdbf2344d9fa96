/** The one walk of a tree: depth first, along its `child` and `item` links. */
import { DiskMap } from "../common/sqlite.js";
import { HarvestError } from "../common/errors.js";
import { yieldIfBusy } from "../common/event-loop.js";
import { isText, type JsonObject } from "../common/json.js";
import { readNode, type DownLink } from "./read-node.js";
import { failureOf, locate, targetOf, type Failure, type Tree } from "./read-tree.js";

/** A link, and the path of the document that has it. */
export type ParentLink = DownLink & { path: string };

/** A file that the walk has come to. */
export interface TreeVisit {
  path: string;
  /** The root has none. */
  from?: ParentLink;
  /** The nearest Collection above it. */
  collection?: { id: string; path: string };
}

/** A link that leads to no document, out of the folder, or back up. */
export type DeadEnd =
  | ({ kind: "failed"; path: string; from?: ParentLink } & Failure)
  | { kind: "remote"; from: ParentLink }
  | { kind: "cycle"; path: string; from: ParentLink };

/** Goes on below a file. With `collectionId`, that file is the Collection of all below it. */
export type Descend = (links: Iterable<DownLink>, collectionId?: string) => Promise<void>;

interface Listeners {
  deadEnd?: (end: DeadEnd) => void;
  signal?: AbortSignal;
}

const MOST_LEVELS = 100;
const TOO_DEEP: Failure = { failure: "unreadable", reason: `is more than ${MOST_LEVELS} catalogs deep` };

const stayHere: Descend = () => Promise.resolve();

export function collectionIdOf({ type, id }: JsonObject): string | undefined {
  if (type !== "Collection") return undefined;
  return isText(id) ? id : "";
}

/**
 * Visits each child once, and an Item once for each link to it. It reads no file: `visit` does, or knows it already.
 * Nothing is below the target of an `item` link.
 */
export async function followLinks(
  tree: Tree,
  visit: (at: TreeVisit, descend: Descend) => Promise<void> | void,
  { deadEnd, signal }: Listeners,
): Promise<void> {
  // Children are known by their real paths, since symbolic links can give one any number of others.
  const entered = new Set<string>();

  async function enter(at: TreeVisit, above: string[]): Promise<void> {
    const { path, from } = at;
    const file = above.length > MOST_LEVELS ? TOO_DEEP : locate(tree, path);
    if (!isText(file)) return deadEnd?.({ kind: "failed", path, from, ...file });
    if (from && above.includes(file)) return deadEnd?.({ kind: "cycle", path, from });
    if (entered.has(file)) return;
    entered.add(file);
    const chain = [...above, file];
    await visit(at, async (links, id) => {
      const collection = id === undefined ? at.collection : { id, path };
      for (const link of untilFailure(links, (failure) => deadEnd?.({ kind: "failed", path, from, ...failure }))) {
        await yieldIfBusy(signal);
        const target = targetOf(tree, path, link.href);
        const parentLink = { rel: link.rel, href: link.href, position: link.position, path };
        if (target === undefined) deadEnd?.({ kind: "remote", from: parentLink });
        else if (link.rel === "item") await visit({ path: target, from: parentLink, collection }, stayHere);
        else await enter({ path: target, from: parentLink, collection }, chain);
      }
    });
  }

  signal?.throwIfAborted();
  await enter({ path: tree.root }, []);
}

/** The links of a large file are read as they are needed, and by then it may have gone. */
export function* untilFailure(links: Iterable<DownLink>, report: (failure: Failure) => void): Generator<DownLink> {
  try {
    yield* links;
  } catch (error) {
    if (error instanceof HarvestError) throw error;
    report(failureOf(error));
  }
}

/**
 * Gives each document once, a parent before what is below it, in memory that does not grow with the Items.
 * To walk one Collection, pass `{ ...tree, root: path }`.
 */
export async function walkTree(
  tree: Tree,
  visit: (document: JsonObject, at: TreeVisit) => Promise<void> | void,
  listeners: Listeners = {},
  read = readNode,
): Promise<void> {
  const given = new DiskMap();
  const visitOnce = async (at: TreeVisit, descend: Descend): Promise<void> => {
    const node = await read(tree, at.path);
    if ("failure" in node) return listeners.deadEnd?.({ kind: "failed", path: at.path, from: at.from, ...node });
    if (given.addIfNew(at.path) === undefined) await visit(node.document, at);
    await descend(node.links, collectionIdOf(node.document));
  };
  try {
    await followLinks(tree, visitOnce, listeners);
  } finally {
    given.close();
  }
}
