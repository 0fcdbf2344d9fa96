import { HarvestError } from "../../common/errors.js";
import { isText, type JsonObject } from "../../common/json.js";
import { readHarvestConfig } from "../../harvest/options/config.js";
import { settingsOf } from "../../harvest/options/index.js";
import { harvestsToRepeat, startKeyOf, type RecordedHarvest } from "../../harvest/repeat/record.js";
import { splitSecrets } from "../../net/secrets.js";
import { TreeFiles } from "../../tree/files.js";
import type { Invocation } from "./command.js";
import { harvestAll } from "./harvest.js";

/** What a config file has for a harvest: the entry with its URL, or the one that has no URL. */
function entryFor(harvest: RecordedHarvest, entries: JsonObject[]): JsonObject {
  const isMeant = ({ url }: JsonObject): boolean =>
    !isText(url) || startKeyOf(splitSecrets(url)) === startKeyOf(harvest);
  return entries.find(isMeant) ?? {};
}

export async function updateCommand(invocation: Invocation): Promise<number> {
  const { args, terminal, signal } = invocation;
  const [out = "stac"] = args;
  const { config, ...flags } = invocation.flags;
  const entries = isText(config) ? await readHarvestConfig(config) : [];
  const requests = harvestsToRepeat(new TreeFiles(out)).map((harvest) => {
    const { url, ...added } = { ...entryFor(harvest, entries), ...flags };
    const lacking = harvest.withheld.filter((name) => (name === "url" ? url : added[name]) === undefined);
    if (lacking.includes("plugin") && added["plugins"] === undefined) {
      const message = `The harvest of ${harvest.url} had a plugin that could not be kept: an object, or one with a secret.`;
      throw new HarvestError("BAD_OPTION", message, { hint: "Give its plugins again with --plugin or --config." });
    }
    if (lacking.length > 0)
      terminal.note(
        `The secrets in ${lacking.join(", ")} were not kept; those in the environment and ~/.netrc are used.`,
      );
    const settings = settingsOf({ ...harvest.options, ...added, out, signal });
    return { url: isText(url) ? url : harvest.url, settings: { ...settings, isRepeat: true } };
  });
  return harvestAll(requests, invocation);
}
