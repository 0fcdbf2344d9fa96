import { unique } from "../../common/lists.js";
import {
  foldersBelow,
  foldersOf,
  isFiller,
  sharedWords,
  undated,
  withoutNumbers,
  wordsOf,
} from "../../thredds/names.js";
import { lineOf, type CatalogNode } from "../../thredds/walk.js";
import { childrenOf, type Explorer } from "./explorer.js";
import { bondBetween, wordsOfPattern, type Bond, type Sampled } from "./likeness.js";
import type { Product, Products } from "./products.js";
import { isProject, OTHERS, undatedFolders, WHOLE, type NameGroup } from "./series.js";

/** Another series near the one that is judged, and why they belong together, if they do. */
interface Neighbour {
  series: NameGroup;
  sampled: Sampled;
  bond?: Bond;
}

/** The highest catalog at which a series has relatives, and all that was met up to there. */
interface Home {
  node: CatalogNode;
  neighbours: Neighbour[];
}

/** The search goes up until so many levels have held only other products. */
const MOST_MISSES = 2;

const REASONS: Record<Bond, string> = {
  folder: "like files in one folder",
  project: "files of one project",
  variables: "variables of one source",
  members: "members, tiles or views of one source",
  stations: "stations or tracks of one kind",
  names: "folders of files that are named alike",
};

const isInFolderOf = (series: NameGroup, other: NameGroup): boolean =>
  series.folders.join("/") === other.folders.join("/");

/** The catalog that is named for a project, such as `CMIP6`, holds all of it, however little it has so far. */
const projectCatalog = ({ node, pattern }: NameGroup): CatalogNode | undefined =>
  lineOf(node).findLast((above) => wordsOf(foldersOf(above).at(-1) ?? "").includes(pattern.toLowerCase()));

function reasonFor({ pattern, node }: NameGroup, home: Home): string {
  if (pattern === WHOLE) return "a GRIB, FMRC or point collection";
  if (isProject(pattern)) return `named as ${pattern} prescribes`;
  const bond = home.neighbours.find((neighbour) => neighbour.bond && neighbour.bond !== "folder")?.bond;
  const isDated = foldersOf(node).length > undatedFolders(node).length;
  if (bond) return REASONS[bond];
  return isDated ? "like files in dated or numbered folders" : REASONS.folder;
}

/** Whether other products have as much right to a catalog's name. `sst/climatology` takes none from `sst/2020`. */
function sharesHome(series: NameGroup, home: Home): boolean {
  const strangers = home.neighbours.filter(({ bond, series: other }) => !bond && !other.lone);
  const isOwnFolder = undatedFolders(home.node).join("/") === series.folders.join("/");
  const isNamedForIt = series.node !== home.node || series.pattern.includes("{}");
  if (isOwnFolder && isNamedForIt) return strangers.some((stranger) => isInFolderOf(series, stranger.series));
  return strangers.length > 0;
}

/** A few words that a series shares with its relatives, from their names or else their titles. */
function ownWords(own: Sampled, neighbours: Neighbour[], home: string[]): string[] {
  const relatives = neighbours.filter(({ bond }) => bond).map(({ sampled }) => sampled);
  const strangers = neighbours.filter(({ bond }) => !bond).map(({ sampled }) => sampled);
  const readers = [
    ({ folders }: Sampled): string[] => foldersBelow(home, folders).flatMap(wordsOf),
    ({ pattern, names }: Sampled): string[] =>
      pattern === OTHERS ? sharedWords(names.map(withoutNumbers).map(wordsOfPattern)) : wordsOfPattern(pattern),
    ({ sample }: Sampled): string[] => wordsOf(sample?.title ?? "").filter((word) => !/^\d+$/.test(word)),
  ];
  const choices = readers.map((read) =>
    unique(read(own))
      .filter((word) => !isFiller(word) && relatives.every((other) => read(other).includes(word)))
      .filter((word) => !strangers.every((other) => read(other).includes(word))),
  );
  return choices.find((words) => words.length > 0)?.slice(0, 3) ?? [];
}

/** Gives each series its product: that of its nearest relative, or else a new one. */
export class ProductFinder {
  readonly #explorer: Explorer;
  readonly #products: Products;

  constructor(explorer: Explorer, products: Products) {
    this.#explorer = explorer;
    this.#products = products;
  }

  async productOf(series: NameGroup): Promise<Product> {
    return this.#products.of(series) ?? (await this.#judge(series));
  }

  async #judge(series: NameGroup): Promise<Product> {
    const { value: own, failed: unsampled } = await this.#explorer.sampled(series);
    const named = isProject(series.pattern) ? projectCatalog(series) : undefined;
    const levels = series.pattern === WHOLE || named ? [] : lineOf(series.node);
    let home: Home = { node: named ?? series.node, neighbours: [] };
    let [failed, misses] = [unsampled, 0];
    const met: Neighbour[] = [];
    for (const [index, level] of levels.entries()) {
      const around = await this.#explorer.around(series, level, levels[index - 1]);
      const mates = around.value.filter((other) => isInFolderOf(series, other) && !other.lone);
      if (series.lone && mates[0]) return this.#join(await this.productOf(mates[0]), series, level, around.failed);
      const telling = around.value.filter((other) => !(other.lone && isInFolderOf(series, other) && mates.length > 0));
      const answers = await Promise.all(telling.map((other) => this.#compare(series, own, other)));
      const neighbours = answers.map(({ neighbour }) => neighbour);
      const relatives = neighbours.filter(({ bond }) => bond);
      const known = relatives.map((relative) => this.#products.of(relative.series)).find(Boolean);
      if (known) return this.#join(known, series, level, failed);
      failed ||= around.failed || answers.some((answer) => answer.failed);
      const isSameFolder = undatedFolders(level).join("/") === undatedFolders(home.node).join("/");
      met.push(...neighbours);
      if (isSameFolder || relatives.length > 0) home = { node: level, neighbours: [...met] };
      else if (neighbours.length > 0 && ++misses >= MOST_MISSES) break;
    }
    const { url, part } = await this.#nameOf(series, own, home);
    // The same choice a second time is kept, for a neighbour may be closed to us for good.
    const again = this.#products.unsure(url, part);
    if (again) return this.#join(again, series, home.node, unsampled);
    return this.#join(this.#products.create(url, part, reasonFor(series, home)), series, home.node, failed);
  }

  async #compare(
    series: NameGroup,
    own: Sampled,
    other: NameGroup,
  ): Promise<{ neighbour: Neighbour; failed: boolean }> {
    const { value: sampled, failed } = await this.#explorer.sampled(other);
    const bond = other.lone && isInFolderOf(series, other) ? "folder" : bondBetween(own, sampled);
    return { neighbour: { series: other, sampled, bond }, failed };
  }

  #join(product: Product, series: NameGroup, level: CatalogNode, failed: boolean): Product {
    if (failed) this.#products.lend(product, series);
    else this.#products.add(product, series, undatedFolders(level));
    return product;
  }

  async #nameOf(series: NameGroup, own: Sampled, home: Home): Promise<Pick<Product, "url" | "part">> {
    const top = await this.#aboveDates(home.node);
    const folders = undatedFolders(home.node);
    const below = foldersBelow(undatedFolders(top), folders);
    const { value: listed } = await this.#explorer.folderAt(top);
    const branches = unique(listed ? childrenOf(top, listed).map((child) => undatedFolders(child).join("/")) : []);
    // Where all branches are called `run_#`, that word sets nothing apart.
    const telling = branches.length === 1 && below[0]?.includes("#") ? below.slice(1) : below;
    const part = [
      ...telling.flatMap(wordsOf),
      ...(sharesHome(series, home) ? ownWords(own, home.neighbours, folders) : []),
    ];
    return { url: top.url, part: part.join(" ") };
  }

  /** The lowest catalog, from this one up, that is not within one of many that differ only by date. */
  async #aboveDates(node: CatalogNode): Promise<CatalogNode> {
    const { parent } = node;
    if (!parent) return node;
    const top = await this.#aboveDates(parent);
    if (top !== parent || undated(foldersOf(node).at(-1) ?? "top") === "") return top;
    const { value: folder } = await this.#explorer.folderAt(parent);
    const path = undatedFolders(node).join("/");
    const twins = folder ? childrenOf(parent, folder).filter((child) => undatedFolders(child).join("/") === path) : [];
    return twins.length > 1 ? parent : node;
  }
}
