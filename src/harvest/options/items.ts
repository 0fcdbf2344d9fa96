/** Options for the content of Items. A change in any of them has every dataset described again. */
import { SOURCES } from "../../describe/provenance.js";
import {
  BOX,
  commaList,
  FILE_OR_OBJECT,
  oneOf,
  option,
  several,
  SWITCH,
  text,
  withDefault,
  type ValueType,
} from "../../options/kinds.js";
import type { PluginSource } from "../plugins/plugin.js";

export const ITEMS = {
  stacVersion: withDefault(oneOf("1.1.0", "1.0.0"), "1.1.0", "version of STAC to write"),
  sources: withDefault(commaList(oneOf(...SOURCES)), [...SOURCES], "where to get descriptions, in order"),
  bounds: withDefault(SWITCH, false, "run footprints to the declared bounds of the cells, not their centres"),
  bbox: option(BOX, "a fixed box, or a point, for every Item"),
  fallbackBbox: option(BOX, "a box, or a point, for the Items that have no footprint of their own"),
  lineString: option(SWITCH, "make each box a LineString from its south-west to its north-east corner"),
  timePattern: option(text("PATTERN"), "take the time from the file name, by a strptime pattern such as sst_%Y%m%d.nc"),
  pathPattern: option(text("REGEX"), "a regular expression on the path, whose named groups become properties or times"),
  attributes: option(commaList(text("NAME")), "global attributes to copy into the properties of each Item"),
  groupBy: option(text("GROUP"), "make one Item of a listing's files that share this group of --path-pattern"),
  tagConfig: option(FILE_OR_OBJECT, "rules that read values from service documents"),
  ruleGroups: option(
    commaList(text("GROUP")),
    "the groups of the tag config to use besides main_metadata (default: all)",
  ),
  extraMetadata: option(FILE_OR_OBJECT, "fixed fields for every Item and Collection"),
};

const PLUGIN: ValueType<PluginSource> = {
  schema: { type: ["string", "object"] },
  expects: "a plugin, or its file, package or name",
  argument: "NAME",
};

export const PLUGINS = {
  plugin: option(
    several(PLUGIN),
    'a .ts, .js or .mjs file, a package or a shipped name; NAME={"option":1} passes options',
  ),
};
