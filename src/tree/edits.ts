/** Tells a person's edits of a Catalog or a Collection from what was generated, and carries them over. */
import { posix } from "node:path";
import { isObject, listOf, own, type JsonObject } from "../common/json.js";
import { unique } from "../common/lists.js";
import type { Link } from "../stac/types.js";
import { Baseline, baselineIn, checksumsOf, DERIVED } from "./checksums.js";
import { linksIn } from "./read-tree.js";

const REQUIRED = ["id", "description", "license"];

/**
 * What a document was generated as. It says so itself, unless it is older than the checksums.
 *
 * @param bases what the ledger remembers. There are several if the file may hold any of them.
 */
export function baselinesOf(document: JsonObject, bases: JsonObject[]): Baseline[] {
  const stated = baselineIn(document);
  return stated ? [stated] : bases.map((base) => new Baseline(checksumsOf(base)));
}

export const isEdited = (document: JsonObject, bases: JsonObject[]): boolean =>
  !baselinesOf(document, bases).some(({ checksums }) => checksums === checksumsOf(document));

/** A member that differs from every baseline was changed by a person, and stays. So does its removal. */
function mergeFields(generated: JsonObject, onDisk: JsonObject, baselines: Baseline[], within: string[]): JsonObject {
  const top = within.length === 0;
  const merge = (key: string): unknown => {
    const fresh = own(generated, key);
    const found = own(onDisk, key);
    const path = [...within, key];
    const unedited = baselines.some((baseline) => baseline.had(path, found));
    if (unedited || (top && DERIVED.includes(key))) return fresh;
    if (found === undefined) return top && REQUIRED.includes(key) ? fresh : undefined;
    return top && isObject(found) && isObject(fresh) ? mergeFields(fresh, found, baselines, path) : found;
  };
  const keys = unique([...Object.keys(generated), ...Object.keys(onDisk)]);
  const merged = keys.map((key): [string, unknown] => [key, merge(key)]);
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}

/** A document has one root and one parent, wherever an adopted file said they were. */
const isUpward = ({ rel }: Link): boolean => rel === "root" || rel === "parent";
const keyOf = ({ rel, href }: Link): string => `${rel} ${posix.normalize(href)}`;

function mergeLinks(generated: JsonObject, onDisk: JsonObject, baselines: Baseline[]): Link[] {
  const isOurs = (link: Link): boolean =>
    isUpward(link) || baselines.some((baseline) => baseline.listed("links", link));
  const theirs = linksIn(onDisk).filter((link) => !isOurs(link));
  // With nothing to compare with, a link that we make too is taken for an older one of ours.
  const edited = new Map((baselines.length > 0 ? theirs : []).map((link) => [keyOf(link), link]));
  const fresh = new Set(linksIn(generated).map(keyOf));
  return [
    ...linksIn(generated).map((link) => edited.get(keyOf(link)) ?? link),
    ...theirs.filter((link) => !fresh.has(keyOf(link))),
  ];
}

/**
 * Carries a person's edits over to a newly generated Catalog or Collection.
 *
 * @param asked fields that an option sets: a new value there beats an older edit
 */
export function keepEdits(
  generated: JsonObject,
  onDisk: JsonObject,
  baselines: Baseline[],
  asked: string[],
): JsonObject {
  const extensions = (document: JsonObject): unknown[] => listOf(document["stac_extensions"]);
  const added = extensions(onDisk).filter(
    (url) => !baselines.some((baseline) => baseline.listed("stac_extensions", url)),
  );
  const newlyAsked = asked.filter((key) => !baselines.some((baseline) => baseline.had([key], generated[key])));
  return {
    ...mergeFields(generated, onDisk, baselines.length > 0 ? baselines : [new Baseline("")], []),
    ...Object.fromEntries(newlyAsked.map((key) => [key, generated[key]])),
    stac_extensions: unique([...extensions(generated), ...added]),
    links: mergeLinks(generated, onDisk, baselines),
  };
}

/** The fields and links of a document that are as they were generated. */
export function withoutEdits(document: JsonObject, baseline: Baseline): JsonObject & { links: Link[] } {
  const fields = Object.entries(document).filter(([key, value]) => baseline.had([key], value));
  return { ...Object.fromEntries(fields), links: linksIn(document).filter((link) => baseline.listed("links", link)) };
}
