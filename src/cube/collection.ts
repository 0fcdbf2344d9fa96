// Writes the cubes of one Collection, and lists them among its assets. A harvest keeps those as it keeps any edit.
import { rmSync } from "node:fs";
import { join, posix } from "node:path";
import { objectOf, recordOf, type JsonObject } from "../common/json.js";
import { unique } from "../common/lists.js";
import { VERSION } from "../common/package.js";
import { CUBES_FOLDER, cubeAssetsIn, withCubes } from "../stac/cubes.js";
import { safeId } from "../stac/ids.js";
import type { Asset } from "../stac/types.js";
import { chunksOf, type TreeFiles } from "../tree/files.js";
import { hrefTo, parentText } from "../tree/layout.js";
import { scanLinks } from "../tree/scan-links.js";
import { assemble, chunksIn, referencesText } from "./assemble.js";
import { cubeAsset, type DescribedSequence } from "./asset.js";
import type { Cache } from "./cache.js";
import type { Sequence } from "./join.js";
import { digestOf, fieldNames, isSame } from "./layout.js";

/** Beyond this, JSON takes a reader seconds to parse and much memory to hold. */
const MOST_JSON_CHUNKS = 200_000;

export interface CollectionFile {
  /** Of its `collection.json`. */
  path: string;
  document: JsonObject;
}

/** Writes a cube's references, unless they are there already. */
export async function writeCube(
  files: TreeFiles,
  collection: string,
  cube: DescribedSequence[],
  cache: Cache,
): Promise<Asset> {
  const sequences = cube.map(([sequence]) => sequence);
  const [first] = sequences;
  const isParquet = chunksIn(sequences) > MOST_JSON_CHUNKS;
  const subject = safeId(first ? (fieldNames(first.layout)[0] ?? "") : "").slice(0, 40);
  const name = `${CUBES_FOLDER}/${subject}_${first?.key.slice(0, 8)}.${isParquet ? "parq" : "json"}`;
  const path = posix.join(posix.dirname(collection), name);
  const idsOf = (sequence: Sequence): number[] => sequence.files.map(({ id }) => id);
  const state = (): string =>
    digestOf([VERSION, sequences.map(idsOf), files.stamp(isParquet ? `${path}/.zmetadata` : path)]);
  if (cache.written().find((row) => row.path === path)?.digest !== state()) {
    // It is noted first, so that it is tidied away even if the run dies before it is listed.
    cache.noteWritten(path, collection, "");
    const group = assemble(sequences, cache);
    if (isParquet) await (await import("./parquet.js")).writeParquet(files.dir, path, group);
    else files.writePieces(path, referencesText(group));
    cache.noteWritten(path, collection, state());
  }
  return cubeAsset(hrefTo(name), isParquet, cube, cache);
}

/** A cube keeps its key for as long as it lasts, also as Parquet. A new one takes the first that is free. */
function withKeys(assets: Asset[], document: JsonObject): [string, Asset][] {
  const stem = (href: string): string => href.replace(/\.\w+$/, "");
  const former = new Map(cubeAssetsIn(document).map(([key, href]) => [stem(href), key]));
  const ours = new Set(former.values());
  const taken = new Set(Object.keys(objectOf(document["assets"])).filter((key) => !ours.has(key)));
  for (const { href } of assets) taken.add(former.get(stem(href)) ?? "");
  return assets.map((asset) => {
    let key = former.get(stem(asset.href)) ?? "cube";
    for (let count = 2; !former.has(stem(asset.href)) && taken.has(key); count++) key = `cube_${count}`;
    taken.add(key);
    return [key, asset];
  });
}

export function removeCube(files: TreeFiles, path: string, cache: Cache): void {
  rmSync(join(files.dir, path), { recursive: true, force: true });
  // This takes the folders that are left empty.
  files.remove(path);
  cache.noteWritten(path, "", undefined);
}

/** Makes these the Collection's cubes, and only then removes the references of any others. */
export function listCubes(files: TreeFiles, { path, document }: CollectionFile, assets: Asset[], cache: Cache): void {
  const next = withCubes(document, recordOf(withKeys(assets, document)));
  if (!isSame(next, document)) {
    files.writePieces(path, parentText({ ...next, links: [] }, scanLinks(chunksOf(join(files.dir, path)))));
  }
  const pathOf = (href: string): string => posix.join(posix.dirname(path), href);
  const kept = new Set(assets.map(({ href }) => pathOf(href)));
  const written = cache
    .written()
    .filter(({ collection }) => collection === path)
    .map((row) => row.path);
  for (const old of unique([...written, ...cubeAssetsIn(document).map(([, href]) => pathOf(href))])) {
    if (!kept.has(old)) removeCube(files, old, cache);
  }
}
