import { byText } from "../../common/lists.js";
import { foldersBelow } from "../../thredds/names.js";
import { wordsOfPattern } from "./likeness.js";
import { isProject, keyOf, type NameGroup } from "./series.js";

/** What becomes one Collection. */
export interface Product {
  /** The catalog that holds all of it, when it was first found. */
  url: string;
  /** What sets it apart from the other products of that catalog; "" if it has the catalog to itself. */
  part: string;
  /** The keys of its series, which later runs go by. A folder called `**` stands for any folders. */
  series: string[];
  /** Why it is one product, if this run found it. */
  reason?: string;
}

type Named = Pick<NameGroup, "folders" | "pattern">;

const ANY_FOLDERS = "**";

/** In how many folders a pattern must be met before it is taken to be the product's in every folder near them. */
function foldersNeeded(pattern: string): number {
  if (isProject(pattern)) return 1;
  return wordsOfPattern(pattern).length > 0 ? 8 : 40;
}

const sharedFolders = (a: string[], b: string[]): string[] => b.slice(0, b.length - foldersBelow(a, b).length);

/** Which series belongs to which product. Once a series has one, it keeps it. */
export class Products {
  readonly all: Product[];
  readonly #bySeries = new Map<string, Product>();

  constructor(kept: Product[]) {
    this.all = [...kept];
    for (const product of kept) for (const key of product.series) this.#bySeries.set(key, product);
  }

  of({ folders, pattern }: Named): Product | undefined {
    let product = this.#bySeries.get(keyOf({ folders, pattern }));
    for (let depth = folders.length; !product && depth >= 0; depth--)
      product = this.#bySeries.get(keyOf({ folders: [...folders.slice(0, depth), ANY_FOLDERS], pattern }));
    return product;
  }

  /** Adds a series for this run alone, so that the next one judges it again. */
  lend(product: Product, series: Named): void {
    this.#bySeries.set(keyOf(series), product);
  }

  /** @param within the folders that are known to hold the product */
  add(product: Product, series: Named, within: string[]): void {
    const { pattern } = series;
    this.lend(product, series);
    const keys = [...product.series, keyOf(series)];
    const alike = keys.filter((key) => key.split("/").at(-1) === pattern);
    if (alike.length < foldersNeeded(pattern)) {
      product.series = keys.sort(byText);
      return;
    }
    const folders = alike.map((key) => key.split("/").slice(0, -1)).reduce(sharedFolders, within);
    const anywhere = { folders: [...folders, ANY_FOLDERS], pattern };
    this.lend(product, anywhere);
    product.series = [...keys.filter((key) => !alike.includes(key)), keyOf(anywhere)].sort(byText);
  }

  #named(url: string, part: string): Product | undefined {
    return this.all.find((product) => product.url === url && product.part === part);
  }

  /** The product of this name that an earlier run could not be sure of, and so kept no series for. */
  unsure(url: string, part: string): Product | undefined {
    const product = this.#named(url, part);
    return product?.series.length === 0 && product.reason === undefined ? product : undefined;
  }

  create(url: string, part: string, reason: string): Product {
    let free = part;
    for (let count = 2; this.#named(url, free); count++) free = `${part} ${count}`.trim();
    const product = { url, part: free, series: [], reason };
    this.all.push(product);
    return product;
  }
}
