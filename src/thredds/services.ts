import { remembering } from "../common/remember.js";
import { encodeSegments } from "../common/text.js";
import type { Access, Dataset } from "./dataset.js";
import { withQuery } from "./urls.js";

const KINDS = ["http", "opendap", "dap4", "wms", "wcs", "ncss", "ncml", "iso", "uddc", "notebook", "resolver"] as const;

/** What a service does, whatever its administrator called it. */
export type ServiceKind = (typeof KINDS)[number];

const BY_TYPE = new Map<string, ServiceKind>([
  ...KINDS.map((kind): [string, ServiceKind] => [kind, kind]),
  ["httpserver", "http"],
  ["dods", "opendap"],
  ["netcdfsubset", "ncss"],
  ["netcdfsubsetgrid", "ncss"],
  ["netcdfsubsetpoint", "ncss"],
  ["netcdfserver", "ncss"],
  ["jupyternotebook", "notebook"],
]);

const kindOfType = remembering((type) => BY_TYPE.get(type.trim().toLowerCase()));

export const serviceKind = ({ type }: Pick<Access, "type">): ServiceKind | undefined => kindOfType(type);

export const accessTo = (dataset: Dataset, kind: ServiceKind): Access[] =>
  dataset.access.filter((access) => serviceKind(access) === kind);

/** Adds to a URL's path, before any query. */
export const withSuffix = (url: string, suffix: string): string => url.replace(/\?|$/, (mark) => suffix + mark);

export const ncssUrl = (url: string, page: "xml" | "html"): string =>
  withSuffix(url.replace(/\/(dataset|pointDataset)\.(html|xml)(?=\?|$)/, ""), `/dataset.${page}`);

/** Hyrax lists a ready-made capabilities URL; a TDS lists the bare endpoint. */
export const capabilitiesUrl = (url: string, service: "WMS" | "WCS"): string =>
  /[?&]request=getcapabilities/i.test(url)
    ? url
    : withQuery(url, `service=${service}&version=${service === "WMS" ? "1.3.0" : "1.0.0"}&request=GetCapabilities`);

/** An OGC endpoint without the parameters of any one request. */
export function ogcEndpoint(url: string): string {
  const [path = "", query = ""] = url.split("?");
  const kept = query.split("&").filter((pair) => pair && !/^(service|version|request)=/i.test(pair));
  return kept.length > 0 ? `${path}?${kept.join("&")}` : path;
}

/** The URL of the XML or text document in which a service describes a dataset. */
export function documentUrl(access: Access): string {
  switch (serviceKind(access)) {
    case "dap4":
      return withSuffix(access.url, ".dmr.xml");
    case "ncss":
      return ncssUrl(access.url, "xml");
    case "wms":
      return capabilitiesUrl(access.url, "WMS");
    case "wcs":
      return capabilitiesUrl(access.url, "WCS");
    default:
      return access.url;
  }
}

/** A TDS 5 notebook takes the dataset's ID and its catalog, not the `urlPath` that the access URL ends in. */
export function notebookUrl({ id, catalog }: Dataset): string | undefined {
  const [, context, path] = /^(.*?:\/\/[^/]+.*?)\/catalog\/([^?]*\.xml)/.exec(catalog) ?? [];
  if (id === undefined || context === undefined || path === undefined) return undefined;
  const query = `catalog=${path.replaceAll("+", "%2B").replaceAll("&", "%26")}&filename=default_viewer.ipynb`;
  return `${context}/notebook/${encodeSegments(id)}?${query}`;
}
