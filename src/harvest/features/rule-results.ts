/** How the values that rules found reach a Description and its Item. */
import { readInstant } from "../../cf/dates.js";
import { compact, given, isText, listOf, objectOf, own, type JsonObject } from "../../common/json.js";
import { oneLine, readNumber, tidy } from "../../common/text.js";
import type { Description } from "../../describe/description.js";
import { statedPeriod, statedPlace } from "../../describe/plausible.js";
import { boxOf } from "../../describe/reading.js";
import { boxFootprint } from "../../geo/box.js";
import type { Rule } from "../../rules/compile.js";
import { spdxIn } from "../../stac/license.js";
import { licenseIn } from "../../stac/metadata.js";
import type { Item } from "../../stac/types.js";
import { override } from "./overrides.js";

type Warn = (message: string) => void;

/** A variable's one value as text. Of several matches the first counts. */
function single(value: unknown): string | undefined {
  const [first] = listOf([value].flat());
  return (isText(first) ? tidy(first) : typeof first === "number" ? String(first) : "") || undefined;
}

const EDGES = ["lon_min", "lat_min", "lon_max", "lat_max"].map((edge) => `horizontal_extent_${edge}`);
const BASIS = "the tag config";

/**
 * Lets rules override the footprint and the time.
 *
 * A rule that only copies what ncISO computed does not, as that has been checked and corrected already:
 * the usual TDS2STAC config would otherwise bring ncISO's faults back.
 */
export function overrideExtent(description: Description, found: JsonObject, rules: readonly Rule[], warn: Warn): void {
  const copiesNciso = (variable: string): boolean => {
    const rule = rules.findLast((candidate) => candidate.variable === variable);
    return (
      rule?.mode === "get" && rule.path.some(({ attributes }) => attributes.some(([, value]) => value === "CFMetadata"))
    );
  };
  const stated = (variable: string, known: unknown): string | undefined =>
    known && copiesNciso(variable) ? undefined : single(found[variable]);

  const edges = EDGES.map((variable) => stated(variable, description.footprint));
  if (edges.some(Boolean)) {
    const box = boxOf(
      edges.map((edge, index) => (edge === undefined ? description.footprint?.bbox[index] : readNumber(edge))),
    );
    const [place] = statedPlace({ basis: BASIS, box }, 0);
    if (place?.value) override(description, BASIS, { footprint: boxFootprint(place.value.footprint.bbox) });
    else
      warn(
        `the box that the rules give (${edges.join(", ")}) was not used: ${place?.reason ?? "it needs four numbers"}.`,
      );
  }
  const [start, end] = ["start", "end"].map((name) => stated(`temporal_extent_${name}_datetime`, description.time));
  if (start ?? end) {
    const [period] = statedPeriod(
      { basis: BASIS, start: start ?? description.time?.start, end: end ?? description.time?.end },
      0,
    );
    if (period?.value) override(description, BASIS, { time: period.value.range });
    else warn(`the time that the rules give was not used: ${period?.reason}.`);
  }
}

function overrideCommon(item: Item, found: JsonObject, warn: Warn): void {
  const { properties } = item;
  const text = (name: string): string | undefined => single(found[name]);
  const parsed = (name: string, read: (text: string) => unknown): void => {
    const written = text(name);
    const value = written === undefined ? undefined : read(written);
    if (value !== undefined) properties[name] = value;
    else if (written !== undefined) warn(`"${oneLine(written)}" cannot be used as ${name}.`);
  };
  for (const name of ["title", "description", "mission", "constellation", "platform"]) parsed(name, (value) => value);
  for (const name of ["created", "updated"]) parsed(name, readInstant);
  parsed("gsd", (value) => ((readNumber(value) ?? 0) > 0 ? readNumber(value) : undefined));
  parsed("license", (value) => {
    const id = spdxIn(value) ?? (/^[\w.+-]+$/.test(value) ? value : undefined);
    if (id) delete properties["tds2stac:rights"];
    else properties["tds2stac:rights"] = value;
    return id ?? licenseIn(item.stac_version, "other");
  });
  const list = (name: string): unknown[] => listOf([found[name] ?? []].flat()).filter(Boolean);
  if (list("instruments").length > 0) properties["instruments"] = list("instruments").map(single);
  if (list("providers").length > 0)
    properties["providers"] = list("providers").map((entry) => (isText(entry) ? { name: entry.trim() } : entry));
}

const AXES = [
  { role: "x", id: "horizontal_ids_lon", description: "horizontal_description_lon" },
  { role: "y", id: "horizontal_ids_lat", description: "horizontal_description_lat" },
  { role: "z", id: "vertical_id", description: "vertical_description" },
  { role: "temporal", id: "temporal_id", description: "temporal_description" },
];

function overrideDimensions(cube: Map<string, JsonObject>, found: JsonObject): void {
  const text = (name: string): string | undefined => single(found[name]);
  const levels = ["lower", "upper"].map((end) => readNumber(text(`vertical_extent_${end}`)));
  const system = text("horizontal_reference_system");
  for (const { role, id, description } of AXES) {
    const [oldName, old] = [...cube].find(([, { axis, type }]) => (axis ?? type) === role) ?? [];
    const vertical =
      role === "z" && levels.every((level) => level !== undefined)
        ? { type: "spatial", axis: "z", extent: levels.sort((a, b) => a - b) }
        : undefined;
    if (!old && !vertical) continue;
    const horizontal = (role === "x" || role === "y") && system !== undefined && !old?.["reference_system"];
    const name = text(id) ?? oldName ?? "z";
    if (name !== oldName) cube.delete(oldName ?? "");
    const reference_system = horizontal ? (readNumber(system.replace(/^epsg:/i, "")) ?? system) : undefined;
    cube.set(name, { ...old, ...vertical, ...compact({ description: text(description), reference_system }) });
  }
  for (const name of listOf([found["additional_ids"]].flat()).filter(isText)) {
    const known = cube.get(name);
    if (known ? known["type"] !== "other" : /^([xyzt]|time|longitude|latitude|height)$/i.test(name)) continue;
    cube.set(name, { extent: [null, null], ...known, type: text("additional_type") ?? "other" });
  }
}

/** The parallel lists of variables. Those that are dimensions stay out, as the datacube extension asks. */
function overrideVariables(
  known: JsonObject,
  cube: Map<string, JsonObject>,
  found: JsonObject,
  names: string[],
  warn: Warn,
): JsonObject {
  const column = (variable: string): unknown[] => {
    const values = listOf([found[variable] ?? []].flat());
    if (values.length === 0 || values.length === names.length) return values;
    warn(
      `${variable} has ${values.length} entries for ${names.length} variables and was not used; tds2stac_reference_key lines them up.`,
    );
    return [];
  };
  const [dimensions, descriptions, units] = ["variable_dimensions", "variable_description", "variable_unit"].map(
    column,
  );
  const entries = names.map((name, index): [string, JsonObject] => {
    const stated = {
      dimensions: single(dimensions?.[index])?.split(/[\s,]+/),
      description: single(descriptions?.[index]),
      unit: single(units?.[index]),
    };
    return [name, { type: "data", dimensions: [], ...objectOf(own(known, name)), ...given(stated) }];
  });
  return Object.fromEntries(entries.filter(([name]) => !cube.has(name)));
}

/** Applies the well-known variables that concern metadata and the datacube, and the rules that name a property. */
export function overrideItem(
  item: Item,
  description: Description,
  found: JsonObject,
  rules: readonly Rule[],
  warn: Warn,
): void {
  const { properties } = item;
  overrideCommon(item, found, warn);
  const dimensions = Object.entries(objectOf(properties["cube:dimensions"]));
  const cube = new Map(dimensions.map(([name, dimension]) => [name, objectOf(dimension)]));
  overrideDimensions(cube, found);
  if (Object.keys(found).some((name) => name.startsWith("variable_"))) {
    const support = new Set(description.variables.filter(({ role }) => role === "support").map(({ name }) => name));
    const names =
      found["variable_ids"] === undefined
        ? description.variables.filter(({ role }) => role === "data").map(({ name }) => name)
        : listOf([found["variable_ids"]].flat()).map((name) => single(name) ?? "");
    const variables = Object.entries(
      overrideVariables(objectOf(properties["cube:variables"]), cube, found, names, warn),
    ).filter(([name]) => name && !support.has(name));
    properties["cube:variables"] = variables.length > 0 ? Object.fromEntries(variables) : undefined;
  }
  if (cube.size > 0 || properties["cube:variables"]) properties["cube:dimensions"] = Object.fromEntries(cube);
  for (const { variable, property } of rules) {
    const value = own(found, variable);
    if (property === undefined || value === undefined || value === null) continue;
    const listed = ["keywords", "instruments"].includes(property) ? [value].flat() : value;
    properties[property] = Array.isArray(listed)
      ? listOf(listed).map((entry) => (isText(entry) ? tidy(entry) : entry))
      : isText(listed)
        ? tidy(listed)
        : listed;
  }
  item.properties = compact(properties);
}
