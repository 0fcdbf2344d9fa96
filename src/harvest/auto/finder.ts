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
import { childrenOf, lineOf, type CatalogNode } from "../../thredds/walk.js";
import { differInEdition } from "./editions.js";
import type { Explorer } from "./explorer.js";
import { bondBetween, isInOneFolder, wordsOfPattern, type Bond, type Sampled } from "./likeness.js";
import type { Product, Products } from "./products.js";
import { isOthers, isProject, undatedFolders, WHOLE, type NameGroup } from "./groups.js";

/** Another group near the one that is judged, and why they belong together, if they do. */
interface Neighbour {
  group: NameGroup;
  sampled: Sampled;
  bond?: Bond;
}

/** The highest catalog at which a group has relatives, and all that was met up to there. */
interface Home {
  node: CatalogNode;
  neighbours: Neighbour[];
}

/** The search goes up until so many levels have held only other products. */
const MOST_MISSES = 2;

const REASONS: Record<Bond, string> = {
  folder: "like files in one folder",
  beside: "like files in one folder",
  project: "files of one project",
  variables: "variables of one source",
  members: "members, tiles or views of one source",
  stations: "stations or tracks of one kind",
  names: "folders of files that are named alike",
};

const areOtherEditions = (a: { pattern: string }, b: { pattern: string }): boolean =>
  differInEdition(a.pattern, b.pattern, ["version", "resolution", "level"]);

/** The catalog that is named for a project, such as `CMIP6`, holds all of it, however little it has so far. */
const projectCatalog = ({ node, pattern }: NameGroup): CatalogNode | undefined =>
  lineOf(node).findLast((above) => wordsOf(foldersOf(above).at(-1) ?? "").includes(pattern.toLowerCase()));

function reasonFor({ pattern, node }: NameGroup, home: Home): string {
  if (pattern === WHOLE) return "a GRIB, FMRC or point collection";
  if (isProject(pattern)) return `named as ${pattern} prescribes`;
  const bond = home.neighbours.find((neighbour) => neighbour.bond && REASONS[neighbour.bond] !== REASONS.folder)?.bond;
  const isDated = foldersOf(node).length > undatedFolders(node).length;
  if (bond) return REASONS[bond];
  return isDated ? "like files in dated or numbered folders" : REASONS.folder;
}

/** Whether other products have as much right to a catalog's name. `sst/climatology` takes none from `sst/2020`. */
function sharesHome(group: NameGroup, home: Home): boolean {
  const strangers = home.neighbours.filter(({ bond, group: other }) => !bond && !other.lone);
  const isOwnFolder = undatedFolders(home.node).join("/") === group.folders.join("/");
  const isNamedForIt = group.node !== home.node || group.pattern.includes("{}");
  if (isOwnFolder && isNamedForIt) return strangers.some((stranger) => isInOneFolder(group, stranger.group));
  return strangers.length > 0;
}

/** The runs of three or more small letters in a name, the longest first: `sgpmetE13` and `nsametC1` share `met`. */
function runsIn(name: string): string[] {
  const runs = (name.match(/[a-z]{3,20}/g) ?? []).flatMap((word) =>
    Array.from(word, (_, start) => Array.from(word, (_, end) => word.slice(start, end + 1))).flat(),
  );
  return runs.filter(({ length }) => length >= 3).sort((a, b) => b.length - a.length);
}

/** A few words that a group shares with its relatives, from their names or else their titles. */
function ownWords(own: Sampled, neighbours: Neighbour[], home: string[]): string[] {
  const relatives = neighbours.filter(({ bond }) => bond && bond !== "beside").map(({ sampled }) => sampled);
  const strangers = neighbours.filter(({ bond }) => !bond).map(({ sampled }) => sampled);
  const readers = [
    ({ folders }: Sampled): string[] => foldersBelow(home, folders).flatMap(wordsOf),
    ({ pattern, names }: Sampled): string[] =>
      isOthers(pattern) && wordsOfPattern(pattern).length === 0
        ? sharedWords(names.map(withoutNumbers).map(wordsOfPattern))
        : wordsOfPattern(pattern),
    ({ sample }: Sampled): string[] => wordsOf(sample?.title ?? "").filter((word) => !/^\d+$/.test(word)),
  ];
  const telling = (read: (sampled: Sampled) => string[]): string[] => {
    const [ofRelatives, ofStrangers] = [relatives.map(read), strangers.map(read)];
    return unique(read(own))
      .filter((word) => !isFiller(word) && ofRelatives.every((words) => words.includes(word)))
      .filter((word) => !ofStrangers.every((words) => words.includes(word)));
  };
  const words = readers.map(telling).find((found) => found.length > 0);
  return words?.slice(0, 3) ?? telling(({ folders }) => runsIn(folders.at(-1) ?? "")).slice(0, 1);
}

/** Gives each group its product: that of its nearest relative, or else a new one. */
export class ProductFinder {
  readonly #explorer: Explorer;
  readonly #products: Products;

  constructor(explorer: Explorer, products: Products) {
    this.#explorer = explorer;
    this.#products = products;
  }

  async productOf(group: NameGroup): Promise<Product> {
    return this.#products.of(group) ?? (await this.#judge(group));
  }

  async #judge(group: NameGroup): Promise<Product> {
    const { value: own, failed: unsampled } = await this.#explorer.sampled(group);
    const named = isProject(group.pattern) ? projectCatalog(group) : undefined;
    const levels = group.pattern === WHOLE || named ? [] : lineOf(group.node);
    let home: Home = { node: named ?? group.node, neighbours: [] };
    let [failed, misses] = [unsampled, 0];
    const met: Neighbour[] = [];
    for (const [index, level] of levels.entries()) {
      const around = await this.#explorer.around(group, level, levels[index - 1]);
      const mates = around.value.filter((other) => isInOneFolder(group, other) && !other.lone);
      const mate = group.lone ? mates.find((other) => !areOtherEditions(group, other)) : undefined;
      if (mate) return this.#join(await this.productOf(mate), group, level, !this.#products.isSettled(mate));
      const telling = around.value.filter((other) => !(other.lone && isInOneFolder(group, other) && mates.length > 0));
      const answers = await Promise.all(telling.map((other) => this.#compare(group, own, other)));
      const neighbours = answers.map(({ neighbour }) => neighbour);
      const relatives = neighbours.filter(({ bond }) => bond);
      const known = this.#knownRelative(neighbours);
      if (known) return this.#join(known.product, group, level, failed || !this.#products.isSettled(known.group));
      failed ||= around.failed || answers.some((answer) => answer.failed);
      const isSameFolder = undatedFolders(level).join("/") === undatedFolders(home.node).join("/");
      met.push(...neighbours);
      if (isSameFolder || relatives.length > 0) home = { node: level, neighbours: [...met] };
      else if (neighbours.length > 0 && ++misses >= MOST_MISSES) break;
    }
    const { url, part } = await this.#nameOf(group, own, home);
    const product = this.#renamed(own, met, url, part) ?? this.#products.create(url, part, reasonFor(group, home));
    return this.#join(product, group, home.node, failed);
  }

  /** The first relative that has a product. A file of which little is known does not bridge two that differ. */
  #knownRelative(neighbours: Neighbour[]): { group: NameGroup; product: Product } | undefined {
    const ofStrangers = neighbours.filter(({ bond }) => !bond).map(({ group }) => this.#products.of(group));
    for (const { group, bond } of neighbours) {
      const product = bond && this.#products.of(group);
      if (product && (bond !== "beside" || !ofStrangers.includes(product))) return { group, product };
    }
    return undefined;
  }

  /** The product whose files are gone from a group's folder, if the group is like them or would take their name. */
  #renamed(own: Sampled, neighbours: Neighbour[], url: string, part: string): Product | undefined {
    const present = neighbours
      .filter(({ group }) => isInOneFolder(own, group))
      .map(({ group }) => this.#products.of(group));
    const gone = this.#products
      .keptIn(own.folders)
      .filter((product) => !present.includes(product) && !areOtherEditions(own, { pattern: product.part }));
    const isLike = ({ stored }: Product): boolean => bondBetween(own, { ...own, sample: stored?.() }) === "folder";
    const isNamesake = (product: Product): boolean => product.url === url && product.part === part;
    return gone.find((one) => isLike(one) && isNamesake(one)) ?? gone.find(isLike) ?? gone.find(isNamesake);
  }

  async #compare(group: NameGroup, own: Sampled, other: NameGroup): Promise<{ neighbour: Neighbour; failed: boolean }> {
    const { value: sampled, failed } = await this.#explorer.sampled(other);
    const isOdd = other.lone && isInOneFolder(group, other) && !areOtherEditions(group, other);
    const bond = isOdd ? "beside" : bondBetween(own, sampled);
    return { neighbour: { group: other, sampled, bond }, failed };
  }

  #join(product: Product, group: NameGroup, level: CatalogNode, failed: boolean): Product {
    if (failed) this.#products.lend(product, group);
    else this.#products.add(product, group, undatedFolders(level));
    return product;
  }

  async #nameOf(group: NameGroup, own: Sampled, home: Home): Promise<Pick<Product, "url" | "part">> {
    const top = await this.#aboveDates(home.node);
    const folders = undatedFolders(home.node);
    const below = foldersBelow(undatedFolders(top), folders);
    const { value: listed } = await this.#explorer.folderAt(top);
    const branches = unique(listed ? childrenOf(top, listed).map((child) => undatedFolders(child).join("/")) : []);
    // Where all branches are called `run_#`, that word sets nothing apart.
    const telling = branches.length === 1 && below[0]?.includes("#") ? below.slice(1) : below;
    const part = [
      ...telling.flatMap(wordsOf),
      ...(sharesHome(group, home) ? ownWords(own, home.neighbours, folders) : []),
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
