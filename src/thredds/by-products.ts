/** What a scan lists and is no dataset: the files that the server writes for itself, and the pieces of a Zarr store. */
import { posix } from "node:path";
import { warning, type Problem } from "../common/errors.js";
import type { CatalogResult, Dataset, Listing } from "./dataset.js";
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
  // Where dot files are hidden, only the names of an array's chunks show it.
  return datasets.every(({ name }) => /^\d+(\.\d+)+$/.test(name)) && datasets.some(({ name }) => /^[0.]+$/.test(name));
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
  const datasets = listing.datasets.filter((dataset) => !copies.has(dataset.path) && !isGribIndex(dataset));
  const stores = new Set(listing.refs.filter((ref) => /\.zarr/i.test(ref.url) && isNamedZarr(ref.url) && !skips(ref)));
  return {
    listing: { ...listing, datasets, refs: listing.refs.filter((ref) => !stores.has(ref)) },
    problems: [...problems, ...[...stores].map(({ url }) => leftOut(url))],
  };
}
