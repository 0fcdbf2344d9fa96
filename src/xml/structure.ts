import { HarvestError } from "../common/errors.js";
import { oneLine } from "../common/text.js";

const TAG = /<(\/?)([^\s<>/"'=!?]+)(?:\s+[^\s<>/"'=]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*(\/?)>/y;
const SKIPPED = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
] as const;

/**
 * Refuses a document that is cut off, badly nested or too deep, which fast-xml-parser would read as a shorter one.
 * Its own validator takes as long as the parse, and also refuses the bare `&` that hand-written catalogs have.
 */
export function checkStructure(text: string, url: string, maxDepth: number): void {
  const malformed = (at: number, what: string): HarvestError =>
    new HarvestError(
      "MALFORMED",
      `${url} is not well-formed XML: ${what} on line ${text.slice(0, at).split("\n").length}.`,
      { url },
    );
  const open: string[] = [];
  let [position, roots] = [0, 0];
  for (let at = text.indexOf("<"); at >= 0; at = text.indexOf("<", position)) {
    TAG.lastIndex = at;
    const tag = TAG.exec(text);
    if (!tag) {
      const [start, end] = SKIPPED.find(([opening]) => text.startsWith(opening, at)) ?? [];
      const close = start && end ? text.indexOf(end, at + start.length) : -1;
      if (!start && text.includes("<", at + 1))
        throw malformed(at, `a broken tag at "${oneLine(text.slice(at, at + 30))}"`);
      if (close < 0) break;
      position = close;
      continue;
    }
    position = TAG.lastIndex;
    const [, closing, name = "", empty] = tag;
    if (closing) {
      const expected = open.pop();
      if (expected !== name) throw malformed(at, `</${name}> closes ${expected ? `<${expected}>` : "nothing"}`);
      continue;
    }
    if (open.length === 0 && ++roots > 1) throw malformed(at, `a second root element <${name}>`);
    if (open.length >= maxDepth) {
      throw new HarvestError("TOO_DEEP", `${url} nests elements more than ${maxDepth} deep.`, { url });
    }
    if (!empty) open.push(name);
  }
  if (open.length > 0 || roots === 0)
    throw new HarvestError("CUT_OFF", `${url} ends before its XML is complete.`, { url });
}
