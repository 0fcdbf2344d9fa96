import { toLabel, toRfc3339 } from "../cf/calendar.js";
import { readInstant } from "../cf/dates.js";
import { decodeTime, readTimeUnits } from "../cf/time-units.js";
import { compact } from "../common/json.js";
import { isDefined } from "../common/lists.js";
import { oneLine, readNumber } from "../common/text.js";
import { child, childrenNamed, textIn, XLINK, type XmlElement } from "../xml/element.js";
import type { CatalogMetadata, Party } from "./dataset.js";
import { readJavaDate } from "./java-date.js";

/** What one metadata block, or a dataset element itself, states. */
export interface Stated extends CatalogMetadata {
  serviceName?: string;
  size?: { bytes: number; exact: boolean };
}

const LISTS = [
  "documentation",
  "keywords",
  "projects",
  "creators",
  "publishers",
  "contributors",
  "variables",
  "properties",
  "dates",
] as const;

/** The nearer block wins on single values; lists accumulate, its entries first. */
export function inherit(near: Stated, far: Stated): Stated {
  const merged = { ...far, ...near };
  for (const key of LISTS) {
    const [own, inherited] = [near[key], far[key]];
    if (own && inherited) Object.assign(merged, { [key]: [...own, ...inherited] });
  }
  return merged;
}

/** A date element's text, with the two forms that only catalogs have turned into RFC 3339. */
function dateText(element: XmlElement | undefined): string | undefined {
  const text = textIn(element);
  const format = element?.attributes["format"];
  if (text === undefined) return undefined;
  if (format) return readJavaDate(text, format) ?? text;
  const [, amount, units] = /^(\S+)\s+(\w+\s+since\s.*)$/i.exec(text) ?? [];
  const [value, timeUnits] = [readNumber(amount), readTimeUnits(units)];
  if (value === undefined || !timeUnits) return text;
  return toRfc3339(toLabel(decodeTime(value, timeUnits, "standard"), "standard"));
}

function readSize(element: XmlElement): Stated["size"] {
  const power = "bkmgtp".indexOf(element.attributes["units"]?.trim()[0]?.toLowerCase() ?? "b");
  const amount = readNumber(element.text);
  if (amount === undefined || amount < 0 || power < 0) return undefined;
  return { bytes: Math.round(amount * 1000 ** power), exact: power === 0 };
}

function readRange(element: XmlElement | undefined): [number, number] | undefined {
  const [start, size] = ["start", "size"].map((name) => readNumber(textIn(child(element, name))));
  if (start === undefined || size === undefined) return undefined;
  return size < 0 ? [start + size, start] : [start, start + size];
}

function readCoverage(element: XmlElement): Stated {
  const [eastwest, northsouth, updown] = ["eastwest", "northsouth", "updown"].map((name) => child(element, name));
  const global = childrenNamed(element, "name").some((name) => textIn(name)?.toLowerCase() === "global");
  const [west, east] = readRange(eastwest) ?? (global ? [-180, 180] : []);
  const [south, north] = readRange(northsouth) ?? (global ? [-90, 90] : []);
  const projected = [eastwest, northsouth].some((range) =>
    /^(k?m|meters?)$/i.test(textIn(child(range, "units")) ?? ""),
  );
  const complete = west !== undefined && east !== undefined && south !== undefined && north !== undefined;
  const range = readRange(updown);
  // Every key is set, so that a nearer coverage replaces an inherited one whole.
  return {
    box: complete && !projected ? [west, south, east, north] : undefined,
    resolution: Math.abs(readNumber(textIn(child(eastwest, "resolution"))) ?? 0) || undefined,
    vertical: range && compact({ range, units: textIn(child(updown, "units")) }),
  };
}

function readParty(element: XmlElement): Party[] {
  const name = oneLine(textIn(child(element, "name")) ?? element.text);
  const { url, email } = child(element, "contact")?.attributes ?? {};
  return name
    ? [compact({ name, url: url || undefined, email: email || undefined, role: element.attributes["role"] })]
    : [];
}

function readVariables(element: XmlElement): NonNullable<Stated["variables"]> {
  const cf = /^cf/i.test(element.attributes["vocabulary"] ?? "");
  return childrenNamed(element, "variable").flatMap((variable) => {
    const { name, units, vocabulary_name: term } = variable.attributes;
    const standardName = cf && term && /^[a-z][a-zA-Z0-9_]*$/.test(term) ? term : undefined;
    return name ? [compact({ name, description: textIn(variable), units: units || undefined, standardName })] : [];
  });
}

/** Reads the metadata elements that are direct children of a dataset or of a `metadata` block. */
export function readStated(parent: XmlElement): Stated {
  const stated: Stated = {};
  for (const element of parent.children) {
    const { name, attributes, namespace } = element;
    if (namespace !== parent.namespace) continue;
    switch (name) {
      case "serviceName":
      case "authority":
      case "dataType":
      case "dataFormat":
        if (element.text.trim()) stated[name] ??= element.text.trim();
        break;
      case "dataSize":
        stated.size ??= readSize(element);
        break;
      case "geospatialCoverage":
        Object.assign(stated, readCoverage(element));
        break;
      case "timeCoverage": {
        const [start, end] = [dateText(child(element, "start")), dateText(child(element, "end"))];
        const duration = textIn(child(element, "duration"));
        stated.timeCoverage = compact({ start, end, duration, calendar: attributes["calendar"] });
        break;
      }
      case "date": {
        const value = readInstant(dateText(element));
        if (!value) break;
        const date = { type: attributes["type"]?.toLowerCase() ?? "", value };
        // Most files have just one, and a push onto an empty list would reserve room for sixteen more.
        if (stated.dates) stated.dates.push(date);
        else stated.dates = [date];
        break;
      }
      case "documentation": {
        const [href, title] = [attributes[`${XLINK}href`], attributes[`${XLINK}title`]];
        (stated.documentation ??= []).push(
          compact({ type: attributes["type"]?.toLowerCase(), text: textIn(element), href, title }),
        );
        break;
      }
      case "keyword":
      case "project":
        (stated[`${name}s`] ??= []).push(...[textIn(element)].filter(isDefined));
        break;
      case "creator":
      case "publisher":
      case "contributor":
        (stated[`${name}s`] ??= []).push(...readParty(element));
        break;
      case "variables":
        for (const variable of readVariables(element)) (stated.variables ??= []).push(variable);
        break;
      case "property":
        if (attributes["name"]) (stated.properties ??= []).push([attributes["name"], attributes["value"] ?? ""]);
        break;
    }
  }
  return stated;
}
