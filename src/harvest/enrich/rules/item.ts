/** Puts what the rules found on an Item: the well-known variables, and those that name a property. */
import { readInstant } from "../../../cf/dates.js";
import { compact, isText, listOf, own, type JsonObject } from "../../../common/json.js";
import { oneLine, readNumber, tidy } from "../../../common/text.js";
import type { Description } from "../../../describe/description.js";
import type { Rule } from "../../../rules/rule.js";
import { spdxIn } from "../../../stac/license.js";
import { licenseIn } from "../../../stac/metadata.js";
import type { Item } from "../../../stac/types.js";
import { overrideDatacube } from "./datacube.js";
import { valuesOf, firstText, type RuleWarn } from "../../../rules/evaluate.js";

function readDistance(text: string): number | undefined {
  const metres = readNumber(text) ?? 0;
  return metres > 0 ? metres : undefined;
}

/** The properties that hold one value, and how each is read. */
const READERS: Record<string, (text: string) => unknown> = {
  title: String,
  description: String,
  mission: String,
  constellation: String,
  platform: String,
  created: readInstant,
  updated: readInstant,
  gsd: readDistance,
};

function overrideLicense({ properties, stac_version }: Item, text: string): void {
  const id = spdxIn(text) ?? /^[\w.+-]+$/.exec(text)?.[0];
  properties["license"] = id ?? licenseIn(stac_version, "other");
  properties["tds2stac:rights"] = id ? undefined : text;
}

function overrideCommon(item: Item, found: JsonObject, warn: RuleWarn): void {
  const { properties } = item;
  for (const [name, read] of Object.entries(READERS)) {
    const text = firstText(found[name]);
    if (text === undefined) continue;
    const value = read(text);
    if (value === undefined) warn(`"${oneLine(text)}" cannot be used as ${name}.`);
    else properties[name] = value;
  }
  const license = firstText(found["license"]);
  if (license) overrideLicense(item, license);
  const instruments = valuesOf(found["instruments"]).filter(Boolean);
  if (instruments.length > 0) properties["instruments"] = instruments.map(firstText);
  const providers = valuesOf(found["providers"]).filter(Boolean);
  if (providers.length > 0)
    properties["providers"] = providers.map((entry) => (isText(entry) ? { name: entry.trim() } : entry));
}

const LIST_PROPERTIES = ["keywords", "instruments"];

function tidied(value: unknown): unknown {
  if (Array.isArray(value)) return listOf(value).map(tidied);
  return isText(value) ? tidy(value) : value;
}

export function overrideItem(
  item: Item,
  description: Description,
  found: JsonObject,
  rules: readonly Rule[],
  warn: RuleWarn,
): void {
  overrideCommon(item, found, warn);
  overrideDatacube(item, description, found, warn);
  for (const { variable, property } of rules) {
    const value = own(found, variable);
    if (property === undefined || value === undefined || value === null) continue;
    item.properties[property] = tidied(LIST_PROPERTIES.includes(property) ? valuesOf(value) : value);
  }
  item.properties = compact(item.properties);
}
