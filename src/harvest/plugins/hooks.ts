import { HarvestError, messageOf, warning, type Problem } from "../../common/errors.js";
import { describeFaults, type Fault } from "../../stac/check.js";
import type { HookContext, HOOKS, Plugin } from "./plugin.js";

type HookName = (typeof HOOKS)[number];

/** What a hook is running for, to name in messages. */
export interface Subject {
  label: string;
  url: string;
  report: (problem: Problem) => void;
}

export const contextFor = ({ name }: Plugin, { label, url, report }: Subject): HookContext => ({
  warn: (message) => report(warning("PLUGIN_WARNING", url, `Plugin ${name}, on ${label}: ${message}`)),
});

function failure({ name }: Plugin, hook: HookName, { url }: Subject, what: string, cause?: unknown): HarvestError {
  return new HarvestError("PLUGIN_FAILED", `Plugin ${name}, in its ${hook} hook, ${what}`, { url, cause });
}

/** Calls one hook, and blames it by name if it throws. */
export async function call<T>(
  plugin: Plugin,
  hook: HookName,
  subject: Subject,
  action: () => T | Promise<T>,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw failure(plugin, hook, subject, `failed on ${subject.label}: ${messageOf(error)}`, error);
  }
}

/**
 * Passes a value through one hook of every plugin that has it.
 *
 * @param faultsOf checks each plugin's result. A later plugin may mend a fault; one that lasts is blamed on its maker.
 */
export async function chain<T>(
  plugins: readonly Plugin[],
  hook: HookName,
  subject: Subject,
  first: T,
  apply: (plugin: Plugin, value: T) => T | void | Promise<T | void>,
  faultsOf: (value: T, plugin: Plugin) => Fault[],
): Promise<T> {
  let value = first;
  let blame: HarvestError | undefined;
  for (const plugin of plugins.filter((candidate) => candidate[hook] ?? (hook === "item" && candidate.schema))) {
    const given = value;
    value = (await call(plugin, hook, subject, () => apply(plugin, given))) ?? given;
    const faults = await call(plugin, hook, subject, () => faultsOf(value, plugin));
    if (faults.length === 0) blame = undefined;
    else blame ??= failure(plugin, hook, subject, `left ${subject.label} invalid: ${describeFaults(faults)}.`);
  }
  if (blame) throw blame;
  return value;
}

/** The first answer that any plugin's hook gives. */
export async function firstAnswer<T>(
  plugins: readonly Plugin[],
  hook: HookName,
  subject: Subject,
  ask: (plugin: Plugin) => T | undefined | Promise<T | undefined>,
): Promise<T | undefined> {
  for (const plugin of plugins) {
    const answer = plugin[hook] ? await call(plugin, hook, subject, () => ask(plugin)) : undefined;
    if (answer !== undefined) return answer;
  }
  return undefined;
}
