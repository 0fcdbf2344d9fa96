import { ENDPOINTS, listingXml, viewXml } from "./catalog.js";
import { das, dds, ddx, dods } from "./dap2.js";
import { dap, dmr } from "./dap4.js";
import { iso, ncml, ncss, wcs, wms } from "./documents.js";
import { isGrid } from "./extent.js";
import { SERVICES, type Archive, type SampleFile, type SampleVariable, type Service } from "./model.js";
import { netcdf } from "./netcdf.js";

export interface Answer {
  status: number;
  type: string;
  body: string | Buffer;
  headers?: Record<string, string>;
}

export interface Site {
  archive: Archive;
  /** The path that all addresses start with. */
  context: string;
  /** An older TDS, whose DAP4 is to be imitated: that of 4.6 is a stub, and that of 5.8 gives wrong values. */
  version?: "4.6" | "5.8";
}

const xml = (body: string): Answer => ({ status: 200, type: "application/xml;charset=UTF-8", body });
const plain = (body: string, status = 200): Answer => ({ status, type: "text/plain", body });
const page = (title: string, status = 200): Answer => ({
  status,
  type: "text/html",
  body: `<!DOCTYPE html>\n<html><body><h1>${title}</h1></body></html>`,
});
const binary = (body: Buffer): Answer => ({ status: 200, type: "application/octet-stream", body });
const DAP2_ERROR = { "content-description": "dods-error" };
const dap2Error = (status: number, message: string): Answer => ({
  ...plain(`Error {\n    code = ${status};\n    message = "${message}";\n};\n`, status),
  headers: DAP2_ERROR,
});
/** A TDS sends a DAP4 error with status 200. */
const dap4Error = (status: number, message: string): Answer =>
  xml(`<Error httpcode="${status}"><Message>${message}</Message></Error>`);
const ogcError = (status: number, message: string): Answer => ({
  ...xml(`<ServiceExceptionReport><ServiceException>${message}</ServiceException></ServiceExceptionReport>`),
  status,
});
const NOT_FOUND = plain("Not found", 404);
const CRASH = page("HTTP Status 500 – Internal Server Error", 500);

const UNREADABLE = "java.io.IOException: not a valid CDM file.";
const IF_UNREADABLE: Partial<Record<Service, Answer>> = {
  odap: dap2Error(500, UNREADABLE),
  dap4: dap4Error(400, UNREADABLE),
  ncss: plain(UNREADABLE, 500),
  wcs: ogcError(400, "Unknown problem"),
  wms: CRASH,
  ncml: CRASH,
  iso: CRASH,
};
const IF_NO_GRID: Partial<Record<Service, Answer>> = {
  wms: ogcError(400, "The dataset has no grids"),
  wcs: ogcError(400, "Unknown problem"),
  ncss: NOT_FOUND,
};

/** The error that a service gives for a file whatever it is asked, although the catalog lists the service. */
function lastingError(file: SampleFile, service: Service): Answer | undefined {
  if (file.fault === "forbidden") return service === "wms" ? CRASH : page("Forbidden", 403);
  if (file.fault === "unreadable") return IF_UNREADABLE[service];
  if (service === "odap" && file.variables.some(({ type }) => type === "int64"))
    return dap2Error(500, "NcDDS Variable data type = long");
  return isGrid(file) ? undefined : IF_NO_GRID[service];
}

function catalog(archive: Archive, path: string, url: URL, context: string): Answer {
  const [, folder = "", form] = /^(?:(.*)\/)?catalog\.(xml|html)$/.exec(path) ?? [];
  const viewed = url.searchParams.get("dataset");
  const [file, listing] = viewed === null ? [undefined, archive.list(folder)] : [archive.find(viewed)];
  const body = file ? viewXml(file, context) : listing && listingXml(folder, listing, context);
  return !form || !body ? NOT_FOUND : form === "html" ? page("Catalog") : xml(body);
}

function opendap(file: SampleFile, suffix: string, url: URL): Answer {
  if (suffix === ".dds") return plain(dds(file));
  if (suffix === ".das") return plain(das(file));
  if (suffix === ".ddx") return plain(ddx(file));
  if (suffix === ".html") return page("Data access form");
  if (suffix !== ".dods") return dap2Error(400, "Bad request");
  if (Object.values(file.dimensions).includes(0)) return { ...plain("", 500), headers: DAP2_ERROR };
  const data = dods(file, url.search.slice(1));
  return data ? binary(data) : dap2Error(400, "Bad request");
}

function withoutUnsigned(variable: SampleVariable): SampleVariable {
  const { _Unsigned: _, ...attributes } = variable.attributes;
  return { ...variable, attributes };
}

function dap4(given: SampleFile, suffix: string, url: URL, version: Site["version"]): Answer {
  if (version === "4.6") return plain("Capabilities page not supported");
  const file = version === "5.8" ? { ...given, variables: given.variables.map(withoutUnsigned) } : given;
  const attributes = [file, ...file.variables].flatMap((owner) => Object.values(owner.attributes));
  if (attributes.some((value) => Array.isArray(value) && value.length === 0))
    return dap4Error(500, "java.lang.NullPointerException");
  if (suffix !== ".dap") return xml(dmr(file));
  const data = dap(file, url.searchParams, version === "5.8");
  return data ? binary(data) : dap4Error(400, "Bad constraint");
}

function download(file: SampleFile, range = ""): Answer {
  if (file.bytes === undefined) return NOT_FOUND;
  const { size, bytes } = file.content ?? netcdf(file);
  const type = "application/x-netcdf";
  const headers = {
    "accept-ranges": "bytes",
    ...(file.modified && { "last-modified": new Date(file.modified).toUTCString() }),
  };
  if (range.includes(",")) return plain("Several ranges are not supported", 400);
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(range) ?? [];
  if (first === undefined) return { status: 200, type, headers, body: bytes(0, size) };
  const [start, end] = [Number(first), Math.min(Number(last || size) + 1, size)];
  // An empty file gets 206 and the range `0--1`.
  if (start >= end && size > 0) return { ...plain("", 416), headers: { "content-range": `bytes */${size}` } };
  return {
    status: 206,
    type,
    headers: { ...headers, "content-range": `bytes ${start}-${end - 1}/${size}` },
    body: bytes(start, end),
  };
}

function maps(file: SampleFile, { searchParams }: URL): Answer {
  const request = (searchParams.get("request") ?? searchParams.get("REQUEST"))?.toLowerCase();
  if (request === "getcapabilities") return xml(wms(file));
  if (searchParams.get("item") === "menu") return { ...plain("{}"), type: "application/json" };
  if (!file.variables.some(({ name }) => name === searchParams.get("LAYERS"))) return ogcError(404, "No such layer");
  return request === "getmap"
    ? { ...plain(""), type: "image/png" }
    : { ...plain('{"min":271.3,"max":303.9}'), type: "application/json" };
}

const SUFFIXES: Partial<Record<Service, RegExp>> = {
  odap: /\.(dds|das|ddx|dods|html)$/,
  dap4: /\.(dmr|dmr\.xml|dap)$/,
  ncss: /\/dataset\.(xml|html)$/,
};

/** Answers as a TDS 5 does. */
export function answer({ archive, context, version }: Site, target: string, range?: string): Answer {
  const url = new URL(target, "http://sample");
  // Brackets, and a name with `%` or `;`, are refused before any service sees them.
  if (/[[\]]/.test(target) || /;|%3b|%25/i.test(url.pathname)) return page("Bad Request", 400);
  if (!url.pathname.startsWith(`${context}/`)) return page("Not Found", 404);
  const path = decodeURIComponent(url.pathname.slice(context.length + 1));
  if (path.startsWith("catalog/")) return catalog(archive, path.slice("catalog/".length), url, context);
  const service = SERVICES.find((name) => path.startsWith(`${ENDPOINTS[name][1]}/`));
  if (!service) return NOT_FOUND;
  const suffix = SUFFIXES[service]?.exec(path)?.[0] ?? "";
  const file = archive.find(path.slice(ENDPOINTS[service][1].length + 1, path.length - suffix.length));
  if (!file || !(file.services ?? SERVICES).includes(service)) return NOT_FOUND;
  const answers: Record<Service, () => Answer> = {
    odap: () => opendap(file, suffix, url),
    http: () => download(file, range),
    ncml: () => xml(ncml(file)),
    iso: () => xml(iso(file)),
    wms: () => maps(file, url),
    ncss: () => (suffix.endsWith("html") ? page("Subset form") : xml(ncss(file))),
    dap4: () => dap4(file, suffix, url, version),
    wcs: () => xml(wcs(file)),
  };
  return lastingError(file, service) ?? answers[service]();
}
