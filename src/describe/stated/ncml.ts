import { numberOf, textOf, type Attributes } from "../../cf/variable.js";
import { recordOf } from "../../common/json.js";
import { childrenNamed, type XmlElement } from "../../xml/element.js";
import type { Attribute, Declared } from "../../formats/declared.js";
import { headerOf, lengthOf, writtenAttribute } from "../routes/header.js";
import { isNumberType, type StoredType } from "../../formats/values.js";
import { boxOf, expectRoot, type StatedExtent, type Statement } from "./statement.js";

/** The groups that ncISO adds, which are not in the file. */
const ADDED = new Set(["CFMetadata", "NCISOMetadata", "THREDDSMetadata"]);

/** The CDL name of a type that NcML or NCSS names. */
export function cdlTypeOf(written = "string"): StoredType {
  const name = written.toLowerCase().replace("long", "int64");
  return isNumberType(name) || name === "char" ? name : "string";
}

function attributeList(parent: XmlElement, tag: string, prefix = ""): Attribute[] {
  return childrenNamed(parent, tag).map((element) => {
    const { name = "", type, value = element.text, separator } = element.attributes;
    const stored = cdlTypeOf(type);
    const textParts = separator ? value.split(separator) : [value];
    const parts = isNumberType(stored) ? value.trim().split(separator ?? /\s+/) : textParts;
    return [prefix + name, writtenAttribute(stored, parts)];
  });
}

/** The `attribute` children of an element, as NcML and NCSS write them. */
export const attributesOf = (parent: XmlElement, tag = "attribute"): Attributes => recordOf(attributeList(parent, tag));

function computedExtent(group: XmlElement): StatedExtent {
  const computed = attributesOf(group);
  const number = (name: string): number | undefined => numberOf(computed, `geospatial_${name}`);
  return {
    basis: "ncISO's CFMetadata",
    box: boxOf(["lon_min", "lat_min", "lon_max", "lat_max"].map(number)),
    start: textOf(computed, "time_coverage_start"),
    end: textOf(computed, "time_coverage_end"),
  };
}

/** NcML shows a packed variable with its unpacked type, but leaves its fill value in the stored one. */
function storedTypeOf(variable: XmlElement): StoredType {
  const shown = cdlTypeOf(variable.attributes["type"]);
  const fill = childrenNamed(variable, "attribute").find(({ attributes }) => attributes["name"] === "_FillValue");
  const ofFill = cdlTypeOf(fill?.attributes["type"]);
  return /float|double/.test(shown) && /byte|short|int/.test(ofFill) ? ofFill : shown;
}

type Dimensions = Map<string, { name: string; length: number }>;

function readGroup(
  group: XmlElement,
  prefix: string,
  outer: Dimensions,
  into: { attributes: Attribute[]; variables: Declared[] },
): void {
  const dimensions = new Map(outer);
  for (const { attributes } of childrenNamed(group, "dimension")) {
    const { name = "", length } = attributes;
    dimensions.set(name, { name: prefix + name, length: lengthOf(length) });
  }
  into.attributes = into.attributes.concat(attributeList(group, "attribute", prefix));
  for (const element of childrenNamed(group, "variable")) {
    const { name = "", type = "", shape = "" } = element.attributes;
    if (/^(structure|sequence)$/i.test(type)) {
      readGroup(element, `${prefix}${name}/`, dimensions, into);
      continue;
    }
    const names = shape.split(/\s+/).filter(Boolean);
    into.variables.push({
      name: prefix + name,
      type: storedTypeOf(element),
      dimensions: names.map((key) => dimensions.get(key) ?? { name: key, length: lengthOf(key) }),
      attributes: attributeList(element, "attribute"),
      tabular: group.name === "variable",
    });
  }
  for (const inner of childrenNamed(group, "group")) {
    const { name = "" } = inner.attributes;
    if (prefix || !ADDED.has(name)) readGroup(inner, `${prefix}${name}/`, dimensions, into);
  }
}

export function readNcml(root: XmlElement, url: string): Statement {
  expectRoot(root, url, "NcML", "netcdf");
  const found: { attributes: Attribute[]; variables: Declared[] } = { attributes: [], variables: [] };
  readGroup(root, "", new Map(), found);
  const computed = childrenNamed(root, "group").find((group) => group.attributes["name"] === "CFMetadata");
  return { ...headerOf(found.attributes, found.variables), extent: computed && computedExtent(computed) };
}
