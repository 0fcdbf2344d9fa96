import { groupBy, isDefined, unique } from "../../common/lists.js";
import { writtenName } from "../../stac/collection-title.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { childrenOf, type CatalogNode } from "../../thredds/walk.js";
import type { Sampled } from "./likeness.js";
import type { Sample } from "./sample.js";
import { isFeatureCollection, isProject, keyOf, groupsIn, undatedFolders, WHOLE, type NameGroup } from "./groups.js";

/** An answer that a passing failure may have spoilt. Nothing that rests on one is kept beyond the run. */
export interface Explored<T> {
  value: T;
  failed: boolean;
}

/** How the server is asked. */
export interface Server {
  /** A catalog with only the data files that the filters let through; nothing if it may not or cannot be read. */
  list: (node: CatalogNode) => Promise<Explored<Listing | undefined>>;
  sample: (dataset: Dataset) => Promise<Explored<Sample | undefined>>;
}

/** What is remembered of a catalog. */
export interface Folder extends Pick<Listing, "name" | "metadata" | "refs"> {
  groups: NameGroup[];
}

/** Of more sub-catalogs than this, only the first, the last and the nearest are looked into. */
const MOST_BRANCHES = 12;
/** How many catalogs are read in search of a branch's files. */
const MOST_READS = 16;
/** How many files of a group are tried for a sample. */
const MOST_TRIES = 3;

const pathOf = (node: CatalogNode): string => undatedFolders(node).join("/");

/** How much of one name is in another, from 0 to 1, by their runs of three letters. */
function resemblance(name = "", other = ""): number {
  if (name === other) return 1;
  const runs = Array.from({ length: name.length - 2 }, (_, at) => name.slice(at, at + 3));
  return runs.filter((run) => other.includes(run)).length / (runs.length + 1);
}

/** The title that a person gave a catalog, or the one that it is a date of. */
function headingOf(node: CatalogNode): string | undefined {
  const own = writtenName(node.url, [node.title]);
  return own ?? (node.parent && pathOf(node.parent) === pathOf(node) ? headingOf(node.parent) : undefined);
}

export function folderOf(node: CatalogNode, listing: Listing): Folder {
  const { name, metadata, refs, datasets } = listing;
  if (!isFeatureCollection(listing)) return { name, metadata, refs, groups: groupsIn(node, datasets) };
  const whole = { node, folders: undatedFolders(node), pattern: WHOLE, lone: false, datasets };
  return { name, metadata, refs, groups: [whole] };
}

/** The sub-catalogs that stand for all but the one at `url`: of those that differ only by date, the first and last. */
function branchesBeside(children: CatalogNode[], url: string | undefined): CatalogNode[] {
  const groups = [...groupBy(children, pathOf).values()];
  const at = groups.findIndex((group) => group.some((child) => child.url === url));
  const isWanted = (index: number): boolean =>
    groups.length <= MOST_BRANCHES || index < 3 || index === groups.length - 1 || Math.abs(index - at) <= 2;
  return groups
    .filter((_, index) => isWanted(index))
    .flatMap((group) => unique([group[0], group.at(-1)]))
    .filter(isDefined)
    .filter((child) => child.url !== url);
}

/** Looks around a group for others to compare it with, asking the server as little as it can. */
export class Explorer {
  readonly #server: Server;
  readonly #walked = new WeakMap<CatalogNode, Folder>();
  readonly #read = new Map<string, Promise<Explored<Folder | undefined>>>();
  readonly #samples = new Map<string, Promise<Explored<Sampled>>>();

  constructor(server: Server) {
    this.#server = server;
  }

  /** Spares reading a catalog that the walk has read. */
  remember(node: CatalogNode, folder: Folder): void {
    this.#walked.set(node, withFewFiles(folder));
  }

  folderAt(node: CatalogNode): Promise<Explored<Folder | undefined>> {
    const walked = this.#walked.get(node);
    if (walked) return Promise.resolve({ value: walked, failed: false });
    const read =
      this.#read.get(node.url) ??
      this.#server.list(node).then(({ value, failed }) => ({
        value: value && withFewFiles(folderOf(node, value)),
        failed,
      }));
    this.#read.set(node.url, read);
    return read;
  }

  /** The groups of a catalog, and one or more from each of its branches but the one that leads to `group`. */
  async around(group: NameGroup, level: CatalogNode, branch: CatalogNode | undefined): Promise<Explored<NameGroup[]>> {
    const { value: folder, failed } = await this.folderAt(level);
    if (!folder) return { value: [], failed };
    const branches = branchesBeside(childrenOf(level, folder), branch?.url);
    const found = await Promise.all(branches.map((child) => this.#firstGroups(child, group)));
    const all = [...folder.groups, ...found.flatMap(({ value }) => value)];
    return { value: all.filter((other) => keyOf(other) !== keyOf(group)), failed: found.some((one) => one.failed) };
  }

  /** Goes down a branch to its first files, by the folders whose names are most like those of `like`. */
  async #firstGroups(top: CatalogNode, like: NameGroup): Promise<Explored<NameGroup[]>> {
    const due = [top];
    const lone: NameGroup[] = [];
    let failed = false;
    for (let reads = 0, node = due.pop(); node && reads < MOST_READS; reads++, node = due.pop()) {
      const answer = await this.folderAt(node);
      failed ||= answer.failed;
      if (!answer.value) continue;
      const { groups } = answer.value;
      if (groups.some((one) => !one.lone)) {
        const namesakes = groups.filter(({ pattern }) => pattern === like.pattern);
        return { value: namesakes.length > 0 ? namesakes : groups.slice(0, MOST_TRIES), failed };
      }
      lone.push(...groups);
      const depth = undatedFolders(node).length;
      const likeness = (child: CatalogNode): number => resemblance(undatedFolders(child)[depth], like.folders[depth]);
      const children = childrenOf(node, answer.value).map((child) => ({ child, likeness: likeness(child) }));
      const likest = children.sort((a, b) => b.likeness - a.likeness).slice(0, MOST_TRIES);
      due.push(...likest.map(({ child }) => child).reverse());
    }
    return { value: lone.slice(0, 1), failed };
  }

  sampled(group: NameGroup): Promise<Explored<Sampled>> {
    const sampled = this.#samples.get(keyOf(group)) ?? this.#takeSample(group);
    this.#samples.set(keyOf(group), sampled);
    return sampled;
  }

  async #takeSample({ node, folders, pattern, datasets }: NameGroup): Promise<Explored<Sampled>> {
    const names = datasets.slice(0, MOST_TRIES).map(({ name }) => name);
    const named = { folders, pattern, names, heading: headingOf(node) };
    let failed = false;
    let unplaced: Sample | undefined;
    const isToldByName = pattern === WHOLE || isProject(pattern);
    for (const dataset of isToldByName ? [] : datasets.slice(0, MOST_TRIES)) {
      const answer = await this.#server.sample(dataset);
      const sample = answer.failed ? undefined : answer.value;
      if (sample && sample.kind !== "unplaced") return { value: { ...named, sample }, failed: false };
      unplaced ??= sample;
      failed ||= answer.failed;
    }
    return { value: { ...named, sample: unplaced }, failed };
  }
}

const withFewFiles = (folder: Folder): Folder => ({
  ...folder,
  groups: folder.groups.map((group) => ({ ...group, datasets: group.datasets.slice(0, MOST_TRIES) })),
});
