import { loadPlugin, type LoadedPlugin } from "../plugins/load.js";
import type { Plugin } from "../plugins/plugin.js";

/** Each of them acts only on files that declare its project. */
const PROJECT_PLUGINS = ["cmip6", "cordex"];

/** What `--auto` adds to the user's own plugins. */
export async function automaticPlugins(own: Plugin[]): Promise<LoadedPlugin[]> {
  const lacking = PROJECT_PLUGINS.filter((name) => !own.some((plugin) => plugin.name === name));
  return Promise.all(lacking.map(loadPlugin));
}
