import type { Dataset } from "../thredds/dataset.js";

const MEDIA_TYPES: [RegExp, string][] = [
  [/\.(nc[34]?|cdf|netcdf)$/i, "application/netcdf"],
  [/\.(h5|hdf5|he5)$/i, "application/x-hdf5"],
  [/\.(hdf4?|he4)$/i, "application/x-hdf"],
  [/\.gri?b2$/i, "application/wmo-GRIB2"],
  [/\.gri?b1?$/i, "application/wmo-GRIB"],
  [/\.tiff?$/i, "image/tiff"],
  [/\.(txt|md|log|cdl|idx|md5|sha\d+)$|^(readme|licen[cs]e|(md5|sha\d+)sums)$/i, "text/plain"],
  [/\.csv$/i, "text/csv"],
  [/\.html?$/i, "text/html"],
  [/\.(xml|ncml)$/i, "application/xml"],
  [/\.json$/i, "application/json"],
  [/\.pdf$/i, "application/pdf"],
  [/\.png$/i, "image/png"],
  [/\.jpe?g$/i, "image/jpeg"],
  [/\.gif$/i, "image/gif"],
  [/\.webp$/i, "image/webp"],
  [/\.zip$/i, "application/zip"],
  [/\.t?gz$/i, "application/gzip"],
  [/\.bz2$/i, "application/x-bzip2"],
  [/\.tar$/i, "application/x-tar"],
];

export const mediaType = (name: string): string | undefined =>
  MEDIA_TYPES.find(([extension]) => extension.test(name))?.[1];

export function fileType({ path, metadata }: Dataset): string {
  const name = path.replace(/\?\w+=.*/, "");
  const declared = /^netcdf/i.test(metadata.dataFormat ?? "") ? "application/netcdf" : "application/octet-stream";
  return mediaType(name) ?? declared;
}
