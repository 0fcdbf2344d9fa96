/** Which entry of `collections` takes a dataset. */
import { warning, type Problem } from "../../common/errors.js";
import { given } from "../../common/json.js";
import { compilePathPattern } from "../../rules/path-pattern.js";
import { folderSafe } from "../../stac/ids.js";
import type { Dataset } from "../../thredds/dataset.js";
import { foldersBelow, foldersOf } from "../../thredds/names.js";
import { catalogKey, catalogXmlUrl } from "../../thredds/urls.js";
import { lineOf, type CatalogNode } from "../../thredds/walk.js";
import type { CollectionEntry, CollectionFields } from "../options/collections.js";
import type { Batch } from "../options/index.js";
import type { Plugin } from "../plugins/plugin.js";
import { Globs } from "../plan/globs.js";
import { curateItem, inherited } from "./fields.js";
import { fill, fillText, templatesIn, type Groups } from "./templates.js";

export interface Entry {
  options: CollectionEntry;
  /** Its place in the list. */
  index: number;
  /** Whether its id has a template, so that it may make many Collections. */
  isTemplate: boolean;
  fits: (path: string) => boolean;
  /** Nothing if the path pattern does not fit. */
  groupsIn: (path: string) => Groups | undefined;
}

/** An entry that takes a dataset, and the id of the Collection that it goes to. */
export interface EntryMatch {
  entry: Entry;
  groups: Groups;
  id: string;
}

/** @param sharedPattern the harvest's own path pattern */
export function compileEntry(options: CollectionEntry, index: number, sharedPattern: string | undefined): Entry {
  const { id, include = [], exclude, pathPattern = sharedPattern } = options;
  const [included, excluded] = [new Globs("include", include), new Globs("exclude", exclude)];
  const matchPath = pathPattern === undefined ? undefined : compilePathPattern(pathPattern);
  return {
    options,
    index,
    isTemplate: templatesIn(id).length > 0,
    fits: (path) => (include.length === 0 || included.fit(path)) && !excluded.fit(path),
    groupsIn: (path) => matchPath?.(path)?.groups,
  };
}

/** The first entry that fits. One whose id needs a group that the path lacks passes the dataset on, with a warning. */
export function matchEntry(
  entries: Entry[],
  { path, catalog }: Dataset,
  report?: (problem: Problem) => void,
): EntryMatch | undefined {
  for (const entry of entries) {
    if (!entry.fits(path)) continue;
    const groups = entry.groupsIn(path);
    const id = fillText(entry.options.id, groups ?? {});
    if (id !== "" && (groups || !entry.isTemplate)) return { entry, groups: groups ?? {}, id: folderSafe(id) };
    const message = `${path} does not fit the path pattern of the entry ${entry.options.id}, which so cannot take it.`;
    report?.(warning("PATTERN_MISMATCH", catalog, message));
  }
  return undefined;
}

/** Of several entries with one id the first describes the Collection, which lies in the folders of them all. */
export function describingEntry(entries: Entry[], taking: Entry): Entry {
  const namesakes = entries.filter(({ options }) => options.id === taking.options.id);
  const [first = taking] = namesakes;
  const include = namesakes.flatMap(({ options }) => (options.include?.length ? options.include : "**"));
  return { ...first, options: { ...first.options, include } };
}

export function fieldsOf({ entry, groups }: EntryMatch): CollectionFields {
  const { title, description, license, keywords, providers, doi, contacts, links, thumbnail, stale } = entry.options;
  return fill(
    given({ title, description, license, keywords, providers, doi, contacts, links, thumbnail, stale }),
    groups,
  );
}

/** Gives an entry's Items its licence, providers, keywords and DOI. There is none if the entry has none of them. */
export function inheritance({ options, groupsIn }: Entry): Plugin[] {
  const fields = inherited(options);
  if (Object.keys(fields).length === 0) return [];
  return [
    { name: "collections", item: (item, { dataset }) => curateItem(item, fill(fields, groupsIn(dataset.path) ?? {})) },
  ];
}

/** The folders that a glob begins with, and whether it takes all that is in them. */
function baseOf(glob: string): { folders: string[]; isWhole: boolean } {
  const segments = glob
    .replace(/(^|\/)\*\*$/, "")
    .split("/")
    .filter(Boolean);
  const wild = segments.findIndex((segment) => /[*?[{(!]/.test(segment));
  return { folders: wild < 0 ? segments : segments.slice(0, wild), isWhole: wild < 0 };
}

/**
 * The catalog that an entry's Collection is made from: the lowest whose folder all its globs name.
 *
 * @param node a catalog that lists one of its datasets
 * @returns also whether the entry takes all of that catalog, so that what the catalog says is about the Collection
 */
export function homeOf({ options, isTemplate }: Entry, node: CatalogNode): { node: CatalogNode; isWhole: boolean } {
  const line = lineOf(node);
  const start = line.at(-1) ?? node;
  const key = options.catalog && catalogKey(catalogXmlUrl(options.catalog));
  const named = line.find(({ url }) => catalogKey(url) === key);
  if (named) return { node: named, isWhole: true };
  const bases = (options.include ?? ["**"]).map(baseOf);
  // A glob may be written from the server's top, or from the start catalog.
  const spellings = (above: CatalogNode): string[][] => [
    foldersOf(above),
    foldersBelow(foldersOf(start), foldersOf(above)),
  ];
  const isAbove = (folders: string[]): boolean =>
    folders.length > 0 && bases.every((base) => folders.every((folder, at) => base.folders[at] === folder));
  const home = line.find((above) => spellings(above).some(isAbove)) ?? start;
  const isAllOfIt = bases.every(
    ({ folders, isWhole }) => isWhole && spellings(home).some((spelt) => spelt.join("/") === folders.join("/")),
  );
  return { node: home, isWhole: isAllOfIt && !isTemplate };
}

/** A warning for each entry that took nothing. One that several catalogs share may take from any of them. */
export function unusedEntries(entries: Entry[], taking: ReadonlySet<Entry>, batch: Batch | undefined): Problem[] {
  const keyOf = ({ id, include, exclude }: CollectionEntry): string => JSON.stringify([id, include, exclude]);
  const matched = batch?.matched ?? new Set();
  for (const { options } of taking) matched.add(keyOf(options));
  const later = batch?.harvests.slice(batch.index + 1).flatMap(({ collections = [] }) => collections.map(keyOf)) ?? [];
  return entries
    .filter(({ options }) => !matched.has(keyOf(options)) && !later.includes(keyOf(options)))
    .map(({ options: { id, include } }) => {
      const globs = include ? ` (${include.join(", ")})` : "";
      const message = `The entry ${id} of collections${globs} matched no dataset that an earlier entry had not taken.`;
      return warning("NOTHING_MATCHED", "", message);
    });
}
