import { numberOf, textOf, type Attributes, type Variable } from "../../cf/variable.js";
import { put } from "../../common/json.js";
import { childrenNamed, type XmlElement } from "../../xml/element.js";
import { boxOf, type Reading, type StatedExtent } from "../reading.js";
import { expectRoot, lengthOf, typedValue } from "./shared.js";

/** The groups that ncISO adds, which are not in the file. */
const ADDED = new Set(["CFMetadata", "NCISOMetadata", "THREDDSMetadata"]);

/** The `attribute` children of an element, as NcML and NCSS write them. */
export function attributesOf(parent: XmlElement, tag = "attribute", prefix = "", into: Attributes = {}): Attributes {
  for (const element of parent.children) {
    if (element.name !== tag) continue;
    const { name = "", type, value = element.text, separator } = element.attributes;
    const plain = type === undefined || /^(string|char)$/i.test(type);
    put(into, prefix + name, plain ? value : typedValue(type, value.trim().split(separator ?? /\s+/)));
  }
  return into;
}

function computedExtent(group: XmlElement): StatedExtent {
  const computed = attributesOf(group);
  const number = (name: string): number | undefined => numberOf(computed, `geospatial_${name}`);
  const [bottom, top] = [number("vertical_min"), number("vertical_max")];
  return {
    basis: "ncISO's CFMetadata",
    box: boxOf(["lon_min", "lat_min", "lon_max", "lat_max"].map(number)),
    start: textOf(computed, "time_coverage_start"),
    end: textOf(computed, "time_coverage_end"),
    vertical: bottom === undefined || top === undefined ? undefined : [bottom, top],
  };
}

export function readNcml(root: XmlElement, url: string): Reading {
  expectRoot(root, url, "NcML", "netcdf");
  const attributes: Attributes = {};
  const variables: Variable[] = [];
  const visit = (group: XmlElement, prefix: string, outer: Map<string, { name: string; length: number }>): void => {
    const dimensions = new Map(outer);
    for (const {
      attributes: { name = "", length },
    } of childrenNamed(group, "dimension")) {
      dimensions.set(name, { name: prefix + name, length: lengthOf(length) });
    }
    attributesOf(group, "attribute", prefix, attributes);
    for (const element of childrenNamed(group, "variable")) {
      const { name = "", type = "", shape = "" } = element.attributes;
      if (/^(structure|sequence)$/i.test(type)) {
        visit(element, `${prefix}${name}/`, dimensions);
        continue;
      }
      const all = shape
        .split(/\s+/)
        .filter(Boolean)
        .map((key) => dimensions.get(key) ?? { name: key, length: lengthOf(key) });
      // The last dimension of a char array is the length of its strings.
      const own = type === "char" ? all.slice(0, -1) : all;
      const lengths = group.name === "variable" ? undefined : own.map(({ length }) => length);
      variables.push({
        name: prefix + name,
        type,
        dimensions: own.map((dimension) => dimension.name),
        shape: lengths,
        attributes: attributesOf(element),
      });
    }
    for (const inner of childrenNamed(group, "group")) {
      const { name = "" } = inner.attributes;
      if (prefix || !ADDED.has(name)) visit(inner, `${prefix}${name}/`, dimensions);
    }
  };
  visit(root, "", new Map());
  const computed = childrenNamed(root, "group").find((group) => group.attributes["name"] === "CFMetadata");
  return { attributes, variables, extent: computed && computedExtent(computed) };
}
