/** The harvests that made a tree, kept beside its ledger so that `update` can repeat them. No secret is among them. */
import { join } from "node:path";
import { HarvestError } from "../../common/errors.js";
import { isObject, isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { splitSecrets, withoutSecrets } from "../../net/secrets.js";
import { catalogKey, catalogXmlUrl } from "../../thredds/urls.js";
import { STATE_DIR, type TreeFiles } from "../../tree/files.js";
import { anchored, type Batch, type ConfigSource, type Settings } from "../options/index.js";

const HARVESTS_FILE = join(STATE_DIR, "harvests.json");

export interface RecordedHarvest {
  url: string;
  options: JsonObject;
  /** The options that it had and that could not be kept, or not whole. */
  withheld: string[];
  config?: ConfigSource;
}

/** What is meant for one run, and would do harm or waste time every night. */
export const FOR_ONE_RUN = ["out", "limit", "full", "force", "dryRun", "movedFrom", "only"];
const CREDENTIALS = ["auth", "header"];
const SECRET_KEY = /"[^"]*(token|key|secret|passw(or)?d|pwd|auth|credential)[^"]*"\s*:/i;

/** A database needs its user's name, while a web address may have a token in that place. */
function withoutPassword(address: string): string {
  const url = address.includes("://") ? URL.parse(address) : null;
  if (!url) return address.replace(/\/\/.*@/, "//");
  const clean = new URL(withoutSecrets(url));
  if (!url.protocol.startsWith("http")) clean.username = url.username;
  for (const name of Array.from(clean.searchParams.keys())) if (/password/i.test(name)) clean.searchParams.delete(name);
  return clean.href === url.href ? address : clean.href;
}

/** A plugin that a program gave as an object has no file to be loaded from. */
function canBeKept(plugin: unknown): boolean {
  if (isText(plugin)) return !SECRET_KEY.test(plugin);
  return isObject(plugin) && isText(plugin["use"]) && !SECRET_KEY.test(JSON.stringify(plugin));
}

/** @param typed the start URL as the user gave it */
export function recordOfHarvest(typed: string, given: JsonObject): RecordedHarvest {
  const { url, secrets } = splitSecrets(typed);
  const withheld = secrets.user !== undefined || secrets.query.length > 0 ? ["url"] : [];
  const options: JsonObject = {};
  for (const [name, value] of Object.entries(anchored(given, process.cwd()))) {
    if (FOR_ONE_RUN.includes(name)) continue;
    const isLost = CREDENTIALS.includes(name) || (name === "plugin" && !listOf(value).every(canBeKept));
    if (!isLost) options[name] = value;
    if (name === "publish") options[name] = listOf(value).filter(isText).map(withoutPassword);
    if (name === "redis" && isText(value)) options[name] = withoutPassword(value);
    if (isLost || JSON.stringify(options[name]) !== JSON.stringify(value)) withheld.push(name);
  }
  return { url, options, withheld };
}

const isConfigSource = (value: unknown): boolean =>
  isObject(value) && isText(value["path"]) && isObject(value["flags"]) && Array.isArray(value["withheld"]);

const isRecorded = (value: unknown): value is RecordedHarvest =>
  isObject(value) &&
  isText(value["url"]) &&
  URL.canParse(value["url"]) &&
  isObject(value["options"]) &&
  Array.isArray(value["withheld"]) &&
  (value["config"] === undefined || isConfigSource(value["config"]));

export const startKeyOf = ({ url }: { url: string }): string => catalogKey(catalogXmlUrl(splitSecrets(url).url));

/** The harvests that can be read. A damaged file has none, and is written anew by the next harvest. */
export const recordedHarvests = (files: TreeFiles): RecordedHarvest[] =>
  listOf(files.read(HARVESTS_FILE)?.["harvests"]).filter(isRecorded);

/** Of the recorded harvests with one of some start keys, the one that stands where this one does among its batch's. */
export function counterpart(
  harvests: RecordedHarvest[],
  keys: (string | undefined)[],
  batch: Batch | undefined,
): RecordedHarvest | undefined {
  const hasKey = (harvest: { url: string }): boolean => keys.includes(startKeyOf(harvest));
  return harvests.filter(hasKey)[batch?.harvests.slice(0, batch.index).filter(hasKey).length ?? 0];
}

function recordOfConfig(
  typed: string,
  { path, url, out, flags, kept, withheld: earlier = [] }: ConfigSource,
): RecordedHarvest["config"] {
  const { options, withheld } = recordOfHarvest(url ?? splitSecrets(typed).url, flags);
  return { path, url: url && splitSecrets(url).url, out, flags: options, kept, withheld: [...earlier, ...withheld] };
}

/**
 * Adds a harvest, in place of the one of the same start URL or of the one that it had before. Those that its command
 * no longer asks for go: a second one of its URL, and those that have left its config file.
 */
export function recordHarvest(files: TreeFiles, typed: string, settings: Settings, former?: string): void {
  const { given, lasting, isRepeat, config, batch } = settings;
  if (isRepeat && !lasting) return;
  const recorded = recordedHarvests(files);
  const key = startKeyOf({ url: typed });
  const replaced = counterpart(recorded, [key, former], batch);
  const { auto, depth, split } = given;
  const harvest = {
    ...recordOfHarvest(typed, lasting ? { auto, depth, split, ...lasting } : given),
    config: config && recordOfConfig(typed, config),
  };
  const asked = (batch?.harvests ?? [harvest]).map(startKeyOf);
  const isStillAsked = (other: RecordedHarvest): boolean => {
    const at = asked.indexOf(startKeyOf(other));
    if (at >= 0) {
      asked.splice(at, 1);
      return true;
    }
    const isFromSameFile = config && other.config?.path === config.path && other.config.url === harvest.config?.url;
    return !isFromSameFile && ![key, former].includes(startKeyOf(other));
  };
  const all = replaced ? recorded.map((other) => (other === replaced ? harvest : other)) : [...recorded, harvest];
  files.write(HARVESTS_FILE, `${JSON.stringify({ harvests: all.filter(isStillAsked) }, null, 2)}\n`);
}

/** @throws {HarvestError} unless there is a record and all of it can be read */
export function harvestsToRepeat(files: TreeFiles): RecordedHarvest[] {
  const harvests = recordedHarvests(files);
  if (harvests.length > 0 && harvests.length === listOf(files.read(HARVESTS_FILE)?.["harvests"]).length)
    return harvests;
  const root = files.read("catalog.json");
  const url = join(files.dir, HARVESTS_FILE);
  if (!root) throw new HarvestError("NOT_A_TREE", `${files.dir} has no catalog.json.`, { url: files.dir });
  const via = listOf(root["links"])
    .map(objectOf)
    .find(({ rel }) => rel === "via")?.["href"];
  const hint = `Run \`tds2stac harvest ${isText(via) ? via : "URL"} --out ${files.dir}\` once, with the options that it had; its Collections and their split are kept.`;
  const fault = files.exists(HARVESTS_FILE) ? "cannot be read" : "is missing";
  throw new HarvestError("NOT_A_TREE", `${url} ${fault}, so the options of this tree are not known.`, { url, hint });
}
