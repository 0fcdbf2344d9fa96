/** What a scan lists and is no dataset: the files that the server writes for itself, and the pieces of a Zarr store. */
import { posix } from "node:path";
import { warning, type Problem } from "../common/errors.js";
import { propertyOf, type CatalogResult, type Dataset, type Listing } from "./dataset.js";
import { catalogFolders } from "./names.js";

const GRIB_INDEX = /\.(gbx\d*|ncx\d*)$/;
const PACKED = /\.(gz|gzip|bz2|zip|Z)$/;
const ZARR_METADATA = /^(\.zgroup|\.zarray|\.zmetadata|zarr\.json)$/;

/** A catalog's author may list a GRIB collection by its index, but then not as a scan does, with a date. */
const isGribIndex = ({ name, path, modified }: Dataset): boolean =>
  GRIB_INDEX.test(path) && (path.includes(".gbx") || (modified !== undefined && name === posix.basename(path)));

const isNamedZarr = (url: string): boolean => /\.zarr$/i.test(catalogFolders(url).at(-1) ?? "");

function isZarr({ url, datasets }: Listing): boolean {
  if (isNamedZarr(url) || datasets.some(({ name }) => ZARR_METADATA.test(name))) return true;
  // Where dot files are hidden, only the names of an array's chunks show it. An axis has the one chunk `0`.
  if (datasets.length === 1 && datasets[0]?.name === "0") return true;
  return datasets.every(({ name }) => /^\d+(\.\d+)+$/.test(name)) && datasets.some(({ name }) => /^[0.]+$/.test(name));
}

/** An entry of a scan that has neither a size nor a date. */
const isFolder = (dataset: Dataset): boolean =>
  dataset.modified === undefined && dataset.size === undefined && dataset.path.endsWith(`/${dataset.name}`);

/** The references to stores: by their names, or as a TDS 5 scan lists one, both as a folder and as a dataset. */
function storesIn(listing: Listing): Set<Listing["refs"][number]> {
  const isScan = propertyOf(listing, "DatasetScan") === "true";
  const folders = new Set(isScan ? listing.datasets.filter(isFolder).map(({ name }) => name) : []);
  return new Set(
    listing.refs.filter(({ url, title }) => folders.has(title) || (/\.zarr/i.test(url) && isNamedZarr(url))),
  );
}

const leftOut = (url: string): Problem => warning("LEFT_OUT", url, `${url} is a Zarr store, which is left out.`);

export interface Selection {
  byPath: (dataset: Dataset) => boolean;
  skips: (ref: Listing["refs"][number]) => boolean;
}

/** A catalog without them. A store is not walked into, and gets one warning. */
export function withoutByProducts(result: CatalogResult, { byPath, skips }: Selection): CatalogResult {
  const { listing, problems } = result;
  if (!listing) return result;
  if (isZarr(listing))
    return { listing: { ...listing, datasets: [], refs: [] }, problems: [...problems, leftOut(listing.url)] };
  // The server unpacks a file beside itself when it is first opened. Whoever selects only the copy wants the copy.
  const packed = listing.datasets.filter((dataset) => PACKED.test(dataset.path) && byPath(dataset));
  const copies = new Set(packed.map(({ path }) => path.replace(PACKED, "")));
  const stores = storesIn(listing);
  const names = new Set([...stores].map(({ title }) => title));
  const isByProduct = (dataset: Dataset): boolean =>
    copies.has(dataset.path) || isGribIndex(dataset) || (names.has(dataset.name) && isFolder(dataset));
  const unskipped = new Set([...stores].filter((ref) => !skips(ref)));
  return {
    listing: {
      ...listing,
      datasets: listing.datasets.filter((dataset) => !isByProduct(dataset)),
      refs: listing.refs.filter((ref) => !unskipped.has(ref)),
    },
    problems: [...problems, ...[...unskipped].map(({ url }) => leftOut(url))],
  };
}
