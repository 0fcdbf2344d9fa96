import { readFileSync } from "node:fs";
import type { Node, ParseError } from "jsonc-parser";
import type { ErrorCode } from "yaml";
import { IN_OTHER_CODE_PAGE, lineInOtherCodePage } from "./code-page.js";
import { decodeText } from "./decode.js";
import { HarvestError, messageOf } from "./errors.js";

export type JsonPath = (string | number)[];
type Warn = (message: string) => void;

/** A settings document, and a way to say where in it something is wrong. */
export interface ConfigFile {
  value: unknown;
  /** An error that starts with the file and the line of the member at `path`. */
  fault: (path: JsonPath, message: string) => HarvestError;
}

const NO_BREAK_SPACE = " The line has a no-break space, as text from a web page does: type a plain one.";

function faultAt(file: string, text: string, offset: number, message: string): HarvestError {
  const line = text.slice(0, offset).split("\n").length;
  return new HarvestError("BAD_CONFIG", `${file}, line ${line}: ${message}`, { url: file });
}

/** The offset of the member at `path`, or of the nearest one above it that exists. */
function locate(path: JsonPath, offsetOf: (path: JsonPath) => number | undefined): number {
  return offsetOf(path) ?? (path.length > 0 ? locate(path.slice(0, -1), offsetOf) : 0);
}

/** What the text at a fault often starts with, and what to say of it. */
const JSON_SLIPS: [RegExp, string][] = [
  [/^[“”‘’']/, ' JSON takes only straight double quotes (").'],
  [/^-?(NaN|Infinity)/, " JSON has neither NaN nor Infinity."],
  [/^\xa0/, NO_BREAK_SPACE],
];

async function readJson(file: string, text: string, warnOfRepeat?: Warn): Promise<ConfigFile> {
  const { findNodeAtLocation, parseTree, printParseErrorCode } = await import("jsonc-parser");
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error || !tree) {
    const what = printParseErrorCode(error?.error ?? 4)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const offset = error?.offset ?? 0;
    const [, advice = ""] = JSON_SLIPS.find(([slip]) => slip.test(text.slice(offset))) ?? [];
    throw faultAt(file, text, offset, `not valid JSON: ${what}.${advice}`);
  }
  const valueOf = ({ type, children = [], value }: Node): unknown => {
    if (type !== "object") return type === "array" ? children.map(valueOf) : value;
    const members = new Map<string, unknown>();
    for (const { children: [key, member] = [], offset } of children) {
      const name = String(key?.value);
      if (members.has(name)) {
        const fault = faultAt(file, text, offset, `"${name}" is given twice.`);
        if (!warnOfRepeat) throw fault;
        warnOfRepeat(`${fault.message} The last one counts.`);
      }
      members.set(name, member && valueOf(member));
    }
    return Object.fromEntries(members);
  };
  const offsetOf = (path: JsonPath): number | undefined => {
    const node = findNodeAtLocation(
      tree,
      path.map((key) => (/^\d+$/.test(String(key)) ? Number(key) : key)),
    );
    return node?.parent?.type === "property" ? node.parent.offset : node?.offset;
  };
  return { value: valueOf(tree), fault: (path, message) => faultAt(file, text, locate(path, offsetOf), message) };
}

const QUOTE_IT = "Put single quotes around a value that starts with a sign such as * ! & @ % | > [ or {.";

/** The parser's own messages repeat the text at fault, which may be a password. */
const YAML_FAULTS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "in double quotes a backslash starts an escape. Use single quotes.",
  BAD_INDENT: "the indentation is wrong, or a bracket is not closed.",
  BLOCK_AS_IMPLICIT_KEY: "the indentation is wrong, or a value holds a colon and needs quotes.",
  DUPLICATE_KEY: "this key is given twice.",
  MISSING_CHAR: "a quote, a bracket, a comma or a colon is missing.",
  MULTILINE_IMPLICIT_KEY: "a key must be on one line, with a colon and a space after it.",
  MULTIPLE_DOCS: "a second document starts here.",
  TAB_AS_INDENT: "tabs may not indent. Use spaces.",
};

async function readYaml(file: string, text: string): Promise<ConfigFile> {
  const { isMap, isNode, parseDocument, visit } = await import("yaml");
  const document = parseDocument(text, { prettyErrors: false, merge: true, logLevel: "error" });
  const invalid = (offset: number, why = `the text is not expected here. ${QUOTE_IT}`): HarvestError =>
    faultAt(file, text, offset, `not valid YAML: ${why}${/^.*\xa0/.test(text.slice(offset)) ? NO_BREAK_SPACE : ""}`);
  // An unknown tag is only a warning to the parser, which then takes `!secret` for an empty text.
  const [error] = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  if (error) throw invalid(error.pos[0], YAML_FAULTS[error.code]);
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) throw invalid(alias.range?.[0] ?? 0, `* refers to no anchor. ${QUOTE_IT}`);
    },
  });
  let value: unknown;
  try {
    value = document.toJS();
  } catch {
    throw invalid(0, "its aliases are too many, or << merges something that has no keys.");
  }
  const offsetOf = (path: JsonPath): number | undefined => {
    // A list or a block of text begins on the line after its key.
    const parent = document.getIn(path.slice(0, -1), true);
    const pair = isMap(parent) ? parent.items.find(({ key }) => String(key) === path.at(-1)) : undefined;
    const node = pair?.key ?? document.getIn(path, true);
    return isNode(node) ? node.range?.[0] : undefined;
  };
  return { value, fault: (path, message) => faultAt(file, text, locate(path, offsetOf), message) };
}

function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const hint = "Check the path.";
    throw new HarvestError("BAD_CONFIG", `Cannot read ${file}: ${messageOf(error)}.`, { url: file, hint });
  }
  const line = lineInOtherCodePage(bytes);
  if (line !== undefined) {
    const hint = "Save the file as UTF-8, or convert it: iconv -f CP1251 -t UTF-8, with its own code page after -f.";
    throw new HarvestError("BAD_CONFIG", `${file}, line ${line}: the text ${IN_OTHER_CODE_PAGE}.`, { url: file, hint });
  }
  return decodeText(bytes).replace(/\r\n?/g, "\n");
}

/**
 * Reads JSON or YAML as people save it: any Unicode encoding, any line ending, comments and trailing commas.
 *
 * @param warnOfRepeat for TDS2STAC's files, in which a repeated JSON key is no error
 */
export async function readConfigFile(file: string, warnOfRepeat?: Warn): Promise<ConfigFile> {
  const text = readText(file);
  if (text.trimStart().startsWith("```")) throw faultAt(file, text, 0, "remove the ``` lines, which are Markdown.");
  const yaml = /\.ya?ml$/i.test(file) || (!/\.jsonc?$/i.test(file) && !/^\s*[{/]/.test(text));
  return yaml ? readYaml(file, text) : readJson(file, text, warnOfRepeat);
}

/** The same for an option that takes either a file's path or its content. */
export async function readConfig(source: unknown, option: string, warnOfRepeat?: Warn): Promise<ConfigFile> {
  if (typeof source === "string") return readConfigFile(source, warnOfRepeat);
  return { value: source, fault: (_, message) => new HarvestError("BAD_CONFIG", `${option}: ${message}`) };
}
