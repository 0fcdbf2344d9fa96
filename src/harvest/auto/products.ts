import { byText } from "../../common/lists.js";
import { sharedStart, withoutNumbers } from "../../thredds/names.js";
import { wordsOfPattern } from "./likeness.js";
import { isOthers, isProject, keyOf, type NameGroup } from "./groups.js";
import type { Sample } from "./sample.js";

/** What becomes one Collection. */
export interface Product {
  /** The catalog that holds all of it, when it was first found. */
  url: string;
  /** What sets it apart from the other products of that catalog; "" if it has the catalog to itself. */
  part: string;
  /** The keys of its groups, which later runs go by. A folder called `**` stands for any folders. */
  series: string[];
  /** Why it is one product, if this run found it. */
  reason?: string;
  /** What one of its Items tells, if it is from an earlier run. */
  stored?: () => Sample | undefined;
}

type Named = Pick<NameGroup, "folders" | "pattern">;

const ANY_FOLDERS = "**";

/** In how many folders a pattern must be met before it is taken to be the product's in every folder near them. */
function foldersNeeded(pattern: string): number {
  if (isProject(pattern)) return 1;
  return wordsOfPattern(pattern).length > 0 ? 8 : 40;
}

/** Which group belongs to which product. Once a group has one, it keeps it. */
export class Products {
  readonly all: Product[];
  readonly #byGroup = new Map<string, Product>();
  readonly #lent = new Set<string>();

  constructor(kept: Product[]) {
    this.all = [...kept];
    for (const product of kept) for (const key of product.series) this.#byGroup.set(key, product);
  }

  /** An earlier release kept no number in a pattern, and its products keep all that they had. */
  of({ folders, pattern }: Named): Product | undefined {
    return (
      this.#find(folders, pattern) ?? (isOthers(pattern) ? undefined : this.#find(folders, withoutNumbers(pattern)))
    );
  }

  #find(folders: string[], pattern: string): Product | undefined {
    let product = this.#byGroup.get(keyOf({ folders, pattern }));
    for (let depth = folders.length; !product && depth >= 0; depth--)
      product = this.#byGroup.get(keyOf({ folders: [...folders.slice(0, depth), ANY_FOLDERS], pattern }));
    return product;
  }

  /** Adds a group for this run alone, so that the next one judges it again. */
  lend(product: Product, group: Named): void {
    this.#byGroup.set(keyOf(group), product);
    this.#lent.add(keyOf(group));
  }

  /** Whether the choice for a group is kept, so that another may rest on it. */
  isSettled(group: Named): boolean {
    return !this.#lent.has(keyOf(group));
  }

  /** @param within the folders that are known to hold the product */
  add(product: Product, group: Named, within: string[]): void {
    const { pattern } = group;
    this.#byGroup.set(keyOf(group), product);
    const keys = [...product.series, keyOf(group)];
    const alike = keys.filter((key) => key.split("/").at(-1) === pattern);
    if (alike.length < foldersNeeded(pattern)) {
      product.series = keys.sort(byText);
      return;
    }
    const folders = alike.map((key) => key.split("/").slice(0, -1)).reduce(sharedStart, within);
    const anywhere = { folders: [...folders, ANY_FOLDERS], pattern };
    this.#byGroup.set(keyOf(anywhere), product);
    product.series = [...keys.filter((key) => !alike.includes(key)), keyOf(anywhere)].sort(byText);
  }

  #named(url: string, part: string): Product | undefined {
    return this.all.find((product) => product.url === url && product.part === part);
  }

  /** Those of earlier runs that had files in some folders. */
  keptIn(folders: string[]): Product[] {
    const prefix = keyOf({ folders, pattern: "" });
    const isThere = (key: string): boolean => key.startsWith(prefix) && !key.includes("/", prefix.length);
    return this.all.filter(({ reason, series }) => reason === undefined && series.some(isThere));
  }

  create(url: string, part: string, reason: string): Product {
    let free = part;
    for (let count = 2; this.#named(url, free); count++) free = `${part} ${count}`.trim();
    const product = { url, part: free, series: [], reason };
    this.all.push(product);
    return product;
  }
}
