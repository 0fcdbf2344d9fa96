/** What the API says of itself. */
import { compact, nonEmptyText, type JsonObject } from "../../common/json.js";
import type { Match } from "../../search/query.js";
import { apiLink, collectionRoute, ownLinks, QUERYABLES, TYPES, type Site } from "./documents.js";

const STAC = "https://api.stacspec.org";
const OGC = "http://www.opengis.net/spec";
/** The class of temporal functions is not among them: it has fifteen, and only T_INTERSECTS is here. */
const CQL2 = [
  "basic-cql2",
  "cql2-text",
  "cql2-json",
  "advanced-comparison-operators",
  "array-functions",
  "basic-spatial-functions",
  "basic-spatial-functions-plus",
];

export const CONFORMANCE = [
  ...["core", "collections", "ogcapi-features", "item-search"].map((name) => `${STAC}/v1.0.0/${name}`),
  ...["item-search", "ogcapi-features"].flatMap((name) => [
    `${STAC}/v1.0.0/${name}#fields`,
    `${STAC}/v1.0.0/${name}#query`,
    `${STAC}/v1.0.0/${name}#sort`,
    `${STAC}/v1.0.0-rc.1/${name}#free-text`,
  ]),
  `${STAC}/v1.0.0/item-search#filter`,
  ...["", "#free-text", "#filter", "#query", "#sort", "#fields"].map(
    (part) => `${STAC}/v1.0.0-rc.1/collection-search${part}`,
  ),
  ...["core", "geojson", "oas30"].map((name) => `${OGC}/ogcapi-features-1/1.0/conf/${name}`),
  ...["filter", "features-filter"].map((name) => `${OGC}/ogcapi-features-3/1.0/conf/${name}`),
  `${OGC}/ogcapi-common-2/1.0/conf/simple-query`,
  ...CQL2.map((name) => `${OGC}/cql2/1.0/conf/${name}`),
];

export function landingPage(site: Site, root: JsonObject, collections: Match[]): JsonObject {
  const children = collections.map(({ id, document }) =>
    compact({ ...apiLink(site, "child", collectionRoute(id)), title: nonEmptyText(document?.["title"]) }),
  );
  return compact({
    type: "Catalog",
    stac_version: nonEmptyText(root["stac_version"]) ?? "1.1.0",
    id: nonEmptyText(root["id"]) ?? "catalog",
    title: nonEmptyText(root["title"]),
    description: nonEmptyText(root["description"]) ?? "A static STAC catalog.",
    conformsTo: CONFORMANCE,
    links: [
      apiLink(site, "self", ""),
      apiLink(site, "root", ""),
      apiLink(site, "conformance", "/conformance"),
      apiLink(site, "data", "/collections"),
      ...["GET", "POST"].map((method) => ({ ...apiLink(site, "search", "/search", TYPES.geojson), method })),
      apiLink(site, QUERYABLES, "/queryables", TYPES.schema),
      apiLink(site, "service-desc", "/openapi.json", TYPES.openapi),
      { rel: "alternate", href: `${site.url}/`, type: "text/html" },
      ...children,
      ...ownLinks(site, site.tree.root, root),
    ],
  });
}
