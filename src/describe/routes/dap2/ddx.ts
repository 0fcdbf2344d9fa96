// Reads a DDX, in which a TDS gives the DDS and the DAS together.
import { posix } from "node:path";
import { percentDecode } from "../../../common/text.js";
import type { Attribute } from "../../../formats/declared.js";
import { childrenNamed, type XmlElement } from "../../../xml/element.js";
import { expectRoot } from "../../stated/statement.js";
import { lengthOf, writtenAttribute } from "../header.js";
import { containerKey } from "./das.js";
import { CONTAINERS, type Declaration } from "./dds.js";
import { DAP2_TYPES } from "./text.js";

export interface Dap2Header {
  declarations: Declaration[];
  /** The attributes, by the key of their container. */
  containers: Map<string, Attribute[]>;
}

const membersOf = ({ children }: XmlElement): XmlElement[] =>
  children.filter(({ name }) => !["Attribute", "Alias", "dimension", "dataBLOB"].includes(name));

function declarationOf(element: XmlElement): Declaration {
  // An array has its type as a child.
  const typed = element.name === "Array" || element.name === "Map" ? (membersOf(element)[0] ?? element) : element;
  const word = typed.name.toLowerCase();
  const container = CONTAINERS.find((name) => name === word);
  return {
    name: element.attributes["name"] ?? "",
    type: container ?? DAP2_TYPES.get(word) ?? "unknown",
    dimensions: childrenNamed(element, "dimension").map(({ attributes: { name = "", size } }) => ({
      name: percentDecode(name) || undefined,
      length: lengthOf(size),
    })),
    members: container ? membersOf(typed).map(declarationOf) : [],
  };
}

/** A TDS writes line breaks in an attribute as they are, and an XML parser would change or drop them. */
export const withLineBreaksKept = (ddx: Buffer): Buffer =>
  Buffer.from(
    ddx
      .toString("latin1")
      .replace(/<value>[^<]*/g, (value) => value.replace(/[\r\n]/g, (end) => `&#${end.charCodeAt(0)};`)),
    "latin1",
  );

export function readDdx(root: XmlElement, url: string): Dap2Header {
  expectRoot(root, url, "a DAP2 DDX", "Dataset");
  const containers = new Map<string, Attribute[]>();
  const visit = (parent: XmlElement, path: string, outer?: XmlElement): void => {
    const attributes = containers.get(path) ?? [];
    containers.set(path, attributes);
    for (const element of parent.children) {
      const { name: escaped = "", type = "Container" } = element.attributes;
      const name = percentDecode(escaped);
      if (element.name === "Attribute" && type !== "Container") {
        const values = childrenNamed(element, "value").map(({ text }) => text);
        // A TDS moves an attribute of a grid into the member that has its name.
        const isMoved = outer?.name === "Grid" && escaped === parent.attributes["name"];
        const owner = isMoved ? containers.get(posix.dirname(path)) : attributes;
        owner?.push([name, writtenAttribute(DAP2_TYPES.get(type.toLowerCase()), values)]);
      } else if (element.children.length > 0) {
        visit(element, [path, containerKey(name)].filter(Boolean).join("/"), parent);
      }
    }
  };
  visit(root, "");
  return { declarations: membersOf(root).map(declarationOf), containers };
}
