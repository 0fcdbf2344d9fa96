import { resolve } from "node:path";
import { HarvestError } from "../../common/errors.js";
import { isText, type JsonObject } from "../../common/json.js";
import { settingsOf, type Settings } from "../../harvest/options/index.js";
import type { Invocation } from "./command.js";

export interface HarvestRequest {
  url: string;
  settings: Settings;
}

/** The entries of a config file that a URL on the command line means, each with its `url`. */
function entriesFor(entries: JsonObject[], typed: string | undefined): (JsonObject & { url: string })[] {
  const named = entries.filter((entry) => entry["url"] === typed);
  if (typed !== undefined && entries.length > 1 && named.length === 0) {
    throw new HarvestError("BAD_OPTION", "The config file lists several catalogs, and the URL given is none of them.", {
      hint: "Give one of them, or no URL.",
    });
  }
  return (typed !== undefined && named.length > 0 ? named : entries).map((entry) => {
    const url = typed ?? entry["url"];
    if (!isText(url)) throw new HarvestError("BAD_URL", "No catalog was given.");
    return { ...entry, url };
  });
}

/** The catalogs that a command is to work on, each with its checked settings: the config file's, then the flags. */
export async function requestsOf({
  args: [typed],
  flags: { config: path, ...flags },
  signal,
}: Invocation): Promise<HarvestRequest[]> {
  const entries: JsonObject[] = isText(path)
    ? await (await import("../../harvest/options/config.js")).readHarvestConfig(path)
    : [{}];
  return entriesFor(entries, typed).map(({ url, ...options }) => {
    const out = flags["out"] === undefined ? outOf(options) : undefined;
    const config = isText(path) ? { path: resolve(path), url: typed, out, flags } : undefined;
    return { url, settings: { ...settingsOf({ ...options, ...flags, signal }), config } };
  });
}

export const outOf = ({ out }: JsonObject): string => (isText(out) ? out : "");

/** Tells each harvest of the others that go into its folder. */
export function inBatches(requests: HarvestRequest[]): HarvestRequest[] {
  const matched = new Set<string>();
  return requests.map((request) => {
    const together = requests.filter(({ settings }) => resolve(settings.out) === resolve(request.settings.out));
    const harvests = together.map(({ url, settings }) => ({ url, collections: settings.collections }));
    return {
      ...request,
      settings: { ...request.settings, batch: { harvests, index: together.indexOf(request), matched } },
    };
  });
}
