/** Tells the files that are data from those that go with data: checksums, READMEs, indexes and quicklooks. */
import type { Dataset, Sidecar } from "../../thredds/dataset.js";
import { stemOf } from "../../thredds/names.js";
import { accessTo } from "../../thredds/services.js";
import { datasetPage } from "../../thredds/urls.js";

const CHECKSUM =
  /\.(md5|sha\d*|cksum|crc|sig)(sums?)?(\.txt)?$|(^|[._-])((md5|sha\d*|check)_?sums?|md5|sha\d+)([._-][^.]*)?(\.(txt|lst|csv))?$/i;
const INDEX =
  /\.(idx|inv|index|gbx\d|ncx\d?|dmrpp)$|^(index|contents|manifest|file_?list|ls-lr)(\.(txt|csv|json|xml))?$/i;
const NOTE =
  /((^|[\d._-])(read_?me|change_?log|release_?notes)|^(licen[cs]e|copying|changes|citation))([._ -][^.]*)?(\.(txt|1st|cff))?$/i;
const DOCUMENT = /\.(pdf|docx?|odt|rtf|md|rst|html?)$/i;
const IMAGE = /\.(png|jpe?g|gif|webp|svg)$/i;
const PREVIEW = /quick_?look|thumb|preview|browse|overview|logo/i;
const TEXT = /\.(xml|json|ya?ml|cdl|txt|log|met)$/i;
const ARRAY_FORMAT = /\.(nc[34]?|cdf|ncml|h5|hdf\d?|he\d|gri?b\d?)(\.(gz|bz2|z))?$/i;

/** Folders that hold what goes with the data beside them. */
export const isSidecarFolder = (name: string): boolean =>
  /^(quick_?looks?|browse|previews?|thumbnails?|thumbs|plots|figures|checksums|md5|docs?|documentation)$/i.test(name);

/** The role that a file would have as an asset, and whether its name alone shows that it is no data. */
function roleOf(name: string): { role: Sidecar["role"]; sure: boolean } | undefined {
  if (ARRAY_FORMAT.test(name)) return undefined;
  if (CHECKSUM.test(name)) return { role: "checksum", sure: true };
  if (INDEX.test(name)) return { role: "index", sure: true };
  if (NOTE.test(name) || DOCUMENT.test(name)) return { role: "documentation", sure: true };
  if (IMAGE.test(name)) return { role: /thumb/i.test(name) ? "thumbnail" : "overview", sure: false };
  return TEXT.test(name) ? { role: "metadata", sure: false } : undefined;
}

const fileName = ({ name, path }: Dataset): string => (path.includes("?") ? name : (path.split("/").at(-1) ?? name));
const dateIn = (name: string): string | undefined => /\d{6,}/.exec(name.replace(/(?<=\d)[-_T](?=\d)/g, ""))?.[0];

/** The names of the data file that a sidecar may be named after, the likeliest first. */
function ownerNames(name: string, role: Sidecar["role"]): string[] {
  const stem = name.replace(/\.[^.]+$/, "");
  const shorter = stem.replace(/[._-][a-z][a-z0-9]*$/i, "");
  const date = role === "overview" || role === "thumbnail" ? dateIn(name) : undefined;
  return [stem, shorter, ...(date ? [`/${date}`] : [])];
}

/** Finds data files by name, by stem, or by a date that only one of them has. */
function indexOwners(data: Dataset[]): Map<string, Dataset | undefined> {
  const owners = new Map<string, Dataset | undefined>();
  for (const dataset of data) {
    const name = fileName(dataset);
    const date = dateIn(name);
    if (date) owners.set(`/${date}`, owners.has(`/${date}`) ? undefined : dataset);
    if (!owners.has(stemOf(name))) owners.set(stemOf(name), dataset);
    owners.set(name, dataset);
  }
  return owners;
}

/** Where a catalog lies. */
export interface Setting {
  /** Whether it is a folder such as `quicklooks`, or in one. */
  inSidecarFolder: boolean;
  hasFolders: boolean;
}

export interface Sorted {
  /** The data files, each with its own sidecars. */
  data: Dataset[];
  /** The sidecars that are no one file's. */
  shared: Sidecar[];
  /** The entries that are not data. */
  sidecars: Dataset[];
  /** The addresses of those from `nearby` that found their file. */
  taken: string[];
}

/**
 * Sorts the files of a catalog. Text and images are data unless they go with other files.
 *
 * @param nearby the files of folders such as `quicklooks`, beside this catalog or one above it
 */
export function sortFiles(datasets: Dataset[], nearby: Dataset[], { inSidecarFolder, hasFolders }: Setting): Sorted {
  const roles = new Map([...datasets, ...nearby].map((dataset) => [dataset, roleOf(fileName(dataset))]));
  const sorted: Sorted = { data: [], shared: [], sidecars: [], taken: [] };
  if (![...roles.values()].some(Boolean)) return { ...sorted, data: datasets };
  const arrays = datasets.filter((dataset) => !roles.get(dataset));
  const owners = indexOwners(arrays);
  const plain = indexOwners(datasets.filter((dataset) => roles.get(dataset)?.sure === false));
  const attached = new Map<Dataset, Sidecar[]>();
  const listed = new Set(datasets);
  for (const [dataset, kind] of roles) {
    if (!kind) continue;
    const name = fileName(dataset);
    const sidecar = { name, role: kind.role, href: accessTo(dataset, "http")[0]?.url ?? datasetPage(dataset) };
    const owner = ownerNames(name, kind.role)
      .map(
        (candidate) => owners.get(candidate) ?? (kind.sure && arrays.length === 0 ? plain.get(candidate) : undefined),
      )
      .find(Boolean);
    if (owner) attached.set(owner, [...(attached.get(owner) ?? []), sidecar]);
    if (!listed.has(dataset)) {
      if (owner) sorted.taken.push(sidecar.href);
      continue;
    }
    const isOddOneOut = arrays.length > 0 && (kind.role !== "metadata" || !dateIn(name));
    const isPicture = kind.role !== "metadata" && !dateIn(name) && (hasFolders || PREVIEW.test(name));
    const isShared = !owner && (kind.sure || inSidecarFolder || isOddOneOut || isPicture);
    if (isShared) sorted.shared.push(sidecar);
    if (isShared || owner) sorted.sidecars.push(dataset);
  }
  const notData = new Set(sorted.sidecars);
  sorted.data = datasets
    .filter((dataset) => !notData.has(dataset))
    .map((dataset) => (attached.has(dataset) ? { ...dataset, sidecars: attached.get(dataset) } : dataset));
  return sorted;
}
