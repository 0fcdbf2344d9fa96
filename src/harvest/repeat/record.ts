/** The harvests that made a tree, kept beside its ledger so that `update` can repeat them. No secret is among them. */
import { join } from "node:path";
import { HarvestError } from "../../common/errors.js";
import { isObject, isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { unique } from "../../common/lists.js";
import { splitSecrets, withoutSecrets } from "../../net/secrets.js";
import { catalogKey, catalogXmlUrl } from "../../thredds/urls.js";
import { STATE_DIR, type TreeFiles } from "../../tree/files.js";
import { anchored } from "../options/paths.js";

const HARVESTS_FILE = join(STATE_DIR, "harvests.json");

export interface RecordedHarvest {
  url: string;
  options: JsonObject;
  /** The options that it had and that could not be kept, or not whole. */
  withheld: string[];
}

/** What is meant for one run, and would do harm or waste time every night. */
const FOR_ONE_RUN = ["out", "limit", "full", "force", "dryRun", "movedFrom"];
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

const isRecorded = (value: unknown): value is RecordedHarvest =>
  isObject(value) &&
  isText(value["url"]) &&
  URL.canParse(value["url"]) &&
  isObject(value["options"]) &&
  Array.isArray(value["withheld"]);

export const startKeyOf = ({ url }: { url: string }): string => catalogKey(catalogXmlUrl(url));

/** The harvests that can be read. A damaged file has none, and is written anew by the next harvest. */
export const recordedHarvests = (files: TreeFiles): RecordedHarvest[] =>
  listOf(files.read(HARVESTS_FILE)?.["harvests"]).filter(isRecorded);

/** Adds a harvest, or replaces the one of the same start URL, or of the one that it had before. */
export function recordHarvest(files: TreeFiles, harvest: RecordedHarvest, former?: string): void {
  const isReplaced = (other: RecordedHarvest): boolean => [startKeyOf(harvest), former].includes(startKeyOf(other));
  const harvests = unique([...recordedHarvests(files).map((other) => (isReplaced(other) ? harvest : other)), harvest]);
  files.write(HARVESTS_FILE, `${JSON.stringify({ harvests }, null, 2)}\n`);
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
