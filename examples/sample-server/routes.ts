import { ENDPOINTS, listingXml, viewXml } from "./catalog.js";
import { ascii, das, dds } from "./dap2.js";
import { dmr, iso, ncml, ncss, wcs, wms } from "./documents.js";
import { SERVICES, type Archive, type SampleFile, type Service } from "./model.js";

export interface Answer {
  status: number;
  type: string;
  body: string;
}

const xml = (body: string): Answer => ({ status: 200, type: "application/xml;charset=UTF-8", body });
const plain = (body: string, status = 200): Answer => ({ status, type: "text/plain", body });
const page = (title: string, status = 200): Answer => ({
  status,
  type: "text/html",
  body: `<!DOCTYPE html>\n<html><body><h1>${title}</h1></body></html>`,
});
const NOT_FOUND = plain("Not found", 404);

function catalog(archive: Archive, path: string, url: URL, context: string): Answer {
  const [, folder = "", form] = /^(?:(.*)\/)?catalog\.(xml|html)$/.exec(path) ?? [];
  const viewed = url.searchParams.get("dataset");
  const [file, listing] = viewed === null ? [undefined, archive.list(folder)] : [archive.find(viewed)];
  const body = file ? viewXml(file, context) : listing && listingXml(folder, listing, context);
  return !form || !body ? NOT_FOUND : form === "html" ? page("Catalog") : xml(body);
}

function opendap(file: SampleFile, suffix: string, url: URL, hyrax: boolean): Answer {
  if (suffix === ".dds" || suffix === ".das") return plain(suffix === ".dds" ? dds(file) : das(file));
  if (suffix === ".html") return page("Data access form");
  const values = suffix === ".ascii" ? ascii(file, url.search.slice(1), hyrax) : undefined;
  return values ? plain(values) : plain('Error {\n    code = 400;\n    message = "Bad request";\n};\n', 400);
}

function maps(file: SampleFile, { searchParams }: URL): Answer {
  const request = (searchParams.get("request") ?? searchParams.get("REQUEST"))?.toLowerCase();
  if (request === "getcapabilities") return xml(wms(file));
  if (searchParams.get("item") === "menu") return { ...plain("{}"), type: "application/json" };
  if (!file.variables.some(({ name }) => name === searchParams.get("LAYERS")))
    return { ...xml("<ServiceExceptionReport />"), status: 404 };
  return request === "getmap"
    ? { ...plain(""), type: "image/png" }
    : { ...plain('{"min":271.3,"max":303.9}'), type: "application/json" };
}

const SUFFIXES: Partial<Record<Service, RegExp>> = {
  odap: /\.(dds|das|ascii|html)$/,
  dap4: /\.dmr(\.xml)?$/,
  ncss: /\/dataset\.(xml|html)$/,
};

/** Answers as a TDS 5 does. With `hyrax`, DAP2 values come in that server's layout. */
export function answer(archive: Archive, target: string, context: string, hyrax: boolean): Answer {
  // Tomcat refuses these before any servlet sees them.
  if (/[[\]]/.test(target)) return page("Bad Request", 400);
  const url = new URL(target, "http://sample");
  if (!url.pathname.startsWith(`${context}/`)) return page("Not Found", 404);
  const path = decodeURIComponent(url.pathname.slice(context.length + 1));
  if (path.startsWith("catalog/")) return catalog(archive, path.slice("catalog/".length), url, context);
  const service = SERVICES.find((name) => path.startsWith(`${ENDPOINTS[name][1]}/`));
  if (!service) return NOT_FOUND;
  const suffix = SUFFIXES[service]?.exec(path)?.[0] ?? "";
  const file = archive.find(path.slice(ENDPOINTS[service][1].length + 1, path.length - suffix.length));
  if (!file || !(file.services ?? SERVICES).includes(service)) return NOT_FOUND;
  const answers: Record<Service, () => Answer> = {
    odap: () => opendap(file, suffix, url, hyrax),
    http: () => (file.bytes === undefined ? NOT_FOUND : { ...plain("CDF\u0001"), type: "application/x-netcdf" }),
    ncml: () => xml(ncml(file)),
    iso: () => xml(iso(file)),
    wms: () => maps(file, url),
    ncss: () => (suffix.endsWith("html") ? page("Subset form") : xml(ncss(file))),
    dap4: () => xml(dmr(file)),
    wcs: () => xml(wcs(file)),
  };
  return answers[service]();
}
