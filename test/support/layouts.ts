/** A server's folders as a table, for judging the product finder without HTTP. */
import { posix } from "node:path";
import { Explorer, folderOf, type Server } from "../../src/harvest/auto/explorer.js";
import { ProductFinder } from "../../src/harvest/auto/finder.js";
import { Products, type Product } from "../../src/harvest/auto/products.js";
import type { Sample } from "../../src/harvest/auto/sample.js";
import { catalogFolders } from "../../src/thredds/names.js";
import { childrenOf, type CatalogNode } from "../../src/thredds/walk.js";

const BASE = "https://server.example/thredds/catalog/";

/** Paths with `{a,b}` for alternatives. In the header, `$1`, `$2` and so on stand for the alternatives chosen. */
export type Layout = Record<string, Header | undefined>;
type Header = {
  kind?: Sample["kind"];
  title?: string;
  variables: string;
  area?: string;
  height?: number;
  spacing?: Sample["spacing"];
  doi?: string;
  project?: string;
};

function expand(path: string, chosen: string[] = []): [string, string[]][] {
  const braces = /\{([^}]*)\}/.exec(path);
  if (!braces) return [[path.replace(/\$(\d)/g, (_, at) => chosen[at - 1]!), chosen]];
  return braces[1]!.split(",").flatMap((choice) => expand(path.replace(braces[0], choice), [...chosen, choice]));
}

function samplesOf(layout: Layout) {
  const files = Object.entries(layout).flatMap(([paths, header]) =>
    expand(paths).map(([path, chosen]) => {
      if (!header) return [path, undefined] as const;
      const filled = JSON.parse(JSON.stringify(header).replace(/\$(\d)/g, (_, at) => chosen[at - 1]!));
      const variables = filled.variables.toLowerCase().split(" ");
      return [path, { kind: "grid", area: "globe", ...filled, variables, variableWords: variables }] as const;
    }),
  );
  return new Map<string, Sample | undefined>(files.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Walks a layout as a harvest does. `down` matches the folders and files that fail. */
export async function findProducts(layout: Layout, { kept = [] as Product[], down = /$^/ } = {}) {
  const samples = samplesOf(layout);
  const asked = { catalogs: 0, headers: 0 };
  const listingOf = (url: string): any => {
    const prefix = url.slice(BASE.length).replace(/catalog.xml$/, "");
    const below = [...samples.keys()].filter((path) => path.startsWith(prefix));
    const folders = new Set(below.flatMap((path) => /^[^/]+(?=\/)/.exec(path.slice(prefix.length)) ?? []));
    return {
      url,
      metadata: {},
      refs: [...folders].map((title) => ({ url: `${BASE}${prefix}${title}/catalog.xml`, title, href: title })),
      datasets: below
        .filter((path) => !path.includes("/", prefix.length))
        .map((path) => ({ path, name: posix.basename(path) })),
    };
  };
  const server: Server = {
    async list({ url }) {
      asked.catalogs += 1;
      return down.test(url) ? { value: undefined, failed: true } : { value: listingOf(url), failed: false };
    },
    async sample({ path }) {
      asked.headers += 1;
      return down.test(path) ? { value: undefined, failed: true } : { value: samples.get(path), failed: false };
    },
  };
  const [explorer, products] = [new Explorer(server), new Products(structuredClone(kept))];
  const finder = new ProductFinder(explorer, products);
  const counts: Record<string, number> = {};
  const visit = async (node: CatalogNode, whole?: Product): Promise<void> => {
    if (down.test(node.url)) return;
    const folder = folderOf(node, listingOf(node.url));
    explorer.remember(node, folder);
    for (const series of folder.groups) {
      const product = whole ?? (await finder.productOf(series));
      if (series.pattern === "**") whole = product;
      const name = `${catalogFolders(product.url).join("/")}${product.part && ` (${product.part})`}`.trim();
      counts[name] = (counts[name] ?? 0) + series.datasets.length;
    }
    for (const child of childrenOf(node, folder)) await visit(child, whole);
  };
  await visit({ url: `${BASE}catalog.xml`, title: "", href: "", level: 0 });
  return { counts, asked, kept: products.all.map(({ url, part, series }) => ({ url, part, series })) };
}
