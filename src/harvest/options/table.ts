/** Every option, declared once: the flags, the config file's schema, the types and the reference all come from here. */
import { SOURCES } from "../../describe/description.js";
import type { Auth } from "../../net/credentials.js";
import type { PluginSource } from "../plugin.js";
import {
  BOX,
  commaList,
  FILE_OR_OBJECT,
  MOMENT,
  oneOf,
  option,
  positive,
  record,
  several,
  SWITCH,
  text,
  WEB_URL,
  whole,
  withDefault,
  type Kind,
} from "./kinds.js";

const STRING = { type: "string" };
const STRINGS = { type: "array", items: STRING };

export interface CollectionOverride {
  /** The collection's automatic id, as `inspect` shows it, or its catalog's URL. */
  match: string;
  id?: string;
  title?: string;
  description?: string;
}

export interface CustomAsset {
  key: string;
  href: string;
  title?: string;
  type?: string;
  roles?: string[];
}

const OVERRIDE = record<CollectionOverride>(
  { match: STRING, id: STRING, title: STRING, description: STRING },
  ["match"],
  "an object with match, and any of id, title, description",
);
const ASSET = record<CustomAsset>(
  { key: STRING, href: { ...STRING, minLength: 1 }, title: STRING, type: STRING, roles: STRINGS },
  ["key", "href"],
  "an object with key and href, and any of title, type, roles",
);
const IMAGE = text("wms|URL", "wms, or an image's address", "^(wms$|\\S+[/.]\\S)");
const PLUGIN: Kind<PluginSource> = {
  schema: { type: ["string", "object"] },
  expects: "a plugin, or its file, package or name",
  argument: "NAME",
};
export const LOGIN = {
  user: STRING,
  password: STRING,
  token: STRING,
  headers: { type: "object", additionalProperties: STRING },
};
const HOSTS = {
  type: "object",
  additionalProperties: { type: "object", properties: LOGIN, additionalProperties: false },
};
export const HEADERS = several(text('"NAME: VALUE"', 'a header such as "X-Api-Key: secret"', "^[\\w-]+:[\\t -~]*$"));

export const OUTPUT = {
  out: withDefault(text("DIR"), "stac", "folder of the STAC tree"),
  depth: withDefault(whole(0), 0, "level of the catalog tree at which collections are cut"),
  split: withDefault(
    oneOf("none", "year", "month", "directory"),
    "none",
    "put Items under sub-catalogs by year, month or directory",
  ),
  id: option(text("ID"), "id of the root Catalog"),
  title: option(text("TEXT"), "title of the root Catalog"),
  description: option(text("TEXT"), "description of the root Catalog"),
  license: option(text("SPDX", "an SPDX id such as CC-BY-4.0, or other", "^[\\w.+-]+$"), "licence of the Collections"),
  baseUrl: option(WEB_URL, "where the tree will be served, for the root's self link"),
  rename: option(several(OVERRIDE), 'a collection\'s own id, title or description: {"match":"auto_id","id":"mine"}'),
  collectionAssets: option(several(ASSET), 'a fixed asset for every Collection: {"key":"docs","href":"https://…"}'),
  collectionThumbnail: option(IMAGE, "each Collection's thumbnail: drawn by WMS, or this image"),
  collectionOverview: option(IMAGE, "each Collection's overview: drawn by WMS, or this image"),
};

export const SELECTION = {
  maxDepth: option(whole(0), "follow references only this far; 0 reads the start catalog alone"),
  include: option(several(text("GLOB")), "take only datasets whose path matches"),
  exclude: option(several(text("GLOB")), "leave out datasets whose path matches"),
  modifiedAfter: option(MOMENT, "take only files modified since a date, a date-time, or an age such as 7d"),
  modifiedBefore: option(MOMENT, "take only files modified up to a date, a date-time, or an age"),
  limit: option(whole(0), "stop after this many datasets"),
};

const UPDATES = {
  full: option(SWITCH, "describe every dataset again, changed or not"),
  refreshAfter: withDefault(
    text("AGE", "an age such as 12h or 7d"),
    "12h",
    "describe datasets with no modified date again after this long",
  ),
  limitNew: option(whole(0), "add at most this many new Items to each collection"),
  prune: option(SWITCH, "remove Items whose dataset is gone"),
  force: option(SWITCH, "let --prune remove more than half of a collection"),
  dryRun: option(SWITCH, "say what would be added, updated and removed, and change nothing"),
};

/** These shape Items, so a change in any of them has every dataset described again. */
export const ITEMS = {
  stacVersion: withDefault(oneOf("1.1.0", "1.0.0"), "1.1.0", "version of STAC to write"),
  sources: withDefault(commaList(oneOf(...SOURCES)), [...SOURCES], "where to get descriptions, in order"),
  bounds: withDefault(SWITCH, false, "run extents to the declared cell and time bounds, not the centres"),
  bbox: option(BOX, "a fixed box, or a point, for every Item"),
  lineString: option(SWITCH, "make each box a LineString from its south-west to its north-east corner"),
  timePattern: option(text("PATTERN"), "take the time from the file name, by a strptime pattern such as sst_%Y%m%d.nc"),
  pathPattern: option(text("REGEX"), "a regular expression on the path, whose named groups become properties or times"),
  groupBy: option(text("GROUP"), "make one Item of a listing's files that share this group of --path-pattern"),
  tagConfig: option(FILE_OR_OBJECT, "rules that read values from service documents"),
  ruleGroups: option(
    commaList(text("GROUP")),
    "the groups of the tag config to use besides main_metadata (default: all)",
  ),
  extraMetadata: option(FILE_OR_OBJECT, "fixed fields for every Item and Collection"),
};

/** So do these. */
export const ASSETS = {
  assetKeys: withDefault(
    oneOf("type", "name"),
    "type",
    "key assets by their service's type, or by its name in the catalog",
  ),
  services: option(commaList(text("SERVICE")), "make assets only for these services"),
  excludeServices: option(commaList(text("SERVICE")), "make no assets for these services"),
  aggregationUrl: option(text("URL"), "the download link of aggregations, which have no file"),
  itemAssets: option(several(ASSET), 'a fixed asset for every Item: {"key":"docs","href":"https://…"}'),
  thumbnail: option(SWITCH, "add a small WMS image to each Item"),
  overview: option(SWITCH, "add a large WMS image to each Item"),
  palette: option(text("NAME"), "palette of WMS images (default: the server's own)"),
  colorRange: withDefault(
    text("RANGE", "auto, minmax, or two numbers such as 270,305", "^(auto|minmax|-?[\\d.e+-]+,-?[\\d.e+-]+)$"),
    "auto",
    "colour range of WMS images: auto, minmax (ask the server now), or MIN,MAX",
  ),
  viewer: option(SWITCH, "add a link to the server's Godiva map viewer"),
  verifyViewer: option(SWITCH, "add that link only if the dataset's WMS answers"),
  notebook: option(SWITCH, "add a link to the server's Jupyter notebook"),
};

export const PLUGINS = {
  plugin: option(
    several(PLUGIN),
    'a .ts, .js or .mjs file, a package or a shipped name; NAME={"option":1} passes options',
  ),
};

export const NETWORK = {
  concurrency: withDefault(whole(1), 4, "requests at a time to each host"),
  rate: option(positive("N"), "requests a second to each host"),
  timeout: withDefault(positive("SECONDS"), 60, "time to wait for headers, or for more of a stalled body"),
  totalTimeout: option(positive("SECONDS"), "time for a whole request (default: five times --timeout)"),
  retries: withDefault(whole(0), 3, "further tries after a time-out, a reset, a cut body, 429 or 5xx"),
  retryDelay: withDefault(positive("SECONDS"), 0.5, "wait before the first retry; it doubles each time"),
  allowHost: option(commaList(text("HOST")), "also follow references, redirects and services to this host"),
  contact: option(
    text("ADDRESS", "an e-mail address or a URL", "^[ -~]+$"),
    "e-mail address or URL for the User-Agent",
  ),
};

/** These stay on the machine that they are given on. */
export const ACCESS = {
  header: option(HEADERS, "a header for the start URL's host"),
  auth: option(
    {
      ...record<Auth>({ ...LOGIN, hosts: HOSTS }, [], "an object with any of user, password, token, headers, hosts"),
      argument: "",
    },
    "credentials, in a config file or from the library; there is no flag, since others can read a command line",
  ),
  ca: option(text("FILE"), "also trust the certificate authorities in this PEM file"),
  cert: option(text("FILE"), "client certificate for the start URL's host, in PEM"),
  key: option(text("FILE"), "its private key, unless --cert holds it"),
  insecure: option(SWITCH, "do not check the server's certificate"),
};

export const LIMITS = {
  maxResponseSize: withDefault(positive("MB", 500), 128, "largest response, after decompression"),
  maxXmlDepth: withDefault(
    { ...whole(1), schema: { type: "integer", minimum: 1, maximum: 1000 }, expects: "a whole number from 1 to 1000" },
    100,
    "deepest nesting of XML elements",
  ),
  maxEntityExpansion: withDefault(whole(0), 100_000, "most characters that a document's own entities may add"),
  maxRedirects: withDefault(whole(0), 10, "most redirects of one request"),
  maxCatalogDepth: withDefault(whole(1), 50, "deepest nesting of catalogs"),
};

export const BEYOND = {
  publish: option(several(text("TARGET")), "afterwards send the tree there, as the publish command does"),
  inheritBbox: option(SWITCH, "publish an Item that has no geometry with the box of its Collection"),
  redis: option(
    text("URL", "a redis:// or rediss:// address", "^rediss?://"),
    "have the workers on this Redis do the network work",
  ),
  metricsPort: option(whole(1, "PORT"), "serve Prometheus metrics at /metrics and a health check at /healthz"),
  metricsHost: withDefault(text("ADDRESS"), "127.0.0.1", "the address to serve them on; 0.0.0.0 in a container"),
};

/** By the headings of `--help` and of the reference. */
export const GROUPS = {
  Output: OUTPUT,
  Selection: SELECTION,
  Updates: UPDATES,
  Items: ITEMS,
  Assets: ASSETS,
  Plugins: PLUGINS,
  Network: NETWORK,
  Access: ACCESS,
  Limits: LIMITS,
  "Publishing and workers": BEYOND,
};

export const OPTIONS = {
  ...OUTPUT,
  ...SELECTION,
  ...UPDATES,
  ...ITEMS,
  ...ASSETS,
  ...PLUGINS,
  ...NETWORK,
  ...ACCESS,
  ...LIMITS,
  ...BEYOND,
};
