/** The URLs and the Python that stand for an Item, a search or a cube. */
import { isObject, isText, listOf, objectOf, type JsonObject } from "../../../common/json.js";
import type { SearchParameters } from "../choice.js";

type Access = "download" | "opendap" | "dap4";

interface DataAsset {
  key: string;
  href: string;
  access: Access;
}

/** Python reads a JSON string as the same text, so nothing from a tree can become code. */
function python(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(python).join(", ")}]`;
  if (typeof value === "boolean") return value ? "True" : "False";
  if (!isObject(value)) return value === null ? "None" : JSON.stringify(value);
  const members = Object.entries(value).map(([name, member]) => `${python(name)}: ${python(member)}`);
  return `{${members.join(", ")}}`;
}

function dataAssets(item: JsonObject): DataAsset[] {
  return Object.entries(objectOf(item["assets"])).flatMap(([key, asset]) => {
    const { href, roles = ["data"] } = objectOf(asset);
    const url = isText(href) && URL.canParse(href) ? new URL(href) : undefined;
    if (!url || !/^(https?|ftp|s3):$/.test(url.protocol) || !listOf(roles).includes("data")) return [];
    const access = (["opendap", "dap4"] as const).find((role) => listOf(roles).includes(role)) ?? "download";
    return [{ key, href: url.href, access }];
  });
}

/** The data assets of the first kind that the Item has. An Item of several files has several. */
function preferred(item: JsonObject, order: Access[]): DataAsset[] {
  const assets = dataAssets(item);
  const best = order.find((access) => assets.some((asset) => asset.access === access));
  return assets.filter(({ access }) => access === best);
}

export const urlsOf = (item: JsonObject): string[] =>
  preferred(item, ["download", "opendap", "dap4"]).map(({ href }) => href);

const forXarray = (item: JsonObject): DataAsset[] => preferred(item, ["opendap", "dap4", "download"]);

/** Without it, netCDF takes any web address for OPeNDAP. */
const suffixOf = ({ access, href }: DataAsset): string =>
  access === "download" && !href.includes("#") ? "#mode=bytes" : "";

export function itemPython(item: JsonObject): string {
  const urls = forXarray(item).map((asset) => python(asset.href + suffixOf(asset)));
  if (urls.length === 0) return "";
  const opening =
    urls.length === 1
      ? [`ds = xr.open_dataset(${urls[0]})`]
      : ["urls = [", ...urls.map((url) => `    ${url},`), "]", "datasets = [xr.open_dataset(url) for url in urls]"];
  return ["import xarray as xr", "", ...opening].join("\n");
}

export function cubePython(cube: JsonObject): string {
  const options = python(objectOf(cube["xarray:open_kwargs"]));
  return `import xarray as xr  # with kerchunk\n\nds = xr.open_dataset(\n    ${python(String(cube["href"]))},\n    **${options},\n)`;
}

/** How xarray is to join the files of a series. Whatever has no time must be the same in all, or it refuses. */
function joining(properties: JsonObject): string {
  const variables = objectOf(properties["cube:variables"]);
  const dimensionsOf = (variable: unknown): unknown[] => listOf(objectOf(variable)["dimensions"]);
  const axes = Object.entries(objectOf(properties["cube:dimensions"]));
  const [time = "time"] = axes.find(([, axis]) => objectOf(axis)["type"] === "temporal") ?? [];
  const along = dimensionsOf(variables[time])[0] ?? time;
  const isDimension = Object.values(variables).some((variable) => dimensionsOf(variable).includes(along));
  const parts = isDimension ? 'data_vars="minimal", coords="minimal"' : 'data_vars="all", coords="different"';
  return `combine="nested", concat_dim=${python(along)}, ${parts}, compat="equals"`;
}

function openingLines(first: JsonObject, isSeries: boolean): string[] {
  const [asset] = forXarray(first);
  if (!asset) return [];
  const href = `assets[${python(asset.key)}].href${suffixOf(asset) && ` + ${python(suffixOf(asset))}`}`;
  if (!isSeries) return [`ds = xr.open_dataset(items[0].${href})`];
  return [
    "ds = xr.open_mfdataset(  # with dask",
    `    [item.${href} for item in items],`,
    `    engine="netcdf4", ${joining(objectOf(first["properties"]))},`,
    ")",
  ];
}

/**
 * @param first the earliest Item that the search finds
 * @param isSeries whether all that it finds can be joined in time. Otherwise only the first is opened.
 */
export function searchPython(api: string, parameters: SearchParameters, first: JsonObject, isSeries = false): string {
  const { collections, bbox, datetime, filter, q } = parameters;
  const values = { collections: collections && [collections], bbox: bbox?.split(",").map(Number), datetime, filter };
  const args = Object.entries({ ...values, filter_lang: filter && "cql2-text", sortby: "datetime", limit: 500 })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `    ${name}=${python(value)},`);
  // pystac-client has no argument for free text, so that goes in the address.
  const call = q
    ? [
        "search = pystac_client.ItemSearch(",
        `    ${python(`${api}/search?${new URLSearchParams({ q })}`)},`,
        '    method="GET",',
      ]
    : [`search = pystac_client.Client.open(${python(api)}).search(`];
  const opening = openingLines(first, isSeries);
  const imports = ["import pystac_client", "import xarray as xr", ""];
  return [...imports, ...call, ...args, ")", "items = list(search.items())", ...opening].join("\n");
}
