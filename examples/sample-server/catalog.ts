import { SERVICES, type SampleFile, type Service } from "./model.js";
import { escape, tag, xmlDocument } from "./xml.js";

export const ENDPOINTS: Record<Service, [type: string, base: string]> = {
  odap: ["OpenDAP", "dodsC"],
  http: ["HTTPServer", "fileServer"],
  ncml: ["NCML", "ncml"],
  iso: ["ISO", "iso"],
  wms: ["WMS", "wms"],
  ncss: ["NetcdfSubset", "ncss/grid"],
  dap4: ["DAP4", "dap4"],
  wcs: ["WCS", "wcs"],
};

const ROOT = {
  xmlns: "http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0",
  "xmlns:xlink": "http://www.w3.org/1999/xlink",
  version: "1.2",
};

const compoundName = ({ services }: SampleFile): string => (services ? `only-${services.join("-")}` : "all");

function compounds(files: SampleFile[], context: string): string[] {
  const byName = new Map<string, readonly Service[]>([
    ["all", SERVICES],
    ...files.map((file) => [compoundName(file), file.services ?? SERVICES] as const),
  ]);
  const member = (name: Service): string =>
    tag("service", { name, serviceType: ENDPOINTS[name][0], base: `${context}/${ENDPOINTS[name][1]}/` });
  return [...byName].map(([name, services]) =>
    tag("service", { name, serviceType: "compound", base: "" }, services.map(member)),
  );
}

/** A scan writes names and paths unencoded, and rounds sizes to four digits. */
function entry(file: SampleFile, alone: boolean): string {
  const { path, bytes, modified, services } = file;
  return tag(
    "dataset",
    { name: path.slice(path.lastIndexOf("/") + 1), ID: path, urlPath: path },
    services || alone ? tag("serviceName", {}, compoundName(file)) : "",
    bytes === undefined ? "" : tag("dataSize", { units: "Mbytes" }, (bytes / 1e6).toPrecision(4)),
    modified === undefined ? "" : tag("date", { type: "modified" }, modified),
    file.entry ?? "",
  );
}

export function listingXml(
  folder: string,
  { folders, files }: { folders: string[]; files: SampleFile[] },
  context: string,
): string {
  const publisher = tag(
    "publisher",
    {},
    tag("name", {}, escape("Sample Data Centre")),
    tag("contact", { url: "https://data.example.org/", email: "help@data.example.org" }),
  );
  const references = folders.map((name) =>
    tag("catalogRef", { "xlink:href": `${name}/catalog.xml`, "xlink:title": name, name }),
  );
  const inherited = tag("metadata", { inherited: "true" }, tag("serviceName", {}, "all"), publisher);
  const top = tag(
    "dataset",
    { name: folder ? `${folder}/` : "Sample archive" },
    inherited,
    files.map((file) => entry(file, false)),
    references,
  );
  return xmlDocument(tag("catalog", ROOT, compounds(files, context), top));
}

/** The `?dataset=` view: a whole catalog of one entry. */
export const viewXml = (file: SampleFile, context: string): string =>
  xmlDocument(tag("catalog", ROOT, compounds([file], context), entry(file, true)));
