import { createRequire } from "node:module";
import type * as FastXmlParser from "fast-xml-parser";
import { lineInOtherCodePage } from "../common/code-page.js";
import { codePageNamed, decodeText } from "../common/decode.js";
import { HarvestError, messageOf } from "../common/errors.js";
import { isObject, listOf, objectOf } from "../common/json.js";
import { oneLine } from "../common/text.js";
import type { XmlElement } from "./element.js";
import { entityDecoder, splitDoctype } from "./entities.js";
import { checkStructure } from "./structure.js";

export interface XmlLimits {
  maxXmlDepth: number;
  maxEntityExpansion: number;
}

/** As CommonJS it is one file, and loads several times faster. */
const load: (name: "fast-xml-parser") => typeof FastXmlParser = createRequire(import.meta.url);
const { XMLParser } = load("fast-xml-parser");

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  ignorePiTags: true,
  cdataPropName: "#cdata",
  maxNestedTags: Infinity,
  jPath: false,
});

type Namespaces = ReadonlyMap<string, string>;
type Decode = (text: string) => string;

function declare(outer: Namespaces, attributes: Record<string, unknown>): Namespaces {
  let inner: Map<string, string> | undefined;
  for (const key in attributes) {
    if (key === "xmlns" || key.startsWith("xmlns:"))
      (inner ??= new Map(outer)).set(key.slice(6), String(attributes[key]));
  }
  return inner ?? outer;
}

/** Moves fast-xml-parser's nodes into `parent`, dropping each as it goes so that a large document is not held twice. */
function adopt(parent: XmlElement, nodes: unknown[], outer: Namespaces, decode: Decode): void {
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index];
    nodes[index] = undefined;
    if (!isObject(node)) continue;
    const tag = Object.keys(node)[0] ?? "";
    if (tag === "#text" || tag === "#cdata") {
      const [literal] = listOf(node[tag]);
      const text = isObject(literal) ? String(literal["#text"]) : decode(String(node[tag]));
      const previous = parent.children.at(-1);
      if (!previous) parent.text += text;
      else if (text.trim()) previous.tail += text;
      continue;
    }
    const written = objectOf(node[":@"]);
    const namespaces = declare(outer, written);
    const attributes: XmlElement["attributes"] = {};
    for (const key in written) {
      if (key.startsWith("xmlns")) continue;
      const colon = key.indexOf(":");
      const name = colon < 0 ? key : `{${namespaces.get(key.slice(0, colon)) ?? ""}}${key.slice(colon + 1)}`;
      attributes[name] = decode(String(written[key]));
    }
    const colon = tag.indexOf(":");
    const namespace = namespaces.get(colon < 0 ? "" : tag.slice(0, colon)) ?? "";
    const element: XmlElement = { name: tag.slice(colon + 1), namespace, attributes, children: [], text: "", tail: "" };
    adopt(element, listOf(node[tag]), namespaces, decode);
    parent.children.push(element);
  }
}

export const looksLikeHtml = (text: string): boolean =>
  /<(!doctype html|html|head|body)[\s>]/i.test(text.slice(0, 400)) &&
  !/xmlns(:\w+)?="http:\/\/www.unidata/.test(text.slice(0, 400));

/** Says what a reply is when it is not the document that was asked for. */
export function wrongDocument(text: string, url: string, expected: string): HarvestError {
  if (!text.trim()) return new HarvestError("CUT_OFF", `${url} answered with an empty body.`, { url });
  const got = looksLikeHtml(text) ? "an HTML page" : `text that starts "${oneLine(text.trimStart().slice(0, 40))}"`;
  return new HarvestError("WRONG_DOCUMENT", `Expected ${expected} at ${url}, but got ${got}.`, { url });
}

/** The encoding that a document declares, or else the one that HTTP gave. A claim of UTF-8 may be a template's. */
function encodingOf(bytes: Buffer, charset: string | undefined): string | undefined {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  if (declared === undefined) return charset;
  const isBelied = codePageNamed(declared) === undefined && lineInOtherCodePage(bytes) !== undefined;
  return isBelied ? charset : declared;
}

/** The first line that will be garbled, because the document does not say what encoding it is in, or says it wrongly. */
export function garbledLine(bytes: Buffer, charset?: string): number | undefined {
  const codePage = codePageNamed(encodingOf(bytes, charset)) ?? "windows-1252";
  return codePage === "windows-1252" ? lineInOtherCodePage(bytes) : undefined;
}

/** Reads bytes into a namespaced tree. `charset` is the one that HTTP gave. */
export function parseXml(bytes: Buffer, url: string, limits: XmlLimits, charset?: string): XmlElement {
  const text = decodeText(bytes, encodingOf(bytes, charset));
  if (!/^\s*</.test(text) || looksLikeHtml(text)) throw wrongDocument(text, url, "XML");
  const { body, entities } = splitDoctype(text);
  const document: XmlElement = { name: "", namespace: "", attributes: {}, children: [], text: "", tail: "" };
  try {
    checkStructure(body, url, limits.maxXmlDepth);
    // Hand-written catalogs use the xlink prefix without declaring it.
    const known = new Map([["xlink", "http://www.w3.org/1999/xlink"]]);
    // Indentation would double the number of nodes.
    const dense = body.includes("<![CDATA[") ? body : body.replace(/>[\r\n]\s*</g, "><");
    adopt(document, listOf(parser.parse(dense)), known, entityDecoder(entities, url, limits.maxEntityExpansion));
  } catch (error) {
    if (error instanceof HarvestError) throw error;
    throw new HarvestError("MALFORMED", `${url} cannot be read as XML: ${messageOf(error)}`, { url });
  }
  return document.children[0] ?? document;
}
