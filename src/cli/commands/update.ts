import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { HarvestError, warning } from "../../common/errors.js";
import { isText, recordOf, type JsonObject } from "../../common/json.js";
import { groupBy } from "../../common/lists.js";
import { readHarvestConfig } from "../../harvest/options/config.js";
import { settingsOf, type ConfigSource } from "../../harvest/options/index.js";
import { FOR_ONE_RUN, harvestsToRepeat, startKeyOf, type RecordedHarvest } from "../../harvest/repeat/record.js";
import { TreeFiles } from "../../tree/files.js";
import type { Terminal } from "../terminal/terminal.js";
import type { Invocation } from "./command.js";
import { harvestAll } from "./harvest.js";
import { outOf } from "./requests.js";

/** A harvest as its config file has it now, or else as it was recorded. */
type Repeat = RecordedHarvest & { isCurrent?: true };

const isFor = (url: string) => (entry: JsonObject) =>
  !isText(entry["url"]) || startKeyOf({ url: entry["url"] }) === startKeyOf({ url });

/** What a config file now asks for in a tree's folder; nothing if it is gone. */
async function reread(config: ConfigSource, dir: string): Promise<Repeat[]> {
  const { path, url: typed, out, flags, withheld = [] } = config;
  const entries = existsSync(path) ? await readHarvestConfig(path) : [];
  const named = entries.filter(
    (entry) =>
      (typed === undefined || entries.length === 1 || isFor(typed)(entry)) &&
      (out === undefined || [out, resolve(dir)].includes(outOf(entry))),
  );
  return named.flatMap(({ url: listed, ...all }) => {
    // The file may have the secrets that the recorded URL has lost.
    const url = typed === undefined || (isText(listed) && isFor(typed)({ url: listed })) ? listed : typed;
    const lasting = Object.entries(all).filter(([name]) => name === "movedFrom" || !FOR_ONE_RUN.includes(name));
    return isText(url) ? [{ url, options: { ...recordOf(lasting), ...flags }, withheld, config, isCurrent: true }] : [];
  });
}

/** The harvests of a tree, with those that are from a config file as that file has them now. */
async function currentHarvests(dir: string, terminal: Terminal): Promise<Repeat[]> {
  const recorded = harvestsToRepeat(new TreeFiles(dir));
  const commandOf = (harvest: RecordedHarvest): string =>
    harvest.config ? `${harvest.config.path} ${harvest.config.url}` : startKeyOf(harvest);
  const repeats: Repeat[] = [];
  for (const [command, harvests] of groupBy(recorded, commandOf)) {
    const [{ config }] = harvests;
    const current = config ? await reread(config, dir) : [];
    if (config && current.length === 0) {
      const what = existsSync(config.path) ? "no longer has a catalog for this folder" : "is gone";
      const message = `The config file ${config.path} ${what}, so the options recorded from it are used.`;
      terminal.problem(warning("CONFIG_GONE", config.path, message));
    }
    // A later command may have taken over one of the file's catalogs.
    const others = recorded.filter((harvest) => commandOf(harvest) !== command).map(startKeyOf);
    repeats.push(...(current.length > 0 ? current.filter((one) => !others.includes(startKeyOf(one))) : harvests));
  }
  return repeats;
}

export async function updateCommand(invocation: Invocation): Promise<number> {
  const { args, terminal, signal } = invocation;
  const [out = "stac"] = args;
  const { config: path, ...flags } = invocation.flags;
  const entries = isText(path) ? await readHarvestConfig(path) : [];
  const harvests = await currentHarvests(out, terminal);
  const requests = harvests.map((harvest, index) => {
    const { options, withheld, config, isCurrent } = harvest;
    const fitting = entries.filter(isFor(harvest.url));
    const twins = harvests.slice(0, index).filter((earlier) => startKeyOf(earlier) === startKeyOf(harvest));
    const { url, ...added } = { ...(fitting[twins.length] ?? fitting[0]), ...flags };
    const lacking = withheld.filter((name) => (name === "url" ? url : added[name]) === undefined);
    if (lacking.includes("plugin") && added["plugins"] === undefined) {
      const message = `The harvest of ${harvest.url} had a plugin that could not be kept: an object, or one with a secret.`;
      throw new HarvestError("BAD_OPTION", message, { hint: "Give its plugins again with --plugin or --config." });
    }
    if (lacking.length > 0)
      terminal.note(
        `The secrets in ${lacking.join(", ")} were not kept; those in the environment and ~/.netrc are used.`,
      );
    const settings = settingsOf({ ...options, ...added, out, signal });
    const lasting = isCurrent && settingsOf(options).given;
    return { url: isText(url) ? url : harvest.url, settings: { ...settings, isRepeat: true, config, lasting } };
  });
  return harvestAll(requests, invocation);
}
