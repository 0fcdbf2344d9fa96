import { percentDecode } from "../../../common/text.js";
import type { Declared } from "../../../formats/declared.js";
import { lengthOf } from "../header.js";
import type { StoredType } from "../../../formats/values.js";
import { Scanner, DAP2_TYPES } from "./text.js";

/** One entry of a DDS. The members of a grid are its array and then its maps. */
export interface Declaration {
  /** As the server escapes it. */
  name: string;
  type: StoredType | "grid" | "structure" | "sequence" | "unknown";
  dimensions: Declared["dimensions"];
  members: Declaration[];
}

export const CONTAINERS = ["grid", "structure", "sequence"] as const;

/** `name[time = 12][90];` */
function nameAndDimensions(scanner: Scanner): Pick<Declaration, "name" | "dimensions"> {
  const name = scanner.match(/[^[\]{};\n]+/y)?.[0].trim();
  const dimensions: Declaration["dimensions"] = [];
  for (let found; (found = scanner.match(/\[(?:([^\]=\n]*)=)?([^\]=\n]*)\]/y));) {
    const [, label = "", length] = found;
    dimensions.push({ name: percentDecode(label.trim()) || undefined, length: lengthOf(length) });
  }
  if (!name || !scanner.match(/;/y)) throw scanner.unexpected();
  return { name, dimensions };
}

function readMembers(scanner: Scanner): Declaration[] {
  const found: Declaration[] = [];
  scanner.block(() => {
    if (scanner.match(/(array|maps)\s*:/iy)) return;
    const word = scanner.match(/\w+/y)?.[0].toLowerCase() ?? "";
    const container = CONTAINERS.find((name) => name === word);
    const members = container && scanner.match(/\{/y) ? readMembers(scanner) : [];
    found.push({ type: container ?? DAP2_TYPES.get(word) ?? "unknown", ...nameAndDimensions(scanner), members });
  });
  return found;
}

export const readDds = (text: string, url: string): Declaration[] =>
  readMembers(new Scanner(text, url, /Dataset\s*\{/iy, "a DAP2 DDS"));
