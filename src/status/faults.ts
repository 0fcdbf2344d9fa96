/** What a file lacks, as its Item shows it. So a fault lasts exactly as long as the file has it. */
import { isObject, isText, listOf, nonEmptyText, objectOf, type JsonObject } from "../common/json.js";
import { percentDecode } from "../common/text.js";
import { isTimeless, timesOf } from "../stac/contribution.js";
import { ownTitle } from "../stac/item-title.js";
import { GUESSED, IDENTITY } from "../stac/types.js";
import { hrefOf } from "../tree/read-tree.js";
import type { FaultyFile, FileFault } from "./types.js";

const PLACE = "geospatial_lat_min, geospatial_lat_max, geospatial_lon_min, geospatial_lon_max";
const TIME = "time_coverage_start, time_coverage_end";

const NO_PLACE: FileFault = {
  fault: "place",
  attribute: PLACE,
  message: "No coordinate or attribute says where it is.",
};
export const NO_TIME: FileFault = {
  fault: "time",
  attribute: TIME,
  message: "No coordinate or attribute says when it is.",
};
const NO_TITLE: FileFault = { fault: "title", attribute: "title", message: "It has no title." };
const NO_LICENSE: FileFault = { fault: "license", attribute: "license", message: "It states no licence." };

export const dataVariables = (properties: JsonObject): [name: string, variable: JsonObject][] =>
  Object.entries(objectOf(properties["cube:variables"]))
    .map(([name, variable]): [string, JsonObject] => [name, objectOf(variable)])
    .filter(([, { type }]) => type === "data");

/** Text has no `data_type`, and needs no units. */
function unitFaults(properties: JsonObject): FileFault[] {
  const names = dataVariables(properties).flatMap(([name, { data_type, unit }]) => (data_type && !unit ? [name] : []));
  if (names.length === 0) return [];
  const attribute = names.map((name) => `${name}:units`).join(", ");
  return [{ fault: "units", attribute, message: `It gives no units for ${names.join(", ")}.` }];
}

function guessFaults(properties: JsonObject): FileFault[] {
  const { footprint, time } = objectOf(properties[GUESSED]);
  const guess = (what: string, attribute: string, why: unknown): FileFault[] =>
    isText(why) ? [{ fault: "guess", attribute, message: `Its ${what} is a guess: ${why}.` }] : [];
  return [
    ...guess("place", `its coordinates, or ${PLACE}`, footprint),
    ...guess("time", `its time axis, or ${TIME}`, time),
  ];
}

export const isUndated = (properties: JsonObject): boolean =>
  isTimeless(properties) || timesOf(properties)[0] === undefined;

function faultsOf(item: JsonObject, properties: JsonObject): FileFault[] {
  const title = nonEmptyText(properties["title"]);
  return [
    ...(isObject(item["geometry"]) ? [] : [NO_PLACE]),
    ...(isUndated(properties) ? [NO_TIME] : []),
    ...(title && ownTitle(title) ? [] : [NO_TITLE]),
    ...(nonEmptyText(properties["license"]) ? [] : [NO_LICENSE]),
    ...unitFaults(properties),
    ...guessFaults(properties),
  ];
}

/** The first who has an address, else the first who is named. An Item lists its producers before its host. */
function contactOf(properties: JsonObject): Pick<FaultyFile, "contact" | "email"> {
  const parties = [...listOf(properties["contacts"]), ...listOf(properties["providers"])].map(objectOf);
  const { name, emails } = parties.find((party) => listOf(party["emails"]).length > 0) ?? parties[0] ?? {};
  return { contact: nonEmptyText(name), email: nonEmptyText(objectOf(listOf(emails)[0])["value"]) };
}

/** A dataset's path on its server, from its identity, which starts with the host. */
export const pathIn = (identity: string): string => percentDecode(identity.slice(identity.indexOf("/") + 1));

export function fileNameOf(item: JsonObject): string {
  const identity = nonEmptyText(objectOf(item["properties"])[IDENTITY]);
  return identity ? pathIn(identity) : String(item["id"]);
}

/** Nothing if the Item's file lacks nothing. */
export function faultyFile(item: JsonObject, collection: string): FaultyFile | undefined {
  const properties = objectOf(item["properties"]);
  const faults = faultsOf(item, properties);
  if (faults.length === 0) return undefined;
  const [url, modified] = [hrefOf(item, "via"), nonEmptyText(properties["updated"])];
  return {
    collection,
    item: String(item["id"]),
    name: fileNameOf(item),
    url,
    modified,
    ...contactOf(properties),
    faults,
  };
}
