import { HarvestError } from "../common/errors.js";

const PREDEFINED = new Map([
  ["amp", "&"],
  ["lt", "<"],
  ["gt", ">"],
  ["quot", '"'],
  ["apos", "'"],
]);

/** Takes the DOCTYPE out of a document, keeping only its internal entities: nothing external is ever fetched. */
export function splitDoctype(text: string): { body: string; entities: Map<string, string> } {
  const start = text.slice(0, 4096).indexOf("<!DOCTYPE");
  const firstElement = start < 0 ? 0 : text.search(/<[^?!]/);
  if (start < 0 || (firstElement >= 0 && firstElement < start)) return { body: text, entities: new Map() };
  const [subset, close] = [text.indexOf("[", start), text.indexOf(">", start)];
  const subsetEnd = /\]\s*>/g;
  subsetEnd.lastIndex = start;
  const end = subset >= 0 && subset < close ? (subsetEnd.test(text) ? subsetEnd.lastIndex : 0) : close + 1;
  const doctype = text.slice(start, end || undefined);
  const declared = doctype.matchAll(/<!ENTITY\s+([\w.-]+)\s+(?:"([^"<]*)"|'([^'<]*)')/g);
  return {
    body: text.slice(0, start) + doctype.replace(/[^\n]+/g, "") + text.slice(start + doctype.length),
    entities: new Map([...declared].map(([, name = "", double, single]) => [name, double ?? single ?? ""])),
  };
}

/** Makes a function that replaces references, and gives up once declared entities have added `limit` characters. */
export function entityDecoder(entities: Map<string, string>, url: string, limit: number): (text: string) => string {
  let expanded = 0;
  const decode = (text: string, depth: number): string =>
    !text.includes("&")
      ? text
      : text.replace(/&(#x[0-9a-f]{1,6}|#\d{1,7}|[\w.-]{1,64});/gi, (reference, name: string) => {
          if (name.startsWith("#")) {
            const point = Number(`0${name.slice(1)}`);
            return point <= 0x10ffff ? String.fromCodePoint(point) : reference;
          }
          const declared = entities.get(name);
          if (declared === undefined) return PREDEFINED.get(name) ?? reference;
          expanded += declared.length + 1;
          if (expanded > limit || depth > 32) {
            throw new HarvestError("ENTITY_LIMIT", `${url} expands entities to more than ${limit} characters.`, {
              url,
            });
          }
          return decode(declared, depth + 1);
        });
  return (text) => decode(text, 0);
}
