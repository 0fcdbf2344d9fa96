import type { AttributeValue, Variable } from "../../cf/variable.js";
import { childrenNamed, type XmlElement } from "../../xml/element.js";
import type { Reading } from "../reading.js";
import { expectRoot, lengthOf, typedValue } from "./shared.js";

const ATOMIC = /^(U?Int(8|16|32|64)|Float(32|64)|Byte|Char|String|URL|Enum|Opaque)$/;

function attributeEntries(parent: XmlElement, prefix: string): [string, AttributeValue][] {
  return childrenNamed(parent, "Attribute").flatMap((element): [string, AttributeValue][] => {
    const { name = "", type, value } = element.attributes;
    if (type === "Container") return attributeEntries(element, /global/i.test(name) ? prefix : `${prefix}${name}/`);
    const values = childrenNamed(element, "Value").map((inner) => inner.attributes["value"] ?? inner.text);
    return [[prefix + name, typedValue(type, value === undefined ? values : [value])]];
  });
}

export function readDmr(root: XmlElement, url: string): Reading {
  expectRoot(root, url, "a DAP4 DMR", "Dataset");
  const attributes: [string, AttributeValue][][] = [];
  const variables: Variable[] = [];
  const lengths = new Map<string, number>();
  const visit = (group: XmlElement, prefix: string, tabular: boolean): void => {
    for (const {
      attributes: { name, size },
    } of childrenNamed(group, "Dimension"))
      lengths.set(`${prefix}${name}`, lengthOf(size));
    attributes.push(attributeEntries(group, prefix));
    for (const element of group.children) {
      const name = prefix + (element.attributes["name"] ?? "");
      if (/^(Group|Structure|Sequence)$/.test(element.name))
        visit(element, `${name}/`, tabular || element.name === "Sequence");
      if (!ATOMIC.test(element.name)) continue;
      const all = childrenNamed(element, "Dim").map((dim) => {
        const shared = dim.attributes["name"]?.replace(/^\//, "");
        const length = lengths.get(shared ?? "") ?? lengthOf(dim.attributes["size"]);
        return { name: shared ?? String(length), length };
      });
      const own = element.name === "Char" ? all.slice(0, -1) : all;
      const shape = tabular ? undefined : own.map(({ length }) => length);
      variables.push({
        name,
        type: element.name,
        dimensions: own.map((dim) => dim.name),
        shape,
        attributes: Object.fromEntries(attributeEntries(element, "")),
      });
    }
  };
  visit(root, "", false);
  return { attributes: Object.fromEntries(attributes.flat()), variables };
}
