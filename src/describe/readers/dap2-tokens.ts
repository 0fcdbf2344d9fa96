import { HarvestError } from "../../common/errors.js";
import { oneLine } from "../../common/text.js";
import { wrongDocument } from "../../xml/parse.js";
import { dapError } from "./shared.js";

const DEEPEST = 64;

/** Judges a DAP2 reply by its first word, since errors and login pages also come with status 200. */
export function expectStart(text: string, url: string, word: string, expected: string): void {
  const start = text.trimStart();
  if (/^Error\s*\{/.test(start)) throw dapError(Number(/code\s*=\s*(\d+)/.exec(start)?.[1]), url);
  if (start.slice(0, word.length).toLowerCase() !== word.toLowerCase()) throw wrongDocument(text, url, expected);
}

/** The words, quoted strings and punctuation of a DDS or a DAS. */
export class Tokens {
  readonly #text: string;
  readonly #url: string;
  readonly #pattern = /\s*(?:([{};,[\]=]|[^\s{};,[\]="]+)|("))/y;
  #depth = 0;

  constructor(text: string, url: string) {
    this.#text = text;
    this.#url = url;
  }

  /** A string keeps its opening quote, so that it is never taken for punctuation. */
  next(): string {
    const [, word, quote] = this.#pattern.exec(this.#text) ?? [];
    if (word !== undefined) return word;
    const start = this.#pattern.lastIndex;
    for (let at = start; quote && at < this.#text.length; at++) {
      if (this.#text[at] === "\\") at++;
      else if (this.#text[at] === '"') {
        this.#pattern.lastIndex = at + 1;
        return `"${this.#text.slice(start, at).replace(/\\(["\\])/g, "$1")}`;
      }
    }
    throw new HarvestError("CUT_OFF", `${this.#url} ends before its DAP2 text is complete.`, { url: this.#url });
  }

  expect(wanted: string): void {
    const token = this.next();
    if (token !== wanted) throw this.#malformed(`"${oneLine(token).slice(0, 30)}" where "${wanted}" should be`);
  }

  /** The tokens before the next `end`, which is consumed. */
  until(end: string): string[] {
    const tokens: string[] = [];
    for (let token = this.next(); token !== end; token = this.next()) tokens.push(token);
    return tokens;
  }

  /** Calls `entry` with the first token of each entry, up to the closing brace. */
  block(entry: (first: string) => void): void {
    if (++this.#depth > DEEPEST) throw this.#malformed(`more than ${DEEPEST} levels of braces`);
    for (let token = this.next(); token !== "}"; token = this.next()) entry(token);
    this.#depth -= 1;
  }

  #malformed(what: string): HarvestError {
    return new HarvestError("MALFORMED", `${this.#url} is not valid DAP2 text: it has ${what}.`, { url: this.#url });
  }
}
