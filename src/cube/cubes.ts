/** The stage that writes kerchunk references for the series of a finished tree. Start reading here. */
import { join } from "node:path";
import { warning, type Problem } from "../common/errors.js";
import { objectOf } from "../common/json.js";
import { DatasetClient } from "../describe/documents.js";
import { Hints } from "../describe/hints.js";
import type { HttpClient } from "../net/client.js";
import { CUBES, cubeAssetsIn } from "../stac/cubes.js";
import type { Asset } from "../stac/types.js";
import type { Dataset } from "../thredds/dataset.js";
import { sourcesIn } from "../tree/checksums.js";
import { CUBES_FILE, type TreeFiles } from "../tree/files.js";
import { readNode } from "../tree/read-node.js";
import { openTree, type Tree } from "../tree/read-tree.js";
import { followLinks, walkTree } from "../tree/walk-tree.js";
import type { XmlLimits } from "../xml/parse.js";
import type { DescribedSequence } from "./asset.js";
import { Cache, removeCache } from "./cache.js";
import { CandidateFiles } from "./candidates.js";
import { listCubes, removeCube, writeCube, type CollectionFile } from "./collection.js";
import { cubesOf, type Sequence } from "./join.js";
import { readChanged, type ReadOptions } from "./read.js";
import { notInCube, sequencesIn } from "./sequences.js";

/** What the stage shares with the harvest before it. */
interface Harvest {
  files: TreeFiles;
  /** The key of the start URL. The client's logins are for that server, so other Collections are left alone. */
  source: string;
  /** The identities of a Collection's datasets that could not be described, for a reason that may pass. */
  undescribed: (collection: string) => string[];
  http: HttpClient;
  settings: XmlLimits & { concurrency: number; signal?: AbortSignal };
  report: (problem: Problem) => void;
}

interface Run {
  tree: Tree;
  /** Absent when the server cannot be asked. */
  reading?: ReadOptions;
  report: (problem: Problem) => void;
}

async function collectionsOf(tree: Tree): Promise<CollectionFile[]> {
  const collections: CollectionFile[] = [];
  await followLinks(
    tree,
    async ({ path, from }, descend) => {
      const node = from?.rel === "item" ? undefined : await readNode(tree, path);
      if (!node || "failure" in node) return;
      if (node.document["type"] === "Collection") collections.push({ path, document: node.document });
      else await descend(node.links);
    },
    {},
  );
  return collections;
}

export class CubeStage {
  readonly #harvest: Harvest;
  readonly #files: TreeFiles;
  readonly #cache: Cache;
  #isNeeded = true;

  constructor(harvest: Harvest) {
    this.#harvest = harvest;
    this.#files = harvest.files;
    this.#cache = new Cache(join(harvest.files.dir, CUBES_FILE));
  }

  /** Takes note of each listing, as the harvest reads it. */
  list(datasets: Dataset[]): void {
    this.#cache.list(datasets);
  }

  /**
   * Brings the cubes up to date with the tree and the server.
   *
   * @returns how many the tree has now; nothing if no Collection is to have any
   */
  async update(): Promise<{ cubes?: number }> {
    const { http, settings, report } = this.#harvest;
    const hints = new Hints();
    const client = (): DatasetClient => new DatasetClient(http, settings, hints);
    const reading = { client, concurrency: 2 * settings.concurrency, signal: settings.signal };
    await this.#updateAll({ tree: openTree(this.#files.dir), reading, report });
    return this.#isNeeded ? { cubes: this.#cache.written().length } : {};
  }

  /** After a run that failed: takes the files that are known to have changed out of their cubes, with no request. */
  async withdraw(): Promise<void> {
    if (this.#cache.hasChangedFiles())
      await this.#updateAll({ tree: openTree(this.#files.dir), report: () => undefined });
  }

  close(): void {
    this.#cache.db.close();
    if (!this.#isNeeded) removeCache(join(this.#files.dir, CUBES_FILE));
  }

  async #updateAll(run: Run): Promise<void> {
    const collections = await collectionsOf(run.tree);
    for (const collection of collections) {
      const sources = sourcesIn(collection.document);
      if (collection.document[CUBES] !== true) listCubes(this.#files, collection, [], this.#cache);
      else if (sources.length === 0 || sources.includes(this.#harvest.source)) await this.#updateOne(collection, run);
    }
    for (const { path, collection } of this.#cache.written()) {
      if (!this.#files.exists(collection)) removeCube(this.#files, path, this.#cache);
    }
    const wanted = collections.filter(({ document }) => document[CUBES] === true).map(({ path }) => path);
    this.#cache.keepOnly(wanted);
    this.#isNeeded = wanted.length > 0;
  }

  async #updateOne(collection: CollectionFile, { tree, reading, report }: Run): Promise<void> {
    const [files, cache, { path }] = [this.#files, this.#cache, collection];
    const candidates = new CandidateFiles(cache);
    await walkTree({ ...tree, root: path }, (item, at) => candidates.add(item, at.path), { signal: reading?.signal });
    const hadCubes = cubeAssetsIn(collection.document).length > 0;
    const isCacheLost = hadCubes && !cache.written().some((row) => row.collection === path);
    const newest = cache.newest();
    candidates.settle(path);
    const { unread = 0, failed = [] } = reading ? await readChanged(path, candidates, cache, reading, report) : {};
    if (isCacheLost && unread > 0 && cache.newest() === newest) return;
    // One variable must not run ahead of another by a night's luck, or their cube would fall in two.
    const undescribed = this.#harvest.undescribed(String(collection.document["id"]));
    for (const [url, missing] of hadCubes ? candidates.waiting(failed, undescribed, newest) : []) {
      cache.forget("url = ?", url);
      report(warning("CUBE_UNREAD", url, `${url} is in no cube yet: it waits for ${missing}, of the same time.`));
    }
    for (const { url, reason } of candidates.all()) if (reason) report(notInCube(url, reason));

    const sequences = candidates
      .series()
      .flatMap((series) => sequencesIn(series, candidates.members(series), cache, report));
    const described = (sequence: Sequence): DescribedSequence => {
      const item = files.read(candidates.itemOf(sequence.files[0]?.id ?? 0));
      return [sequence, objectOf(item?.["properties"])];
    };
    const assets: Asset[] = [];
    for (const cube of cubesOf(sequences)) assets.push(await writeCube(files, path, cube.map(described), cache));
    listCubes(files, collection, assets, cache);
  }
}
