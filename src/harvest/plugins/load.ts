/** Finds, imports and checks the plugins that a run is given. */
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { digest } from "../../common/digest.js";
import { HarvestError, messageOf } from "../../common/errors.js";
import { isObject, isText } from "../../common/json.js";
import { suggestion } from "../../common/text.js";
import { importFile, SHIPPED, moduleTextOf } from "./import-file.js";
import { HOOKS, type Plugin, type PluginSource } from "./plugin.js";

export interface LoadedPlugin {
  plugin: Plugin;
  /** Changes when its code, version or options do. */
  fingerprint: string;
}

const shippedNames = (): string[] => readdirSync(SHIPPED).flatMap((file) => /^([\w-]+)\.js$/.exec(file)?.[1] ?? []);
const refuse = (message: string, hint = "See docs/plugins.md for the shape of a plugin."): HarvestError =>
  new HarvestError("BAD_OPTION", message, { hint });

function assertPlugin(value: unknown, origin: string): asserts value is Plugin {
  if (!isObject(value) || !isText(value["name"]) || !value["name"])
    throw refuse(`${origin} is not a plugin: that is an object with a name and hooks.`);
  const known: readonly string[] = HOOKS;
  for (const [key, member] of Object.entries(value)) {
    if (known.includes(key) && member !== undefined && typeof member !== "function")
      throw refuse(`The ${key} hook of ${origin} is not a function.`);
    const near = !known.includes(key) && typeof member === "function" ? suggestion(key, known) : "";
    if (near) throw refuse(`${origin} has a function ${key}, which is not a hook.${near}`);
  }
}

async function locate(name: string): Promise<string> {
  if (/^(\.{1,2}[/\\]|[/\\])|\.[cm]?[jt]s$|\.py$/.test(name)) {
    if (name.endsWith(".py"))
      throw refuse(
        `${name} is Python, which tds2stac cannot run.`,
        "Port it to a .ts or .js plugin: see docs/how-to/from-tds2stac.md.",
      );
    if (existsSync(name)) return resolve(name);
    throw refuse(`The plugin ${resolve(name)} does not exist.`, "Check the path.");
  }
  if (shippedNames().includes(name)) return join(SHIPPED, `${name}.js`);
  const { createJiti } = await import("jiti");
  const found = createJiti(join(process.cwd(), "_.js")).esmResolve(name, { try: true });
  if (found) return found.startsWith("file:") ? fileURLToPath(found) : found;
  throw refuse(
    `There is no plugin "${name}".${suggestion(name, shippedNames())}`,
    `Give a file, an installed package, or one of ${shippedNames().join(", ")}.`,
  );
}

/** `name={"option":1}` is how a command line gives options. */
function splitOptions(text: string): { use: string; options?: unknown } {
  const at = text.indexOf("={");
  try {
    return at < 0 ? { use: text } : { use: text.slice(0, at), options: JSON.parse(text.slice(at + 1)) };
  } catch (error) {
    throw refuse(
      `The options of the plugin ${text.slice(0, at)} are not JSON: ${messageOf(error)}.`,
      `Write --plugin '${text.slice(0, at)}={"key":"value"}'.`,
    );
  }
}

/** Of a plugin that is given as an object, only its own members can be seen. */
const fingerprintOf = (plugin: Plugin): string =>
  digest(
    JSON.stringify([
      plugin.name,
      plugin.version,
      plugin.schema,
      plugin.summaries,
      HOOKS.map((hook) => plugin[hook]?.toString()),
    ]),
  );

export async function loadPlugin(source: PluginSource): Promise<LoadedPlugin> {
  if (!isText(source) && !("use" in source)) {
    assertPlugin(source, "An entry of `plugins`");
    return { plugin: source, fingerprint: fingerprintOf(source) };
  }
  const { use, options } = isText(source) ? splitOptions(source) : source;
  const file = await locate(use);
  let plugin: unknown;
  let code: string;
  try {
    // Read first, so that an edit made meanwhile can never pass for the code that ran.
    code = moduleTextOf(file);
    const module = await importFile(file);
    const exported = module["default"] ?? module["plugin"] ?? module;
    if (options !== undefined && typeof exported !== "function") throw new Error("it takes no options");
    plugin = typeof exported === "function" ? await Reflect.apply(exported, undefined, [options]) : exported;
  } catch (error) {
    throw refuse(`The plugin ${use} cannot be loaded: ${messageOf(error)}`);
  }
  assertPlugin(plugin, `The default export of ${use}`);
  return { plugin, fingerprint: digest(JSON.stringify([plugin.name, plugin.version, code, options])) };
}

/** Each of them acts only on files that declare its project. */
const PROJECT_PLUGINS = ["cmip6", "cordex"];

/** What `--auto` adds to the user's own plugins. */
export async function automaticPlugins(own: Plugin[]): Promise<LoadedPlugin[]> {
  const lacking = PROJECT_PLUGINS.filter((name) => !own.some((plugin) => plugin.name === name));
  return Promise.all(lacking.map(loadPlugin));
}
