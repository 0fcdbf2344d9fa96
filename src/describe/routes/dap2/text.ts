import { HarvestError } from "../../../common/errors.js";
import { oneLine } from "../../../common/text.js";
import { wrongDocument } from "../../../xml/parse.js";
import type { StoredType } from "../../../formats/values.js";

const DEEPEST = 64;

/** The 8-bit and 64-bit ones are not DAP2, but some servers send them. */
export const DAP_TYPES: [name: string, type: StoredType][] = [
  ["Byte", "ubyte"],
  ["UInt8", "ubyte"],
  ["Int8", "byte"],
  ["Int16", "short"],
  ["UInt16", "ushort"],
  ["Int32", "int"],
  ["UInt32", "uint"],
  ["Int64", "int64"],
  ["UInt64", "uint64"],
  ["Float32", "float"],
  ["Float64", "double"],
  ["String", "string"],
  ["URL", "string"],
];

/** By their names in lower case. */
export const DAP2_TYPES = new Map(DAP_TYPES.map(([name, type]) => [name.toLowerCase(), type]));

/** A place in the text of a DDS or a DAS. */
export class Scanner {
  at = 0;
  readonly text: string;
  readonly #url: string;
  #depth = 0;

  /** Judges a reply by its first word, since login pages also come with status 200. */
  constructor(text: string, url: string, opening: RegExp, expected: string) {
    this.text = text;
    this.#url = url;
    if (!this.match(opening)) throw wrongDocument(text, url, expected);
  }

  /** Skips white space, and then what a sticky pattern matches, if it does. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    while (this.text.charCodeAt(this.at) <= 32) this.at += 1;
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Calls `entry` for each entry up to the closing brace. */
  block(entry: () => void): void {
    if (++this.#depth > DEEPEST) throw this.#malformed(`more than ${DEEPEST} levels of braces`);
    while (!this.match(/\}/y)) {
      if (this.at >= this.text.length) throw this.unexpected();
      entry();
    }
    this.#depth -= 1;
  }

  /** The error for what stands here. Text with no further closing brace is cut off, and worth asking for again. */
  unexpected(): HarvestError {
    if (this.text.includes("}", this.at))
      return this.#malformed(`"${oneLine(this.text.slice(this.at, this.at + 30))}"`);
    return new HarvestError("CUT_OFF", `${this.#url} ends before its DAP2 text is complete.`, { url: this.#url });
  }

  #malformed(what: string): HarvestError {
    return new HarvestError("MALFORMED", `${this.#url} is not valid DAP2 text: it has ${what}.`, { url: this.#url });
  }
}
