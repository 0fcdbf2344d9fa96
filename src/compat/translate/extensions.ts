/** `extension_properties`, as plugins. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { digest } from "../../common/digest.js";
import { HarvestError, messageOf } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { suggestion } from "../../common/text.js";
import { importFile, moduleTextOf } from "../../harvest/plugins/import-file.js";
import type { Plugin } from "../../harvest/plugins/plugin.js";
import { describeFaults, itemFaults } from "../../stac/check.js";
import type { Item } from "../../stac/types.js";
import type { ExtensionEntry, ExtensionProperties, HarvestingVars, Warn } from "../options.js";

type Hook<Target> = (target: Target, variables: HarvestingVars) => unknown;

const PORTING =
  "Rewrite the function in a .ts or .js file, with the same two arguments: it gets the Item as plain JSON. See docs/how-to/from-tds2stac.md.";

/** The groups that TDS2STAC's bundled config fills with its author's own DOI and address. */
export const SAMPLE_GROUPS = ["scientific_extension", "contact_extension"];

export const extensionNameOf = (entry: string | readonly [string, ...unknown[]]): string =>
  typeof entry === "string" ? entry : entry[0];

const commonMetadata: Plugin = {
  name: "common_metadata",
  item({ properties }, { variables }) {
    properties.start_datetime ??= properties.datetime ?? undefined;
    properties.end_datetime ??= properties.start_datetime;
    const link = `[Link to the data catalog in TDS](${String(variables["service_url_html"])})`;
    properties.description = properties.description ? `${properties.description}\n\n ${link}` : link;
  },
};

/** A function, or `Class.method` on an instance made without arguments, among a module's exports. */
function findTarget<Target>(module: Record<string, unknown>, target: string): Hook<Target> | undefined {
  const [name = "", method] = target.split(".");
  const exported = module[name] ?? (isObject(module["default"]) ? module["default"][name] : undefined);
  if (typeof exported !== "function") return undefined;
  if (method === undefined) return (...values): unknown => Reflect.apply(exported, undefined, values);
  const isStatic = method in exported;
  const owner: unknown = isStatic ? exported : Reflect.construct(exported, []);
  const hook: unknown = Reflect.get(Object(owner), method);
  return typeof hook === "function" ? (...values): unknown => Reflect.apply(hook, owner, values) : undefined;
}

async function resolveHook<Target>(
  entry: Exclude<ExtensionEntry<Target>, string>,
  warn: Warn,
): Promise<{ hook: Hook<Target>; version: string } | undefined> {
  const [group, target, path] = entry;
  if (typeof target === "function") return { hook: target, version: digest(target.toString()) };
  if (typeof target !== "string" || typeof path !== "string") {
    throw new HarvestError("BAD_OPTION", `The extension ${group} names no function to call.`, {
      hint: 'Write [group, function] or [group, "name", "./file.ts"].',
    });
  }
  if (path.endsWith(".py"))
    throw new HarvestError("BAD_OPTION", `The extension ${group} is in ${path}, and tds2stac cannot run Python.`, {
      hint: PORTING,
    });
  const file = resolve(path);
  if (!existsSync(file))
    throw new HarvestError("BAD_OPTION", `The file of the extension ${group}, ${file}, does not exist.`, {
      hint: "Check the path.",
    });
  const version = digest(target + moduleTextOf(file));
  const module = await importFile(file).catch((error: unknown) => {
    throw new HarvestError("BAD_OPTION", `The extension ${group} cannot be loaded from ${file}: ${messageOf(error)}`, {
      hint: PORTING,
    });
  });
  const hook = findTarget<Target>(module, target);
  if (!hook)
    warn(
      `${file} exports no ${target}, so the extension ${group} does nothing.${suggestion(target, Object.keys(module))}`,
    );
  return hook && { hook, version };
}

/** As in Python, a hook changes its argument in place and its result is not used. */
const inPlace =
  <Target>(hook: Hook<Target>) =>
  async (target: Target, { variables }: { variables: HarvestingVars }): Promise<void> => {
    await hook(target, variables);
  };

/** A hook that counts on sample values may well fail without them, which must not cost the Item. */
function withoutSamples(hook: Hook<Item>, group: string, warn: Warn): Plugin["item"] {
  let warned = false;
  return async (item, { variables }) => {
    const copy = structuredClone(item);
    try {
      await hook(copy, variables);
      const faults = itemFaults(copy);
      if (faults.length > 0) throw new Error(describeFaults(faults));
      return copy;
    } catch (error) {
      if (!warned) warn(`The extension ${group} fails without its rules, so Items go without it: ${messageOf(error)}`);
      warned = true;
      return item;
    }
  };
}

/**
 * The plugins that the extension lists come to, in their order.
 *
 * @param unfilled the sample groups that the tag config has no rules for
 */
export async function extensionPlugins(
  properties: ExtensionProperties,
  unfilled: readonly string[],
  warn: Warn,
): Promise<Plugin[]> {
  const forItems = properties.item_extensions ?? [];
  const plugins: Plugin[] = [];
  if (properties.item_common_metadata && !forItems.includes("common_metadata")) plugins.push(commonMetadata);
  for (const entry of forItems) {
    if (entry === "common_metadata") plugins.push(commonMetadata);
    const found = typeof entry === "string" ? undefined : await resolveHook(entry, warn);
    if (!found) continue;
    const name = extensionNameOf(entry);
    const item = unfilled.includes(name) ? withoutSamples(found.hook, name, warn) : inPlace(found.hook);
    plugins.push({ name, version: found.version, item });
  }
  for (const entry of properties.collection_extensions ?? []) {
    const found = typeof entry === "string" ? undefined : await resolveHook(entry, warn);
    if (found) plugins.push({ name: extensionNameOf(entry), version: found.version, collection: inPlace(found.hook) });
  }
  return plugins;
}
