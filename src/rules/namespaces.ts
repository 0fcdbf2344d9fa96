const ISO = ["gco", "gmd", "gmi", "gmx", "gsr", "gss", "gts", "srv"];

/** The prefixes that a rule's path may use. They are fixed, whatever a document calls its namespaces. */
export const NAMESPACES = new Map([
  ["ncml", "http://www.unidata.ucar.edu/namespaces/netcdf/ncml-2.2"],
  ["catalog", "http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0"],
  ["dap4", "http://xml.opendap.org/ns/DAP/4.0#"],
  ["wms", "http://www.opengis.net/wms"],
  ["wcs", "http://www.opengis.net/wcs"],
  ["ows", "http://www.opengis.net/ows"],
  ["gml", "http://www.opengis.net/gml/3.2"],
  ...ISO.map((prefix): [string, string] => [prefix, `http://www.isotc211.org/2005/${prefix}`]),
  ["xlink", "http://www.w3.org/1999/xlink"],
  ["xs", "http://www.w3.org/2001/XMLSchema"],
  ["xsi", "http://www.w3.org/2001/XMLSchema-instance"],
  ["edal", "http://reading-escience-centre.github.io/edal-java/wms"],
]);

/** Servers spell a namespace with `https` too, and WCS 1.0 uses GML without its version. */
const plain = (namespace: string): string => namespace.replace(/^https:/, "http:").replace(/\/gml\/3\.2$/, "/gml");

export const sameNamespace = (a: string, b: string): boolean => a === b || plain(a) === plain(b);
