import { HarvestError } from "../../common/errors.js";
import { isText, type JsonObject } from "../../common/json.js";
import { settingsOf, type Settings } from "../../harvest/options/index.js";
import type { Invocation } from "./command.js";

export interface HarvestRequest {
  url: string;
  settings: Settings;
}

/** The catalogs that a command is to work on, each with its checked settings: the config file's, then the flags. */
export async function requestsOf({
  args: [typed],
  flags: { config, ...flags },
  signal,
}: Invocation): Promise<HarvestRequest[]> {
  const entries: JsonObject[] = isText(config)
    ? await (await import("../../harvest/options/config.js")).readHarvestConfig(config)
    : [{}];
  const named = entries.filter((entry) => entry["url"] === typed);
  if (typed !== undefined && entries.length > 1 && named.length === 0) {
    throw new HarvestError("BAD_OPTION", "The config file lists several catalogs, and the URL given is none of them.", {
      hint: "Give one of them, or no URL.",
    });
  }
  return (typed !== undefined && named.length > 0 ? named : entries).map(({ url: listed, ...options }) => {
    const url = typed ?? listed;
    if (!isText(url)) throw new HarvestError("BAD_URL", "No catalog was given.");
    return { url, settings: settingsOf({ ...options, ...flags, signal }) };
  });
}
