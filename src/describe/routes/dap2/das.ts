import { decodeText } from "../../../common/decode.js";
import { percentDecode } from "../../../common/text.js";
import type { Attribute } from "../../../formats/declared.js";
import { writtenAttribute } from "../header.js";
import { Scanner, DAP2_TYPES } from "./text.js";

/** What can follow an attribute: a closing brace, another attribute or a container. */
const NEXT = String.raw`(?:\}|(?:Byte|U?Int\d+|Float\d+|String|Url|Alias|OtherXML)[ \t]|[^\s{};"]{1,500}\s{0,99}\{)`;
const END = new RegExp(String.raw`;(?=\s*(?:${NEXT}|$))|;(?=[ \t\r]*\n)`, "iy");
const END_OF_LINE = new RegExp(String.raw`;[ \t\r]{0,99}\n(?=\s{0,999}${NEXT})`, "gi");

/** libdap writes each byte outside ASCII, and line breaks, in octal. */
export const unescaped = (text: string): string =>
  text.replace(/\\(["\\])|(?:\\[0-3][0-7]{2}){1,1000}/g, (run, character?: string) => {
    if (character) return character;
    const bytes = run.split("\\").slice(1);
    return decodeText(Buffer.from(bytes.map((octal) => parseInt(octal, 8)).filter((byte) => byte !== 0)));
  });

function quoted(scanner: Scanner): string | undefined {
  if (!scanner.match(/"/y)) return undefined;
  const { text, at: start } = scanner;
  for (let at = start; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === '"') {
      scanner.at = at + 1;
      return unescaped(text.slice(start, at));
    }
  }
  return undefined;
}

/** The values up to the semicolon, if they are written as DAP2 asks. */
function properValues(scanner: Scanner): string[] | undefined {
  const values: string[] = [];
  if (scanner.match(END)) return values;
  do {
    const value = scanner.text[scanner.at] === '"' ? quoted(scanner) : scanner.match(/[^,;"\n]+/y)?.[0].trim();
    if (value === undefined) return undefined;
    values.push(value);
  } while (scanner.match(/,\s*/y));
  return scanner.match(END) ? values : undefined;
}

/** Some servers escape neither quotes nor backslashes. Such a string runs to the line that the next entry follows. */
function improperValues(scanner: Scanner): string[] {
  const { text, at } = scanner;
  if (text[at] !== '"')
    return [
      scanner
        .match(/[^\n;]*;?/y)?.[0]
        .replace(";", "")
        .trim() ?? "",
    ];
  END_OF_LINE.lastIndex = at;
  const end = END_OF_LINE.exec(text)?.index;
  if (end === undefined) throw scanner.unexpected();
  scanner.at = end + 1;
  return [text.slice(at + 1, end).replace(/"$/, "")];
}

/** DAS and DDS spell the same nesting with dots, slashes or braces. */
export const containerKey = (name: string): string => name.replaceAll(".", "/").replace(/^\//, "");

/** The containers of a DAS by their key. An entry that cannot be read is left out. */
export function readDas(text: string, url: string): Map<string, Attribute[]> {
  const scanner = new Scanner(text, url, /Attributes\s*\{/iy, "a DAP2 DAS");
  const containers = new Map<string, Attribute[]>();
  const visit = (path: string): void => {
    const attributes = containers.get(path) ?? [];
    containers.set(path, attributes);
    scanner.block(() => {
      const [, container] = scanner.match(/([^\n{};"]{1,500})\n?\{/y) ?? [];
      if (container) return visit((path && `${path}/`) + containerKey(percentDecode(container.trim())));
      const [, type, name] = scanner.match(/(\w+)[ \t]+([^\s";]+(?:[ \t][^\n";,]{1,200}(?= "))?)\s*/y) ?? [];
      if (!type || !name) return void scanner.match(/[^\n]+/y);
      const start = scanner.at;
      let values = properValues(scanner);
      if (!values) {
        scanner.at = start;
        values = improperValues(scanner);
      }
      attributes.push([percentDecode(name), writtenAttribute(DAP2_TYPES.get(type.toLowerCase()), values)]);
    });
  };
  visit("");
  return containers;
}
