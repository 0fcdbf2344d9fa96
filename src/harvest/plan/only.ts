/** `--only`: a walk that reads just the listings of some datasets, and takes the catalogs above them from the ledger. */
import { warning, type Problem } from "../../common/errors.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { CatalogResult, Listing } from "../../thredds/dataset.js";
import { catalogFolders } from "../../thredds/names.js";
import { catalogKey, identityOf, splitAccessUrl, viewedDataset } from "../../thredds/urls.js";
import { percentDecode } from "../../common/text.js";
import { hostIn } from "../identity/moves.js";
import type { Batch } from "../options/index.js";

const trimmed = (path: string): string => path.replace(/^(\.?\/)+|\/+$/g, "");

/** A dataset's path, from that path or from the address of its page or of a service. */
function pathIn(given: string): string {
  if (!/^https?:\/\//.test(given)) return trimmed(given);
  return trimmed(
    viewedDataset(given) ?? percentDecode(splitAccessUrl(given)?.path ?? URL.parse(given)?.pathname ?? ""),
  );
}

/** A path and the folders above it, up to "". */
const prefixesOf = (path: string): string[] =>
  path === "" ? [""] : [path, ...prefixesOf(path.slice(0, Math.max(path.lastIndexOf("/"), 0)))];

const folderOf = (key: string): string => catalogFolders(`http://${key}`).join("/");

export class Only {
  readonly #ledger: Ledger;
  readonly #paths: Set<string>;
  /** The folders that lead to them. */
  readonly #folders: Set<string>;
  /** The keys of the known catalogs that hold them, or that are nearest to where they will be. */
  readonly #holders = new Set<string>();
  /** Those keys, and the keys of the catalogs above. */
  readonly #way = new Set<string>();
  readonly #found: Set<string>;

  /** @param found what the command's earlier harvests have found, which this one adds to */
  constructor(ledger: Ledger, given: string[], found = new Set<string>()) {
    this.#ledger = ledger;
    this.#found = found;
    this.#paths = new Set(given.map(pathIn));
    this.#folders = new Set([...this.#paths].flatMap(prefixesOf));
    const known = new Map(ledger.listings.keys().map((key) => [folderOf(key), key]));
    for (const path of this.#paths) for (const key of this.#holdersOf(path, known)) this.#holders.add(key);
    for (const holder of this.#holders) this.#addWayTo(holder);
  }

  #addWayTo(key: string): void {
    this.#way.add(key);
    const parent = this.#ledger.listings.get(key)?.parent;
    if (parent && !this.#way.has(parent)) this.#addWayTo(parent);
  }

  /** @param known catalogs by their folders */
  #holdersOf(path: string, known: Map<string, string>): string[] {
    const { datasets, source } = this.#ledger;
    const identity = identityOf(hostIn(source), path);
    const own = datasets.rowsOf(identity).flatMap(({ isOurs, listing }) => (isOurs && listing ? listing : []));
    if (own.length > 0) {
      this.#found.add(path);
      return own;
    }
    const beside = known.has(path) ? [] : datasets.listingsBeside(identity);
    const above = prefixesOf(path).flatMap((folder) => known.get(folder) ?? []);
    return beside.length > 0 ? beside : above.slice(0, 1);
  }

  #isNamed(path: string): boolean {
    return prefixesOf(path).some((prefix) => this.#paths.has(prefix));
  }

  skips(url: string): boolean {
    const key = catalogKey(url);
    return !this.#way.has(key) && !this.#folders.has(folderOf(key)) && !this.#isNamed(folderOf(key));
  }

  /** A catalog as it was last read, if it only leads the way. */
  recall(url: string): CatalogResult | undefined {
    const listing = this.#ledger.listings.outlineOf(url);
    if (!listing || this.#isNamed(folderOf(catalogKey(url)))) return undefined;
    const isHolder = [url, listing.url].some((address) => this.#holders.has(catalogKey(address)));
    return isHolder ? undefined : { listing: { ...listing, isRecalled: true }, problems: [] };
  }

  /** To be called for every listing that was read. */
  note({ datasets }: Listing): void {
    for (const { path } of datasets)
      for (const prefix of prefixesOf(trimmed(path))) if (this.#paths.has(prefix)) this.#found.add(prefix);
  }

  /** After the command's last harvest: a warning for each path that none of them has. */
  unmatched(batch: Batch | undefined): Problem[] {
    if (batch && batch.index < batch.harvests.length - 1) return [];
    return [...this.#paths]
      .filter((path) => !this.#found.has(path))
      .map((path) => warning("NOTHING_MATCHED", "", `--only "${path}" is not the path of a dataset that is listed.`));
  }
}
