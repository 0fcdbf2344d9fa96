/** The option that names plugins. */
import type { PluginSource } from "../plugins/plugin.js";
import { option, several, type ValueType } from "../../options/kinds.js";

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
