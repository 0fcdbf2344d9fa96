import { posix } from "node:path";
import { compact, isText, objectOf } from "../common/json.js";
import { oneLine, percentDecode } from "../common/text.js";
import type { Description } from "../describe/description.js";
import type { Access, Dataset, Sidecar } from "../thredds/dataset.js";
import { capabilitiesUrl, ncssUrl, notebookUrl, serviceKind, type ServiceKind } from "../thredds/services.js";
import { withQuery } from "../thredds/urls.js";
import { safeId } from "./ids.js";
import { fileType, mediaType } from "./media-types.js";
import { FILE_NAME, type Asset } from "./types.js";
import { canServe, hasInt64, isBeyondDap2, isPointSubset, isTdsDap2, isUnreadable } from "./working-services.js";

export interface AssetOptions {
  /** `name` keys assets by the catalog's own service names, as TDS2STAC does. */
  assetKeys: "type" | "name";
  services?: string[];
  excludeServices?: string[];
  aggregationUrl?: string;
}

const XML = "application/xml";

/** Left to guess, xarray picks its engine by the look of the address and by what is installed. */
const forXarray = (): Partial<Asset> => ({ "xarray:open_kwargs": { engine: "netcdf4" } });

const ASSETS: Record<Exclude<ServiceKind, "resolver">, (url: string, dataset: Dataset) => Asset> = {
  http: (href, dataset) => ({ href, type: fileType(dataset), title: "Download", roles: ["data"] }),
  // Clients open the bare URL, and no media type for it is agreed.
  opendap: (href) => ({ href, title: "OPeNDAP", roles: ["data", "opendap"], ...forXarray() }),
  // Without the fragment, netCDF-C speaks DAP2 to any address. Without checksums, it takes in silence the values
  // that a TDS before 5.9 garbles.
  dap4: (url) => ({
    href: `${withQuery(url, "dap4.checksum=true")}#dap4`,
    title: "DAP4",
    roles: ["data", "dap4"],
    ...forXarray(),
  }),
  ncss: (url) => ({
    href: ncssUrl(url, "html"),
    type: "text/html",
    title: isPointSubset(url) ? "NetCDF Subset Service for points" : "NetCDF Subset Service",
    roles: ["subset"],
  }),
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

function assetFor(access: Access, dataset: Dataset, description: Description): Asset {
  const kind = serviceKind(access);
  if (kind === "opendap" && hasInt64(description) && !isTdsDap2(access.url)) return ASSETS.dap4(access.url, dataset);
  if (kind && kind !== "resolver") return ASSETS[kind](access.url, dataset);
  const download = /ftp$/i.test(access.type);
  return compact({
    href: access.type.toLowerCase() === "cdmremote" ? withQuery(access.url, "req=header") : access.url,
    type: download ? fileType(dataset) : undefined,
    title: oneLine(access.type) || undefined,
    roles: [download ? "data" : "service"],
  });
}

function typeKey(access: Access): string {
  const kind = serviceKind(access);
  return kind === "ncss" && isPointSubset(access.url) ? "ncss_point" : (kind ?? safeId(access.type));
}

function freeKey(assets: ReadonlyMap<string, Asset>, key: string): string {
  let free = key;
  for (let count = 2; assets.has(free); count++) free = `${key}_${count}`;
  return free;
}

/**
 * A way for xarray into a netCDF file that has no DAP service, or that DAP2 cannot serve. netCDF-C reads a download only if its href says so,
 * and the download's own href stays bare, since programs take file names from it.
 */
function byteRangeAsset(assets: ReadonlyMap<string, Asset>, description: Description): Asset | undefined {
  const download = isUnreadable(description) ? undefined : assets.get("http");
  const lacksDap = isBeyondDap2(description) || !(assets.has("opendap") || assets.has("dap4"));
  if (!lacksDap || !download?.type || !/netcdf|hdf5/.test(download.type)) return undefined;
  const href = `${download.href}#mode=bytes`;
  return { href, type: download.type, title: "netCDF by byte ranges", roles: ["byte-ranges"], ...forXarray() };
}

/** An asset for each service that can serve the dataset and that the options let through. A key that is taken gets a number. */
export function serviceAssets(dataset: Dataset, description: Description, options: AssetOptions): [string, Asset][] {
  const assets = new Map<string, Asset>();
  const aggregation = dataset.undated && !dataset.size ? options.aggregationUrl : undefined;
  // An aggregation has no file to download, so its service is often not even listed.
  const added = aggregation && !dataset.access.some((access) => serviceKind(access) === "http");
  for (const access of added ? [...dataset.access, { name: "http", type: "HTTPServer", url: "" }] : dataset.access) {
    const key = options.assetKeys === "name" && access.name ? oneLine(access.name) : typeKey(access);
    const listed = (names: string[]): boolean =>
      names.some((name) => name === access.name || [key, access.type.toLowerCase()].includes(name.toLowerCase()));
    if ((options.services && !listed(options.services)) || listed(options.excludeServices ?? [])) continue;
    const replaced = aggregation && serviceKind(access) === "http";
    if (!replaced && !canServe(access, dataset, description)) continue;
    assets.set(
      freeKey(assets, key),
      replaced ? { href: aggregation, title: "Download", roles: ["data"] } : assetFor(access, dataset, description),
    );
  }
  const byteRanges = options.assetKeys === "type" ? byteRangeAsset(assets, description) : undefined;
  if (byteRanges) assets.set(freeKey(assets, "netcdf"), byteRanges);
  return [...assets];
}

const SIDECARS: { role: Sidecar["role"]; key: string; title: string; roles: string[] }[] = [
  { role: "checksum", key: "checksum", title: "Checksums", roles: ["metadata", "checksum"] },
  { role: "index", key: "index", title: "Index", roles: ["metadata", "index"] },
  { role: "documentation", key: "documentation", title: "Documentation", roles: ["metadata"] },
  { role: "metadata", key: "metadata", title: "Metadata", roles: ["metadata"] },
  { role: "overview", key: "quicklook", title: "Quicklook", roles: ["overview"] },
  { role: "thumbnail", key: "quicklook", title: "Quicklook", roles: ["thumbnail"] },
];

export function sidecarAssets(sidecars: Sidecar[]): [string, Asset][] {
  const assets = new Map<string, Asset>();
  for (const { name, href, role } of sidecars) {
    const kind = SIDECARS.find((candidate) => candidate.role === role);
    if (!kind) continue;
    const [type, title] = [mediaType(name.split("/").at(-1) ?? name), oneLine(`${kind.title}: ${name}`)];
    assets.set(
      freeKey(assets, kind.key),
      compact({ href, type, title, roles: [...kind.roles], [FILE_NAME]: oneLine(name) }),
    );
  }
  return [...assets];
}

/** The sidecars that some assets were made of. Those of an older tree have only their address to name them. */
export function sidecarsIn(assets: unknown): Sidecar[] {
  return Object.entries(objectOf(assets)).flatMap(([key, asset]): Sidecar[] => {
    const { href, roles, [FILE_NAME]: name } = objectOf(asset);
    const kind = SIDECARS.find((one) => one.key === key.replace(/_\d+$/, "") && String(roles) === String(one.roles));
    if (!kind || !isText(href)) return [];
    return [{ name: isText(name) ? name : percentDecode(posix.basename(href)), role: kind.role, href }];
  });
}
