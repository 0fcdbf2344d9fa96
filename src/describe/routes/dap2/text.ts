import { HarvestError } from "../../../common/errors.js";
import { oneLine } from "../../../common/text.js";
import { wrongDocument } from "../../../xml/parse.js";
import type { StoredType } from "../../../formats/values.js";

const DEEPEST = 64;

/** By their names in lower case. The 8-bit and 64-bit ones are not DAP2, but some servers send them. */
export const DAP2_TYPES: ReadonlyMap<string, StoredType> = new Map<string, StoredType>([
  ["byte", "ubyte"],
  ["uint8", "ubyte"],
  ["int8", "byte"],
  ["int16", "short"],
  ["uint16", "ushort"],
  ["int32", "int"],
  ["uint32", "uint"],
  ["int64", "int64"],
  ["uint64", "uint64"],
  ["float32", "float"],
  ["float64", "double"],
  ["string", "string"],
  ["url", "string"],
]);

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
