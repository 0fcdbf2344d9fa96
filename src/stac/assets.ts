import { compact } from "../common/json.js";
import { oneLine } from "../common/text.js";
import type { Access, Dataset } from "../thredds/dataset.js";
import { capabilitiesUrl, ncssUrl, notebookUrl, serviceKind, type ServiceKind } from "../thredds/services.js";
import { safeId } from "./ids.js";
import type { Asset } from "./types.js";

export interface AssetOptions {
  /** `name` keys assets by the catalog's own service names, as TDS2STAC does. */
  assetKeys: "type" | "name";
  services?: string[];
  excludeServices?: string[];
  aggregationUrl?: string;
}

const MEDIA_TYPES: [RegExp, string][] = [
  [/\.(nc[34]?|cdf|netcdf)$/i, "application/netcdf"],
  [/\.(h5|hdf5|he5)$/i, "application/x-hdf5"],
  [/\.(hdf4?|he4)$/i, "application/x-hdf"],
  [/\.gri?b2$/i, "application/wmo-GRIB2"],
  [/\.gri?b1?$/i, "application/wmo-GRIB"],
  [/\.tiff?$/i, "image/tiff"],
  [/\.(txt|md|log)$/i, "text/plain"],
  [/\.csv$/i, "text/csv"],
  [/\.html?$/i, "text/html"],
  [/\.(xml|ncml)$/i, "application/xml"],
  [/\.json$/i, "application/json"],
  [/\.pdf$/i, "application/pdf"],
  [/\.png$/i, "image/png"],
  [/\.jpe?g$/i, "image/jpeg"],
  [/\.zip$/i, "application/zip"],
  [/\.t?gz$/i, "application/gzip"],
  [/\.bz2$/i, "application/x-bzip2"],
  [/\.tar$/i, "application/x-tar"],
];

function fileType({ path, metadata }: Dataset): string {
  const name = path.replace(/\?\w+=.*/, "");
  const declared = /^netcdf/i.test(metadata.dataFormat ?? "") ? "application/netcdf" : "application/octet-stream";
  return MEDIA_TYPES.find(([extension]) => extension.test(name))?.[1] ?? declared;
}

const XML = "application/xml";

const ASSETS: Record<Exclude<ServiceKind, "resolver">, (url: string, dataset: Dataset) => Asset> = {
  http: (href, dataset) => ({ href, type: fileType(dataset), title: "Download", roles: ["data"] }),
  // Clients open the bare URL, and no media type for it is agreed.
  opendap: (href) => ({ href, title: "OPeNDAP", roles: ["data", "opendap"] }),
  dap4: (href) => ({ href, title: "DAP4", roles: ["data", "dap4"] }),
  ncss: (url) => ({ href: ncssUrl(url, "html"), type: "text/html", title: "NetCDF Subset Service", roles: ["subset"] }),
  wms: (url) => ({ href: capabilitiesUrl(url, "WMS"), type: XML, title: "WMS", roles: ["metadata"] }),
  wcs: (url) => ({ href: capabilitiesUrl(url, "WCS"), type: XML, title: "WCS", roles: ["metadata"] }),
  ncml: (href) => ({ href, type: XML, title: "NcML", roles: ["metadata"] }),
  iso: (href) => ({ href, type: XML, title: "ISO 19115-2", roles: ["metadata", "iso-19115"] }),
  uddc: (href) => ({ href, type: "text/html", title: "Metadata score", roles: ["metadata"] }),
  notebook: (url, dataset) => ({
    href: notebookUrl(dataset) ?? url,
    type: "application/x-ipynb+json",
    title: "Jupyter notebook",
    roles: ["example"],
  }),
};

function assetFor(access: Access, dataset: Dataset): Asset {
  const kind = serviceKind(access);
  if (kind && kind !== "resolver") return ASSETS[kind](access.url, dataset);
  const download = /ftp$/i.test(access.type);
  return compact({
    href: access.url,
    type: download ? fileType(dataset) : undefined,
    title: oneLine(access.type) || undefined,
    roles: [download ? "data" : "service"],
  });
}

function typeKey(access: Access): string {
  const kind = serviceKind(access);
  return kind === "ncss" && access.url.includes("/ncss/point/") ? "ncss_point" : (kind ?? safeId(access.type));
}

/** An asset for each service that the options let through. A key that is taken gets a number. */
export function serviceAssets(dataset: Dataset, options: AssetOptions): [string, Asset][] {
  const assets = new Map<string, Asset>();
  const aggregation = dataset.undated && !dataset.size ? options.aggregationUrl : undefined;
  // An aggregation has no file to download, so its service is often not even listed.
  const added = aggregation && !dataset.access.some((access) => serviceKind(access) === "http");
  for (const access of added ? [...dataset.access, { name: "http", type: "HTTPServer", url: "" }] : dataset.access) {
    const key = options.assetKeys === "name" && access.name ? oneLine(access.name) : typeKey(access);
    const listed = (names: string[]): boolean =>
      names.some((name) => name === access.name || [key, access.type.toLowerCase()].includes(name.toLowerCase()));
    if ((options.services && !listed(options.services)) || listed(options.excludeServices ?? [])) continue;
    let free = key;
    for (let count = 2; assets.has(free); count++) free = `${key}_${count}`;
    const replaced = aggregation && serviceKind(access) === "http";
    assets.set(free, replaced ? { href: aggregation, title: "Download", roles: ["data"] } : assetFor(access, dataset));
  }
  return [...assets];
}
