import { BadQuery, quoted } from "../query.js";

export interface Token {
  /** A `word` may be a keyword. A `name` was in double quotes, and so is a property. */
  kind: "word" | "name" | "text" | "number" | "sign";
  text: string;
  at: number;
}

const PATTERNS: [Token["kind"], RegExp][] = [
  ["number", /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy],
  ["word", /[\p{L}_:][\p{L}\p{M}\p{N}_:.]*/uy],
  ["name", /"[^"]*"/y],
  ["text", /'(?:[^'\\]|''|\\.)*'/sy],
  ["sign", /<>|<=|>=|[=<>(),]/y],
];

/** A quote is written '' or \'. Any other backslash stays, for LIKE to read. */
const unquoted = (text: string): string =>
  text.slice(1, -1).replace(/''|\\./gs, (escape) => (escape.endsWith("'") ? "'" : escape));

function tokenAt(source: string, at: number): Token {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    if (text !== undefined) return { kind, text, at };
  }
  const fault = /['"]/.test(source.charAt(at)) ? "a quote that is never closed" : "something that is not CQL2 text";
  throw new BadQuery(`The filter has ${fault} at character ${at + 1}: ${quoted(source.slice(at))}.`);
}

/** The tokens of CQL2 text, one at a time. */
export class Tokens {
  readonly #source: string;
  #position = 0;
  /** Nothing at the end of the text. */
  next: Token | undefined;

  constructor(source: string) {
    this.#source = source;
    this.#advance();
  }

  #advance(): void {
    while (/\s/.test(this.#source.charAt(this.#position))) this.#position += 1;
    this.next = this.#position < this.#source.length ? tokenAt(this.#source, this.#position) : undefined;
    this.#position += this.next?.text.length ?? 0;
  }

  /** Moves past the next token if it is of this kind, and gives its text without quotes. */
  take(kind: Token["kind"]): string | undefined {
    if (this.next?.kind !== kind) return undefined;
    const { text } = this.next;
    this.#advance();
    if (kind === "name") return text.slice(1, -1);
    return kind === "text" ? unquoted(text) : text;
  }

  /** Moves past the next token if it is this keyword or sign. */
  skip(text: string): boolean {
    if (this.next?.text.toUpperCase() !== text) return false;
    this.#advance();
    return true;
  }

  expect(text: string): void {
    if (!this.skip(text)) this.fail(quoted(text));
  }

  /** Reads entries with commas between them, up to a closing bracket. */
  list<T>(entry: () => T): T[] {
    const entries: T[] = [];
    if (this.skip(")")) return entries;
    do entries.push(entry());
    while (this.skip(","));
    this.expect(")");
    return entries;
  }

  fail(expected: string): never {
    const found = this.next ? `has ${quoted(this.next.text)} at character ${this.next.at + 1}` : "ends";
    throw new BadQuery(`The filter ${found} where it needs ${expected}.`);
  }
}
