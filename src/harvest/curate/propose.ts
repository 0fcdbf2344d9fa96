/** Writes the Collections of a plan as entries of a config file. */
import { posix } from "node:path";
import { given, listOf, type JsonObject } from "../../common/json.js";
import { byText, unique } from "../../common/lists.js";
import { oneLine, plural } from "../../common/text.js";
import type { CatalogOrigin } from "../../stac/collection.js";
import { catalogFolders, sharedStart, undated } from "../../thredds/names.js";
import { catalogKey, catalogPage } from "../../thredds/urls.js";
import type { CatalogNode } from "../../thredds/walk.js";
import type { CollectionEntry } from "../options/collections.js";
import { Globs } from "../plan/globs.js";
import { compileEntry, homeOf } from "./entries.js";

/** A Collection that `--auto` or `--depth` would make. */
export interface Planned {
  id: string;
  title: string;
  reason?: string;
  origin: CatalogOrigin;
  /** What `--rename` says of it. */
  curation?: { title?: string; description?: string };
  /** The catalog that lists its first dataset. */
  node: CatalogNode;
  /** Those of all its datasets. */
  paths: string[];
}

const literal = (text: string): string => text.replace(/[\\*?[\]{}()!+@|"]/g, "\\$&");
const withoutDates = (name: string): string => literal(name).replace(/\d{4}([\d_.:T-]*\d)?/g, "*");
const folderGlob = (folder: string): string => (undated(folder) === "" ? "*" : withoutDates(folder));
const foldersIn = (path: string): string[] => path.split("/").filter(Boolean).slice(0, -1);

/** One glob for several names: the words that they all begin and end with. */
function sharedName(names: string[]): string {
  const words = names.map((name) => name.split(/(?<=_)|(?=_)/));
  const start = words.reduce(sharedStart);
  const end = words
    .map((all) => all.slice(start.length).reverse())
    .reduce(sharedStart)
    .reverse();
  return names.length === 1 ? start.join("") : `${start.join("")}*${end.join("")}`.replace(/\*+/g, "*");
}

/** The globs below `base` that fit a path, from the widest to the narrowest. */
function globsFor(path: string, base: string[], shared: string): string[] {
  const below = foldersIn(path).slice(base.length);
  const name = withoutDates(posix.basename(path));
  const folders = below.map(folderGlob);
  const tails = [
    ["**"],
    ...folders.filter((folder) => folder !== "*").map((folder) => ["**", folder, "**"]),
    ["**", shared],
    ["**", name],
    [...folders, "*"],
    [...folders, name],
    [...below.map(literal), name],
  ];
  return tails.map((tail) => ["", ...base.map(literal), ...tail].join("/"));
}

/** Few globs that fit all of some paths, and none of the others. */
function globsOf({ origin, paths }: Planned, others: string[]): string[] {
  const base = paths.map(foldersIn).reduce(sharedStart);
  const home = catalogFolders(origin.url);
  const top = sharedStart(home, base).length === home.length ? home : base;
  const near = others.filter((path) => path.includes(top.join("/")));
  const shared = sharedName(unique(paths.map((path) => withoutDates(posix.basename(path)))));
  const chosen = new Map<string, Globs>();
  const tooWide = new Set<string>();
  const files: string[] = [];
  for (const path of paths) {
    if ([...chosen.values()].some((globs) => globs.fit(path))) continue;
    const isTaken = globsFor(path, top, shared).some((glob) => {
      if (tooWide.has(glob)) return false;
      const globs = new Globs("include", [glob]);
      const isRight = globs.fit(path) && !near.some((other) => globs.fit(other));
      if (isRight) chosen.set(glob, globs);
      else tooWide.add(glob);
      return isRight;
    });
    if (!isTaken) files.push(`/${literal(path.replace(/^\/+/, ""))}`);
  }
  return [...chosen.keys(), ...files];
}

const sharesCatalog = ({ origin }: Planned): boolean => Boolean(origin.product?.part);

/** A Collection comes after those that lie within its folder, since the first entry that fits takes a dataset. */
const orderOf = (planned: Planned): string =>
  `${catalogFolders(planned.origin.url).join("/")}/\uffff${sharesCatalog(planned) ? planned.id : "\uffff"}`;

function entryOf(planned: Planned, index: number, all: Planned[]): CollectionEntry {
  const { id, origin, curation, node } = planned;
  // One of several products in a catalog does not stand for whatever else may come there.
  const rivals = sharesCatalog(planned) ? all.filter((other) => other !== planned) : all.slice(index + 1);
  const others = rivals.flatMap(({ paths }) => paths);
  const entry = { id, ...curation, include: globsOf(planned, others) };
  const home = homeOf(compileEntry(entry, index, undefined), node);
  const isPlain = sharesCatalog(planned) || (home.isWhole && catalogKey(home.node.url) === catalogKey(origin.url));
  return isPlain ? entry : { ...entry, catalog: catalogPage(origin.url) };
}

/**
 * The text of a config file that makes the same Collections.
 *
 * @param options those of the harvest, with the entries that it has already
 */
export async function configText(
  { collections: written, rename: _nowInEntries, ...options }: JsonObject,
  planned: Planned[],
): Promise<string> {
  const collections = listOf(written);
  const { Document } = await import("yaml");
  const document = new Document(given(options));
  const ordered = planned.toSorted((a, b) => byText(orderOf(a), orderOf(b)));
  const nodes = ordered.map((one, index) => {
    const { include, ...entry } = entryOf(one, index, ordered);
    const node = document.createNode({ ...entry, include: include?.length === 1 ? include[0] : include });
    node.commentBefore = ` ${[plural(one.paths.length, "dataset"), one.reason].filter(Boolean).join(": ")}`;
    node.comment = ` title: ${JSON.stringify(oneLine(one.title))}`;
    node.spaceBefore = index + collections.length > 0;
    return node;
  });
  document.set("collections", document.createNode([...collections, ...nodes]));
  document.commentBefore = [
    " Run it with: tds2stac harvest --config FILE",
    " The first entry that fits takes a dataset. Without a title, a Collection is named after its files, as shown.",
  ].join("\n");
  return document.toString({ lineWidth: 0 });
}
