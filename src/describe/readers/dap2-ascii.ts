import { percentDecode } from "../../common/text.js";
import { expectStart } from "./dap2-tokens.js";

/**
 * The values in a DAP2 `.ascii` reply, flattened, by variable name.
 *
 * A TDS names a block once, after a copy of the DDS, and starts rows with their indices. Hyrax names every row.
 */
export function readAscii(text: string, url: string): Map<string, number[]> {
  const rule = /^-{20,}\r?$/m.exec(text);
  if (!rule) expectStart(text, url, "Dataset", "DAP2 values");
  const lines = rule ? text.slice(rule.index).split("\n") : text.trimStart().split("\n");
  const blocks = new Map<string, number[]>();
  let values: number[] = [];
  for (const line of lines.slice(1)) {
    const cells = line.split(",").map((cell) => cell.trim());
    const [label = ""] = cells;
    const numeric = label === "NaN" || /^[+-]?Infinity$/.test(label) || !Number.isNaN(Number(label));
    if (!numeric && !label.startsWith("[")) {
      const name = percentDecode(label.split("[", 1).join(""));
      values = blocks.get(name) ?? [];
      blocks.set(name, values);
    }
    for (const cell of cells.slice(numeric ? 0 : 1)) if (cell) values.push(Number(cell));
  }
  return blocks;
}
