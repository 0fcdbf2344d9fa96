import { posix } from "node:path";
import { groupBy } from "../../common/lists.js";
import { percentDecode } from "../../common/text.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { foldersOf, hasDate, undated } from "../../thredds/names.js";
import type { CatalogNode } from "../../thredds/walk.js";
import { editionsIn, withTellingNumbers } from "./editions.js";

/** Files that differ only by numbers, in folders that differ only by dates. A product is made of whole groups. */
export interface NameGroup {
  /** The catalog in which it was met. */
  node: CatalogNode;
  /** Its folders, less their dates. */
  folders: string[];
  /** Its files' names, with `#` for numbers and `{}` for the name of a folder; or `OTHERS`, `WHOLE` or a project. */
  pattern: string;
  /** It is one file with no date in its name, such as a land mask, which says little about its neighbours. */
  lone: boolean;
  /** Its files in that catalog. */
  datasets: Dataset[];
}

/** The files of a folder that form no group of their own. Any edition in their names follows it, as in `* v2`. */
const OTHERS = "*";
export const isOthers = (pattern: string): boolean => pattern === OTHERS || pattern.startsWith(`${OTHERS} `);
/** All that a TDS feature collection lists, in its own catalog and below. */
export const WHOLE = "**";

/** A folder with more kinds of name than this is one archive of many variables or stations. */
const MOST_PATTERNS = 30;
/** A catalog that is written by hand may list many products side by side. */
const MOST_ENTRIES = 100;

/** The file names that each project's data reference syntax prescribes. */
const PROJECTS = {
  CORDEX: /^[^_]+_[A-Z]{3,5}-\d+i?_[^_]+_[^_]+_r\d+i\d+p\d+(f\d+)?_.*\.nc4?$/,
  CMIP6: /^([^_]+_){4}(s\d+-)?r\d+i\d+p\d+f\d+(_g[a-z\d]+)?(_[\d-]+(clim)?)?\.nc4?$/,
  CMIP5: /^([^_]+_){4}r\d+i\d+p\d+(_[\d-]+(clim)?)?\.nc4?$/,
};

export const isProject = (pattern: string): boolean => Object.hasOwn(PROJECTS, pattern);

export const undatedFolders = (node: CatalogNode): string[] => foldersOf(node).map(undated).filter(Boolean);

export const keyOf = ({ folders, pattern }: Pick<NameGroup, "folders" | "pattern">): string =>
  [...folders, pattern].join("/");

const COLLECTION_VIEW =
  /(\/(TwoD|Best|TP|MRC|MRUTC|MRUTP|MRSTC|MRSTP)(\/[^/]+)?|\/[^/]+_(best\.ncd|fmrc\.ncd|fc\.cdmr))$/;

/** Whether a catalog is that of a GRIB, FMRC or point collection: it lists a view of all that lies below it. */
export function isFeatureCollection({ url, datasets }: Listing): boolean {
  const address = percentDecode(url);
  return datasets
    .slice(0, 5)
    .some(({ path }) => COLLECTION_VIEW.test(path) && address.includes(`/${path.replace(COLLECTION_VIEW, "")}/`));
}

const fileOf = ({ path }: Dataset): string => posix.basename(path.replace(/\?\w+=.*/, ""));
const isHandWritten = (dataset: Dataset): boolean => dataset.name !== fileOf(dataset);
const escaped = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, ".");

/** Gives the pattern of each dataset of a catalog. */
export function patternsIn(node: CatalogNode): (dataset: Dataset) => string {
  const folders = foldersOf(node);
  const named = folders.filter((folder) => folder.length > 1 && undated(folder) === folder);
  const alternatives = named.toSorted((a, b) => b.length - a.length).map(escaped);
  const folderName = new RegExp(`(?<![a-z])(${alternatives.join("|") || "(?!)"})((?<=\\d)|(?![a-z]))`, "gi");
  const isQuery = node.url.includes("?");
  const own = `/${folders.join("/")}`;
  return (dataset) => {
    const file = isQuery ? dataset.name.replaceAll("/", " ") : fileOf(dataset);
    const project = Object.entries(PROJECTS).find(([, syntax]) => syntax.test(file));
    if (project) return project[0];
    const pattern = withTellingNumbers(file.replace(folderName, "{}"));
    const directory = posix.dirname(`/${dataset.path}`).replace(/^\/+/, "/");
    if (isQuery || directory === "/" || own.endsWith(directory)) return pattern;
    // A catalog that is no scan may list files of many directories.
    return [...directory.split("/").map(undated).filter(Boolean), pattern].join(":");
  };
}

/** Sorts the data files of a catalog into groups, in the order in which they are listed. */
export function groupsIn(node: CatalogNode, datasets: Dataset[]): NameGroup[] {
  const folders = undatedFolders(node);
  const groups = [...groupBy(datasets, patternsIn(node))];
  const inDateFolder = undated(foldersOf(node).at(-1) ?? "top") === "";
  const recurs = (files: Dataset[]): boolean =>
    files.length > 1 || files.some((file) => hasDate(file.name) || isHandWritten(file));
  const recurring = groups.filter(([pattern, files]) => recurs(files) || isProject(pattern) || groups.length === 1);
  const most = datasets.every(isHandWritten) ? MOST_ENTRIES : MOST_PATTERNS;
  const apart = new Map<string, Dataset[]>(recurring.length > most ? [] : recurring);
  const others = groups.filter(([pattern]) => !apart.has(pattern)).flatMap(([, files]) => files);
  for (const [pattern, files] of groupBy(others, ({ name }) => [OTHERS, ...editionsIn(name)].join(" ")))
    apart.set(pattern, files);
  return [...apart].map(([pattern, files]) => {
    const lone = !recurs(files) && !isProject(pattern) && !(inDateFolder && groups.length === 1);
    return { node, folders, pattern, lone, datasets: files };
  });
}
