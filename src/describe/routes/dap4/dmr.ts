import { HarvestError } from "../../../common/errors.js";
import { childrenNamed, type XmlElement } from "../../../xml/element.js";
import type { Attribute, Declared } from "../../../formats/declared.js";
import { unescaped } from "../dap2/das.js";
import { DAP_TYPES } from "../dap2/text.js";
import { lengthOf, writtenAttribute } from "../header.js";
import type { StoredType } from "../../../formats/values.js";

interface Dmr {
  attributes: Attribute[];
  variables: Declared[];
}

const TYPES = new Map<string, StoredType>([...DAP_TYPES, ["Char", "char"]]);

function attributesOf(parent: XmlElement, prefix: string): Attribute[] {
  return childrenNamed(parent, "Attribute").flatMap((element): Attribute[] => {
    const { name = "", type = "", value } = element.attributes;
    if (type === "Container") return attributesOf(element, /global/i.test(name) ? prefix : `${prefix}${name}/`);
    const inner = childrenNamed(element, "Value").map((one) => one.attributes["value"] ?? one.text);
    const values = value === undefined ? inner : [value];
    return [[prefix + name, type === "Char" ? values.join("") : writtenAttribute(TYPES.get(type), values)]];
  });
}

/** `/group/a\.b` as `group/a.b`. */
const plainName = (qualified: string): string => qualified.replace(/^\//, "").replace(/\\(.)/g, "$1");

/** The variables of a DMR in the order of the document, and the attributes of its groups. */
export function readDmr(root: XmlElement, url: string): Dmr {
  if (root.name !== "Dataset") {
    const message = `Expected a DAP4 DMR at ${url}, but got XML with the root <${root.name}>.`;
    throw new HarvestError("WRONG_DOCUMENT", message, { url });
  }
  const attributes: Attribute[][] = [];
  const variables: Declared[] = [];
  const lengths = new Map<string, number>();
  const enumerations = new Map<string, string>();

  const dimensionOf = (dim: XmlElement, prefix: string): Declared["dimensions"][number] => {
    const { name: given, size } = dim.attributes;
    if (given === undefined) return { length: lengthOf(size) };
    const isRelative = !given.startsWith("/") && lengths.has(prefix + given);
    const name = isRelative ? prefix + given : plainName(given);
    return { name, length: size === undefined ? (lengths.get(name) ?? 0) : lengthOf(size) };
  };

  const visit = (group: XmlElement, prefix: string, tabular: boolean): void => {
    attributes.push(attributesOf(group, prefix));
    for (const { name: kind, attributes: given } of group.children) {
      if (kind === "Dimension") lengths.set(prefix + given["name"], lengthOf(given["size"]));
      if (kind === "Enumeration") enumerations.set(prefix + given["name"], given["basetype"] ?? "Int32");
    }
    for (const element of group.children) {
      const name = prefix + (element.attributes["name"] ?? "");
      if (/^(Group|Structure|Sequence)$/.test(element.name)) visit(element, `${name}/`, element.name !== "Group");
      const base = element.name === "Enum" ? enumerations.get(plainName(element.attributes["enum"] ?? "")) : undefined;
      const type = TYPES.get(base ?? element.name);
      if (!type) continue;
      const dimensions = childrenNamed(element, "Dim").map((dim) => dimensionOf(dim, prefix));
      variables.push({ name, type, dimensions, tabular, attributes: attributesOf(element, "") });
    }
  };
  visit(root, "", false);
  return { attributes: attributes.flat(), variables };
}

/** Hyrax escapes the text of a DMR as it does that of a DAS. A TDS, whose DAP4 has an address of its own, does not. */
export function withoutEscapes({ attributes, variables }: Dmr): Dmr {
  const plain = (all: Attribute[]): Attribute[] =>
    all.map(([name, value]) => [name, typeof value === "string" ? unescaped(value) : value]);
  return {
    attributes: plain(attributes),
    variables: variables.map((variable) => ({ ...variable, attributes: plain(variable.attributes) })),
  };
}
