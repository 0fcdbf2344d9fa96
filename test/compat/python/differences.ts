/**
 * Every way in which our output may differ from the Python package's.
 *
 * Each key is a row of the table in docs/from-tds2stac.md, which gives the reason. Each function says as narrowly as it
 * can which differences that row covers.
 */
import { dirname } from "node:path";
import { isDeepStrictEqual as same } from "node:util";
import type { Difference, Tree } from "./compare.js";

const isFile = ({ field }: Difference) => !field.includes(" ");
const isTreeLink = ({ field }: Difference) => /links (child|item)>.*\.json$/.test(field);
const isAssetKey = ({ field }: Difference) => /^\w+ assets( \S+)?$/.test(field);

/** A file that only one tree has, or the link to it. */
const isLone = (found: Difference, name: RegExp) =>
  (isFile(found) && name.test(found.file)) || (isTreeLink(found) && name.test(found.field));

const itemsIn = (tree: Tree, collection: string) =>
  Object.keys(tree)
    .filter((path) => tree[path].type === "Feature" && path.startsWith(`${dirname(collection)}/`))
    .sort();

function spans([west, south, east, north]: number[], inner: number[]) {
  return west <= inner[0] && south <= inner[1] && east >= inner[2] && north >= inner[3];
}

function hasOtherExtent({ field, file, python, ours, trees }: Difference) {
  if (!field.startsWith("Collection extent")) return false;
  if (!same(itemsIn(trees.python, file), itemsIn(trees.ours, file))) return true;
  const collections = Object.values(trees.python).filter(({ type }) => type === "Collection");
  const [theirs, own] = [python[0], ours[0]];
  const isWider = field.endsWith("bbox") ? spans(theirs, own) : theirs[0] <= own[0] && theirs[1] >= own[1];
  return collections.length > 1 && isWider;
}

/** What Python's address for each service becomes. */
const ADDRESSES: Record<string, (href: string) => string> = {
  dap4: (href) => `${href}?dap4.checksum=true#dap4`,
  odap: (href) => href.replace(/\.html$/, ""),
  ncml: (href) => href.replace(/\?.*/, ""),
  iso: (href) => href.replace(/\?.*/, ""),
  ncss: (href) => `${href}/dataset.html`,
  wcs: (href) => `${href}?service=WCS&version=1.0.0&request=GetCapabilities`,
};

function hasOtherAddress({ field, python, ours }: Difference) {
  const key = /^Item assets (\w+) href$/.exec(field)?.[1] ?? "";
  return key in ADDRESSES && ADDRESSES[key](python) === decodeURI(ours);
}

const mapOf = (href: string) => {
  const { pathname, searchParams } = new URL(href);
  return [pathname, searchParams.get("BBOX")!.split(",").map(Number), searchParams.get("COLORSCALERANGE")];
};

const isBlank = (value: unknown) => value === "" || same(value, []);
const isExtraMetadata = ({ of }: Difference) => of.includes("extra metadata");
const isCube = ({ field }: Difference) => field.startsWith("Item properties cube:");

export const DIFFERENCES: Record<string, (found: Difference) => boolean> = {
  "STAC version": ({ field, python, ours }) =>
    (field.endsWith(" stac_version") && ours === "1.1.0") ||
    (field === "Collection license" && python === "proprietary" && ours === "other") ||
    (field.endsWith(" stac_extensions") && Array.isArray(python)),

  "More fields": (found) =>
    found.python === undefined && !isFile(found) && !isTreeLink(found) && !isAssetKey(found) && found.file !== "result",

  Links: ({ field, ours }) =>
    (/links (root|parent|collection)>\S+ title$/.test(field) && ours === undefined) ||
    (/links item>\S+ type$/.test(field) && ours === "application/geo+json"),

  "`datetime`": ({ field, python, ours, files, of }) => {
    if (field !== "Item properties datetime") return false;
    const { updated, start_datetime } = files.ours.properties;
    const isUndated = /Seventh|aggregation/.test(of);
    return ours === start_datetime && (isUndated || python === updated);
  },

  Rings: ({ field, python, ours }) => field === "Item geometry coordinates" && same([python[0].toReversed?.()], ours),

  Points: ({ field, python, ours }) => {
    if (field === "Item bbox") return same([...python, ...python], ours);
    const rounded = () => python[0].map((edge: number) => Number(edge.toFixed(4)));
    return field === "Collection extent spatial bbox" && same(rounded(), ours[0]);
  },

  "Longitudes past 180": ({ of, field, files }) =>
    of === "longitudes past 180" &&
    /bbox$|coordinates$/.test(field) &&
    same(files.ours.bbox ?? files.ours.extent.spatial.bbox[0], [-160, 45, -150, 55]),

  "Collection extents": hasOtherExtent,

  "No bounds": (found) => isLone(found, /nowhere_series/) && found.python === undefined,

  "Spaces in a path": (found) => {
    const { of, field, python, ours } = found;
    if (isLone(found, /first_b_f_2|ninth_my_data_f/)) return python === undefined;
    // Python gives "f 2.nc" the dates of the file before it.
    if (of === "First" && field === "Collection extent temporal interval") return python[0][0] === ours[0][0];
    return JSON.stringify(ours)?.replaceAll("%20", " ") === JSON.stringify(python);
  },

  "Colliding ids": (found) =>
    isLone(found, /twins_t_2m_\w{8}/) ||
    (found.of === "ids that collide" &&
      String(found.ours)
        .replace("T-2m", "t_2m")
        .startsWith(String(found.python).replace(/\.nc.*/, ""))),

  "Empty catalogs": (found) => isLone(found, /_empty\//) && found.ours === undefined,

  "Loose files": (found) =>
    (found.of === "Ninth at depth 1" && isLone(found, /catalog_ninth(_collection)?\//)) ||
    (found.of === "the collections of Ninth at depth 1" && same(found.ours.at(-1)[3], [])),

  "`datetime_filter`": (found) =>
    found.of === "a date filter below" && isLone(found, /t_20210303/) && found.ours === undefined,

  "`limited_number`": (found) => found.of === "a limit below" && isLone(found, /first_/) && found.ours === undefined,

  "Service addresses": hasOtherAddress,

  "Dead links": ({ of, field, ours }) =>
    ours === undefined &&
    ((of === "a station" && /^Item assets (wms|wcs|ncss)$/.test(field)) ||
      (of === "Seventh" && field === "Item assets http")),

  "Media types": ({ field }) => /^Item assets (odap|dap4|ncss|jupyter_notebook|docs) type$/.test(field),

  Aggregations: ({ field, python }) => field === "Item assets http type" && python === "text/plain",

  Viewer: ({ field, python, ours }) => field === "Item assets explore_data href" && decodeURIComponent(ours) === python,

  Images: ({ of, field, python, ours }) =>
    of === "images" && /(thumbnail|preview) href$/.test(field) && same(mapOf(python), mapOf(ours)),

  "Cube dimensions": (found) =>
    (found.of === "built-in extensions" && found.field.includes("cube:dimensions")) ||
    (isCube(found) && (found.python?.type === "dimension" || same(found.python, [null, null]))),

  "Cube variables": (found) => {
    const [, name, member] = /cube:variables (\w+) ?(\w*)$/.exec(found.field) ?? [];
    if (!name) return false;
    const [theirs, own] = [found.files.python, found.files.ours].map((item) => item.properties["cube:variables"][name]);
    if (member === "type") return name === "flag" && own.type === "auxiliary";
    if (member === "units") return own.unit === theirs.units;
    if (member === "dimensions") return found.of === "the bundled tag config" && own.dimensions.includes("Longitude");
    return own === undefined && same(theirs.dimensions, [name]);
  },

  "Extra metadata: placeholders": (found) =>
    isExtraMetadata(found) && (isBlank(found.python) || (found.field === "Collection gsd" && found.ours === undefined)),

  "Extra metadata: dates": (found) => isExtraMetadata(found) && /properties (created|updated)$/.test(found.field),

  "Extra metadata: no file": ({ of, python }) =>
    of === "extra metadata with no file" && /^(something|anything)$/.test(String(python)),

  "`harvesting_vars`": ({ field, python, ours }) => {
    const name = /properties my:(\w+)$/.exec(field)?.[1];
    if (name === "variable_ids") return ours.length > 0 && ours.every((id: string) => python.includes(id));
    if (name === "services_tuples")
      return same(
        python,
        ours.map(([base, suffix, service]: string[]) => [new URL(base).pathname, suffix || null, service]),
      );
    return name === "horizontal_extent_lon_min" && Number(python) === Number(ours);
  },

  "Rule results": ({ field, python, ours }) =>
    (field.endsWith(" instruments") && same([python], ours)) ||
    (field.endsWith(" empty_list") && same(ours, [])) ||
    (field.endsWith(" ends_in_a_note") && python === undefined),

  "Services of a tag config": ({ field, python, ours }) =>
    field.startsWith("JSONFileWebServiceListScraper") && python.every((service: string) => ours.includes(service)),
};
