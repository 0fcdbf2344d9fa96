/** The shape of a catalog tree as TDS2STAC tells it: its depth, and its collections at a depth. */
import type { Dataset, Listing } from "./dataset.js";
import { datasetView, viewedDataset } from "./urls.js";
import type { CatalogNode, Visit } from "./walk.js";

/** The catalog whose collection takes the datasets of `node`, at a `depth`. */
export const catalogAtDepth = (node: CatalogNode, depth: number): CatalogNode =>
  node.level > depth && node.parent ? catalogAtDepth(node.parent, depth) : node;

/** What stands for the files that lie beside a catalog's references: the view of a lone one, else the catalog. */
function looseUrl(url: string, { datasets, refs }: Listing): string {
  const [only] = datasets;
  return only && datasets.length === 1 && refs.length > 0 ? datasetView(url, only.id ?? only.path) : url;
}

/** The URL that names the collection of this catalog. Above `depth`, it holds only the loose files. */
export const namingUrl = (node: CatalogNode, listing: Listing, depth: number): string =>
  node.level < depth ? looseUrl(node.url, listing) : node.url;

/** A catalog's URL as TDS2STAC puts it together, with no encoding and no clean-up. Its ids depend on that. */
function joinedUrl({ href, parent, url }: CatalogNode): string {
  if (!parent || href.startsWith("http")) return href;
  return href.startsWith("/") ? new URL(url).origin + href : joinedUrl(parent).replace(/[^/]*$/, "") + href;
}

/** The same for a URL that is the catalog's own, or the view of a lone file in it. */
export function asWritten(node: CatalogNode, url: string): string {
  return url === node.url ? joinedUrl(node) : `${joinedUrl(node)}?dataset=${viewedDataset(url)}`;
}

/** A catalog and all below it, without the datasets themselves. */
export interface CatalogTree {
  node: CatalogNode;
  url: string;
  name: string;
  /** Those listed here, and not met before. */
  datasets: number;
  /** Where the loose files are, if there are both files and references. */
  loose?: string;
  unread?: true;
  children: CatalogTree[];
}

export interface DepthCollection {
  node: CatalogNode;
  url: string;
  /** The leaves below it; none if it is one itself. */
  sources: string[];
  datasets: number;
}

/** Gives a function that adds each visit of a walk to a tree, and returns the top of that tree. */
export function treeGrower(): (visit: Visit & { selected: Dataset[] }) => CatalogTree | undefined {
  const trees = new Map<CatalogNode | undefined, CatalogTree>();
  return ({ node, listing, selected }) => {
    const tree: CatalogTree = {
      node,
      url: node.url,
      name: node.title || listing?.name || node.url,
      datasets: selected.length,
      children: [],
    };
    if (!listing) tree.unread = true;
    else if (listing.refs.length > 0 && tree.datasets > 0) tree.loose = looseUrl(node.url, listing);
    trees.get(node.parent)?.children.push(tree);
    trees.set(node, tree);
    return trees.values().next().value;
  };
}

const readable = ({ children }: CatalogTree): CatalogTree[] => children.filter(({ unread }) => !unread);

export const depthOf = (tree: CatalogTree): number =>
  readable(tree).reduce((depth, below) => Math.max(depth, 1 + depthOf(below)), 0);

export const countDatasets = (tree: CatalogTree): number =>
  tree.children.reduce((sum, below) => sum + countDatasets(below), tree.datasets);

const isLeaf = (tree: CatalogTree): boolean => tree.children.length === 0 && tree.loose === undefined;

const leavesOf = (tree: CatalogTree): string[] =>
  isLeaf(tree) ? [tree.url] : [...readable(tree).flatMap(leavesOf), ...(tree.loose ? [tree.loose] : [])];

/** The collections at a depth, each dataset in exactly one. Loose files come after their sibling catalogs. */
export function collectionsAt(tree: CatalogTree, depth: number): DepthCollection[] {
  if (isLeaf(tree)) return [{ node: tree.node, url: tree.url, sources: [], datasets: tree.datasets }];
  if (depth === 0) return [{ node: tree.node, url: tree.url, sources: leavesOf(tree), datasets: countDatasets(tree) }];
  const loose = tree.loose ? [{ node: tree.node, url: tree.loose, sources: [], datasets: tree.datasets }] : [];
  return [...readable(tree).flatMap((below) => collectionsAt(below, depth - 1)), ...loose];
}
