import { groupBy, isDefined, unique } from "../../common/lists.js";
import { writtenName } from "../../stac/collection-title.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import type { CatalogNode } from "../../thredds/walk.js";
import type { Sampled } from "./likeness.js";
import type { Sample } from "./sample.js";
import { isFeatureCollection, isProject, keyOf, seriesIn, undatedFolders, WHOLE, type NameGroup } from "./series.js";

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
  series: NameGroup[];
}

/** Of more sub-catalogs than this, only the first, the last and the nearest are looked into. */
const MOST_BRANCHES = 12;
/** How many catalogs are read in search of a branch's files. */
const MOST_READS = 16;
/** How many files of a series are tried for a sample. */
const MOST_TRIES = 3;

const pathOf = (node: CatalogNode): string => undatedFolders(node).join("/");

/** The title that a person gave a catalog, or the one that it is a date of. */
function headingOf(node: CatalogNode): string | undefined {
  const own = writtenName(node.url, [node.title]);
  return own ?? (node.parent && pathOf(node.parent) === pathOf(node) ? headingOf(node.parent) : undefined);
}

export function folderOf(node: CatalogNode, listing: Listing): Folder {
  const { name, metadata, refs, datasets } = listing;
  if (!isFeatureCollection(listing)) return { name, metadata, refs, series: seriesIn(node, datasets) };
  const whole = { node, folders: undatedFolders(node), pattern: WHOLE, lone: false, datasets };
  return { name, metadata, refs, series: [whole] };
}

export const childrenOf = (parent: CatalogNode, { refs }: Folder): CatalogNode[] =>
  refs.map((ref) => ({ ...ref, level: parent.level + 1, parent }));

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

/** Looks around a series for others to compare it with, asking the server as little as it can. */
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

  /** The series of a catalog, and one or more from each of its branches but the one that leads to `series`. */
  async around(series: NameGroup, level: CatalogNode, branch: CatalogNode | undefined): Promise<Explored<NameGroup[]>> {
    const { value: folder, failed } = await this.folderAt(level);
    if (!folder) return { value: [], failed };
    const branches = branchesBeside(childrenOf(level, folder), branch?.url);
    const found = await Promise.all(branches.map((child) => this.#firstSeries(child, series)));
    const all = [...folder.series, ...found.flatMap(({ value }) => value)];
    return { value: all.filter((other) => keyOf(other) !== keyOf(series)), failed: found.some((one) => one.failed) };
  }

  /** Goes down a branch to its first files, by folders with the names of those of `like` where it has them. */
  async #firstSeries(top: CatalogNode, like: NameGroup): Promise<Explored<NameGroup[]>> {
    const due = [top];
    const lone: NameGroup[] = [];
    let failed = false;
    for (let reads = 0, node = due.pop(); node && reads < MOST_READS; reads++, node = due.pop()) {
      const answer = await this.folderAt(node);
      failed ||= answer.failed;
      if (!answer.value) continue;
      const { series } = answer.value;
      if (series.some((one) => !one.lone)) {
        const namesakes = series.filter(({ pattern }) => pattern === like.pattern);
        return { value: namesakes.length > 0 ? namesakes : series.slice(0, MOST_TRIES), failed };
      }
      lone.push(...series);
      const children = childrenOf(node, answer.value);
      const depth = undatedFolders(node).length;
      const parallel = children.find((child) => undatedFolders(child)[depth] === like.folders[depth]);
      due.push(...unique([parallel ?? [], children.slice(0, MOST_TRIES)].flat()).reverse());
    }
    return { value: lone.slice(0, 1), failed };
  }

  sampled(series: NameGroup): Promise<Explored<Sampled>> {
    const sampled = this.#samples.get(keyOf(series)) ?? this.#takeSample(series);
    this.#samples.set(keyOf(series), sampled);
    return sampled;
  }

  async #takeSample({ node, folders, pattern, datasets }: NameGroup): Promise<Explored<Sampled>> {
    const names = datasets.slice(0, MOST_TRIES).map(({ name }) => name);
    const named = { folders, pattern, names, heading: headingOf(node) };
    let failed = false;
    const isToldByName = pattern === WHOLE || isProject(pattern);
    for (const dataset of isToldByName ? [] : datasets.slice(0, MOST_TRIES)) {
      const answer = await this.#server.sample(dataset);
      if (answer.value && !answer.failed) return { value: { ...named, sample: answer.value }, failed: false };
      failed ||= answer.failed;
    }
    return { value: named, failed };
  }
}

const withFewFiles = (folder: Folder): Folder => ({
  ...folder,
  series: folder.series.map((series) => ({ ...series, datasets: series.datasets.slice(0, MOST_TRIES) })),
});
