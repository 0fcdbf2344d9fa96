/** Lets rules name and describe the dimensions and variables of an Item's datacube. */
import { given, isText, listOf, objectOf, own, recordOf, type JsonObject } from "../../../common/json.js";
import { isDefined } from "../../../common/lists.js";
import { readNumber } from "../../../common/text.js";
import type { Description } from "../../../describe/description.js";
import type { Item } from "../../../stac/types.js";
import { valuesOf, firstText, type RuleWarn } from "../../../rules/evaluate.js";

interface Cube {
  dimensions: Map<string, JsonObject>;
  /** From a dimension's name in the file to the one that a rule gave it. */
  renamed: Map<string, string>;
}

const AXES = [
  { role: "x", id: "horizontal_ids_lon", description: "horizontal_description_lon" },
  { role: "y", id: "horizontal_ids_lat", description: "horizontal_description_lat" },
  { role: "z", id: "vertical_id", description: "vertical_description" },
  { role: "temporal", id: "temporal_id", description: "temporal_description" },
];

/** TDS2STAC never makes a further dimension of these. */
const AXIS_NAMES = /^([xyzt]|time|longitude|latitude|height)$/i;

function verticalAxis(found: JsonObject): JsonObject | undefined {
  const ends = [found["vertical_extent_lower"], found["vertical_extent_upper"]];
  const levels = ends.map((end) => readNumber(firstText(end))).filter(isDefined);
  return levels.length === 2 ? { type: "spatial", axis: "z", extent: levels.sort((a, b) => a - b) } : undefined;
}

function referenceSystem(found: JsonObject): string | number | undefined {
  const text = firstText(found["horizontal_reference_system"]);
  return readNumber(text?.replace(/^epsg:/i, "")) ?? text;
}

function overrideAxes({ dimensions, renamed }: Cube, found: JsonObject): void {
  for (const { role, id, description } of AXES) {
    const [oldName, old] = [...dimensions].find(([, entry]) => (entry["axis"] ?? entry["type"]) === role) ?? [];
    const vertical = role === "z" ? verticalAxis(found) : undefined;
    if (!old && !vertical) continue;
    const name = firstText(found[id]) ?? oldName ?? "z";
    if (oldName !== undefined && oldName !== name) {
      dimensions.delete(oldName);
      renamed.set(oldName, name);
    }
    const lacksSystem = (role === "x" || role === "y") && !old?.["reference_system"];
    const stated = {
      description: firstText(found[description]),
      reference_system: lacksSystem ? referenceSystem(found) : undefined,
    };
    dimensions.set(name, { ...old, ...vertical, ...given(stated) });
  }
}

function addDimensions({ dimensions, renamed }: Cube, found: JsonObject): void {
  const type = firstText(found["additional_type"]) ?? "other";
  for (const name of valuesOf(found["additional_ids"]).filter(isText)) {
    const known = dimensions.get(name);
    const isAxis = known ? known["type"] !== "other" : renamed.has(name) || AXIS_NAMES.test(name);
    if (!isAxis) dimensions.set(name, { extent: [null, null], ...known, type });
  }
}

/** The variables as the parallel lists `variable_*` state them. */
function statedVariables(known: JsonObject, description: Description, found: JsonObject, warn: RuleWarn): JsonObject {
  const namesWith = (role: string): string[] =>
    description.variables.filter((variable) => variable.role === role).map(({ name }) => name);
  const names = valuesOf(found["variable_ids"] ?? namesWith("data")).map(firstText);
  const column = (variable: string): (string | undefined)[] => {
    const values = valuesOf(found[variable]).map(firstText);
    if (values.length === 0 || values.length === names.length) return values;
    warn(
      `${variable} has ${values.length} entries for ${names.length} variables and was not used; tds2stac_reference_key lines them up.`,
    );
    return [];
  };
  const dimensions = column("variable_dimensions");
  const descriptions = column("variable_description");
  const units = column("variable_unit");
  const support = namesWith("support");
  const variables = new Map<string, JsonObject>();
  for (const [index, name] of names.entries()) {
    if (name === undefined || support.includes(name)) continue;
    const stated = {
      dimensions: dimensions[index]?.split(/[\s,]+/),
      description: descriptions[index],
      unit: units[index],
    };
    variables.set(name, { type: "data", dimensions: [], ...objectOf(own(known, name)), ...given(stated) });
  }
  return recordOf(variables);
}

/** Leaves out the variables that are dimensions, as the extension asks, and has the rest use the dimensions' new names. */
function fitted(variables: JsonObject, { dimensions, renamed }: Cube): [string, JsonObject][] {
  const newName = (name: unknown): unknown => renamed.get(String(name)) ?? name;
  return Object.entries(variables)
    .filter(([name]) => !dimensions.has(name) && !renamed.has(name))
    .map(([name, value]) => {
      const variable = objectOf(value);
      return [name, { ...variable, dimensions: listOf(variable["dimensions"]).map(newName) }];
    });
}

export function overrideDatacube(
  { properties }: Item,
  description: Description,
  found: JsonObject,
  warn: RuleWarn,
): void {
  const built = Object.entries(objectOf(properties["cube:dimensions"]));
  const cube: Cube = { dimensions: new Map(built.map(([name, entry]) => [name, objectOf(entry)])), renamed: new Map() };
  overrideAxes(cube, found);
  addDimensions(cube, found);
  const known = objectOf(properties["cube:variables"]);
  const statesVariables = Object.keys(found).some((name) => name.startsWith("variable_"));
  const variables = fitted(statesVariables ? statedVariables(known, description, found, warn) : known, cube);
  properties["cube:variables"] = variables.length > 0 ? recordOf(variables) : undefined;
  if (cube.dimensions.size + variables.length > 0) properties["cube:dimensions"] = recordOf(cube.dimensions);
}
