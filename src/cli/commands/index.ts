import { WORKER_GROUPS } from "../../cluster/options.js";
import { oneOf, option, SWITCH, text } from "../../options/kinds.js";
import { ASSETS } from "../../harvest/options/assets.js";
import { ITEMS, PLUGINS } from "../../harvest/options/items.js";
import { OUTPUT } from "../../harvest/options/output.js";
import { SELECTION } from "../../harvest/options/selection.js";
import { GROUPS } from "../../harvest/options/table.js";
import { ACCESS, LIMITS, NETWORK } from "../../options/network.js";
import { PUBLISH_GROUPS } from "../../publish/options.js";
import { SERVE_OPTIONS } from "../../serve/options.js";
import { STATUS_OPTIONS } from "../../status/options.js";
import { VALIDATE_OPTIONS } from "../../validate/options.js";
import type { CommandSpec } from "./command.js";

/** Every command has these. */
export const TERMINAL = {
  json: option(SWITCH, "print the result as JSON"),
  quiet: option(SWITCH, "print only errors, and warnings that the tree is behind its server"),
  verbose: option(SWITCH, "print every problem and every Item as it comes"),
  logFormat: option(oneOf("text", "json"), "format of the messages on standard error"),
};

const CONFIG = { config: option(text("FILE"), "options in YAML or JSON, for one catalog or several; flags beat them") };
const YAML = option(SWITCH, "print the Collections as a config file, to edit and give to harvest");
const CONNECTION = { Network: NETWORK, Access: ACCESS, Limits: LIMITS, Configuration: CONFIG };
const CATALOG: [string, string] = ["[url]", "a catalog: catalog.html, catalog.xml, or a ?dataset= page"];
const URL = "https://host/thredds/catalog/sst/catalog.html";
/** The dates of data are not in the catalogs. */
const { start: _start, end: _end, ...LISTED } = SELECTION;
const { limit: _limit, ...FILTERS } = LISTED;
const { groupBy: _groupBy, ...ONE_ITEM } = ITEMS;

export const COMMANDS: CommandSpec[] = [
  {
    name: "harvest",
    arguments: [CATALOG],
    summary: "create or update a STAC tree from a THREDDS catalog",
    groups: { ...GROUPS, Configuration: CONFIG },
    common: "out auto depth split license include exclude skip start end limit prune dryRun config json quiet".split(
      " ",
    ),
    examples: [
      `harvest ${URL} --auto`,
      `harvest ${URL} --limit 10`,
      "harvest --config archive.yaml --depth 1 --include '*.nc' --prune",
    ],
    load: async () => (await import("./harvest.js")).harvestCommand,
  },
  {
    name: "update",
    arguments: [["[dir]", "the folder of a tree that harvest made (default: stac)"]],
    summary: "repeat a tree's harvests, with the options that they had",
    groups: {
      Updates: GROUPS.Updates,
      Plugins: PLUGINS,
      "Publishing and workers": GROUPS["Publishing and workers"],
      ...CONNECTION,
    },
    common: "only full prune force dryRun config json quiet".split(" "),
    examples: ["update", "update /srv/stac --prune --quiet"],
    load: async () => (await import("./update.js")).updateCommand,
  },
  {
    name: "inspect",
    arguments: [CATALOG],
    summary: "show a catalog's shape and depth, and the Collections that would be made",
    groups: { Output: { auto: OUTPUT.auto, depth: OUTPUT.depth, yaml: YAML }, Selection: FILTERS, ...CONNECTION },
    examples: [`inspect ${URL} --auto`, `inspect ${URL} --auto --yaml > archive.yaml`, `inspect ${URL} --depth 1`],
    load: async () => (await import("./inspect.js")).inspectCommand,
  },
  {
    name: "list",
    arguments: [CATALOG],
    summary: "list datasets, reading only catalogs",
    groups: { Selection: LISTED, ...CONNECTION },
    examples: [`list ${URL} --max-depth 0`, `list ${URL} --json | head -1`],
    load: async () => (await import("./inspect.js")).listCommand,
  },
  {
    name: "describe",
    arguments: [
      ["<dataset-url>", "a dataset's ?dataset= page, its OPeNDAP or download address, or a local netCDF file"],
    ],
    summary: "show one dataset's Item, and where its footprint and time came from",
    groups: { Items: ONE_ITEM, Assets: ASSETS, Plugins: PLUGINS, ...CONNECTION },
    examples: [
      `describe '${URL}?dataset=sst/2024.nc'`,
      "describe https://host/thredds/dodsC/sst/2024.nc --sources dap2",
      "describe some/file.nc",
    ],
    load: async () => (await import("./describe.js")).describeCommand,
  },
  {
    name: "status",
    arguments: [["[dir]", "the folder of a static STAC tree (default: stac)"]],
    summary: "show the last runs, and each Collection's newest data, gaps and faulty files",
    groups: { Status: STATUS_OPTIONS },
    examples: ["status", "status /srv/stac --stale 2d --quiet", "status stac --csv > faults.csv"],
    load: async () => (await import("./status.js")).statusCommand,
  },
  {
    name: "validate",
    arguments: [["<dir>", "the folder of a static STAC tree"]],
    summary: "check a tree's schemas, links, ids and extents",
    groups: { Validation: VALIDATE_OPTIONS },
    examples: ["validate stac", "validate stac --schemas schemas --json"],
    load: async () => (await import("./validate.js")).validateCommand,
  },
  {
    name: "serve",
    arguments: [["<dir>", "the folder of a static STAC tree"]],
    summary: "search a tree through a STAC API, and show it on a map",
    groups: { Server: SERVE_OPTIONS },
    examples: ["serve stac", "serve stac --port 0"],
    load: async () => (await import("./serve.js")).serveCommand,
  },
  {
    name: "publish",
    arguments: [
      ["<dir>", "the folder of a static STAC tree"],
      ["<target>", "x.ndjson, - (standard output), x.parquet, https://api, postgresql://host/db or s3://bucket/prefix"],
    ],
    summary: "send a STAC tree to a file, a STAC API, pgSTAC or S3",
    groups: PUBLISH_GROUPS,
    examples: [
      "publish stac items.parquet",
      "publish stac postgresql://ingest@localhost/stac",
      "publish stac s3://bucket/stac --dry-run",
    ],
    load: async () => (await import("./publish.js")).publishCommand,
  },
  {
    name: "worker",
    arguments: [],
    summary: "do the network work for harvest --redis",
    groups: WORKER_GROUPS,
    examples: [
      "worker --redis redis://queue:6379",
      "worker --redis redis://queue:6379 --plugin cmip6 --metrics-port 9464",
    ],
    load: async () => (await import("./worker.js")).workerCommand,
  },
];
